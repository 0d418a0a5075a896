"""CPLEX's generic callback. Unlike the legacy ones it keeps dynamic search, which P3E gains much from."""

from collections.abc import Sequence
from typing import Any

from cplex.callbacks import Context, UseCut

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.engines.session import Session, Visit
from mlgcp.solvers.models.rows import Rows

_SENSES = {">=": "G", "<=": "L", "==": "E"}


class Callback:
    """Adds lazy constraints and user cuts, and records the bounds over time."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.root_bound = 0.0
        self.left_root = False
        self.contexts = Context.id.global_progress | Context.id.relaxation
        if session.model.lazy_families:
            self.contexts |= Context.id.candidate

    def invoke(self, context: Context) -> None:
        with self.session.callback():
            if context.in_candidate():
                self._at_candidate(context)
            elif context.in_relaxation():
                self._watch_root(context)
                self._at_relaxation(context)
            elif context.in_branching():
                self._at_branching(context)
            self._record_bounds(context)
        if self.session.failure:
            context.abort()

    def best_cut(self, incumbent: Floats | None) -> Floats | None:
        """Returns the values of z at the best cut of the solve, given those at CPLEX's incumbent."""
        return incumbent

    def model_bound(self, bound: float) -> float:
        """Returns the bound on the formulation that follows from a bound of CPLEX's."""
        return bound

    def _record_bounds(self, context: Context) -> None:
        lower = context.get_double_info(Context.info.best_bound)
        upper = context.get_double_info(Context.info.best_solution)
        last_label = len(self.session.model.costs) - 1
        self.session.record(max(lower, self.root_bound), upper, lambda: context.get_incumbent(0, last_label))

    def _at_candidate(self, context: Context) -> None:
        self._rejects(context, context.get_candidate_point())

    def _rejects(self, context: Context, point: Sequence[float]) -> bool:
        """Rejects the candidate if it violates lazy constraints, and says whether it did."""
        found = self.session.separation.lazy_constraints(point)
        if found:
            context.reject_candidate(*_columns(found))
        return bool(found)

    def _at_relaxation(self, context: Context) -> None:
        if self.session.model.cut_families:
            add_cuts(context, self._user_cuts(context, self._visit(context)), local=False)

    def _user_cuts(self, context: Context, visit: Visit) -> list[Rows]:
        """Returns the cuts of the model's families, unless the node has had its rounds."""
        if not visit.begin_round():
            return []
        variables = len(self.session.model.domains)  # A tuned form may have further ones, which are CPLEX's own.
        return self.session.separation.user_cuts(context.get_relaxation_point(0, variables - 1))

    def _at_branching(self, context: Context) -> None:
        """Leaves the branching to CPLEX."""

    def _visit(self, context: Context) -> Visit:
        number = context.get_long_info(Context.info.node_uid)
        thread = context.get_int_info(Context.info.thread_id)
        return self.session.visit(number, is_root=not self.left_root, thread=thread)

    def _watch_root(self, context: Context) -> None:
        """Raises the root bound to the LP's value, until the search leaves the root."""
        if self.left_root:
            return
        # With several threads, the count may lag behind a thread that is below the root already.
        if context.get_long_info(Context.info.node_count) > 0 or context.get_long_info(Context.info.node_depth) > 0:
            self.left_root = True
        else:
            bound = self.model_bound(context.get_relaxation_objective())
            self.root_bound = max(self.root_bound, bound)


def add_cuts(context: Context, found: list[Rows], local: bool) -> None:
    """Adds the constraints as user cuts that CPLEX must keep.

    It drops many purgeable cuts at once, and the separator would then find the same ones round after round.
    """
    count = sum(map(len, found))
    if count:
        context.add_user_cuts(*_columns(found), [UseCut.force] * count, [local] * count)


def _columns(found: list[Rows]) -> tuple[list[list[Any]], str, list[float]]:
    """Returns the constraints' left sides, senses and bounds, as CPLEX takes them."""
    left_sides = []
    senses = ""
    bounds = []
    for rows in found:
        senses += _SENSES[rows.sense] * len(rows)
        for variables, coefficients, bound in rows.each():
            left_sides.append([variables, coefficients])
            bounds.append(bound)
    return left_sides, senses, bounds
