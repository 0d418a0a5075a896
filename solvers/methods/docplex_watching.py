"""Watching CPLEX solve a user's docplex model: its bounds, its cuts, and what the user's callbacks do."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from cplex.callbacks import Callback, Context, MIPInfoCallback
from docplex.mp.dvar import Var
from docplex.mp.model import Model as Problem

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.engines.session import usable_bound
from mlgcp.solvers.results.result import Clock


@dataclass
class Watch:
    """What has been seen of one solve. `z` has the positions of the labels' variables."""

    graph: LabeledGraph
    z: list[int]
    clock: Clock
    best_cut: Mask | None = None
    has_aborted: bool = False
    """Whether the user's own code has told CPLEX to stop."""
    sees_bounds: bool = False
    incumbent: float = math.inf
    bound_at_root: float = 0.0
    left_root: bool = False

    def keep_cut(self, removed: Mask) -> None:
        """Keeps the cut that these labels make, unless an earlier one is cheaper."""
        cut = self.graph.needed_among(removed)
        if cut is not None:
            self.best_cut = self.graph.cheaper_of(cut, self.best_cut)
            self.clock.record(0.0, float(self.graph.cost_of(cut)))

    def root_bound(self, final: float) -> float | None:
        """Returns the bound at the end of the root node, given the final bound, or None if it was not seen."""
        if not self.sees_bounds:
            return None
        return self.bound_at_root if self.left_root else usable_bound(final)


@contextmanager
def watching(problem: Problem, graph: LabeledGraph, z: list[Var], clock: Clock) -> Iterator[Watch]:
    """Watches the solve in the body, and afterwards raises any exception of the user's callbacks."""
    watch = Watch(graph, [variable.index for variable in z], clock)
    with ExitStack() as stack:
        stack.enter_context(_watching_bounds(problem, watch))
        for owner in (Callback, Context):
            stack.enter_context(_noting_aborts(owner, watch))
        stack.enter_context(_raising_callback_errors(problem))
        yield watch
    aborter = problem.cplex.get_aborter()
    if aborter is not None and aborter.is_aborted():
        watch.has_aborted = True


class _BoundsWatcher(MIPInfoCallback):
    """Records the bounds and the cuts over time. CPLEX calls it beside the user's callbacks."""

    watch: Watch

    def __call__(self) -> None:
        watch = self.watch
        if self.has_incumbent() and self.get_incumbent_objective_value() < watch.incumbent:
            watch.incumbent = self.get_incumbent_objective_value()
            watch.keep_cut(np.array(self.get_incumbent_values(watch.z)) > 0.5)
        lower = usable_bound(self.get_best_objective_value())
        watch.clock.record(lower, math.inf)
        if self.get_num_nodes() > 0:
            watch.left_root = True
        else:
            watch.bound_at_root = max(watch.bound_at_root, lower)


@contextmanager
def _watching_bounds(problem: Problem, watch: Watch) -> Iterator[None]:
    """Does nothing if the user has a callback of the watcher's kind, which the watcher would replace."""
    # The library has no public way to ask which callbacks are registered, so a test watches this private one.
    if problem.number_of_progress_listeners or hasattr(problem.cplex._env, "_MIP_info_callback"):
        yield
        return
    problem.cplex.register_callback(_BoundsWatcher).watch = watch
    watch.sees_bounds = True
    try:
        yield
    finally:
        problem.cplex.unregister_callback(_BoundsWatcher)


@contextmanager
def _noting_aborts(owner: Any, watch: Watch) -> Iterator[None]:
    """Wraps the method `abort` of a class of CPLEX's for the time of one solve.

    CPLEX takes Ctrl-C itself and ends with the same status as after `abort`, so nothing else tells the two apart.
    """
    abort = owner.abort

    def noting_abort(self: Any) -> None:
        watch.has_aborted = True
        abort(self)

    owner.abort = noting_abort
    try:
        yield
    finally:
        owner.abort = abort


@contextmanager
def _raising_callback_errors(problem: Problem) -> Iterator[None]:
    """Raises what CPLEX's solve raised, with its traceback. docplex swallows an exception from a user's callback."""
    cplex_problem = problem.cplex
    solve = cplex_problem.solve
    errors = []

    def noting_errors(*arguments: Any, **options: Any) -> None:
        try:
            solve(*arguments, **options)
        except Exception as error:
            errors.append(error)
            raise

    cplex_problem.solve = noting_errors
    try:
        yield
    finally:
        del cplex_problem.solve
    if errors:
        raise errors[0]
