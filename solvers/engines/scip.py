"""SCIP through PySCIPOpt: building the model, its settings, and reading the outcome."""

import math
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import cache
from pathlib import Path
from typing import TextIO

import pyscipopt
from pyscipopt import SCIP_PARAMSETTING

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.solvers.engines.scip_plugins import Shared, include_plugins
from mlgcp.solvers.engines.session import Parameter, Session
from mlgcp.solvers.models.model import BINARY, Domain
from mlgcp.solvers.results.result import Ending, Outcome, TimeUpError

_LOG_SECONDS = 0.2
_LIMITS = ["time", "node", "totalnode", "stallnode", "gap", "mem", "sol", "bestsol", "restart", "primal", "dual"]
_ENDINGS: dict[str, Ending] = {
    "optimal": "finished",
    "infeasible": "finished",
    "userinterrupt": "interrupted",
    **{f"{limit}limit": "stopped" for limit in _LIMITS},
}

# Parameters that a user may not set, each with the reason.
_OURS = {
    "limits/time": "the run's time limit sets it",
    "misc/catchctrlc": "mlgcp handles Ctrl-C itself",
}
# With more than this, SCIP rounds its bounds up too far, and calls a cut optimal that is not.
_MOST_EPSILON = 1e-6

# This separator takes most of PART2's time at the root for little bound, and finds nothing for the others.
_DEFAULTS = {"separating/aggregation/freq": -1}

# Presolving that reasons from the constraints it can see is wrong while other constraints are still hidden.
_HIDDEN_ROWS = {
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}

# Depth first keeps a node's constraints and basis for its children. The session decides when separating ends.
_TUNED = {
    "nodeselection/dfs/stdpriority": 10**7,
    "conflict/enable": False,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    "separating/poolfreq": -1,
    "lp/scaling": 0,
    "lp/presolving": False,
}


@cache
def version() -> str:
    problem = pyscipopt.Model()
    return f"{problem.getMajorVersion()}.{problem.getMinorVersion()}.{problem.getTechVersion()}"


def edition() -> str:
    return "open source"


def accepts(variables: int, rows: int) -> bool:
    return True


def check_parameters(parameters: Mapping[str, Parameter]) -> None:
    problem = pyscipopt.Model()
    known = problem.getParams()
    for name, value in parameters.items():
        if name not in known:
            raise unknown("SCIP parameter", name, known)
        if name in _OURS:
            raise InputError(f"the SCIP parameter {name} cannot be set: {_OURS[name]}")
        try:
            problem.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"SCIP refuses the value {value!r} for {name}") from None
    if problem.getParam("numerics/epsilon") > _MOST_EPSILON:
        raise InputError(
            f"the SCIP parameter numerics/epsilon cannot be set: above {_MOST_EPSILON} SCIP can report a suboptimal "
            "cut as optimal"
        )


def run(session: Session) -> Outcome:
    problem = pyscipopt.Model()
    problem.hideOutput()
    try:
        return _solve(problem, session)
    finally:
        problem.free()  # The plugins and the problem refer to each other, so it would otherwise linger.


def _solve(problem: pyscipopt.Model, session: Session) -> Outcome:
    try:
        _configure(problem, session)
        shared = _build(problem, session)
        progress = include_plugins(shared)
    except TimeUpError:
        return session.unbuilt("stopped")
    except KeyboardInterrupt:
        return session.unbuilt("interrupted")
    seconds = session.built()
    if seconds <= 0:
        return session.unbuilt("stopped")
    problem.setParam("limits/time", seconds)
    _optimize(problem, session.log)
    return _outcome(shared, progress.root_bound)


def _outcome(shared: Shared, root_bound: float) -> Outcome:
    """Reads SCIP's record of a solve that has ended."""
    problem = shared.problem
    status = problem.getStatus()
    if status not in _ENDINGS and not shared.session.failure:
        raise RuntimeError(f"SCIP stopped with status {status}")
    why = ""
    if status.endswith("limit") and status != "timelimit":
        why = f"SCIP stopped at its {status}"
    nodes = problem.getNTotalNodes()
    return shared.session.finish(
        _ENDINGS.get(status, "interrupted"),
        z=shared.best_labels() if problem.getNSols() else None,
        lower=problem.getDualbound(),
        root=root_bound if nodes > 1 else math.inf,
        nodes=nodes,
        why=why,
    )


