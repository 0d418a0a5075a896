"""What each of CPLEX's status codes says about a solve."""

from collections.abc import Mapping

import cplex

from mlgcp.solvers.results.result import Ending

_CODES = cplex.SolutionInterface.status

TREE_EXHAUSTED = {_CODES.MIP_optimal, _CODES.MIP_infeasible, _CODES.MIP_infeasible_or_unbounded}
"""No cost is negative, so a model that is "infeasible or unbounded" is infeasible."""

_FINISHED = {*TREE_EXHAUSTED, _CODES.optimal_tolerance}
_OUT_OF_TIME = {_CODES.MIP_time_limit_feasible, _CODES.MIP_time_limit_infeasible}
_ABORTED = {_CODES.MIP_abort_feasible, _CODES.MIP_abort_infeasible}
"""Ctrl-C, a limit on the objective and a callback's `abort` all end with these."""
_FAILED = {_CODES.fail_feasible, _CODES.fail_infeasible}
"""An LP could not be solved, which is also how a limit on its iterations ends."""

_LIMITS = {
    _CODES.MIP_dettime_limit_feasible: "deterministic time",
    _CODES.MIP_dettime_limit_infeasible: "deterministic time",
    _CODES.node_limit_feasible: "node",
    _CODES.node_limit_infeasible: "node",
    _CODES.mem_limit_feasible: "tree memory",
    _CODES.mem_limit_infeasible: "tree memory",
    _CODES.solution_limit: "solution",
}
_LP_LIMITS = (
    "simplex.limits.iterations",
    "simplex.limits.lowerobj",
    "simplex.limits.upperobj",
    "barrier.limits.iteration",
    "network.iterations",
    "sifting.iterations",
)
_OBJECTIVE_STOP = "mip.limits.lowerobjstop"
_ERRORS = {
    **dict.fromkeys(_FAILED, "could not solve an LP of the search"),
    _CODES.fail_feasible_no_tree: "ran out of memory",
    _CODES.fail_infeasible_no_tree: "ran out of memory",
    _CODES.MIP_optimal_infeasible: "found an optimum that violates the constraints once they are unscaled",
    _CODES.MIP_unbounded: "found the model unbounded",
    _CODES.relaxation_unbounded: "found the model's relaxation unbounded",
}


def meaning(code: int, parameters: Mapping[str, object], incumbent: float | None) -> tuple[Ending, str]:
    """Returns how the solve ended, and the cause if that is not the time limit.

    `incumbent` is the objective of CPLEX's best solution. Raises `RuntimeError` if the code means a failure.
    """
    if code in _FINISHED:
        return "finished", ""
    if code in _OUT_OF_TIME:
        return "stopped", ""
    if code in _LIMITS:
        return "stopped", f"CPLEX stopped at its {_LIMITS[code]} limit"
    if code in _ABORTED:
        if _reached_objective_stop(parameters, incumbent):
            return "stopped", f"CPLEX stopped at its limit {_OBJECTIVE_STOP}"
        return "interrupted", ""
    limits = [name for name in _LP_LIMITS if name in parameters]
    if code in _FAILED and limits:
        return "stopped", f"CPLEX stopped at its limit {' or '.join(limits)}"
    raise RuntimeError(f"CPLEX {_ERRORS.get(code, 'stopped')} (status {code})")


def _reached_objective_stop(parameters: Mapping[str, object], incumbent: float | None) -> bool:
    stop = parameters.get(_OBJECTIVE_STOP)
    if stop is None or incumbent is None:
        return False
    return incumbent <= float(str(stop)) + 1e-6
