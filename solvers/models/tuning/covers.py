"""Steering EAC: many short rows at a time, found in the graph that is left once the kept labels are contracted."""

import heapq

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints, LabeledGraph, Mask
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import count, merge, singletons, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges, add_label, connects, survives
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.separation.paths import Adjacency, lightest_path
from mlgcp.solvers.models.separation.trees import Labels, without_redundant
from mlgcp.solvers.models.steering import FREE, Node, Steering

MOST_ROWS = 50
MOST_MISSES = 10
"""One call ends after `MOST_ROWS` rows, or after this many searches that gave none."""
_MOST_WORK = 5e6
"""One call looks at roughly this many edges at most. Pruning a row takes the square of its length."""
_BASE_WEIGHT = 0.05
"""Added to each z, so that a row does not grow long with labels at 0."""
_PUSH = 0.3
"""Shared out among a row's labels once it is found, as the LP would, so that the next search finds another."""
_LEAST_VIOLATION = 1e-3


class CoverSteering(Steering):
    """The steering of tuned EAC. It watches only z."""

    family = "trees"

    def __init__(self, model: Model, graph: LabeledGraph) -> None:
        super().__init__(model.costs, model.z.variables[:, 0])
        self._graph = graph
        self._edges = LabelEdges.of(graph)
        self._no_paths = Adjacency.of(0, graph.edges[:0])

    def rows(self, point: Floats, node: Node, ceiling: float) -> list[Rows]:
        left = _contracted(self._edges, node)
        adjacency = self._no_paths if left.source < 0 else Adjacency.of(left.n, left.edges)
        found = _violated_covers(left, adjacency, point.clip(0))
        # The rows in one `Rows` must be equally long.
        sizes = found[:, 0]
        rows = []
        for size in np.unique(sizes).tolist():
            labels = found[sizes == size, 1 : size + 1]
            rows.append(Rows(labels, [1.0] * size, ">=", 1.0))
        return rows

    def branch(self, node: Node, ceiling: float) -> tuple[int, int]:
        """Branches on the label that joins most components: keeping it shortens the rows most, and lifts the bound."""
        gains = np.diff(_contracted(self._edges, node).start)
        scores = (gains + 1e-3) * (self.costs + 1e-3)
        label = np.where(node == FREE, scores, -1).argmax()
        return int(label), 0

    def propagate(self, node: Node) -> bool:
        return _propagate(_contracted(self._edges, node), node)

    def side_at(self, point: Mask) -> Mask | None:
        if survives(self._edges, point):
            return None
        return self._graph.side_without(point)


@kernel
def _contracted(graph: LabelEdges, node: Node) -> LabelEdges:
    """Returns the graph whose vertices are the kept labels' components, with a spanning forest of each free label."""
    parts = singletons(graph.n)
    for label in range(len(node)):
        if node[label] == 0:
            add_label(graph, parts, label)
    number, n = np.empty(graph.n, np.int32), 0
    for vertex in range(graph.n):
        if parts.root[vertex] == vertex:
            number[vertex] = n
            n += 1
    number = number[parts.root]

    start, edges, size = np.zeros(len(node) + 1, np.int64), np.empty_like(graph.edges), 0
    forest = singletons(n)
    for label in range(len(node)):
        for edge in range(graph.start[label], graph.start[label + 1] if node[label] == FREE else 0):
            u, v = number[graph.edges[edge, 0]], number[graph.edges[edge, 1]]
            if forest.root[u] != forest.root[v]:
                merge(forest, u, v)
                edges[size, 0], edges[size, 1], edges[size, 2] = u, v, label
                size += 1
        undo(forest, 0)
        start[label + 1] = size
    if graph.source < 0:
        return LabelEdges(n, start, edges[:size], graph.source, graph.target)
    return LabelEdges(n, start, edges[:size], np.int64(number[graph.source]), np.int64(number[graph.target]))  # type: ignore[arg-type]


@kernel
def _propagate(left: LabelEdges, node: Node) -> bool:
    """Cuts each label that would complete a tree, or a path. Returns False if the kept labels have one already."""
    parts = singletons(left.n)
    if connects(left, parts):
        return False
    for label in range(len(node)):
        if left.source >= 0 or left.start[label + 1] - left.start[label] == left.n - 1:
            add_label(left, parts, label)
            if connects(left, parts):
                node[label] = 1
            undo(parts, 0)
    return True


@kernel
def _violated_covers(graph: LabelEdges, adjacency: Adjacency, z: Floats) -> NDArray[np.int64]:
    """Returns distinct label sets that connect the graph and weigh less than 1. A row is its size, then its labels."""
    found = np.zeros((MOST_ROWS, min(graph.n, len(z)) + 1), np.int64)
    weight = z + _BASE_WEIGHT
    rows = misses = work = 0
    while rows < MOST_ROWS and misses < MOST_MISSES and work < _MOST_WORK:
        if graph.source < 0:
            labels = _cheap_tree(graph, weight)
        else:
            labels = lightest_path(adjacency, weight / (weight.max() + 1), graph.source, graph.target)
        if not len(labels):
            break
        _sort_by(labels, weight)
        work += len(graph.edges) + len(labels) * graph.n
        labels = without_redundant(graph, labels)
        total = 0.0
        for label in labels:
            total += z[label]
            weight[label] += _PUSH / len(labels) * (0.5 + (label + 7 * rows + 3 * misses) * 0.6180339887 % 1)
        if total < 1 - _LEAST_VIOLATION and _is_new(found[:rows], labels):
            found[rows, 0] = len(labels)
            for position, label in enumerate(labels):
                found[rows, position + 1] = label
            rows += 1
        else:
            misses += 1
    return found[:rows]


@kernel
def _cheap_tree(graph: LabelEdges, weight: Floats) -> Labels:
    """Returns light labels that span the graph, or none if no labels do.

    This is MVCA with weights: it keeps adding the label that joins most components for its weight.
    """
    parts = singletons(graph.n)
    gain = graph.start[1:] - graph.start[:-1]
    heap = [(-gain[label] / weight[label], label) for label in range(len(weight)) if gain[label]]
    heapq.heapify(heap)
    chosen, size = np.empty(len(weight), np.int64), 0
    above, linked = parts.root.copy(), np.empty(graph.n, np.int32)
    while heap and count(parts) > 1:
        label = heapq.heappop(heap)[1]
        rival = -heap[0][0] * weight[label] if heap else 0.0
        joined = count(parts) - 1
        if joined >= rival:
            joined = _would_join(graph, parts.root, label, above, linked)
        if joined >= max(rival, 1) - 1e-9:
            add_label(graph, parts, label)
            chosen[size] = label
            size += 1
        elif joined:
            heapq.heappush(heap, (-joined / weight[label], label))
    return chosen[: size if count(parts) == 1 else 0]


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
    """Sorts the labels by weight, by insertion: rows are short, and NumPy's sort takes seconds to compile."""
    for end in range(1, len(labels)):
        label, place = labels[end], end
        while place and weight[labels[place - 1]] > weight[label]:
            labels[place] = labels[place - 1]
            place -= 1
        labels[place] = label


@inner_kernel
def _is_new(found: NDArray[np.int64], labels: Labels) -> bool:
    """Whether no row of `found` has exactly these labels."""
    for row in found:
        shared = 0
        for label in row[1 : row[0] + 1] if row[0] == len(labels) else row[:0]:
            shared += label in labels
        if shared == len(labels):
            return False
    return True
