"""The graphs on which CONTRACT is timed, besides the paper's instances."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mlgcp.graphs.families import numbered
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph

_ROOT = Path(__file__).parents[1]
_DATA = _ROOT / "tests/data"


def known_cases() -> list[LabeledGraph]:
    """Returns the planted, sparse and clustered graphs of the tests. Each edge has one label."""
    with (_DATA / "cases/answers.csv").open() as file:
        names = [row["file"] for row in csv.DictReader(file) if row["tier"] in ("dense", "structured")]
    return [read_graphs(_DATA / "cases" / name)[0] for name in names]


def known_cases_with_links() -> Iterator[tuple[LabeledGraph, int]]:
    """Yields the graphs of the tests in which some links have several labels, each with its optimum."""
    with (_DATA / "groups/answers.csv").open() as file:
        for row in csv.DictReader(file):
            [graph] = read_graphs(_DATA / "groups" / row["file"])
            yield graph.between(row["source"] or None, row["target"] or None), int(row["optimum"])


def duct_networks() -> list[LabeledGraph]:
    """Returns sparse networks whose links share ducts, and which a few labels cut."""
    paths = [_DATA / "risks/ducts1000.csv", _ROOT / "benchmarks/networks/towns10000.csv.gz"]
    return [read_graphs(path)[0] for path in paths]


def sparse_with_costs_and_terminals(count: int = 10) -> list[LabeledGraph]:
    """Returns random graphs with n = L = 200 and density 0.2. Each edge has one label."""
    graphs = [generate("random", 200, 200, 0.2, index=index) for index in range(count)]
    return [_with_terminals(_with_random_costs(graph, seed)) for seed, graph in enumerate(graphs)]


def with_two_or_three_labels_on_every_link(has_terminals: bool) -> list[LabeledGraph]:
    """Returns random graphs of three sizes, each with unit costs and with random costs."""
    graphs = []
    for n, density in [(100, 0.2), (100, 0.5), (200, 0.2)]:
        graph = with_more_labels(generate("random", n, n, density), seed=0, shares=[0, 0.5, 0.5])
        if has_terminals:
            graph = _with_terminals(graph)
        name = f"n = L = {n}, density {density}"
        graphs.append(replace(graph, name=name))
        graphs.append(replace(_with_random_costs(graph, seed=0), name=f"{name}, costs"))
    return graphs


def with_more_labels(graph: LabeledGraph, seed: int, shares: Sequence[float]) -> LabeledGraph:
    """Gives each edge k further labels with the probability shares[k]."""
    rng = np.random.RandomState(seed)
    counts = rng.choice(len(shares), len(graph.edges), p=shares)
    links = []
    for (u, v, label), count in zip(graph.edges.tolist(), counts, strict=True):
        others = np.delete(np.arange(len(graph.labels)), label)
        links.append((u, v, [label, *rng.choice(others, count, replace=False)]))
    return graph.with_links(links)


def _with_random_costs(graph: LabeledGraph, seed: int) -> LabeledGraph:
    """Gives each label a whole cost from 1 to 50."""
    costs = np.random.RandomState(seed).randint(1, 51, len(graph.labels))
    return graph.with_costs(dict(zip(graph.labels, costs.tolist(), strict=True)))


def _with_terminals(graph: LabeledGraph) -> LabeledGraph:
    return graph.between(graph.vertices[0], graph.vertices[1])


def large_sparse_graphs(n: int = 100_000) -> Iterator[LabeledGraph]:
    rng = np.random.RandomState(0)
    ring = np.arange(n)
    cycles = [rng.permutation(n), rng.permutation(n)]
    shapes = {
        "ring with chords": [(ring, np.roll(ring, step)) for step in (1, 2)],
        "two random cycles": [(order, np.roll(order, 1)) for order in cycles],
    }
    for name, ends in shapes.items():
        edges = np.column_stack([*np.hstack(ends), rng.randint(n, size=2 * n)])
        yield LabeledGraph.build(range(n), range(n), edges, name=f"{name}, {n:,} vertices and labels")


def cayley_graph(dimension: int, labels: int) -> LabeledGraph:
    """Returns a random code's Cayley graph, which may be larger than the generator allows."""
    u, label = np.divmod(np.arange(2**dimension * labels), labels)
    v = u ^ np.random.RandomState(0).randint(1, 2**dimension, labels)[label]
    return numbered(2**dimension, labels, np.column_stack([u, v, label])[u < v])
