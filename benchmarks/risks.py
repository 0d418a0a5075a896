"""Times `cuts` and `worst` at cost 3: how they grow with the network, and beside trying every set of labels."""

import time
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from statistics import median

import mlgcp
from mlgcp.risks.scenario import Scenario

ROUNDS = 3
_COST = 3
_ROOT = Path(__file__).parents[1]


def measure(data: Path | None) -> None:
    _beside_every_set(mlgcp.read(_ROOT / "tests/data/risks/ducts30.csv"))
    small, large = (mlgcp.read(_ROOT / f"benchmarks/networks/towns{n}.csv.gz") for n in (1000, 10000))
    for graph in (small, large):
        print(f"{graph.name}: {graph.summary}, {len(mlgcp.cuts(graph, _COST).cuts):,} cuts")
    for question in (mlgcp.cuts, mlgcp.worst):
        rounds = [(_seconds(question, small), _seconds(question, large)) for _ in range(ROUNDS)]
        on_small, on_large = map(median, zip(*rounds, strict=True))
        print(f"{question.__name__}: {on_small:.2f} s and {on_large:.2f} s, {on_large / on_small:.1f}× as long")


def _seconds(question: Callable[[mlgcp.LabeledGraph, float], object], graph: mlgcp.LabeledGraph) -> float:
    start = time.perf_counter()
    question(graph, _COST)
    return time.perf_counter() - start


def _beside_every_set(graph: mlgcp.LabeledGraph) -> None:
    lost = mlgcp.worst(graph, _COST).steps[-1].lost
    searched = _seconds(mlgcp.worst, graph)
    mesh = Scenario.of(graph).mesh
    start = time.perf_counter()
    every_set = combinations(range(len(graph.labels)), _COST)
    if lost != max(mesh.lost(frozenset(labels)) for labels in every_set):
        raise AssertionError(f"on {graph.name}, trying every set finds another worst case")
    tried = time.perf_counter() - start
    print(f"{graph.name}: `worst` takes {searched:.3f} s, and trying every set {tried / searched:,.0f}× as long")
