"""Times `cuts` and `worst` at cost 3, beside trying every set of labels where that is possible."""

import time
from itertools import combinations
from pathlib import Path

import mlgcp
from mlgcp.risks.scenario import Scenario

_COST = 3


def measure(data: Path | None) -> None:
    if data is None:
        print("Left out: it needs a DATA folder with risks/.")
        return
    for name in ("ducts30", "ducts100", "ducts1000"):
        graph = mlgcp.read(data / "risks" / f"{name}.csv")
        start = time.perf_counter()
        count = len(mlgcp.cuts(graph, _COST).cuts)
        middle = time.perf_counter()
        lost = mlgcp.worst(graph, _COST).steps[-1].lost
        seconds = time.perf_counter() - middle
        print(f"{name}: {count:,} cuts in {middle - start:.2f} s; the worst loses {lost}, in {seconds:.2f} s")
        if len(graph.labels) < 100:
            mesh = Scenario.of(graph).mesh
            start = time.perf_counter()
            every_set = combinations(range(len(graph.labels)), _COST)
            if lost != max(mesh.lost(frozenset(labels)) for labels in every_set):
                raise AssertionError(f"on {name}, trying every set finds another worst case")
            tried = time.perf_counter() - start
            print(f"  trying every set takes {tried:.1f} s, {tried / seconds:,.0f}× as long as `worst`")
