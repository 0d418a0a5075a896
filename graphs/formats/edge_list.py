"""Writes a graph as CSV."""

import csv
import io

from mlgcp.graphs.costs import cost_text
from mlgcp.graphs.graph import LabeledGraph


def write_edge_list(graph: LabeledGraph, always_costs: bool = False) -> str:
    """Returns CSV with a header, for a graph with one label to a link.

    Vertices without edges and labels without edges are lost.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    width = 3 if graph.has_unit_costs and not always_costs else 4
    costs = list(map(cost_text, graph.exact_costs()))
    writer.writerow(["source", "target", "label", "cost"][:width])
    for u, v, label in graph.edges.tolist():
        writer.writerow([graph.vertices[u], graph.vertices[v], graph.labels[label], costs[label]][:width])
    return text.getvalue()
