"""Solving a docplex model that a user has built, with its own callbacks and settings."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from docplex.mp.dvar import Var
from docplex.mp.model import Model as Problem

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.engines import cplex as engine
from mlgcp.solvers.engines.cplex_status import TREE_EXHAUSTED, meaning
from mlgcp.solvers.engines.session import Parameter, usable_bound
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.methods.docplex_watching import Watch, watching
from mlgcp.solvers.methods.rounds import solve_in_rounds
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.gate import refuse_contradiction
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import NO_LIMIT, Ending, Outcome, TooLargeError

_TOLERANCE = 1e-6
"""CPLEX's bound may be too high by this share, and by this much for each label besides."""
_WIDEST_RANGE = 1e15
"""CPLEX's bounds are wrong, and not just inexact, once a cut costs so many times as much as the cheapest label."""
_TOO_CLOSE = "some cuts differ by less than CPLEX's tolerances, so optimality is not guaranteed"
_OWN_TOLERANCES = "the model's own tolerances ended the solve before the gap was closed"
_OWN_ABORT = "the model's own callback ended the solve"

Pair = tuple[Any, Any]
"""A docplex model, and its variables z in the order of the graph's labels."""


def solve_docplex(job: Job, formulation: Callable[[LabeledGraph], Pair], first_pair: Pair) -> Outcome:
    """Solves the model, which has the real costs. Where CPLEX cannot tell them apart, it is built and solved again."""

    def solve_round(forbidden: Sequence[Mask], _best: Mask | None) -> Outcome:
        began = job.clock.seconds if forbidden else 0.0
        problem, variables = formulation(job.graph) if forbidden else first_pair
        z = _checked_z(job.graph, problem, variables)
        with _forbidding(problem, z, forbidden):
            return _solve_once(job, problem, z, build_seconds=job.clock.seconds - began)

    return solve_in_rounds(job.graph, solve_round)


@contextmanager
def _forbidding(problem: Problem, z: list[Var], cuts: Sequence[Mask]) -> Iterator[None]:
    """Adds a constraint against each cut, and removes them again, since the user may go on using the model."""
    rows = []
    for cut in cuts:
        labels = [z[label] for label in np.flatnonzero(cut)]
        rows.append(problem.add_constraint(problem.sum(labels) <= len(labels) - 1))
    try:
        yield
    finally:
        if rows:
            problem.remove_constraints(rows)


def _solve_once(job: Job, problem: Problem, z: list[Var], build_seconds: float) -> Outcome:
    size = (problem.number_of_variables, problem.number_of_constraints)
    engine.check_size(*size, remedy="see")
    engine.set_parameters(problem, _parameters(job, problem))
    with watching(problem, job.graph, z, job.clock) as watch:
        problem.solve(log_output=sys.stderr if job.log else False)

    solution = problem.cplex.solution
    code = solution.get_status()
    objective = solution.get_objective_value() if solution.is_primal_feasible() else None
    ending, cause = _ending(problem, objective, watch)
    bound = usable_bound(solution.MIP.get_best_objective())
    if code in TREE_EXHAUSTED:
        # CPLEX's best bound is stale when presolve has finished the job.
        bound = math.inf if objective is None else objective
    if objective is not None:
        removed = np.array(solution.get_values([variable.index for variable in z])) > 0.5
        cost = _agreed_cost(job.graph, removed, objective, is_final=code in TREE_EXHAUSTED)
        watch.keep_cut(removed)
        if _is_near(bound, cost):
            bound = min(bound, cost)

    lower = _despite_parameters(problem, bound, objective)
    if watch.best_cut is not None and not _is_near(lower, float(job.graph.cost_of(watch.best_cut))):
        refuse_contradiction(lower, job.graph.cost_of(watch.best_cut))
    if ending == "finished":
        has_closed_its_gap = lower == math.inf if objective is None else _is_near(lower, objective)
        ending, cause = ("finished", _TOO_CLOSE) if has_closed_its_gap else ("stopped", _OWN_TOLERANCES)
    if lower < math.inf:
        lower = max(0.0, lower - _TOLERANCE * (lower + len(z)))
    metrics = Metrics(
        build_seconds=build_seconds,
        nodes=solution.progress.get_num_nodes_processed(),
        variables=size[0],
        constraints=size[1],
        root_bound=watch.root_bound(final=bound),
    )
    return Outcome(ending, watch.best_cut, lower, metrics, cause)