def _configure(problem: pyscipopt.Model, session: Session) -> None:
    if session.model.steering:
        problem.setPresolve(SCIP_PARAMSETTING.OFF)
        problem.setHeuristics(SCIP_PARAMSETTING.OFF)
        problem.setSeparating(SCIP_PARAMSETTING.OFF)
        problem.setParams(_TUNED)
    if session.model.lazy_families:
        for name, value in _HIDDEN_ROWS.items():
            if session.parameters.get(name, value) != value:
                raise InputError(
                    f"the SCIP parameter {name} cannot be set: with lazy constraints SCIP can report a suboptimal cut "
                    "as optimal"
                )
        problem.setParams(_HIDDEN_ROWS)
    problem.setParams({**_DEFAULTS, "randomization/randomseedshift": session.seed, **session.parameters})
    problem.setParam("misc/catchctrlc", False)


def _build(problem: pyscipopt.Model, session: Session) -> Shared:
    """Adds the model's variables, constraints and warm start to SCIP's problem."""
    model = session.model
    x = []
    # Only z, the first variables, have costs.
    costs = model.costs.tolist() + [0.0] * (len(model.domains) - len(model.costs))
    for domain, cost in session.on_time(zip(model.domains, costs, strict=True)):
        x.append(_new_variable(problem, domain, cost))
    shared = Shared(problem, session, x)
    for rows in model.rows:
        for row in session.on_time(rows.each()):
            shared.add_constraint(row, rows.sense)
    if session.start is not None:
        problem.addSol(shared.solution(session.start))
    if model.steering:
        problem.setObjIntegral()
    return shared


def _new_variable(problem: pyscipopt.Model, domain: Domain, cost: float) -> pyscipopt.Variable:
    if domain == BINARY:
        return problem.addVar(vtype="B", obj=cost)
    lower = None if domain.lower == -math.inf else domain.lower
    upper = None if domain.upper == math.inf else domain.upper
    return problem.addVar(vtype="I" if domain.is_integer else "C", lb=lower, ub=upper, obj=cost)


def _optimize(problem: pyscipopt.Model, log: bool) -> None:
    """Runs SCIP in another thread, so that Ctrl-C reaches this one. SCIP's own handler would write to stdout."""
    with ExitStack() as stack:
        log_file = stack.enter_context(_log_file(problem)) if log else None
        running: Future[None] = Future()  # It is made first, since Ctrl-C may come while the thread starts.
        stack.callback(_cancel_or_await, running)
        try:
            # In a copy of this thread's context, a separator that records a metric finds its run.
            threading.Thread(target=copy_context().run, args=[_optimize_unless_cancelled, problem, running]).start()
            while log_file and not wait([running], _LOG_SECONDS).done:
                print(log_file.read(), end="", file=sys.stderr, flush=True)
            wait([running])
        except KeyboardInterrupt:
            if running.cancel():
                raise
            while not wait([running], 0.01).done:
                problem.interruptSolve()
        running.result()


def _cancel_or_await(running: Future[None]) -> None:
    """Makes sure that SCIP no longer works on the problem, which is about to be freed."""
    if not running.cancel():
        wait([running])


def _optimize_unless_cancelled(problem: pyscipopt.Model, running: Future[None]) -> None:
    if not running.set_running_or_notify_cancel():
        return
    try:
        problem.optimizeNogil()
    except BaseException as error:
        running.set_exception(error)
    else:
        running.set_result(None)


@contextmanager
def _log_file(problem: pyscipopt.Model) -> Iterator[TextIO]:
    """Yields a file that SCIP writes its log to, and prints the rest of it at the end.

    SCIP can otherwise log only to the process's stdout, where results go and which a notebook does not show.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scip.log")
        path.touch()
        problem.setLogfile(str(path))
        with path.open(errors="replace") as file:
            yield file
            problem.setLogfile(None)
            print(file.read(), end="", file=sys.stderr, flush=True)
