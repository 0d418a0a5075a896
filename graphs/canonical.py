"""Puts a graph's names, edges and links in the one order that does not depend on how its file listed them.

An "order" here is what `sorted_order` returns. Its `argsort` gives each old position's new one.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from mlgcp.graphs.edge_rows import Ints, Positions, canonical_rows
from mlgcp.text import counted

Link = tuple[int, int, tuple[int, ...]]
"""The positions of a link's two ends, and of its labels."""
GivenLinks = Sequence[tuple[int, int, set[int]]]


def sorted_order(names: Sequence[Hashable]) -> Positions:
    """Returns the names' positions in sorted order. Shorter names come first, which keeps numbers in numeric order."""
    keys = [(len(text), text) for text in map(str, names)]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)


def with_single_labels(edges: Positions, links: GivenLinks) -> Positions:
    """Returns the edges, and a further row for each link that has exactly one label."""
    rows = [(u, v, *labels) for u, v, labels in links if len(labels) == 1]
    return np.vstack([edges, np.array(rows, np.int64).reshape(-1, 3)])


def canonical_links(links: GivenLinks, vertex_order: Positions, label_order: Positions) -> tuple[Link, ...]:
    """Returns the distinct links that have several labels or none, renumbered and sorted, without self-loops."""
    vertex_at = np.argsort(vertex_order).tolist()
    label_at = np.argsort(label_order).tolist()
    distinct = set()
    for u, v, labels in links:
        if len(labels) != 1 and u != v:
            low, high = sorted((vertex_at[u], vertex_at[v]))
            renumbered = tuple(sorted(label_at[label] for label in labels))
            distinct.add((low, high, renumbered))
    return tuple(sorted(distinct))


def canonical_edges(edges: Positions, vertex_order: Positions, label_order: Positions) -> tuple[Ints, list[str]]:
    """Returns the edges renumbered and sorted, and a note if self-loops or repeated edges were set aside."""
    proper = edges[edges[:, 0] != edges[:, 1]]
    ends = np.argsort(vertex_order)[proper[:, :2]]
    labels = np.argsort(label_order)[proper[:, 2]]
    rows = canonical_rows(len(vertex_order), len(label_order), ends[:, 0], ends[:, 1], labels)

    aside = []
    if loops := len(edges) - len(proper):
        aside.append(counted(loops, "self-loop"))
    if repeats := len(proper) - len(rows):
        aside.append(f"{counted(repeats, 'repeated edge')} (in either direction)")
    notes = [f"set aside {' and '.join(aside)}"] if aside else []
    return rows, notes
