"""Steering EAC: many short constraints at a time, found in the graph that is left at a node."""

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.kernels.label_edges import LabelEdges, survives
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.separation.contraction import Contraction, contracted, cut_joining_labels
from mlgcp.solvers.models.separation.covers import at_least_one
from mlgcp.solvers.models.separation.paths import Adjacency
from mlgcp.solvers.models.separation.weighted_covers import Effort, violated_covers
from mlgcp.solvers.models.steering import FREE, Node, Steering

_EVERY_LABEL = 10**9


class CoverSteering(Steering):
    """The steering of tuned EAC. It watches only z."""

    family = "trees"
    effort = Effort(most_sets=50, most_trials=_EVERY_LABEL)

    def __init__(self, model: Model, graph: LabeledGraph) -> None:
        super().__init__(model.costs, model.z.variables[:, 0])
        self._graph = graph
        self._edges = LabelEdges.of(graph)
        self._no_paths = Adjacency.of(0, graph.edges[:0])

    def least_side(self, cutoff: float) -> int:
        """Returns a lower bound on the size of each side of a cut within the cutoff. EAC knows none above 1."""
        return 1

    def rows(self, point: Floats, node: Node, cutoff: float) -> list[Rows]:
        left = self._left_at(node, cutoff)
        return self._violated(left, self._paths_in(left), point)

    def branch(self, node: Node, cutoff: float) -> tuple[int, int]:
        """Branches on the label that joins most components: keeping it strengthens the constraints most."""
        gains = np.diff(self._left_at(node, cutoff).graph.start)
        scores = (gains + 1e-3) * (self.costs + 1e-3)
        label = np.where(node == FREE, scores, -1).argmax()
        return int(label), 0

    def propagate(self, node: Node, cutoff: float) -> bool:
        return cut_joining_labels(self._left_at(node, cutoff), node)

    def side_at(self, point: Mask) -> Mask | None:
        if survives(self._edges, point):
            return None
        return self._graph.side_without(point)

    def _left_at(self, node: Node, cutoff: float) -> Contraction:
        return contracted(self._edges, node, self.least_side(cutoff))

    def _paths_in(self, left: Contraction) -> Adjacency:
        """Returns the edges along which to look for paths. Without terminals there are none."""
        if self._graph.terminals:
            return Adjacency.of(left.graph.n, left.graph.edges)
        return self._no_paths

    def _violated(self, left: Contraction, paths: Adjacency, point: Floats) -> list[Rows]:
        found = violated_covers(left, paths, point.clip(0), self.effort)
        # The constraints in one `Rows` must be equally long.
        sizes = found[:, 0]
        rows = []
        for size in np.unique(sizes).tolist():
            labels = found[sizes == size, 1 : size + 1]
            rows.append(at_least_one(labels))
        return rows
