"""Steering a model in which each vertex is with one fixed vertex, the anchor, or apart from it: PART2 and P3E."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints, LabeledGraph, Mask
from mlgcp.solvers.kernels.compiling import kernel
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import VIOLATION, Rows
from mlgcp.solvers.models.steering import FREE, Node, Steering

Positions = NDArray[np.int64]
EdgeRows = Callable[[Positions, Positions, Positions], list[Rows]]
"""From edges' labels, near ends and far ends to the constraints that cut a label if only the far end is apart."""


def choose_anchor(graph: LabeledGraph) -> int:
    """Returns the source, or else the vertex with most labels: parting any other from it then costs most."""
    if graph.terminals:
        return graph.terminals[0]
    return int(graph.vertex_costs().argmax())


def _branching_order(graph: LabeledGraph, anchor: int) -> Positions:
    """Returns all vertices: the target if there is one, then the others, costliest first, and last the anchor."""
    first = [graph.terminals[1]] if graph.terminals else []
    costliest_first = np.argsort(-graph.vertex_costs(), kind="stable")
    others = costliest_first[~np.isin(costliest_first, [anchor, *first])]
    return np.array([*first, *others, anchor], np.int64)


class SideSteering(Steering):
    """The steering of tuned PART2 and P3E. It watches z, and then a variable for each vertex but the anchor.

    `place` returns the variables of vertices other than the anchor. Such a variable has the value `apart` if its
    vertex is apart from the anchor. In here, vertices are numbered in the order of branching.
    """

    family = "edges"
    has_integer_points = True

    def __init__(
        self,
        model: Model,
        graph: LabeledGraph,
        anchor: int,
        place: Callable[[Positions], Expression],
        apart: int,
        rows: EdgeRows,
    ) -> None:
        self._vertex = _branching_order(graph, anchor)
        watched = np.concatenate([model.z.variables[:, 0], place(self._vertex[:-1]).variables[:, 0]])
        super().__init__(model.costs, watched)
        self._graph = graph
        self._apart = apart
        self._together = 1 - apart
        self._edge_rows = rows
        self._label_count = len(graph.labels)

        number = np.argsort(self._vertex)
        renumbered = np.column_stack([number[graph.edges[:, :2]], graph.edges[:, 2]])
        self._edges = np.ascontiguousarray(renumbered, np.int32)

        # The anchor's labels come first, and among equals those with more edges.
        sizes = np.bincount(graph.edges[:, 2], minlength=self._label_count)
        is_at_anchor = graph.crossing(np.arange(graph.n) == anchor)
        self._label_order = np.lexsort((-sizes, ~is_at_anchor))

    def rows(self, point: Floats, node: Node, cutoff: float) -> list[Rows]:
        placed = node[self._label_count :]
        # While no vertex is apart, or while half of each label is affordable, the bound cannot prune.
        if not (placed == self._apart).any() or self._half_is_affordable(node, cutoff):
            return []
        is_placed = np.append(placed != FREE, True)
        return self.violated(point, is_placed)

    def violated(self, point: Floats, is_placed: Mask) -> list[Rows]:
        """Returns the edge constraints that the point violates most."""
        z = point[: self._label_count].copy()
        from_anchor = np.abs(point[self._label_count :] - self._together)
        distance = np.append(from_anchor, 0.0)
        label, near, far = _most_violated(self._edges, z, distance, is_placed).T
        if not len(label):
            return []
        return self._edge_rows(label, self._vertex[near], self._vertex[far])

    def branch(self, node: Node, cutoff: float) -> tuple[int, int]:
        """Branches on a vertex. Where a cut takes half of all labels the bound is of no use, so it first keeps one."""
        free_vertices = np.flatnonzero(node[self._label_count :] == FREE)
        free_labels = self._label_order[node[self._label_order] == FREE]
        has_kept_label = (node[: self._label_count] == 0).any()
        keep_first = not has_kept_label and self._half_is_affordable(node, cutoff)
        if len(free_labels) and (keep_first or not len(free_vertices)):
            return int(free_labels[0]), 0
        return self._label_count + int(free_vertices[0]), self._apart

    def _half_is_affordable(self, node: Node, cutoff: float) -> bool:
        """Whether the node can pay half of each uncut label, as the relaxation does with its free vertices halfway."""
        return bool((self.paid(node) + self.costs.sum()) / 2 <= cutoff < np.inf)

    def propagate(self, node: Node, cutoff: float) -> bool:
        placed = np.append(node[self._label_count :], np.int8(self._together))
        if self._graph.terminals:
            # The target is vertex 0, and must be apart.
            if placed[0] == self._together:
                return False
            placed[0] = self._apart
        feasible = _propagate(self._edges, node[: self._label_count], placed)
        node[self._label_count :] = placed[:-1]
        return feasible and bool((placed != self._together).any())

    def side_at(self, point: Mask) -> Mask | None:
        if not self.propagate(point.astype(np.int8), np.inf):
            return None
        side = np.zeros(len(self._vertex), bool)
        side[self._vertex[:-1]] = point[self._label_count :] == self._apart
        return side

    def compile_kernels(self) -> None:
        super().compile_kernels()
        self.violated(np.zeros(len(self.watched)), np.zeros(len(self._vertex), bool))


@kernel
def _propagate(edges: Ints, z: Node, placed: Node) -> bool:
    """Fixes what follows from the labels and vertices that are fixed. Returns False if they contradict each other.

    An edge between the sides cuts its label, and the ends of a kept label's edge share a side.
    """
    changed = True
    while changed:
        changed = False
        for edge in range(len(edges)):
            u, v, label = edges[edge, 0], edges[edge, 1], edges[edge, 2]
            if z[label] == 1 or placed[u] == placed[v]:
                continue
            if placed[u] != FREE and placed[v] != FREE:
                if z[label] == 0:
                    return False
                z[label] = 1
            elif z[label] == 0:
                placed[u] = placed[v] = max(placed[u], placed[v])
                changed = True
    return True


@kernel
def _most_violated(edges: Ints, z: Floats, distance: Floats, is_placed: Mask) -> Positions:
    """Returns constraints (label, near, far): the most violated of each label, and of each free vertex as either end.

    An end that is placed cannot give way, so among nearly equal constraints those with one come first.
    """
    labels, n = len(z), len(distance)
    worst, chosen = np.zeros(labels + 2 * n), np.full(labels + 2 * n, -1)
    for edge in range(len(edges)):
        near, far, label = edges[edge, 0], edges[edge, 1], edges[edge, 2]
        if distance[near] > distance[far]:
            near, far = far, near
        violation = distance[far] - distance[near] - z[label]
        if violation > VIOLATION:
            scatter = edge * 0.6180339887 % 1  # Ties would otherwise all fall on the same few vertices.
            score = violation + 0.01 * (int(is_placed[near]) + int(is_placed[far])) + 1e-4 * scatter
            for slot, wanted in (
                (label + 0, True),
                (labels + near, not is_placed[near]),
                (labels + n + far, not is_placed[far]),
            ):
                if wanted and score > worst[slot]:
                    worst[slot], chosen[slot] = score, edge
    found, is_taken, size = np.empty((len(chosen), 3), np.int64), np.zeros(len(edges), np.bool_), 0
    for edge in chosen:
        if edge >= 0 and not is_taken[edge]:
            is_taken[edge] = True
            u, v = edges[edge, 0], edges[edge, 1]
            found[size, 0] = edges[edge, 2]
            found[size, 1], found[size, 2] = (u, v) if distance[u] < distance[v] else (v, u)
            size += 1
    return found[:size]
