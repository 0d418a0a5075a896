"""A function with a proof: the partition model as clauses, on CP-SAT. It needs `pip install ortools`."""

from ortools.sat.python import cp_model

import mlgcp


def cp_sat(graph: mlgcp.LabeledGraph, time_limit: float, seed: int) -> dict:
    model = cp_model.CpModel()
    removed = [model.new_bool_var("") for _ in graph.labels]
    near = [model.new_bool_var("") for _ in graph.vertices]
    source, *targets = graph.terminals or (0, *range(1, graph.n))
    model.add(near[source] == 1)
    model.add_bool_or(~near[v] for v in targets)
    for u, v, label in graph.edges.tolist():
        model.add_bool_or(removed[label], near[u], ~near[v])
        model.add_bool_or(removed[label], ~near[u], near[v])
    model.minimize(cp_model.LinearExpr.weighted_sum(removed, graph.costs.tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 0.9 * time_limit
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"labels": graph.labels}
    labels = [name for name, variable in zip(graph.labels, removed, strict=True) if solver.value(variable)]
    return {"labels": labels, "lower_bound": solver.best_objective_bound}
