"""The components that are left without each of many sets of labels. It shares no code with the search."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from mlgcp.graphs.edge_rows import component_numbers
from mlgcp.graphs.graph import Ints, LabeledGraph, Link, Mask

_BATCH = 50


def components_without_each(graph: LabeledGraph, label_sets: Sequence[Collection[int]]) -> Iterator[Ints]:
    """Yields what `graph.components` gives without each set.

    The whole network is walked only once for a batch of sets, without all their labels. Each set then has to join
    those parts again, by the few links that the other sets took out.
    """
    for first in range(0, len(label_sets), _BATCH):
        batch = label_sets[first : first + _BATCH]
        in_batch = np.zeros(len(graph.labels), bool)
        in_batch[[label for labels in batch for label in labels]] = True
        part = graph.components(in_batch)
        parts = int(part.max()) + 1
        taken_out = _links_with(graph, in_batch)
        ends = part[np.array([link[:2] for link in taken_out], int).reshape(-1, 2)]
        for labels in batch:
            removed = set(labels)
            survives = np.array([removed.isdisjoint(own) for _, _, own in taken_out], bool)
            u, v = ends[survives].T
            yield component_numbers(parts, u, v)[part]


def _links_with(graph: LabeledGraph, labels: Mask) -> list[Link]:
    """Returns the edges and links that have one of the labels."""
    edges = graph.edges[labels[graph.edges[:, 2]]]
    found: list[Link] = [(u, v, (label,)) for u, v, label in edges.tolist()]
    found += [graph.links[position] for position in np.flatnonzero(graph.failing(labels))]
    return found
