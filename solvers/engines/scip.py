"""SCIP through PySCIPOpt: lazy rows come from a constraint handler, user cuts from a separator."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Conshdlr, Eventhdlr, Expr, ExprCons, Sepa
from pyscipopt.scip import Term

from graphs.errors import InputError, unknown
from solvers.engines.session import Parameter, Session
from solvers.model import Rows
from solvers.result import Outcome, Status

_STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "userinterrupt": "interrupted",
    **dict.fromkeys(
        ["timelimit", "nodelimit", "totalnodelimit", "stallnodelimit", "gaplimit", "sollimit"], "time_limit"
    ),
}

# This separator takes most of PART2's time at the root for little bound, and finds nothing for the others.
_DEFAULTS = {"separating/aggregation/freq": -1}

# Presolving that reasons from the rows it can see is wrong while other rows are still hidden.
_HIDDEN_ROWS = {
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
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
        try:
            problem.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"SCIP refuses the value {value!r} for {name}") from None


def run(session: Session) -> Outcome:
    model = session.model
    problem = pyscipopt.Model()
    problem.hideOutput()
    try:
        costs = session.objective + [0.0] * (len(model.is_binary) - len(model.costs))
        x = [
            problem.addVar(vtype="B" if binary else "C", obj=cost)
            for binary, cost in zip(model.is_binary, costs, strict=True)
        ]
        shared = _Shared(problem, session, x)
        for rows in model.rows:
            shared.add_constraints(rows)
        if session.start is not None:
            start = problem.createSol()
            for variable, value in zip(x, session.start.tolist(), strict=True):
                problem.setSolVal(start, variable, value)
            problem.addSol(start)

        progress = _Progress(shared)
        problem.includeEventhdlr(progress, "progress", "bounds over time")
        if model.lazy_rows:
            # Negative priorities put the handler after integrality, so it sees integer points only.
            problem.includeConshdlr(
                _LazyRows(shared),
                "lazy",
                "lazy rows",
                enfopriority=-4_000_000,
                chckpriority=-4_000_000,
                needscons=False,
            )
            problem.setParams(_HIDDEN_ROWS)
        if model.user_cuts:
            problem.includeSepa(_UserCuts(shared), "user", "user cuts", priority=1000, freq=1, maxbounddist=1.0)
            problem.setParam("separating/user/expbackoff", 1)

        problem.setParams({**_DEFAULTS, "randomization/randomseedshift": session.seed, **session.parameters})
        problem.setParam("limits/time", session.built())
        problem.optimizeNogil()
        if problem.getStatus() not in _STATUSES and not session.failure:
            raise RuntimeError(f"SCIP stopped with status {problem.getStatus()}")
        return session.finish(
            _STATUSES.get(problem.getStatus(), "interrupted"),
            shared.values(problem.getBestSol())[: len(model.costs)] if problem.getNSols() else None,
            lower=problem.getDualbound(),
            root=progress.root_bound if problem.getNTotalNodes() > 1 else math.inf,
            nodes=problem.getNTotalNodes(),
        )
    finally:
        problem.free()  # The plugins and the problem refer to each other, so it would otherwise linger.


class _Shared:
    """What the plugins of one solve have in common."""

    def __init__(self, problem: pyscipopt.Model, session: Session, x: list[pyscipopt.Variable]) -> None:
        self.problem, self.session, self.x = problem, session, x
        self._terms = [Term(variable) for variable in x]

    def values(self, solution: Any = None) -> list[float]:
        """Of a solution, or of the current LP or pseudo solution."""
        return [self.problem.getSolVal(solution, variable) for variable in self.x]

    def add_constraints(self, rows: Rows) -> None:
        for row in rows:
            terms = {self._terms[i]: c for i, c in zip(row, rows.coefficients, strict=True)}
            self.problem.addCons(ExprCons(Expr(terms), **_sides(rows)))

    def answer(self, result: int) -> dict[str, int]:
        if self.session.failure:
            self.problem.interruptSolve()
        return {"result": result}


def _sides(rows: Rows) -> dict[str, float | None]:
    return {"lhs": None if rows.sense == "<=" else rows.bound, "rhs": None if rows.sense == ">=" else rows.bound}


class _Progress(Eventhdlr):
    def __init__(self, shared: _Shared) -> None:
        self.session = shared.session
        self.root_bound = 0.0
        """SCIP's own root bound keeps rising with restarts and as the tree is pruned."""

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        with self.session.callback():
            best = self.model.getSolObjVal(self.model.getBestSol()) if self.model.getNSols() else math.inf
            if self.model.getNTotalNodes() <= 1:
                self.root_bound = self.model.getDualbound()
            self.session.record(self.model.getDualbound(), best)


class _LazyRows(Conshdlr):
    def __init__(self, shared: _Shared) -> None:
        self.shared = shared

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, int]:
        is_cut = False
        with self.shared.session.callback():
            is_cut = self.shared.session.is_cut(self.shared.values(solution))
        return self.shared.answer(SCIP_RESULT.FEASIBLE if is_cut else SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, int]:
        result = SCIP_RESULT.CUTOFF
        with self.shared.session.callback():
            found = self.shared.session.lazy_rows(self.shared.values())
            for rows in found:
                self.shared.add_constraints(rows)
            result = SCIP_RESULT.CONSADDED if found else SCIP_RESULT.FEASIBLE
        return self.shared.answer(result)

    def consenfops(self, *arguments: Any) -> dict[str, int]:
        return self.conscheck(None, None)

    def conslock(self, constraint: Any, locktype: int, positive: int, negative: int) -> None:
        """A hidden row may hold any variable in either direction; unlocked, presolving would fix it."""
        for variable in self.shared.x:
            locked = self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, locktype, positive + negative, positive + negative)


class _UserCuts(Sepa):
    def __init__(self, shared: _Shared) -> None:
        self.shared = shared

    def sepaexeclp(self) -> dict[str, int]:
        result = SCIP_RESULT.DIDNOTFIND
        with self.shared.session.callback():
            for rows in self.shared.session.user_cuts(self.shared.values()):
                for row in rows:
                    if self._add_cut(row, rows):
                        return self.shared.answer(SCIP_RESULT.CUTOFF)
                    result = SCIP_RESULT.SEPARATED
        return self.shared.answer(result)

    def _add_cut(self, row: list[int], rows: Rows) -> bool:
        """True if the cut leaves the node infeasible."""
        cut = self.model.createEmptyRowSepa(self, local=False, **_sides(rows))
        for i, coefficient in zip(row, rows.coefficients, strict=True):
            self.model.addVarToRow(cut, self.shared.x[i], coefficient)
        infeasible = self.model.addCut(cut, forcecut=True)
        self.model.addPoolCut(cut)
        self.model.releaseRow(cut)
        return infeasible
