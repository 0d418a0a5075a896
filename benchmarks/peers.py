"""Times the models of `examples/` on CP-SAT and on UWrMaxSAT, as peers to measure against.

Each function takes a graph with whole costs. The clock runs only during the peer's own search, so the Python that
writes its clauses and hands them over does not count against it.
"""

import multiprocessing
import signal
import time
from multiprocessing.connection import Connection
from typing import NamedTuple

from hermax.core.ipamir_solver_interface import SolveStatus
from hermax.core.urmaxsat_comp_py import UWrMaxSAT
from ortools.sat.python import cp_model

from examples.cp_sat import partition_model
from examples.maxsat import partition_formula
from mlgcp.graphs.graph import LabeledGraph

_TRIANGLE = LabeledGraph.build(range(3), range(3), [(0, 1, 0), (1, 2, 1), (0, 2, 2)])


class Search(NamedTuple):
    """How a peer's search ended. If it proved no optimum, `seconds` is its cap and `optimum` is None."""

    seconds: float
    optimum: float | None


def search_with_cp_sat(graph: LabeledGraph, cap: float) -> Search:
    model, _ = partition_model(graph)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = cap
    solver.parameters.num_workers = 1
    if solver.solve(model) != cp_model.OPTIMAL:
        return Search(cap, None)
    return Search(min(cap, solver.wall_time), solver.objective_value)


def search_with_max_sat(graph: LabeledGraph, cap: float) -> Search:
    """UWrMaxSAT cannot be stopped from Python, so it runs in a process of its own, which times itself."""
    context = multiprocessing.get_context("fork")
    answers, sender = context.Pipe(duplex=False)
    solving = context.Process(target=_time_in_child, args=(graph, cap, sender))
    solving.start()
    sender.close()
    solving.join()
    with answers:
        if solving.exitcode == -signal.SIGALRM:
            return Search(cap, None)
        if solving.exitcode:
            raise RuntimeError(f"UWrMaxSAT failed on {graph.name}")
        return answers.recv()


def _time_in_child(graph: LabeledGraph, cap: float, sender: Connection) -> None:
    """Sends the search's outcome, unless an alarm ends the process at the cap."""
    # A first solve pays for whatever a new process has yet to load.
    _with_clauses(_TRIANGLE).solve()
    solver = _with_clauses(graph)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, cap)
    start = time.perf_counter()
    status = solver.solve()
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    if status != SolveStatus.OPTIMUM:
        raise RuntimeError(f"UWrMaxSAT ended with the status {status}")
    sender.send(Search(seconds, solver.getCost()))


def _with_clauses(graph: LabeledGraph) -> UWrMaxSAT:
    """Returns the compiled solver itself, since hermax's wrapper hands over the clauses inside its own `solve`."""
    formula = partition_formula(graph)
    solver = UWrMaxSAT()
    for _ in range(formula.nv):
        solver.newVar()
    for clause in formula.hard:
        solver.addClause(clause, None)
    for clause, weight in zip(formula.soft, formula.wght, strict=True):
        solver.addClause(clause, weight)
    return solver
