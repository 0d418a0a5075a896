"""Solving a docplex model that a user has built, with its own callbacks and settings."""

import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from cplex.callbacks import MIPInfoCallback
from docplex.mp.dvar import Var
from docplex.mp.model import Model as Problem

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.engines import cplex as engine
from mlgcp.solvers.engines.cplex_status import TREE_EXHAUSTED, meaning
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import NO_LIMIT, Clock, Metrics, Outcome

_TOLERANCE = 1e-6
"""CPLEX does not tell apart objectives that differ by less than about this share."""
_NO_BOUND = 1e19


def solve_docplex(job: Job, problem: Any, variables: Any) -> Outcome:
    """Solves the model, whose variables z are in the order of the graph's labels, and checks its objective."""
    z = _checked_z(job.graph, problem, variables)
    size = (problem.number_of_variables, problem.number_of_constraints)
    engine.check_size(*size, remedy="see")
    metrics = Metrics(build_seconds=job.clock.seconds, variables=size[0], constraints=size[1])
    parameters = _parameters(job, problem)
    engine.set_parameters(problem, parameters)
    with _watching_bounds(problem, job.clock) as watcher, _raising_callback_errors(problem):
        problem.solve(log_output=sys.stderr if job.log else False)

    solution = problem.cplex.solution
    code = solution.get_status()
    objective = solution.get_objective_value() if solution.is_primal_feasible() else None
    status, cause = meaning(code, parameters, objective)
    metrics.nodes = solution.progress.get_num_nodes_processed()
    bound = objective if code in TREE_EXHAUSTED and objective is not None else solution.MIP.get_best_objective()
    lower = _usable(bound)
    if watcher is not None:
        metrics.root_bound = watcher.root_bound if watcher.left_root else lower
    if objective is None:
        if status == "optimal":
            raise InvalidCutError("CPLEX says that the docplex model has no solution, but every graph has a cut")
        return Outcome(status, None, lower, metrics, cause)

    cut = np.array(solution.get_values([variable.index for variable in z])) > 0.5
    cost = _agreed_cost(job.graph, cut, objective, is_final=status == "optimal")
    if status == "optimal" and lower < cost - _TOLERANCE * cost:
        status = "time_limit"
        cause = "the model's own tolerances ended the solve short of a proof"
    elif status == "optimal" and _finest_difference(job.graph) < _TOLERANCE * max(1.0, cost):
        status = "feasible"
        cause = "the costs differ by less than CPLEX's tolerances, so its proof does not count"
        lower = max(0.0, lower - _TOLERANCE * max(1.0, cost))
    return Outcome(status, cut, lower, metrics, cause)


def _checked_z(graph: LabeledGraph, problem: Any, variables: Any) -> list[Var]:
    if not isinstance(problem, Problem):
        raise TypeError(f"the first of a formulation's pair must be a docplex model, not {type(problem).__name__}")
    z = [variables[label] for label in _keys(graph, variables)] if isinstance(variables, Mapping) else list(variables)
    if len(z) != len(graph.labels) or not all(isinstance(one, Var) and one.model is problem for one in z):
        raise TypeError(f"z must be a list of the model's variables, one for each of the {len(graph.labels)} labels")
    if not problem.is_minimized():
        raise InvalidCutError("the docplex model must minimise the cost of the labels")
    if not (problem.number_of_binary_variables or problem.number_of_integer_variables):
        raise InvalidCutError("the docplex model has no integer variable, so it is only a relaxation")
    return z


def _keys(graph: LabeledGraph, variables: Mapping[Any, Any]) -> list[Any]:
    """Returns the keys of a dictionary of variables in the labels' order. They are the labels, or their positions."""
    for keys in (list(graph.labels), list(range(len(graph.labels)))):
        if set(keys) == set(variables):
            return keys
    raise TypeError("as a dictionary, z must have the graph's labels as its keys, or their positions")


def _parameters(job: Job, problem: Problem) -> dict[str, Parameter]:
    """Returns what is set on top of the model's own parameters."""
    parameters: dict[str, Parameter] = {"threads": 1, "randomseed": job.seed}
    if not problem.parameters.mip.tolerances.mipgap.is_nondefault():
        parameters["mip.tolerances.mipgap"] = 0
    parameters.update(job.parameters)
    parameters["timelimit"] = min(max(job.clock.remaining, 1e-3), NO_LIMIT)
    return parameters


def _agreed_cost(graph: LabeledGraph, cut: Mask, objective: float, is_final: bool) -> float:
    """Returns the cut's cost. Before the optimum, a model whose z is continuous may pay more than it needs to."""
    if graph.side_without(cut) is None:
        raise InvalidCutError(f"the docplex model's solution does not disconnect {graph.name}; it lacks some rows")
    cost = float(graph.cost_of(cut))
    slack = 10 * _TOLERANCE * max(1.0, cost)
    if objective < cost - slack or (is_final and objective > cost + slack):
        raise InvalidCutError(
            f"the docplex model's objective is {objective:.10g}, but the labels with z = 1 cost {cost:.10g}; "
            "it must minimise graph.costs times z"
        )
    return cost


def _finest_difference(graph: LabeledGraph) -> float:
    """Returns the least by which two labels' costs differ, or a label's cost differs from 0."""
    costs = sorted({Fraction(0), *graph.exact_costs()})
    return float(min(dearer - cheaper for cheaper, dearer in pairwise(costs)))


def _usable(bound: float) -> float:
    return bound if 0 < bound < _NO_BOUND else 0.0


class _BoundsWatcher(MIPInfoCallback):
    """Records the bounds over time. CPLEX calls it beside the user's callbacks."""

    clock: Clock
    root_bound = 0.0
    left_root = False

    def __call__(self) -> None:
        lower = _usable(self.get_best_objective_value())
        upper = self.get_incumbent_objective_value() if self.has_incumbent() else math.inf
        self.clock.record(lower, upper)
        if self.get_num_nodes() > 0:
            self.left_root = True
        else:
            self.root_bound = max(self.root_bound, lower)


@contextmanager
def _watching_bounds(problem: Problem, clock: Clock) -> Iterator[_BoundsWatcher | None]:
    """Yields None if the user has a callback of the watcher's kind, which the watcher would replace."""
    # The library has no public way to ask which callbacks are registered, so a test watches this private one.
    if problem.number_of_progress_listeners or hasattr(problem.cplex._env, "_MIP_info_callback"):
        yield None
        return
    watcher = problem.cplex.register_callback(_BoundsWatcher)
    watcher.clock = clock
    try:
        yield watcher
    finally:
        problem.cplex.unregister_callback(_BoundsWatcher)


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
