"""The graph as the search sees it, in which every edge has one label.

A link with k labels becomes a path of k edges through k − 1 dummy vertices. The path is broken exactly if the link
fails. Dummy vertices do not count, so a set of labels that cuts off only dummy vertices is no cut.
"""

from typing import Any, NamedTuple

import numpy as np

from mlgcp.graphs.edge_rows import Positions
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.kernels.compiling import record_type
from mlgcp.solvers.kernels.label_edges import LabelEdges

_LINK = record_type(
    [
        ("u", "i4"),  # its two ends
        ("v", "i4"),
        ("start", "i8"),  # its labels are entries start to stop of `link_labels`
        ("stop", "i8"),
    ]
)


class Subdivision(NamedTuple):
    graph: LabelEdges
    """The real vertices keep their numbers, and the dummy vertices follow."""
    real_count: int
    link_at: Any
    """Entry i is the link on which the vertex `real_count + i` lies, as a record of `_LINK`."""
    link_labels: Positions


def subdivide(graph: LabeledGraph, plain: LabelEdges) -> Subdivision:
    """Adds a path for each of the graph's links to `plain`, which has its edges. Every link must have a label."""
    if not graph.links:
        return Subdivision(plain, graph.n, np.empty(0, _LINK), np.empty(0, np.int64))

    # Each edge of a path, except the last, ends in a new dummy vertex, and the next edge begins there.
    links = graph.link_table
    first_edges = links.start[:-1]
    last_edges = links.start[1:] - 1
    heads = graph.n + np.arange(len(links.label)) - links.link
    tails = heads - 1
    tails[first_edges] = links.u
    heads[last_edges] = links.v

    link = links.link[heads >= graph.n]
    link_at = np.empty(len(link), _LINK)
    link_at["u"] = links.u[link]
    link_at["v"] = links.v[link]
    link_at["start"] = links.start[link]
    link_at["stop"] = links.start[link + 1]

    edges = np.vstack([plain.edges, np.column_stack([tails, heads, links.label])], dtype=np.int32)
    edges = edges.take(np.argsort(edges[:, 2], kind="stable"), axis=0)
    start = np.searchsorted(edges[:, 2], np.arange(len(graph.labels) + 1, dtype=np.int32))
    subdivided = LabelEdges(graph.n + len(link_at), start, edges, plain.source, plain.target)
    return Subdivision(subdivided, graph.n, link_at, links.label)
