"""A function with a proof: the partition model as MaxSAT, on UWrMaxSAT. It needs `pip install hermax python-sat`."""

import math
import multiprocessing
import signal
from multiprocessing.connection import Connection

from hermax.core.ipamir_solver_interface import SolveStatus
from hermax.non_incremental import UWrMaxSATComp
from pysat.formula import WCNF

import mlgcp

_LARGEST_WEIGHT = 2**62
_LONGEST_WAIT = 10**6


def maxsat(graph: mlgcp.LabeledGraph, time_limit: float, seed: int) -> dict:
    """UWrMaxSAT cannot be stopped from Python, so it runs in a process of its own. It takes no seed."""
    formula = partition_formula(graph)
    seconds = min(time_limit, _LONGEST_WAIT)
    context = multiprocessing.get_context("fork")
    answers, sender = context.Pipe(duplex=False)
    solving = context.Process(target=_solve, args=(formula, sender, seconds))
    solving.start()
    sender.close()
    try:
        if not answers.poll(seconds):
            return {"labels": graph.labels}
        true_variables = answers.recv()
    finally:
        solving.kill()
        solving.join()
    labels = [name for position, name in enumerate(graph.labels) if position + 1 in true_variables]
    return {"labels": labels, "lower_bound": graph.cost_of(graph.marked(labels))}


def partition_formula(graph: mlgcp.LabeledGraph) -> WCNF:
    """Variables are numbered from 1: first whether each label is removed, then whether each vertex is near."""
    removed = range(1, len(graph.labels) + 1)
    near = range(removed.stop, removed.stop + graph.n)
    source, *targets = graph.terminals or range(graph.n)

    formula = WCNF()
    formula.append([near[source]])
    formula.append([-near[target] for target in targets])
    for u, v, labels in graph.all_links():
        fails = [removed[label] for label in labels]
        formula.append([*fails, near[u], -near[v]])
        formula.append([*fails, -near[u], near[v]])
    for variable, weight in zip(removed, _whole_costs(graph), strict=True):
        if weight:
            formula.append([-variable], weight=weight)
        else:
            formula.append([variable])
    return formula


def _whole_costs(graph: mlgcp.LabeledGraph) -> list[int]:
    costs = graph.exact_costs()
    scale = math.lcm(*(cost.denominator for cost in costs))
    weights = [int(cost * scale) for cost in costs]
    if sum(weights) > _LARGEST_WEIGHT:
        raise ValueError("the costs have too many digits for UWrMaxSAT's whole weights")
    return weights


def _solve(formula: WCNF, sender: Connection, seconds: float) -> None:
    # The alarm ends this process even if its parent has been killed.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(math.ceil(seconds) + 1)
    solver = UWrMaxSATComp(formula)
    solver.solve()
    if solver.get_status() != SolveStatus.OPTIMUM:
        raise RuntimeError(f"UWrMaxSAT ended with the status {solver.get_status()}")
    sender.send({literal for literal in solver.get_model() if literal > 0})
