"""CPLEX through docplex, with a callback for lazy constraints and user cuts."""

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import cplex
from cplex.callbacks import Context, UseCut

from graphs.errors import InputError, unknown
from solvers.engines.session import Parameter, Session
from solvers.model import Rows
from solvers.result import Outcome, Status, TooLargeError

FREE_LIMIT = 1000
"""The most variables, and the most rows, that the Community Edition takes."""

ROOT_ROUNDS, NODE_ROUNDS = 1000, 5
"""Of user cuts at one node. CPLEX would go on for as long as cuts are found, however little they gain."""

_SENSES = {">=": "G", "<=": "L", "==": "E"}
_COMPARISONS = {">=": "ge", "<=": "le", "==": "eq"}
_CODES = cplex.SolutionInterface.status
_STATUSES: dict[int, Status] = {
    _CODES.MIP_optimal: "optimal",
    _CODES.optimal_tolerance: "optimal",
    _CODES.MIP_time_limit_feasible: "time_limit",
    _CODES.MIP_time_limit_infeasible: "time_limit",
    _CODES.node_limit_feasible: "time_limit",
    _CODES.node_limit_infeasible: "time_limit",
    _CODES.solution_limit: "time_limit",
    _CODES.MIP_abort_feasible: "interrupted",
    _CODES.MIP_abort_infeasible: "interrupted",
}


@cache
def version() -> str:
    with cplex.Cplex() as problem:
        return problem.get_version()


@cache
def edition() -> str:
    """`community` or `full`, told apart by solving a model just over the cap."""
    with cplex.Cplex() as problem, _muted_stderr():
        for silence in (problem.set_log_stream, problem.set_results_stream, problem.set_error_stream):
            silence(None)
        problem.variables.add(obj=[1.0] * (FREE_LIMIT + 1))
        try:
            problem.solve()
        except cplex.exceptions.CplexSolverError:
            return "community"
    return "full"


@contextmanager
def _muted_stderr() -> Iterator[None]:
    """At a process's first solve, the library writes a line about its licence checker past its own streams."""
    stderr = os.dup(2)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)


def accepts(variables: int, rows: int) -> bool:
    return max(variables, rows) <= FREE_LIMIT or edition() == "full"


def check_parameters(parameters: Mapping[str, Parameter]) -> None:
    with _new_problem() as problem:
        _set_parameters(problem, parameters)


def run(session: Session) -> Outcome:
    model = session.model
    if not accepts(*model.size):
        raise TooLargeError(
            "the model has {:,} variables and {:,} rows, and the free CPLEX takes {:,} of each; "
            "use the scip engine, or see `mlgcp doctor` for a full licence".format(*model.size, FREE_LIMIT)
        )
    with _new_problem() as problem:
        x = [problem.binary_var() if binary else problem.continuous_var() for binary in model.is_binary]
        z = x[: len(model.costs)]
        problem.minimize(problem.scal_prod(z, session.objective))
        for rows in model.rows:
            sides = (problem.scal_prod([x[i] for i in row], rows.coefficients) for row in rows)
            sense = _COMPARISONS[rows.sense]
            problem.add_constraints([problem.linear_constraint(side, rows.bound, sense) for side in sides])
        if session.start is not None:
            problem.add_mip_start(problem.new_solution(dict(zip(x, session.start.tolist(), strict=True))))

        callback = _Callback(session)
        problem.cplex.set_callback(callback, callback.contexts)

        defaults = {"threads": 1, "randomseed": session.seed, "mip.tolerances.mipgap": 0}
        _set_parameters(problem, {**defaults, **session.parameters, "timelimit": max(session.built(), 1e-3)})
        solution = problem.solve()
        details = problem.solve_details
        if details.status_code not in _STATUSES and not session.failure:
            raise RuntimeError(f"CPLEX stopped with status {details.status_code}: {details.status}")
        return session.finish(
            _STATUSES.get(details.status_code, "interrupted"),
            solution.get_values(z) if solution else None,
            lower=problem.cplex.solution.MIP.get_best_objective(),
            root=callback.root_bound if callback.left_root else math.inf,
            nodes=details.nb_nodes_processed,
        )


def _new_problem() -> Any:
    from docplex.mp.model import Model  # Slow to import, and planning a suite does without it.

    return Model(checker="off", ignore_names=True)


def _set_parameters(problem: Any, parameters: Mapping[str, Parameter]) -> None:
    from docplex.mp.utils import DOcplexException

    known = {p.qualified_name.removeprefix("parameters."): p for p in problem.parameters.generate_params()}
    for name, value in parameters.items():
        if name not in known:
            raise unknown("CPLEX parameter", name, known)
        try:
            known[name].set(value)
        except (DOcplexException, TypeError, ValueError):
            raise InputError(f"CPLEX refuses the value {value!r} for {name}") from None


class _Callback:
    """CPLEX's generic callback. Unlike the legacy ones it keeps dynamic search, which P3E gains much from."""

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
            lower, upper = map(context.get_double_info, (Context.info.best_bound, Context.info.best_solution))
            self.session.record(max(lower, self.root_bound), upper)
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
        if self._rounds > (NODE_ROUNDS if self.left_root else ROOT_ROUNDS):
            return
        if found := self.session.user_cuts(context.get_relaxation_point()):
            count = sum(map(len, found))
            context.add_user_cuts(*_columns(found), [UseCut.purge] * count, [False] * count)

    def _watch_root(self, context: Context) -> None:
        self.left_root = self.left_root or context.get_long_info(Context.info.node_count) > 0
        if not self.left_root:
            self.root_bound = max(self.root_bound, context.get_relaxation_objective())


def _columns(found: list[Rows]) -> tuple[list[list[Any]], str, list[float]]:
    """Left sides, senses and bounds, as CPLEX takes them."""
    return (
        [[row, rows.coefficients] for rows in found for row in rows],
        "".join(_SENSES[rows.sense] * len(rows) for rows in found),
        [rows.bound for rows in found for _ in range(len(rows))],
    )
