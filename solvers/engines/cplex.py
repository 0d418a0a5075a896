"""CPLEX through docplex: building the model, its settings, and reading the outcome."""

import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import cplex
import numpy as np

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.solvers.engines.cplex_callback import Callback
from mlgcp.solvers.engines.cplex_status import TREE_EXHAUSTED, meaning
from mlgcp.solvers.engines.cplex_steering import SteeredCallback, Triangle
from mlgcp.solvers.engines.session import Parameter, Session
from mlgcp.solvers.models.model import BINARY, Domain, Model
from mlgcp.solvers.results.result import LicenceError, Outcome, TimeUpError

FREE_LIMIT = 1000
"""The most variables, and the most constraints, that the Community Edition takes."""

_SIZE_ERROR = 1016
_COMPARISONS = {">=": "ge", "<=": "le", "==": "eq"}

_UNSAFE = "CPLEX could then report a suboptimal cut as optimal"
# Parameters that a user may not set, each with the reason.
_OURS = {
    "timelimit": "the run's time limit sets it",
    "mip.tolerances.objdifference": _UNSAFE,
    "mip.tolerances.relobjdifference": _UNSAFE,
    "mip.tolerances.uppercutoff": _UNSAFE,
}

# Depth first keeps a node's constraints and basis for its children.
_TUNED = {
    "preprocessing.presolve": 0,
    "mip.strategy.heuristiceffort": 0,
    "mip.strategy.nodeselect": 0,
    "mip.strategy.variableselect": 1,
    "mip.strategy.presolvenode": -1,
    "mip.strategy.probe": -1,
    "mip.limits.eachcutlimit": 0,
    "mip.cuts.gomory": -1,
}
# The triangle's rewards hide from CPLEX that costs are whole, and so that a better cut is cheaper by at least 1.
_WITH_TRIANGLE = {"mip.tolerances.objdifference": 0.99}


@cache
def version() -> str:
    with cplex.Cplex() as problem:
        return problem.get_version()


@cache
def edition() -> str:
    """Returns `community` or `full`. It tells them apart by solving a model just over the free edition's limit."""
    with cplex.Cplex() as problem, _muted_stderr():
        problem.set_log_stream(None)
        problem.set_results_stream(None)
        problem.set_error_stream(None)
        problem.variables.add(obj=[1.0] * (FREE_LIMIT + 1))
        try:
            problem.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] != _SIZE_ERROR:
                raise InputError(f"CPLEX cannot solve anything here: {str(error).strip()}") from None
            return "community"
    return "full"


@contextmanager
def _muted_stderr() -> Iterator[None]:
    """Discards all that is written to stderr.

    At a process's first solve, the library writes a line about its licence checker past its own streams.
    """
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
    if refused := parameters.keys() & _OURS:
        name = min(refused)
        raise InputError(f"the CPLEX parameter {name} cannot be set: {_OURS[name]}")
    with _new_problem() as problem:
        set_parameters(problem, parameters)


def check_size(variables: int, rows: int, remedy: str = "use the scip engine, or see") -> None:
    """Raises `LicenceError` if the licence does not allow a model of this size."""
    if not accepts(variables, rows):
        raise LicenceError(
            f"the model has {variables:,} variables and {rows:,} constraints, and the free CPLEX allows "
            f"{FREE_LIMIT:,} of each; {remedy} `mlgcp doctor` for a full licence"
        )


def run(session: Session) -> Outcome:
    model = session.model
    check_size(*model.size)
    has_triangle = _gets_triangle(model)
    with _new_problem() as problem:
        try:
            _build(problem, session, has_triangle)
        except TimeUpError:
            return session.unbuilt("stopped")
        except KeyboardInterrupt:
            return session.unbuilt("interrupted")
        callback = SteeredCallback(session, has_triangle) if model.steering else Callback(session)
        problem.cplex.set_callback(callback, callback.contexts)

        parameters = _default_parameters(session, has_triangle)
        parameters.update(session.parameters)
        parameters["timelimit"] = max(session.built(), 1e-3)
        set_parameters(problem, parameters)
        problem.solve(log_output=sys.stderr if session.log else False)
        return _outcome(problem.cplex.solution, session, callback)


