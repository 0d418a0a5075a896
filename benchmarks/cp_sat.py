"""Solves the partition model on OR-Tools CP-SAT with one worker, as a peer to measure against."""

import time

from ortools.sat.python import cp_model

from mlgcp.graphs.graph import LabeledGraph


def solve_with_cp_sat(graph: LabeledGraph, cap: float) -> tuple[float, float | None]:
    """Returns the seconds for building and solving, and the optimum, of a graph with unit costs.

    If the optimum is not proved, it returns the cap and None.
    """
    start = time.perf_counter()
    model = cp_model.CpModel()
    z = [model.new_bool_var("") for _ in graph.labels]
    w = [model.new_bool_var("") for _ in graph.vertices]
    for i, j, label in graph.edges.tolist():
        model.add_bool_or([z[label], ~w[i], w[j]])
        model.add_bool_or([z[label], w[i], ~w[j]])
    model.add(w[0] == 1)
    model.add_bool_or([~side for side in w])
    model.minimize(sum(z))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = cap
    if solver.solve(model) != cp_model.OPTIMAL:
        return cap, None
    return min(cap, time.perf_counter() - start), round(solver.objective_value)
