"""SCIP's callbacks: a handler for lazy constraints, a separator for user cuts, and a tuned form's steering."""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Conshdlr, Eventhdlr, Expr, ExprCons, Sepa, Variable
from pyscipopt.scip import Term

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.engines.session import Session, cutoff_below, node_within
from mlgcp.solvers.models.rows import Row, Rows
from mlgcp.solvers.models.steering import FREE, Node

# Priorities that put a plugin before, or after, SCIP's check of integrality.
_FIRST = 1000
_LAST = -4_000_000


class Shared:
    """What the plugins of one solve have in common. `x` has SCIP's variable for each of the model's."""

    def __init__(self, problem: pyscipopt.Model, session: Session, x: list[Variable]) -> None:
        self.problem = problem
        self.session = session
        self.x = x
        self._terms = [Term(variable) for variable in session.on_time(x)]

    def values(self, solution: Any = None) -> list[float]:
        """Returns all variables' values in a solution, or by default in the current LP or pseudo solution."""
        return [self.problem.getSolVal(solution, variable) for variable in self.x]

    def best_labels(self) -> list[float]:
        """Returns the values of z in the best solution."""
        best = self.problem.getBestSol()
        z = self.x[: len(self.session.model.costs)]
        return [self.problem.getSolVal(best, variable) for variable in z]

    def solution(self, values: Floats) -> Any:
        """Returns a new SCIP solution with these values."""
        solution = self.problem.createOrigSol()
        for i in np.flatnonzero(values).tolist():
            self.problem.setSolVal(solution, self.x[i], values[i])
        return solution

    def add_constraint(self, row: Row, sense: str) -> None:
        variables, coefficients, bound = row
        terms = {self._terms[i]: c for i, c in zip(variables, coefficients, strict=True)}
        self.problem.addCons(ExprCons(Expr(terms), **_sides(sense, bound)))

    def add_cuts(self, found: list[Rows], local: bool) -> int:
        """Adds the constraints to the LP, and returns the `SCIP_RESULT`. A `local` cut holds only in this subtree."""
        problem = self.problem
        x = self.x
        for rows in found:
            for variables, coefficients, bound in rows.each():
                cut = problem.createEmptyRowUnspec(local=local, **_sides(rows.sense, bound))
                for i, coefficient in zip(variables, coefficients, strict=True):
                    problem.addVarToRow(cut, x[i], coefficient)
                infeasible = problem.addCut(cut, forcecut=True)
                if not local:
                    problem.addPoolCut(cut)
                problem.releaseRow(cut)
                if infeasible:
                    return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if any(map(len, found)) else SCIP_RESULT.DIDNOTFIND

    def answer(self, result: int) -> dict[str, int]:
        """Returns a callback's result in the form that SCIP takes. If a callback has failed, it stops the solve."""
        if self.session.failure:
            self.problem.interruptSolve()
        return {"result": result}


def _sides(sense: str, bound: float) -> dict[str, float | None]:
    """Returns the constraints' bounds as SCIP takes them, in the form lhs <= expression <= rhs."""
    return {
        "lhs": None if sense == "<=" else bound,
        "rhs": None if sense == ">=" else bound,
    }


def include_plugins(shared: Shared) -> "_Progress":
    """Gives SCIP the plugins that the model needs, and returns the one that watches the bounds."""
    problem = shared.problem
    model = shared.session.model
    progress = _Progress(shared)
    problem.includeEventhdlr(progress, "progress", "bounds over time")
    always = {"chckpriority": _LAST, "needscons": False}
    if model.steering:
        problem.includeConshdlr(_Steered(shared), "tuned", "steering", enfopriority=_FIRST, sepafreq=1, **always)
        return progress
    if model.lazy_families:
        problem.includeConshdlr(_LazyConstraints(shared), "lazy", "lazy constraints", enfopriority=_LAST, **always)
    if model.cut_families:
        problem.includeSepa(_UserCuts(shared), "user", "user cuts", priority=_FIRST, freq=1, maxbounddist=1.0)
        problem.setParam("separating/user/expbackoff", 1)
    return progress


class _Progress(Eventhdlr):
    """Records the bounds whenever one improves."""

    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.root_bound = 0.0
        """SCIP's own root bound keeps rising with restarts and as the tree is pruned."""

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventinitsol(self) -> None:
        """Records a warm start, or a cut from presolving, since those come with no event."""
        self.eventexec(None)

    def eventexec(self, event: Any) -> None:
        with self.shared.session.callback():
            best = self.model.getSolObjVal(self.model.getBestSol()) if self.model.getNSols() else math.inf
            lower = self.model.getDualbound() if event else 0.0
            if self.model.getNTotalNodes() <= 1:
                self.root_bound = max(self.root_bound, lower)
            self.shared.session.record(lower, best, self.shared.best_labels)


