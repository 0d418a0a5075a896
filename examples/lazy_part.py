"""A formulation: PART2 with its edge rows lazy."""

import numpy as np

import mlgcp


def lazy_part(graph: mlgcp.LabeledGraph) -> mlgcp.Model:
    model = mlgcp.Model(graph.costs, z_is_binary=True)
    z, w = model.z, model.variables(graph.n, binary=True)
    model.add(w[graph.terminals[0] if graph.terminals else 0].equals(1))
    model.add(w[graph.terminals[1]].equals(0) if graph.terminals else w.sum() <= graph.n - 1)

    # Each edge in both directions. An expression is a vector, so one comparison makes a row for each.
    i, j, label = np.vstack([graph.edges, graph.edges[:, [1, 0, 2]]]).T

    def unpaid_edges(point: np.ndarray) -> list[mlgcp.Rows]:
        unpaid = (w[i] - w[j] - z[label]).at(point) > 0.5
        return [z[label[unpaid]] >= w[i[unpaid]] - w[j[unpaid]]] if unpaid.any() else []

    model.lazy_rows = unpaid_edges
    return model
