"""Tuned PART2 with a family of cuts: if some labels join i and j, the sum of their z is at least w_i − w_j."""

from itertools import pairwise

import networkx as nx
import numpy as np

import mlgcp


def closure(graph: mlgcp.LabeledGraph, most: int = 20) -> mlgcp.Model:
    model = mlgcp.model(graph, "part2(tuned=true)")
    network = nx.Graph()
    network.add_weighted_edges_from(graph.edges.tolist(), weight="label")
    i = model.fixed

    def separate(point: np.ndarray) -> list[mlgcp.Rows]:
        """Takes the labels on a lightest path from i to each j, and returns the most violated cuts."""
        z, w = model.z.at(point), model.w.at(point)
        paths = nx.shortest_path(network, i, weight=lambda u, v, edge: z[edge["label"]] + 0.001)
        violated = []
        for j, path in paths.items():
            labels = sorted({network.edges[edge]["label"] for edge in pairwise(path)})
            violation = w[i] - w[j] - z[labels].sum()
            if violation > 0.01:
                violated.append((violation, j, labels))
        violated.sort(reverse=True)
        return [model.z[labels].sum() >= model.w[i] - model.w[j] for _, j, labels in violated[:most]]

    model.add_cuts("closure", separate)
    return model
