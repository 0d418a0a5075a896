"""A graph's edges grouped by label, and contracting them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Ints, LabeledGraph, Mask
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import Components, count, merge, singletons


class LabelEdges(NamedTuple):
    """A graph as the kernels take it.

    The edges of label l are rows start[l] to start[l + 1]. Without terminals, source and target are -1.
    """

    n: int
    start: NDArray[np.int64]
    edges: Ints
    source: int
    target: int

    @staticmethod
    def of(graph: LabeledGraph) -> "LabelEdges":
        start = graph.edges[:, 2].searchsorted(np.arange(len(graph.labels) + 1, dtype=np.int32))
        source, target = graph.terminals or (-1, -1)
        return LabelEdges(graph.n, start, np.array(graph.edges, order="C"), source, target)


@inner_kernel
def add_label(graph: LabelEdges, components: Components, label: int) -> None:
    """Merges the ends of each of the label's edges."""
    for edge in range(graph.start[label], graph.start[label + 1]):
        merge(components, graph.edges[edge, 0], graph.edges[edge, 1])


@inner_kernel
def connects(graph: LabelEdges, components: Components) -> bool:
    """Whether the components are one, or with terminals, whether those share one."""
    if graph.source < 0:
        return count(components) == 1
    return components.root[graph.source] == components.root[graph.target]


@kernel
def survives(graph: LabelEdges, removed: Mask) -> bool:
    """Whether the labels that are not removed connect the graph, or its terminals."""
    components = singletons(graph.n)
    for label in range(len(removed)):
        if not removed[label]:
            add_label(graph, components, label)
        if connects(graph, components):
            return True
    return False


def is_cut(graph: LabeledGraph, removed: Mask) -> bool:
    """Whether removing the labels disconnects the graph, or its terminals."""
    if graph.links:
        # `survives` is quicker, but knows only edges with one label.
        return graph.side_without(removed) is not None
    return not survives(LabelEdges.of(graph), removed)
