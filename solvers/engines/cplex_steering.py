"""Steering CPLEX through a tuned form: our constraints, our branches and our pruning at every node."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from cplex import SolutionInterface
from cplex.callbacks import Context, SolutionStrategy

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.engines.cplex_callback import Callback, add_cuts
from mlgcp.solvers.engines.session import Session, Visit, cutoff_below, node_within
from mlgcp.solvers.models.steering import FREE, Node


class Triangle:
    """Three binaries of the engine's own, which keep every node's LP point fractional.

    At an integer point CPLEX asks only for lazy constraints, and keeps them for good, so its LP grows without end.
    Here any two of the three add up to at most 1, and each earns a tiny reward. The LP therefore sets all
    three to a half, and since nobody branches on them, CPLEX hands every node to the steering.
    """

    SIZE = 3
    """The number of variables, and also of constraints, that the triangle adds to a model."""
    REWARD = 1e-4
    BEST_VALUES = (1.0, 0.0, 0.0)

    @classmethod
    def add_to(cls, problem: Any) -> list[Any]:
        """Adds the variables, constraints and rewards to a docplex model, and returns the variables."""
        corners = problem.binary_var_list(cls.SIZE)
        problem.add_constraints([a + b <= 1 for a, b in combinations(corners, 2)])
        problem.minimize(problem.objective_expr - cls.REWARD * problem.sum(corners))
        return corners

    @classmethod
    def without_reward(cls, bound: float) -> float:
        """Returns the formulation's bound, given CPLEX's. Costs are whole, so it never passes a whole number."""
        return min(bound + cls.REWARD * cls.SIZE / 2, math.ceil(bound))


class SteeredCallback(Callback):
    """The callback of a tuned form.

    It keeps the best cut itself. CPLEX takes up a posted solution later, and never if the tree ends first.
    """

    def __init__(self, session: Session, has_triangle: bool) -> None:
        super().__init__(session)
        assert session.model.steering
        self.steering = session.model.steering
        self.contexts = Context.id.relaxation | Context.id.candidate | Context.id.branching
        self._has_triangle = has_triangle
        self._watched: list[int] = self.steering.watched.tolist()
        self._best_z: Floats | None = None
        self._best_cost = math.inf
        if session.start is not None:
            self._keep_if_better(session.start)

    def best_cut(self, incumbent: Floats | None) -> Floats | None:
        if incumbent is not None:
            self._keep_if_better(incumbent)
        return self._best_z

    def model_bound(self, bound: float) -> float:
        if self._has_triangle:
            bound = Triangle.without_reward(bound)
        return min(bound, self._best_cost)

    def _keep_if_better(self, values: Floats) -> bool:
        """Keeps the cut at these values if it is the cheapest so far, and returns whether it is."""
        z = values[: len(self.steering.costs)].round()
        cost = float(self.steering.costs @ z)
        if cost >= self._best_cost:
            return False
        self._best_z = z
        self._best_cost = cost
        return True

    def _record_bounds(self, context: Context) -> None:
        lower = self.model_bound(context.get_double_info(Context.info.best_bound))
        self.session.record(max(lower, self.root_bound), self._best_cost, lambda: self._best_z)

    def _at_candidate(self, context: Context) -> None:
        point = context.get_candidate_point(0, self.session.model.size[0] - 1)
        if not self._rejects(context, point):
            self._keep_if_better(np.array(point))

    def _at_relaxation(self, context: Context) -> None:
        if not _is_solved(context):
            return
        bound = self.model_bound(context.get_relaxation_objective())
        if bound > cutoff_below(self._best_cost):
            context.prune_current_node()
            return
        visit = self._visit(context)
        node = self._node(context, visit)
        found = self.session.steered_rows(self._point(context), node, visit, bound, self._best_cost)
        if self.session.model.cut_families:
            found += self._user_cuts(context, visit)
        add_cuts(context, found, local=True)
        if not found:
            context.exit_cut_loop()

    def _at_branching(self, context: Context) -> None:
        self.left_root = True
        if not _is_solved(context):
            return
        values = self.session.model.solution_at(self._point(context))
        if values is not None:
            # The point is the node's cheapest, so the node has no better cut.
            self._post(context, values)
            context.prune_current_node()
            return

        node = self._node(context, self._visit(context))
        children = self.steering.children(node, cutoff_below(self._best_cost)) if FREE in node else []
        for child in children:
            changed = np.flatnonzero(child != node)
            fixings = zip(self.steering.watched[changed].tolist(), child[changed].tolist(), strict=True)
            bounds = [(variable, "L" if value else "U", value) for variable, value in fixings]
            context.make_branch(self.steering.paid(child), bounds)
        if not children:
            context.prune_current_node()

    def _post(self, context: Context, values: Floats) -> None:
        """Keeps a better cut, and offers it to CPLEX, which then ends hopeless LPs early."""
        if not self._keep_if_better(values):
            return
        solution = values.tolist()
        objective = self._best_cost
        if self._has_triangle:
            solution += Triangle.BEST_VALUES
            objective -= Triangle.REWARD
        indices = list(range(len(solution)))
        context.post_heuristic_solution([indices, solution], objective, SolutionStrategy.check_feasible)

    def _point(self, context: Context) -> Floats:
        return np.array(self._watched_of(context.get_relaxation_point()))

    def _node(self, context: Context, visit: Visit) -> Node:
        """Returns what the node fixes. It is read once for each node, since reading is most of the callback's time."""
        if visit.fixed is None:
            lower = self._watched_of(context.get_local_lower_bounds())
            upper = self._watched_of(context.get_local_upper_bounds())
            visit.fixed = node_within(lower, upper)
        return visit.fixed

    def _watched_of(self, values: Sequence[float]) -> list[float]:
        """Returns the watched variables' values. CPLEX hands over one value at a time, so no others are read."""
        return [values[variable] for variable in self._watched]


def _is_solved(context: Context) -> bool:
    """Whether the node's LP ended at its optimum. If it did not, its point proves nothing, and CPLEX decides."""
    return context.get_relaxation_status() == SolutionInterface.status.optimal