def _default_parameters(session: Session, has_triangle: bool) -> dict[str, Parameter]:
    parameters: dict[str, Parameter] = {"threads": 1, "randomseed": session.seed, "mip.tolerances.mipgap": 0}
    if session.model.steering:
        parameters |= _TUNED
    if has_triangle:
        parameters |= _WITH_TRIANGLE
    return parameters


def _outcome(solution: Any, session: Session, callback: Callback) -> Outcome:
    """Reads CPLEX's own record of the solve. docplex's has an error's code where an LP stopped at a limit."""
    if session.failure:
        return session.finish("interrupted", None, lower=0, root=0, nodes=0)
    costs = session.model.costs
    code = solution.get_status()
    objective = None
    incumbent = None
    if solution.is_primal_feasible():
        objective = solution.get_objective_value()
        z_positions = list(range(len(costs)))
        incumbent = np.array(solution.get_values(z_positions))
    ending, cause = meaning(code, session.parameters, objective)
    cut = callback.best_cut(incumbent)
    if cut is not None and code in TREE_EXHAUSTED:
        lower = float(costs @ cut.round())  # CPLEX's best bound is stale when presolve has finished the job.
    else:
        lower = callback.model_bound(solution.MIP.get_best_objective())
    root = callback.root_bound if callback.left_root else math.inf
    nodes = solution.progress.get_num_nodes_processed()
    return session.finish(ending, cut, lower=lower, root=root, nodes=nodes, why=cause)


def _gets_triangle(model: Model) -> bool:
    """Whether the steering needs the triangle, and the licence has room for it. Without it a solve is only slower."""
    if not (model.steering and model.steering.has_integer_points):
        return False
    variables, rows = model.size
    return accepts(variables + Triangle.SIZE, rows + Triangle.SIZE)


def _build(problem: Any, session: Session, has_triangle: bool) -> None:
    """Builds the docplex model. Its first variables are z."""
    model = session.model
    x = [_new_variable(problem, domain) for domain in session.on_time(model.domains)]
    z = x[: len(model.costs)]
    problem.minimize(problem.scal_prod(z, model.costs.tolist()))
    for rows in model.rows:
        sense = _COMPARISONS[rows.sense]
        constraints = []
        for variables, coefficients, bound in session.on_time(rows.each()):
            left_side = problem.scal_prod([x[i] for i in variables], coefficients)
            constraints.append(problem.linear_constraint(left_side, bound, sense))
        problem.add_constraints(constraints)
    corners = Triangle.add_to(problem) if has_triangle else []
    if session.start is not None:
        start = dict(zip(x, session.start.tolist(), strict=True))
        if has_triangle:
            start.update(zip(corners, Triangle.BEST_VALUES, strict=True))
        problem.add_mip_start(problem.new_solution(start))


def _new_variable(problem: Any, domain: Domain) -> Any:
    if domain == BINARY:
        return problem.binary_var()
    lower = max(domain.lower, -problem.infinity)
    upper = min(domain.upper, problem.infinity)
    if domain.is_integer:
        return problem.integer_var(lower, upper)
    return problem.continuous_var(lower, upper)


def _new_problem() -> Any:
    from docplex.mp.model import Model as Problem  # Slow to import, and planning a suite does without it.

    return Problem(checker="off", ignore_names=True)


def set_parameters(problem: Any, parameters: Mapping[str, Parameter]) -> None:
    from docplex.mp.utils import DOcplexException

    known = {p.qualified_name.removeprefix("parameters."): p for p in problem.parameters.generate_params()}
    for name, value in parameters.items():
        if name not in known:
            raise unknown("CPLEX parameter", name, known)
        try:
            known[name].set(value)
        except (DOcplexException, TypeError, ValueError):
            raise InputError(f"CPLEX refuses the value {value!r} for {name}") from None