def _ending(problem: Problem, objective: float | None, watch: Watch) -> tuple[Ending, str]:
    """Returns how the solve ended, and the cause. Any parameter in force counts, whoever has set it."""
    changed = {str(one).removeprefix("parameters."): value for one, value in problem.cplex.parameters.get_changed()}
    ending, cause = meaning(problem.cplex.solution.get_status(), changed, objective)
    if ending == "interrupted" and watch.has_aborted:
        return "stopped", _OWN_ABORT
    return ending, cause


def _despite_parameters(problem: Problem, bound: float, objective: float | None) -> float:
    """Returns what is left of CPLEX's bound under the parameters with which it passes over cheaper solutions."""
    tolerances = problem.cplex.parameters.mip.tolerances
    if tolerances.uppercutoff.get() != tolerances.uppercutoff.default():
        bound = min(bound, tolerances.uppercutoff.get())
    if objective is not None:
        passed_over = max(tolerances.objdifference.get(), tolerances.relobjdifference.get() * objective)
        bound = min(bound, objective - passed_over)
    # An LP counts as solved while each of its variables could still gain this much.
    optimality = problem.cplex.parameters.simplex.tolerances.optimality
    if optimality.get() > optimality.default():
        bound -= optimality.get() * problem.number_of_variables
    return bound


def _checked_z(graph: LabeledGraph, problem: Any, variables: Any) -> list[Var]:
    """Returns the variables z as a list, after checking that the model is one of our problem."""
    z = [variables[label] for label in _keys(graph, variables)] if isinstance(variables, Mapping) else list(variables)
    if len(z) != len(graph.labels) or not all(isinstance(one, Var) and one.model is problem for one in z):
        raise TypeError(f"z must be a list of the model's variables, one for each of the {len(graph.labels)} labels")
    if not problem.is_minimized():
        raise InvalidCutError("the docplex model must minimise the cost of the labels")
    if not (problem.number_of_binary_variables or problem.number_of_integer_variables):
        raise InvalidCutError("the docplex model has no integer variable, so it is only a relaxation")
    # A label that is too dear can hide the optimum. One that is too cheap shows in the solution's objective.
    coefficients = dict(problem.objective_expr.iter_terms())
    for label, variable, cost in zip(graph.labels, z, graph.costs.tolist(), strict=True):
        coefficient = coefficients.get(variable, 0.0)
        if coefficient > cost * (1 + _TOLERANCE):
            raise InvalidCutError(
                f"the docplex model's objective is {coefficient:.10g} for the label {label!r}, which costs "
                f"{cost:.10g}; it must minimise graph.costs times z"
            )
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
        raise InvalidCutError(
            f"the docplex model's solution does not disconnect {graph.name}; some constraints are missing"
        )
    cost = float(graph.cost_of(cut))
    if cost > _WIDEST_RANGE * graph.costs[graph.costs > 0].min():
        raise TooLargeError("the costs span more digits than CPLEX has; an mlgcp.Model or contract can take them")
    if not _is_near(objective, cost) and (is_final or objective < cost):
        raise InvalidCutError(
            f"the docplex model's objective is {objective:.10g}, but the labels with z = 1 cost {cost:.10g}; "
            "it must minimise graph.costs times z"
        )
    return cost


def _is_near(value: float, cost: float) -> bool:
    """Whether CPLEX's value is the cost, given that its whole numbers may be off by ten times its tolerance."""
    return abs(value - cost) <= 10 * _TOLERANCE * max(1.0, cost)
