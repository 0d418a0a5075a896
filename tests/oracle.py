"""Seeded multigraphs and a brute force that shares no code with the product."""

import csv
import random
from functools import cache

import numpy as np

from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.graph import LabeledGraph
from tests.helpers import OWN_DATA


def every_cut(graph):
    """Returns a line for each way to split the graph: the size of the smaller side, and the labels that cross."""
    sides = (np.arange(1, 2 ** (graph.n - 1))[:, None] >> np.arange(graph.n)) & 1
    if graph.terminals:
        sides = sides[sides[:, graph.terminals[0]] != sides[:, graph.terminals[1]]]
    u, v, label = graph.edges.T
    cuts = (sides[:, u] != sides[:, v]) @ np.eye(len(graph.labels))[label] > 0
    sizes = sides.sum(axis=1)
    return np.minimum(sizes, graph.n - sizes), cuts


def brute_force(graph):
    """Tries every side."""
    _, cuts = every_cut(graph)
    return (cuts @ graph.costs).min()


def multigraph(seed, most_vertices=9, costs=False, terminals=False):
    """Has parallel edges, self-loops and unused labels. Most have clusters joined by few labels."""
    rng = random.Random(seed)
    n, labels = rng.randint(2, most_vertices), rng.choice([3, 6, 10, 16, 30, 70])
    cluster = [rng.randrange(rng.choice([2, 2, 3])) for _ in range(n)]
    across, share = rng.sample(range(labels), rng.randint(1, min(labels, 8))), rng.choice([0.1, 0.3, 1])
    planted = rng.random() < 0.7
    edges = []
    for _ in range(rng.randint(2 * n, rng.choice([4, 10, 24]) * n)):
        u, v = rng.randrange(n), rng.randrange(n)
        if not planted or cluster[u] == cluster[v]:
            edges.append((u, v, rng.randrange(labels)))
        elif rng.random() < share:
            edges.append((u, v, rng.choice(across)))
    prices = rng.choice([[0, 1, 2, 3, 7], [0.1, 0.2, 0.3, 0.7], [1, 2.5, 1000], [rng.random() for _ in range(30)]])
    graph = LabeledGraph.build(
        range(n), range(labels), edges, [rng.choice(prices) for _ in range(labels)] if costs else None, f"seed {seed}"
    )
    return graph.between(*rng.sample(range(n), 2)) if terminals else graph


@cache
def cases(*tiers):
    """Each known case's graph and optimum. The files are read once, since every solver meets them."""
    with (OWN_DATA / "cases/answers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["tier"] in tiers]
    assert rows
    found = []
    for row in rows:
        [graph] = read_graphs(OWN_DATA / "cases" / row["file"])
        found.append((graph.between(row["source"] or None, row["target"] or None), float(row["optimum"])))
    return tuple(found)
