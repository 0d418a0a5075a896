"""Solves the partition model on UWrMaxSAT, as a peer to measure against."""

import gc
import multiprocessing
import signal
import time
from multiprocessing.connection import Connection

from hermax.core.ipamir_solver_interface import SolveStatus
from hermax.non_incremental import UWrMaxSATComp
from pysat.formula import WCNF

from mlgcp.graphs.graph import LabeledGraph

_TRIANGLE = LabeledGraph.build(range(3), range(3), [(0, 1, 0), (1, 2, 1), (0, 2, 2)])


def solve_with_max_sat(graph: LabeledGraph, cap: float) -> tuple[float, float | None]:
    """Returns the seconds for building and solving, and the optimum, of a graph with unit costs.

    If the optimum is not proved, it returns the cap and None. UWrMaxSAT cannot be stopped from Python, so it runs in a
    process of its own, which times itself.
    """
    context = multiprocessing.get_context("fork")
    answers, sender = context.Pipe(duplex=False)
    solving = context.Process(target=_time_in_child, args=(graph, cap, sender))
    solving.start()
    sender.close()
    solving.join()
    with answers:
        if solving.exitcode == -signal.SIGALRM:
            return cap, None
        if solving.exitcode:
            raise RuntimeError(f"UWrMaxSAT failed on {graph.name}")
        return answers.recv()


def _time_in_child(graph: LabeledGraph, cap: float, sender: Connection) -> None:
    """Sends the seconds and the optimum, unless an alarm ends the process at the cap."""
    # The parent's objects are none of the peer's work, so the garbage collector must not visit them.
    gc.freeze()
    # A first solve pays for whatever a new process has yet to load.
    _optimum(_TRIANGLE)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, cap)
    start = time.perf_counter()
    optimum = _optimum(graph)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    sender.send((seconds, optimum))


def _optimum(graph: LabeledGraph) -> int:
    """Builds the formula and solves it. Variables count from 1: first the labels, then the vertices."""
    removed = range(1, len(graph.labels) + 1)
    near = range(removed.stop, removed.stop + graph.n)
    formula = WCNF()
    formula.append([near[0]])
    formula.append([-variable for variable in near[1:]])
    for u, v, label in graph.edges.tolist():
        formula.append([removed[label], near[u], -near[v]])
        formula.append([removed[label], -near[u], near[v]])
    for variable in removed:
        formula.append([-variable], weight=1)
    solver = UWrMaxSATComp(formula)
    solver.solve()
    if solver.get_status() != SolveStatus.OPTIMUM:
        raise RuntimeError(f"UWrMaxSAT ended with the status {solver.get_status()}")
    return solver.get_cost()
