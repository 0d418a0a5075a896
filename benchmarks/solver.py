"""Times CONTRACT beside UWrMaxSAT and CP-SAT, and alone on graphs that are too large for them."""

import csv
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from numpy.typing import NDArray

from benchmarks.paired import benchmark_graphs, proved
from benchmarks.peers import search_with_cp_sat, search_with_max_sat
from mlgcp.graphs.families import numbered
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import solve

CAP = 20.0
_LEAST_CAP = 1.0
"""CP-SAT gets so many seconds even if UWrMaxSAT took fewer, so that most optima are checked by both."""
_SLOW = 0.1
"""On a graph that a peer solves in fewer seconds, much of CONTRACT's time is the fixed cost of a call."""
_PAPER_SIZES = [50, 100, 200]
_CASES = Path(__file__).parents[1] / "tests/data/cases"


def measure(data: Path | None) -> None:
    if data is None:
        print("No DATA folder: generated graphs stand in for the originals.")
    paper = benchmark_graphs(data, _PAPER_SIZES, 10)
    _alone("The paper's sizes", paper)
    _alone("n = 400, 500, 1000", benchmark_graphs(data, [400, 500, 1000], 1))
    for graph in [*_sparse_graphs(), generate("planted", 1000, 1000, 0.2)]:
        _alone(graph.name, [graph])
    _memory()
    _overshoot()
    _beside_peers("First graph of each group", paper[::10])
    with (_CASES / "answers.csv").open() as file:
        names = [row["file"] for row in csv.DictReader(file) if row["tier"] in ("dense", "structured")]
    _beside_peers("Known cases", [read_graphs(_CASES / name)[0] for name in names])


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
    times = [result.seconds for result in results]
    print(f"{title}: {proved(results)} of {len(graphs)} proved, {sum(times):.2f} s in all, {max(times):.3f} s at most")


def _beside_peers(title: str, graphs: list[LabeledGraph]) -> None:
    """Prints how many times as fast as the faster peer CONTRACT is, on each graph and over all of them."""
    # CONTRACT goes first on all graphs, since a fork for UWrMaxSAT slows this process's next writes to memory.
    results = list(map(_contract, graphs))
    ratios = []
    slow_ratios = []
    for graph, ours in zip(graphs, results, strict=True):
        peer_seconds = _faster_peer(graph, ours)
        ratios.append(peer_seconds / ours.seconds)
        if peer_seconds > _SLOW:
            slow_ratios.append(ratios[-1])
    mean = geometric_mean(ratios)
    print(f"{title}: {mean:,.0f}× the faster peer's search in geometric mean, {min(ratios):,.1f}× at least")
    if slow_ratios:
        print(f"  On the {len(slow_ratios)} that take that peer over {_SLOW:g} s: {min(slow_ratios):,.0f}× at least")


def _faster_peer(graph: LabeledGraph, ours: Result) -> float:
    """Runs both peers on the graph, prints their times beside CONTRACT's, and returns the shorter one.

    CP-SAT is stopped once it has lost to UWrMaxSAT, since its time then has no bearing on the ratio.
    """
    max_sat = search_with_max_sat(graph, CAP)
    cp_sat = search_with_cp_sat(graph, max(max_sat.seconds, _LEAST_CAP))

    line = f"  {graph.name:26} {ours.status} {ours.seconds * 1e3:7.1f} ms"
    fastest = CAP
    for name, (seconds, optimum) in {"UWrMaxSAT": max_sat, "CP-SAT": cp_sat}.items():
        if optimum is not None and ours.status == "optimal" and optimum != ours.objective:
            raise AssertionError(f"on {graph.name}, {name} finds {optimum} and CONTRACT {ours.objective}")
        stopped = ">" if optimum is None else " "
        line += f"  {name} {stopped}{seconds:7.4f} s"
        fastest = min(fastest, seconds)
    print(f"{line} {fastest / ours.seconds:8,.1f}×")
    return fastest


def _overshoot() -> None:
    """Prints how far CONTRACT runs past its time limit on a very large, hard graph."""
    result = _contract(numbered(2**16, 64, _cayley_edges(16, 64)))
    print(f"A Cayley graph of 65,536 vertices: {result.status} after {result.seconds:.2f} s of {CAP:g}")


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
