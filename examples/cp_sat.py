"""This method is a function that proves its cut.

It solves the partition model as clauses on CP-SAT, and needs `pip install ortools`.
"""

from ortools.sat.python import cp_model

import mlgcp


def cp_sat(graph: mlgcp.LabeledGraph, time_limit: float, seed: int) -> dict:
    model, removed = partition_model(graph)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 0.9 * time_limit
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"labels": graph.labels}
    labels = [name for name, variable in zip(graph.labels, removed, strict=True) if solver.value(variable)]
    return {"labels": labels, "lower_bound": solver.best_objective_bound}


def partition_model(graph: mlgcp.LabeledGraph) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """Returns the model, and for each label the variable that says whether it is removed."""
    model = cp_model.CpModel()
    removed = [model.new_bool_var("") for _ in graph.labels]
    near = [model.new_bool_var("") for _ in graph.vertices]
    if graph.terminals:
        source, *targets = graph.terminals
    else:
        source, *targets = range(graph.n)
    # The source is on the near side, and at least one target is not.
    model.add(near[source] == 1)
    model.add_bool_or(~near[v] for v in targets)
    # A link that has no removed label has both ends on one side.
    for u, v, labels in graph.all_links():
        fails = [removed[label] for label in labels]
        model.add_bool_or(*fails, near[u], ~near[v])
        model.add_bool_or(*fails, ~near[u], near[v])
    model.minimize(cp_model.LinearExpr.weighted_sum(removed, graph.costs.tolist()))
    return model, removed