class _LazyConstraints(Conshdlr):
    """Rejects an integer point that is no cut, and adds the lazy constraints that it violates.

    SCIP calls `conscheck` for any solution, `consenfolp` for an LP's, and `consenfops` at a node without an LP.
    Each sets its result beforehand to the one that is safe if the callback fails.
    """

    def __init__(self, shared: Shared) -> None:
        self.shared = shared

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, int]:
        is_cut = False
        with self.shared.session.callback():
            is_cut = self.shared.session.separation.is_feasible(self.shared.values(solution))
        return self.shared.answer(SCIP_RESULT.FEASIBLE if is_cut else SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, int]:
        result = SCIP_RESULT.CUTOFF
        with self.shared.session.callback():
            found = self.shared.session.separation.lazy_constraints(self.shared.values())
            for rows in found:
                for row in rows.each():
                    self.shared.add_constraint(row, rows.sense)
            result = SCIP_RESULT.CONSADDED if found else SCIP_RESULT.FEASIBLE
        return self.shared.answer(result)

    def consenfops(self, *arguments: Any) -> dict[str, int]:
        return self.conscheck(None, None)

    def conslock(self, constraint: Any, locktype: int, positive: int, negative: int) -> None:
        """Locks every variable both ways, since a hidden constraint may use it. Presolving would fix it otherwise."""
        for variable in self.shared.x:
            locked = self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, locktype, positive + negative, positive + negative)


class _UserCuts(Sepa):
    """Adds the model's cuts at fractional points."""

    def __init__(self, shared: Shared) -> None:
        self.shared = shared

    def sepaexeclp(self) -> dict[str, int]:
        result = SCIP_RESULT.DIDNOTFIND
        with self.shared.session.callback():
            found = self.shared.session.separation.user_cuts(self.shared.values())
            result = self.shared.add_cuts(found, local=False)
        return self.shared.answer(result)


class _Steered(_LazyConstraints):
    """Handles every node before SCIP checks integrality, by adding constraints, a solution or branches."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        assert shared.session.model.steering
        self.steering = shared.session.model.steering

    def consinitsol(self, constraints: Any) -> None:
        self.watched = [self.model.getTransformedVar(self.shared.x[i]) for i in self.steering.watched.tolist()]

    def conssepalp(self, *arguments: Any) -> dict[str, int]:
        result = SCIP_RESULT.DIDNOTFIND
        session = self.shared.session
        with session.callback():
            visit = session.visit(self.model.getCurrentNode().getNumber(), is_root=self.model.getDepth() == 0)
            bound = self.model.getLPObjVal()
            found = session.steered_rows(self._point(), self._node(), visit, bound, best=self.model.getPrimalbound())
            if session.model.cut_families and visit.begin_round():
                found += session.separation.user_cuts(self.shared.values())
            result = self.shared.add_cuts(found, local=True)
        return self.shared.answer(result)

    def consenfolp(self, *arguments: Any) -> dict[str, int]:
        result = SCIP_RESULT.CUTOFF
        with self.shared.session.callback():
            result = self._settle(self._point(), self._node())
        return self.shared.answer(result)

    def consenfops(self, *arguments: Any) -> dict[str, int]:
        """Settles a node that has no LP. Its cheapest point then has every free variable at 0."""
        result = SCIP_RESULT.CUTOFF
        with self.shared.session.callback():
            node = self._node()
            result = self._settle((node == 1).astype(np.float64), node)
        return self.shared.answer(result)

    def _point(self) -> Floats:
        return np.fromiter(map(Variable.getLPSol, self.watched), np.float64)

    def _node(self) -> Node:
        lower = map(Variable.getLbLocal, self.watched)
        upper = map(Variable.getUbLocal, self.watched)
        return node_within(lower, upper)

    def _settle(self, point: Floats, node: Node) -> int:
        """Prunes the node or branches on it, and returns the `SCIP_RESULT`."""
        problem = self.model
        values = self.shared.session.model.solution_at(point)
        if values is not None:
            # The point is the node's cheapest, so once SCIP has a cut as cheap, the node has no better one.
            problem.trySol(self.shared.solution(values), printreason=False)
            cost = self.steering.paid(point.round().astype(np.int8))
            if problem.getPrimalbound() < cost + 0.5:
                return SCIP_RESULT.CUTOFF

        if FREE not in node:
            return SCIP_RESULT.CUTOFF
        children = self.steering.children(node, cutoff_below(problem.getPrimalbound()))
        for rank, child in enumerate(children):
            self._add_child(node, child, priority=-rank)
        return SCIP_RESULT.BRANCHED if children else SCIP_RESULT.CUTOFF

    def _add_child(self, node: Node, child: Node, priority: int) -> None:
        """Creates SCIP's node for the child, with the variables fixed in which it differs from its parent."""
        problem = self.model
        created = problem.createChild(priority, problem.getLocalEstimate())
        for i in np.flatnonzero(child != node).tolist():
            if child[i]:
                problem.chgVarLbNode(created, self.watched[i], 1)
            else:
                problem.chgVarUbNode(created, self.watched[i], 0)
