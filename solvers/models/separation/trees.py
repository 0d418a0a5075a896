"""Finding few labels whose edges span the graph."""

import heapq

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Mask
from mlgcp.solvers.kernels.compiling import kernel
from mlgcp.solvers.kernels.components import count, singletons, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges, add_label
from mlgcp.solvers.models.separation.contraction import Contraction, is_joined, unmerged

Labels = NDArray[np.int64]


@kernel
def mvca(graph: LabelEdges, allowed: Mask) -> Labels:
    """Returns few allowed labels that span the graph, or none if the allowed labels do not span it.

    This is the maximum vertex covering algorithm: keep adding the label that leaves fewest components. A label's
    gain only falls, so an old gain bounds the new one, and only the label on top of the heap needs counting again.
    """
    components = singletons(graph.n)
    heap = [(graph.start[label] - graph.start[label + 1], label) for label in range(len(allowed)) if allowed[label]]
    heapq.heapify(heap)
    chosen, size = np.empty(len(allowed), np.int64), 0
    while heap and count(components) > 1:
        label = heapq.heappop(heap)[1]
        before = components.merges[0]
        add_label(graph, components, label)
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
    """Returns the shortest prefix of `order` that spans the graph, or no labels if there is no such prefix."""
    components = singletons(graph.n)
    for position, label in enumerate(order):
        add_label(graph, components, label)
        if count(components) == 1:
            return order[: position + 1]
    return order[:0]


@kernel
def without_redundant(left: Contraction, labels: Labels) -> Labels:
    """Drops, last first, each label without which the rest still join the graph."""
    graph = left.graph
    components = unmerged(left)
    merges_before = np.empty(len(labels), np.int32)
    for position, label in enumerate(labels):
        merges_before[position] = components.merges[0]
        add_label(graph, components, label)
    needed, size = np.empty_like(labels), 0
    for position in range(len(labels) - 1, -1, -1):
        undo(components, merges_before[position])
        for label in needed[:size]:
            add_label(graph, components, label)
        if not is_joined(left, components):
            needed[size] = labels[position]
            size += 1
    return needed[:size]
