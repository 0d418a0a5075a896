"""Constraints `sum of z over a label set >= 1`, for label sets that contain a spanning tree or an s–t path."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.rows import VIOLATION, Rows
from mlgcp.solvers.models.separation.contraction import Contraction
from mlgcp.solvers.models.separation.paths import Adjacency, lightest_path
from mlgcp.solvers.models.separation.trees import lightest_first, mvca, without_redundant


class CoverSeparator:
    """Finds a violated constraint at a point.

    With `prune`, each label that the others can do without is dropped, which strengthens the constraint.
    """

    def __init__(self, graph: LabeledGraph, z: Expression, prune: bool) -> None:
        self._z = z.variables[:, 0]
        self._prune = prune
        self._edges = LabelEdges.of(graph)
        self._whole = Contraction.whole(self._edges)
        self._minus_sizes = -np.diff(self._edges.start)
        self._adjacency = Adjacency.of(graph.n, graph.edges) if graph.terminals else None

    def at_integer_point(self, point: Floats) -> list[Rows]:
        """Returns a constraint whenever the labels with z = 0 still connect the graph, or the terminals."""
        z = np.rint(point[self._z])
        if self._adjacency:
            return self._row(self._path(z), z)
        return self._row(mvca(self._edges, z == 0), z)

    def at_fractional_point(self, point: Floats) -> list[Rows]:
        """Returns a violated constraint, if the paper's heuristic finds one."""
        z = np.maximum(point[self._z], 0.0)
        if self._adjacency:
            return self._row(self._path(z), z)
        order = np.lexsort((self._minus_sizes, z))  # Among labels of equal z, those with more edges come first.
        return self._row(lightest_first(self._edges, order), z)

    def _path(self, z: Floats) -> NDArray[np.int64]:
        """Returns the labels on a light path between the terminals, lightest first."""
        assert self._adjacency
        labels = np.unique(lightest_path(self._adjacency, z, self._edges.source, self._edges.target))
        return labels[np.argsort(z[labels], kind="stable")]

    def _row(self, labels: NDArray[np.int64], z: Floats) -> list[Rows]:
        """Returns the labels' constraint if z violates it, and otherwise an empty list."""
        if not len(labels):
            return []
        if self._prune:
            labels = without_redundant(self._whole, labels)
        if z[labels].sum() < 1 - VIOLATION:
            return [at_least_one(self._z[labels].reshape(1, -1))]
        return []


def at_least_one(variables: NDArray[np.int64]) -> Rows:
    """Returns `z[labels].sum() >= 1` for each line of the array. The algebra would take longer than the separation."""
    return Rows(variables, [1.0] * variables.shape[1], ">=", 1.0)
