"""Times the models of `examples/` on CP-SAT and on UWrMaxSAT, as peers to measure against.

Each function takes a graph with unit costs. It returns the seconds for building and solving, and the optimum.
If the optimum is not proved, it returns the cap and None.
"""

import gc
import multiprocessing
import signal
import time
from multiprocessing.connection import Connection

from hermax.core.ipamir_solver_interface import SolveStatus
from hermax.non_incremental import UWrMaxSATComp

from examples.cp_sat import cp_sat
from examples.maxsat import partition_formula
from mlgcp.graphs.graph import LabeledGraph

_TRIANGLE = LabeledGraph.build(range(3), range(3), [(0, 1, 0), (1, 2, 1), (0, 2, 2)])


def solve_with_cp_sat(graph: LabeledGraph, cap: float) -> tuple[float, float | None]:
    start = time.perf_counter()
    # The example stops CP-SAT at nine tenths of its limit, and 1 is CP-SAT's default seed.
    answer = cp_sat(graph, time_limit=cap / 0.9, seed=1)
    seconds = time.perf_counter() - start
    cost = len(answer["labels"])
    if answer.get("lower_bound", 0) < cost:
        return cap, None
    return min(cap, seconds), cost


def solve_with_max_sat(graph: LabeledGraph, cap: float) -> tuple[float, float | None]:
    """UWrMaxSAT cannot be stopped from Python, so it runs in a process of its own, which times itself."""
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
    solver = UWrMaxSATComp(partition_formula(graph))
    solver.solve()
    if solver.get_status() != SolveStatus.OPTIMUM:
        raise RuntimeError(f"UWrMaxSAT ended with the status {solver.get_status()}")
    return solver.get_cost()
