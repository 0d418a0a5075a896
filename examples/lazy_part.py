"""This method is a formulation: PART2, with its edge constraints added only when a solution breaks them."""

import numpy as np

import mlgcp


def lazy_part(graph: mlgcp.LabeledGraph) -> mlgcp.Model:
    model = mlgcp.Model(graph.costs, z_is_binary=True)
    z = model.z  # Whether each label is removed.
    w = model.variables(graph.n, binary=True)  # Each vertex's side.
    if graph.terminals:
        source, target = graph.terminals
        model.add(w[source] == 1)
        model.add(w[target] == 0)
    else:
        model.add(w[0] == 1)
        model.add(w.sum() <= graph.n - 1)

    # Each edge in both directions. An expression is a vector, so one comparison makes a constraint for each.
    i, j, label = np.vstack([graph.edges, graph.edges[:, [1, 0, 2]]]).T

    def unpaid_edges(point: np.ndarray) -> list[mlgcp.Rows]:
        unpaid = (w[i] - w[j] - z[label]).at(point) > 0.5
        if not unpaid.any():
            return []
        return [z[label[unpaid]] >= w[i[unpaid]] - w[j[unpaid]]]

    model.lazy_rows = unpaid_edges
    return model
