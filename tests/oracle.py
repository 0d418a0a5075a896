"""Seeded multigraphs and a brute force that shares no code with the product."""

import csv
import math
import random
from fractions import Fraction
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


def with_several_labels(seed, costs=False, terminals=False):
    """A multigraph in which some links, or all, have up to four labels. In a few, some links never fail."""
    rng = random.Random(seed)
    plain = multigraph(seed, 8, terminals=terminals)
    labels = range(len(plain.labels))
    share = rng.choice([0.1, 0.3, 0.6, 1])
    links = []
    for u, v, label in plain.edges.tolist():
        others = rng.choices(labels, k=rng.randint(1, 3)) if rng.random() < share else []
        links.append((u, v, [label, *others]))
    if seed % 7 == 0 and plain.n > 4:
        links.append((*rng.sample(range(plain.n), 2), []))
    close_costs = [10**12 * rng.randint(1, 3) + rng.randrange(10**12) // 10 ** rng.choice([0, 11]) for _ in range(9)]
    prices = rng.choice([[0, 1, 2, 3, 7], [0.1, 0.2, 0.3, 0.7], range(1, 51), [1, 2.5, 1000], close_costs])
    chosen = [rng.choice(prices) for _ in labels] if costs else None
    graph = LabeledGraph.build(plain.vertices, labels, [], chosen, f"seed {seed}", links=links)
    return graph.between(*plain.terminals) if terminals else graph


def brute_force_with_links(graph, smaller_sides=None):
    """Tries every side, and every way to make the links that leave it fail. The result is exact, or infinite.

    With `smaller_sides`, it tries only the cuts with a side of one of those sizes. With terminals, it has a terminal.
    """
    exact = graph.exact_costs()
    scale = math.lcm(*(cost.denominator for cost in exact))
    cost = [int(price * scale) for price in exact]
    links = sorted(graph.all_links(), key=lambda link: len(link[2]))
    best = math.inf

    def cover(label_sets, paid):
        nonlocal best
        if paid >= best:
            return
        if not label_sets:
            best = paid
            return
        label = min(min(label_sets, key=len))
        cover([labels for labels in label_sets if label not in labels], paid + cost[label])
        without_label = [labels - {label} for labels in label_sets]
        if all(without_label):
            cover(without_label, paid)

    for bits in sorted(range(1, 2**graph.n - 1), key=int.bit_count):
        side = {vertex for vertex in range(graph.n) if bits >> vertex & 1}
        is_wanted = len(side) in (smaller_sides or range(graph.n // 2 + 1))
        if is_wanted and (not graph.terminals or len(side.intersection(graph.terminals)) == 1):
            leaving = [set(labels) for u, v, labels in links if (u in side) != (v in side)]
            if all(leaving):
                cover(leaving, 0)
    return best if best == math.inf else Fraction(best, scale)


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
