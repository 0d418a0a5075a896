"""Times CONTRACT beside CP-SAT, and alone on graphs that are too large for CP-SAT."""

import csv
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from numpy.typing import NDArray

from benchmarks.cp_sat import solve_with_cp_sat
from mlgcp.experiments.sources import Generated, Originals, Scope
from mlgcp.graphs.families import numbered
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import solve

CAP = 20.0
_PAPER_SIZES = [50, 100, 200]


def measure(data: Path | None) -> None:
    if data is None:
        print("No DATA folder: generated graphs stand in for the originals, and the known cases are left out.")
    paper = _benchmark_graphs(data, _PAPER_SIZES, 10)
    _alone("The paper's sizes", paper)
    _alone("n = 400, 500, 1000", _benchmark_graphs(data, [400, 500, 1000], 1))
    for graph in _sparse_graphs():
        _alone(graph.name, [graph])
    _memory()
    _overshoot()
    ratios = [_beside(graph) for graph in paper[::10]]
    print(f"First graph of each group: {geometric_mean(ratios):,.0f}× in geometric mean, {min(ratios):,.0f}× at least")
    if data is not None:
        with (data / "cases/answers.csv").open() as file:
            names = [row["file"] for row in csv.DictReader(file) if row["tier"] in ("dense", "structured")]
        ratios = [_beside(read_graphs(data / "cases" / name)[0]) for name in names]
        print(f"Known cases: {geometric_mean(ratios):,.0f}× in geometric mean, {min(ratios):,.0f}× at least")


def _benchmark_graphs(data: Path | None, sizes: list[int], count: int) -> list[LabeledGraph]:
    source = Originals(sizes, count) if data else Generated("random", sizes, count=count)
    return [instance.graph for instance in source.load(Scope(Path(), data))]


def _sparse_graphs(n: int = 100_000) -> Iterable[LabeledGraph]:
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


def _contract(graph: LabeledGraph) -> Result:
    return solve(graph, Variant.of("contract"), time_limit=CAP)


def _alone(title: str, graphs: list[LabeledGraph]) -> None:
    """Prints how many of the graphs CONTRACT proves, and how long it takes."""
    results = list(map(_contract, graphs))
    proved = sum(result.status == "optimal" for result in results)
    times = [result.seconds for result in results]
    print(
        f"{title}: {proved} of {len(graphs)} proved, {sum(times):.2f} s in all, {max(times):.3f} s at most", flush=True
    )


def _beside(graph: LabeledGraph) -> float:
    """Prints the times of CONTRACT and CP-SAT on one graph, and returns how many times as fast CONTRACT is."""
    ours = _contract(graph)
    seconds, optimum = solve_with_cp_sat(graph, CAP)
    if optimum is not None and ours.status == "optimal" and optimum != ours.objective:
        raise AssertionError(f"on {graph.name}, CP-SAT finds {optimum} and CONTRACT {ours.objective}")
    capped = " (cap)" if optimum is None else ""
    peer = f"{seconds:6.2f} s{capped:6}"
    print(
        f"  {graph.name:26} {ours.status} {ours.seconds * 1e3:7.1f} ms  CP-SAT {peer} {seconds / ours.seconds:6,.0f}×",
        flush=True,
    )
    return seconds / ours.seconds


def _overshoot() -> None:
    """Prints how far CONTRACT runs past its time limit on a very large, hard graph."""
    result = _contract(numbered(2**16, 64, _cayley_edges(16, 64)))
    print(f"A Cayley graph of 65,536 vertices: {result.status} after {result.seconds:.2f} s of {CAP:g}", flush=True)


def _cayley_edges(dimension: int, labels: int) -> NDArray[np.int64]:
    """Returns the edges of a random code's Cayley graph, which is larger than the generator allows."""
    u, label = np.divmod(np.arange(2**dimension * labels), labels)
    v = u ^ np.random.RandomState(0).randint(1, 2**dimension, labels)[label]
    return np.column_stack([u, v, label])[u < v]


def _memory() -> None:
    """Prints the peak memory of a process that solves a large graph.

    It reads Linux's VmHWM, since `getrusage` would start a child's peak from its parent's size.
    """
    if sys.platform != "linux":
        return
    script = "import mlgcp, mlgcp.graphs.generators as g; mlgcp.solve(g.generate('random', 1000, 1250, 0.8))"
    status = subprocess.check_output([sys.executable, "-c", f"{script}; print(open('/proc/self/status').read())"])
    peak = int(status.partition(b"VmHWM:")[2].split()[0])
    print(f"A whole process that generates and solves n = 1000, hd: {peak / 1024:.0f} MB at its peak")
