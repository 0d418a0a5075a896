"""EAC-G: tuned EAC, with the constraints of label sets that join most of the graph. docs/eacg.md has the proof."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.separation.contraction import cut_joining_labels
from mlgcp.solvers.models.separation.paths import Adjacency
from mlgcp.solvers.models.separation.side_sizes import least_component, sizes_by_pair
from mlgcp.solvers.models.separation.weighted_covers import Effort, packing_exceeds
from mlgcp.solvers.models.steering import FREE, Node
from mlgcp.solvers.models.tuning.covers import CoverSteering

SUMMARY = "Our extension of EAC, with stronger constraints"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \text{the constraints of EAC} \\
& \sum_{l \in K} z_l \ge 1 && \forall K \subseteq L \text{ with a component of more than } n - k_0 \text{ vertices}
"""
IDEA = """This is our own answer to the paper's call for cuts that make EAC converge. A cut that beats the cheapest
vertex leaves at least k₀ vertices on each side, and k₀ follows from the labels at each pair of vertices. A label set K
therefore gives a constraint as soon as its edges join more than n − k₀ vertices. Such a set is much shorter than a
spanning tree. EAC-G runs as tuned EAC does, from the same warm start, and adds these constraints as user cuts at the
root. Below the root, a node is pruned without an LP if a packing of such sets costs as much as the best cut."""

_ROOT_ROUNDS = 2
"""Further rounds raise the root bound a little, but save no nodes, and make every later LP slower."""
_TRIALS = 40
"""How many labels MVCA tries at each step. More trials save some nodes, but cost more time than they save."""


def eacg(graph: LabeledGraph) -> Model:
    """Returns EAC's model, with a steering whose user cuts come from large components."""
    model = eac(graph, fractional=False)
    model.steering = ComponentSteering(model, graph)
    return model


class ComponentSteering(CoverSteering):
    """The steering of EAC-G.

    Its constraints hold only for the cuts within the cutoff, so k₀ is a function of the cutoff. It is 1 until the
    engine has a cut as cheap as the cheapest vertex, and it rises with each better cut.
    """

    family = "components"

    def __init__(self, model: Model, graph: LabeledGraph) -> None:
        super().__init__(model, graph)
        self.effort = Effort(most_sets=max(20, len(graph.labels) // 2), most_trials=_TRIALS)
        self._forbidden: Sequence[Mask] = ()
        self._least_sides: dict[float, int] = {}

    def for_round(self, costs: Floats, forbidden: Sequence[Mask]) -> Self:
        steering = super().for_round(costs, forbidden)
        steering._graph = replace(self._graph, costs=costs, long_costs={})
        steering._forbidden = tuple(forbidden)
        steering._least_sides = {}
        return steering

    def later_start(self) -> Mask | None:
        """Returns the cheapest vertex that is not forbidden. Without that warm start, k₀ would stay at 1."""
        costs = self._single_vertex_costs()
        if costs.min() == np.inf:
            return None
        return np.arange(self._graph.n) == costs.argmin()

    def least_side(self, cutoff: float) -> int:
        if cutoff not in self._least_sides:
            one_vertex_may_do = self._single_vertex_costs().min() <= cutoff
            self._least_sides[cutoff] = 1 if one_vertex_may_do else least_component(self._graph, cutoff)
        return self._least_sides[cutoff]

    def _single_vertex_costs(self) -> Floats:
        """Returns what it costs to cut off each vertex. That is infinite if it is forbidden, or is no terminal."""
        graph = self._graph
        costs = graph.vertex_costs()
        for cut in self._forbidden:
            labels_of_cut_at = replace(graph, costs=cut.astype(np.float64)).vertex_costs()
            costs[labels_of_cut_at == cut.sum()] = np.inf
        if graph.terminals:
            costs[~np.isin(np.arange(graph.n), graph.terminals)] = np.inf
        return costs

    def separates(self, is_root: bool, rounds_done: int) -> bool:
        """Allows a few rounds at the root. Below it, a packing prunes nearly as well as an LP, in far less time.

        With terminals a packing is too weak, so every node is separated.
        """
        if self._graph.terminals:
            return True
        return is_root and rounds_done < _ROOT_ROUNDS

    def rows(self, point: Floats, node: Node, cutoff: float) -> list[Rows]:
        """Returns violated constraints from MVCA. With terminals, those of paths are tried first."""
        left = self._left_at(node, cutoff)
        if self._graph.terminals and (paths := self._violated(left, self._paths_in(left), point)):
            return paths
        return self._violated(left, self._no_paths, point)

    def propagate(self, node: Node, cutoff: float) -> bool:
        left = self._left_at(node, cutoff)
        if not cut_joining_labels(left, node):
            return False
        free_costs = np.where(node == FREE, self.costs, 0.0)
        return not packing_exceeds(left, free_costs, cutoff - self.paid(node), _TRIALS)

    def compile_kernels(self) -> None:
        """Also compiles the bounds on k₀, which a tiny graph may not reach."""
        super().compile_kernels()
        least_component(self._graph, 0.0)
        sizes_by_pair(Adjacency.of(self._graph.n, self._graph.edges), self.costs, 0.0)
