"""Steering a model in which each vertex is with one fixed vertex, the anchor, or apart from it: PART2 and P3E."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints, LabeledGraph, Mask
from mlgcp.solvers.kernels.compiling import kernel
from mlgcp.solvers.models.algebra import VIOLATION, Expression, Rows
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.steering import FREE, Node, Steering

Positions = NDArray[np.int64]
EdgeRows = Callable[[Positions, Positions, Positions], list[Rows]]
"""From labels, near ends and far ends of edges to the rows by which a label pays if its far end alone is apart."""


def choose_anchor(graph: LabeledGraph) -> int:
    """The source, or the vertex with most labels: parting any other from it then costs most."""
    return graph.terminals[0] if graph.terminals else int(graph.vertex_costs().argmax())


class SideSteering(Steering):
    """`place` has a variable for each vertex, the anchor's unused. Its value is `apart` where the vertex is."""

    has_integer_points = True

    def __init__(
        self, model: Model, graph: LabeledGraph, anchor: int, place: Expression, apart: int, rows: EdgeRows
    ) -> None:
        # Vertices are numbered in the order of branching, dearest first, and the anchor is last.
        order = np.argsort(-graph.vertex_costs(), kind="stable")
        first = list(graph.terminals[1:] if graph.terminals else ())
        self._vertex = np.array([*first, *order[~np.isin(order, [anchor, *first])], anchor], np.int64)
        super().__init__(model.costs, np.concatenate([model.z.variables[:, 0], place.variables[self._vertex[:-1], 0]]))
        self._graph, self._apart, self._edge_rows, self._labels = graph, apart, rows, len(graph.labels)
        self._edges = np.column_stack([np.argsort(self._vertex)[graph.edges[:, :2]], graph.edges[:, 2]])
        self._edges = np.ascontiguousarray(self._edges, np.int32)
        sizes = np.bincount(graph.edges[:, 2], minlength=self._labels)
        self._label_order = np.lexsort((-sizes, ~graph.crossing(np.arange(graph.n) == anchor)))

    def rows(self, point: Floats, node: Node, ceiling: float) -> list[Rows]:
        """None while no vertex is apart, or while half of each label is affordable: the bound cannot prune."""
        placed = node[self._labels :]
        if not (placed == self._apart).any() or self._half_is_affordable(node, ceiling):
            return []
        return self.violated(point, np.append(placed != FREE, True))

    def violated(self, point: Floats, is_placed: Mask) -> list[Rows]:
        distance = np.append(np.abs(point[self._labels :] - (1 - self._apart)), 0.0)
        label, near, far = _most_violated(self._edges, point[: self._labels].copy(), distance, is_placed).T
        return self._edge_rows(label, self._vertex[near], self._vertex[far]) if len(label) else []

    def branch(self, node: Node, ceiling: float) -> tuple[int, int]:
        """On vertices. But where a cut takes half of all labels the bound is of no use, so first a label is kept."""
        free_vertices = np.flatnonzero(node[self._labels :] == FREE)
        free_labels = self._label_order[node[self._label_order] == FREE]
        keep_first = not (node[: self._labels] == 0).any() and self._half_is_affordable(node, ceiling)
        if len(free_labels) and (keep_first or not len(free_vertices)):
            return int(free_labels[0]), 0
        return self._labels + int(free_vertices[0]), self._apart

    def _half_is_affordable(self, node: Node, ceiling: float) -> bool:
        """With every free vertex halfway between the sides, the relaxation pays half of each uncut label."""
        return (self.paid(node) + self.costs.sum()) / 2 <= ceiling < np.inf

    def propagate(self, node: Node) -> bool:
        placed = np.append(node[self._labels :], np.int8(1 - self._apart))
        if self._graph.terminals:
            if placed[0] == 1 - self._apart:
                return False
            placed[0] = self._apart
        feasible = _propagate(self._edges, node[: self._labels], placed)
        node[self._labels :] = placed[:-1]
        return feasible and bool((placed != 1 - self._apart).any())

    def side_at(self, point: Mask) -> Mask | None:
        if not self.propagate(point.astype(np.int8)):
            return None
        side = np.zeros(len(self._vertex), bool)
        side[self._vertex[:-1]] = point[self._labels :] == self._apart
        return side

    def compile_kernels(self) -> None:
        super().compile_kernels()
        self.violated(np.zeros(len(self.watched)), np.zeros(len(self._vertex), bool))


@kernel
def _propagate(edges: Ints, z: Node, placed: Node) -> bool:
    """An edge between the sides cuts its label, and the ends of a kept label's edge share a side."""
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
    """Rows (label, near, far): the most violated of each label, and of each free vertex as either end.

    An end that is placed cannot give way, so among nearly equal rows those with one come first.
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
