"""Small graphs, and one formulation written both as an `mlgcp.Model` and in docplex."""

from docplex.mp.model import Model as Docplex

import mlgcp
from mlgcp.graphs.graph import LabeledGraph

[G] = mlgcp.generate("planted", vertices=16, labels=12, density="hd", count=1)
[SLOW] = mlgcp.generate("random", vertices=24, labels=24, density="md", count=1)


def double_links(*costs):
    """A row of vertices in which two links join each to the next."""
    edges = [(i // 2, i // 2 + 1, i) for i in range(len(costs))]
    return LabeledGraph.build(range(len(costs) // 2 + 1), range(len(costs)), edges, costs)


HUGE = double_links(10**18, 3, 10**18 + 1, 1)


def edge_rows(graph, z, w):
    return [z[label] >= w[i] - w[j] for u, v, label in graph.edges.tolist() for i, j in [(u, v), (v, u)]]


def as_model(graph, least=0, has_edge_rows=True, prices=None):
    model = mlgcp.Model(graph.costs if prices is None else prices)
    w = model.variables(graph.n, binary=True)
    model.add(w[0] == 1, w.sum() <= graph.n - 1, model.z.sum() >= least)
    if has_edge_rows:
        model.add(edge_rows(graph, model.z, w))
    return model


def as_docplex(graph, least=0, has_edge_rows=True, prices=None):
    model = Docplex()
    z = model.binary_var_list(len(graph.labels))
    w = model.binary_var_list(graph.n)
    model.add_constraints([w[0] == 1, model.sum(w) <= graph.n - 1, model.sum(z) >= least])
    if has_edge_rows:
        model.add_constraints(edge_rows(graph, z, w))
    model.minimize(model.dot(z, list(graph.costs if prices is None else prices)))
    return model, z
