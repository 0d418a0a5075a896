"""Finding few labels whose edges span the graph."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphs.graph import Ints, LabeledGraph, Mask
from solvers.compiled import inner_kernel, kernel
from solvers.components import Components, count, merge, singletons, undo

Labels = NDArray[np.int64]


class LabelEdges(NamedTuple):
    """The edges of label l are rows start[l] to start[l + 1]. Without terminals, source and target are -1."""

    n: int
    start: NDArray[np.int64]
    edges: Ints
    source: int
    target: int

    @staticmethod
    def of(graph: LabeledGraph) -> "LabelEdges":
        start = np.searchsorted(graph.edges[:, 2], np.arange(len(graph.labels) + 1))
        return LabelEdges(graph.n, start, np.array(graph.edges, order="C"), *(graph.terminals or (-1, -1)))


@kernel
def mvca(graph: LabelEdges, allowed: Mask) -> Labels:
    """The maximum vertex covering algorithm: keep adding the allowed label that leaves fewest components.

    Empty if the allowed labels do not span. A label's gain only falls, so an old gain bounds the new one,
    and only the label on top of the heap needs counting again.
    """
    components = singletons(graph.n)
    heap = [(graph.start[label] - graph.start[label + 1], label) for label in np.flatnonzero(allowed)]
    heapq.heapify(heap)
    chosen, size = np.empty(len(allowed), np.int64), 0
    while heap and count(components) > 1:
        label = heapq.heappop(heap)[1]
        before = components.merges[0]
        _add(graph, components, label)
        gain = components.merges[0] - before
        if gain and heap and gain < -heap[0][0]:
            undo(components, before)
            heapq.heappush(heap, (-gain, label))
        elif gain:
            chosen[size] = label
            size += 1
    return chosen[: size if count(components) == 1 else 0]


@kernel
def lightest_first(graph: LabelEdges, order: Labels) -> Labels:
    """The shortest prefix of `order` that spans the graph."""
    components = singletons(graph.n)
    for position, label in enumerate(order):
        _add(graph, components, label)
        if count(components) == 1:
            return order[: position + 1]
    return order[:0]


@kernel
def without_redundant(graph: LabelEdges, labels: Labels) -> Labels:
    """Drops, last first, each label without which the rest still connect the graph, or the terminals."""
    components = singletons(graph.n)
    merges_before = np.empty(len(labels), np.int32)
    for position, label in enumerate(labels):
        merges_before[position] = components.merges[0]
        _add(graph, components, label)
    needed, size = np.empty_like(labels), 0
    for position in range(len(labels) - 1, -1, -1):
        undo(components, merges_before[position])
        for label in needed[:size]:
            _add(graph, components, label)
        if not _connects(graph, components):
            needed[size] = labels[position]
            size += 1
    return needed[:size]


@inner_kernel
def _add(graph: LabelEdges, components: Components, label: int) -> None:
    for edge in range(graph.start[label], graph.start[label + 1]):
        merge(components, graph.edges[edge, 0], graph.edges[edge, 1])


@inner_kernel
def _connects(graph: LabelEdges, components: Components) -> bool:
    if graph.source < 0:
        return count(components) == 1
    return components.root[graph.source] == components.root[graph.target]
