"""CPLEX's generic callback. Unlike the legacy ones it keeps dynamic search, which P3E gains much from."""

from typing import Any

import numpy as np
from cplex.callbacks import Context, UseCut

from solvers.engines.session import Session, ceiling_below, node_within
from solvers.model import Rows
from solvers.tuning.steering import FREE, Node

ROOT_ROUNDS, NODE_ROUNDS = 1000, 5
"""Of user cuts at one node. CPLEX would go on for as long as cuts are found, however little they gain."""

_SENSES = {">=": "G", "<=": "L", "==": "E"}


class Callback:
    """Lazy rows, user cuts, and the bounds over time."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.root_bound, self.left_root = 0.0, False
        self._node, self._rounds = -1, 0
        self.contexts = Context.id.global_progress | Context.id.relaxation
        if session.model.lazy_rows:
            self.contexts |= Context.id.candidate

    def invoke(self, context: Context) -> None:
        with self.session.callback():
            if context.in_candidate():
                self._add_lazy_rows(context)
            elif context.in_relaxation():
                self._watch_root(context)
                self._add_user_cuts(context)
            elif context.in_branching():
                self._branch(context)
            lower, upper = map(context.get_double_info, (Context.info.best_bound, Context.info.best_solution))
            last = len(self.session.model.costs) - 1
            self.session.record(max(lower, self.root_bound), upper, lambda: context.get_incumbent(0, last))
        if self.session.failure:
            context.abort()

    def _add_lazy_rows(self, context: Context) -> None:
        if found := self.session.lazy_rows(context.get_candidate_point()):
            context.reject_candidate(*_columns(found))

    def _add_user_cuts(self, context: Context) -> None:
        if not self.session.model.user_cuts:
            return
        node = context.get_long_info(Context.info.node_uid)
        self._rounds = self._rounds + 1 if node == self._node else 1
        self._node = node
        if self._rounds <= (NODE_ROUNDS if self.left_root else ROOT_ROUNDS):
            _add_cuts(context, self.session.user_cuts(context.get_relaxation_point()), local=False)

    def _branch(self, context: Context) -> None:
        """Left to CPLEX."""

    def _watch_root(self, context: Context) -> None:
        self.left_root = self.left_root or context.get_long_info(Context.info.node_count) > 0
        if not self.left_root:
            self.root_bound = max(self.root_bound, context.get_relaxation_objective())


class SteeredCallback(Callback):
    """For a tuned form. CPLEX does not branch at an integer point, so there the lazy rows are still needed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        assert session.model.steering
        self.steering = session.model.steering
        self.contexts = Context.id.relaxation | Context.id.candidate | Context.id.branching

    def _add_user_cuts(self, context: Context) -> None:
        number, best = context.get_long_info(Context.info.node_uid), context.get_incumbent_objective()
        point = np.array(context.get_relaxation_point())[self.steering.watched]
        found = self.session.steered_rows(point, self._fixed(context), number, context.get_relaxation_objective(), best)
        _add_cuts(context, found, local=True)
        if not found:
            context.exit_cut_loop()

    def _branch(self, context: Context) -> None:
        self.left_root = True
        if FREE not in (node := self._fixed(context)):
            return
        children = self.steering.children(node, ceiling_below(context.get_incumbent_objective()))
        for child in children:
            changed = np.flatnonzero(child != node)
            bounds = zip(self.steering.watched[changed].tolist(), child[changed].tolist(), strict=True)
            context.make_branch(self.steering.paid(child), [(i, "UL"[value], value) for i, value in bounds])
        if not children:
            context.prune_current_node()

    def _fixed(self, context: Context) -> Node:
        return node_within(context.get_local_lower_bounds(), context.get_local_upper_bounds())[self.steering.watched]


def _add_cuts(context: Context, found: list[Rows], local: bool) -> None:
    if count := sum(map(len, found)):
        context.add_user_cuts(*_columns(found), [UseCut.purge] * count, [local] * count)


def _columns(found: list[Rows]) -> tuple[list[list[Any]], str, list[float]]:
    """Left sides, senses and bounds, as CPLEX takes them."""
    return (
        [[row, rows.coefficients] for rows in found for row in rows],
        "".join(_SENSES[rows.sense] * len(rows) for rows in found),
        [rows.bound for rows in found for _ in range(len(rows))],
    )
