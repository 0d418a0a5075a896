"""Finding one light label set that joins a contracted graph."""

import heapq

import numpy as np

from mlgcp.graphs.graph import Floats, Ints
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import Components, count, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges, add_label
from mlgcp.solvers.models.separation.contraction import Contraction, is_joined, unmerged
from mlgcp.solvers.models.separation.paths import Adjacency, lightest_path
from mlgcp.solvers.models.separation.trees import Labels

Heap = list[tuple[float, int]]
"""Labels, each after minus its score."""


@kernel
def light_path(left: Contraction, paths: Adjacency, weight: Floats) -> Labels:
    """Returns the labels of a light path between the terminals, lightest first, or none if there is no path."""
    labels = lightest_path(paths, weight / (weight.max() + 1), left.graph.source, left.graph.target)
    _sort_by(labels, weight)
    return labels


@kernel
def weighted_mvca(left: Contraction, weight: Floats, most_trials: int) -> Labels:
    """Returns light labels that join the graph, lightest first, or none if the labels of finite weight do not join it.

    It keeps adding the label that makes most merges for its weight.
    """
    graph = left.graph
    parts = unmerged(left)
    gain = graph.start[1:] - graph.start[:-1]
    usable = [label for label in range(len(weight)) if gain[label] and weight[label] < np.inf]
    heap = [(-gain[label] / weight[label], label) for label in usable]
    heapq.heapify(heap)
    above = parts.root.copy()
    linked = np.empty(graph.n, np.int32)

    chosen = []
    while not is_joined(left, parts):
        label = _next_label(left, parts, weight, heap, most_trials, above, linked)
        if label < 0:
            return np.empty(0, np.int64)
        add_label(graph, parts, label)
        chosen.append(label)
    labels = np.array(chosen, np.int64)
    _sort_by(labels, weight)
    return labels


@kernel
def _next_label(
    left: Contraction, parts: Components, weight: Floats, heap: Heap, most_trials: int, above: Ints, linked: Ints
) -> int:
    """Returns the label with most merges for its weight, or -1 if none makes any.

    A label's merges only fall, so the heap has an upper bound on each score, and only its top is counted again.
    After `most_trials` labels that were not the best, it returns the best one that it has seen.
    """
    best = -1
    best_score = 0.0
    trials = 0
    while heap and trials < most_trials:
        label = heapq.heappop(heap)[1]
        rival = -heap[0][0] * weight[label] if heap else 0.0
        merges = count(parts) - 1
        if merges >= rival:
            merges = _would_join(left.graph, parts.root, label, above, linked)
            if not merges:
                continue
            if _completes(left, parts, label, merges):
                return label
            trials += 1
            if merges / weight[label] > best_score:
                best = label
                best_score = merges / weight[label]
        if merges >= rival - 1e-9:
            return label
        heapq.heappush(heap, (-merges / weight[label], label))
    return best


@inner_kernel
def _completes(left: Contraction, parts: Components, label: int, merges: int) -> bool:
    """Whether the label, which makes so many merges, would give a large enough component.

    With small sides ruled out, that need not be the label with most merges.
    """
    if left.least_side == 1 or count(parts) - merges > left.least_side:
        return False
    before = parts.merges[0]
    add_label(left.graph, parts, label)
    completes = is_joined(left, parts)
    undo(parts, before)
    return completes


@inner_kernel
def _would_join(graph: LabelEdges, root: Ints, label: int, above: Ints, linked: Ints) -> int:
    """Returns how many merges the label would make. `above` is a forest on the roots, all singletons between calls."""
    joined = 0
    for edge in range(graph.start[label], graph.start[label + 1]):
        u, v = root[graph.edges[edge, 0]], root[graph.edges[edge, 1]]
        if u != v:
            while above[u] != u:
                u = above[u]
            while above[v] != v:
                v = above[v]
            if u != v:
                linked[joined] = max(u, v)
                above[max(u, v)] = min(u, v)
                joined += 1
    for vertex in linked[:joined]:
        above[vertex] = vertex
    return joined


@inner_kernel
def _sort_by(labels: Labels, weight: Floats) -> None:
    """Sorts the labels by weight, by insertion: constraints are short, and NumPy's sort takes seconds to compile."""
    for end in range(1, len(labels)):
        label, place = labels[end], end
        while place and weight[labels[place - 1]] > weight[label]:
            labels[place] = labels[place - 1]
            place -= 1
        labels[place] = label
