"""Times CONTRACT beside UWrMaxSAT and CP-SAT, and alone on graphs that are too large for them."""

import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from benchmarks import solver_graphs
from benchmarks.paired import benchmark_graphs, check_agreement, proved
from benchmarks.peers import Search, search_with_cp_sat, search_with_max_sat
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.kernels.compiling import uncompiled
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import solve

CAP = 20.0
_LEAST_CAP = 1.0
"""CP-SAT gets so many seconds even if UWrMaxSAT took fewer, so that most optima are checked by both."""
_SLOW = 0.1
"""On a graph that a peer solves in fewer seconds, much of CONTRACT's time is the fixed cost of a call."""
_PAPER_SIZES = [50, 100, 200]


def measure(data: Path | None) -> None:
    if data is None:
        print("No DATA folder: generated graphs stand in for the benchmark instances.")
    paper = benchmark_graphs(data, _PAPER_SIZES, 10)
    _alone("The paper's sizes", paper)
    _alone("n = 400, 500, 1000", benchmark_graphs(data, [400, 500, 1000], 1))
    for graph in [*solver_graphs.large_sparse_graphs(), generate("planted", 1000, 1000, 0.2)]:
        _alone(graph.name, [graph])
    _memory()
    _overshoot()
    _beside_peers("First graph of each group", paper[::10])
    _beside_peers("Known cases", solver_graphs.known_cases())
    _beside_peers("Sparse, with costs and terminals", solver_graphs.sparse_with_costs_and_terminals())
    _several_labels()


def _several_labels() -> None:
    """Times the graphs in which a link has several labels."""
    known = [graph for graph, _ in solver_graphs.known_cases_with_links()]
    _beside_peers("Some links with several labels", known)
    for has_terminals, kind in [(False, "global cuts"), (True, "s-t cuts")]:
        graphs = solver_graphs.with_two_or_three_labels_on_every_link(has_terminals)
        _beside_peers(f"Every link with two or three labels, {kind}", graphs)

    for graph in solver_graphs.duct_networks():
        compiled = _contract(graph)
        with uncompiled():
            by_paths = _contract(graph)
        check_agreement([compiled], [by_paths])
        print(f"{graph.name}: {compiled.seconds:.3f} s compiled, and {by_paths.seconds:.3f} s by paths")


def _contract(graph: LabeledGraph) -> Result:
    return solve(graph, Variant.of("contract"), time_limit=CAP)


def _alone(title: str, graphs: list[LabeledGraph]) -> None:
    """Prints how many of the graphs CONTRACT proves, and how long it takes."""
    results = list(map(_contract, graphs))
    times = [result.seconds for result in results]
    print(f"{title}: {proved(results)} of {len(graphs)} solved, {sum(times):.2f} s in all, {max(times):.3f} s at most")


def _beside_peers(title: str, graphs: list[LabeledGraph]) -> None:
    """Prints how many times as fast as the faster peer CONTRACT is, on each graph and over all of them.

    A peer that is stopped counts with its time limit. A graph that CONTRACT does not solve has no ratio.
    """
    # CONTRACT goes first on all graphs, since a fork for UWrMaxSAT slows this process's next writes to memory.
    results = list(map(_contract, graphs))
    solved_by_peer = 0
    ratios = []
    slow_ratios = []
    for graph, ours in zip(graphs, results, strict=True):
        peer = _faster_peer(graph, ours)
        solved_by_peer += peer.optimum is not None
        if ours.status != "optimal":
            continue
        ratios.append(peer.seconds / ours.seconds)
        if peer.seconds > _SLOW:
            slow_ratios.append(ratios[-1])

    print(f"{title}: CONTRACT solves {proved(results)} of {len(graphs)}, and a peer {solved_by_peer}")
    if ratios:
        mean = geometric_mean(ratios)
        print(f"  {mean:,.1f}× the faster peer's search in geometric mean, {min(ratios):,.2f}× at least")
    if slow_ratios:
        print(f"  On the {len(slow_ratios)} that take that peer over {_SLOW:g} s: {min(slow_ratios):,.2f}× at least")


def _faster_peer(graph: LabeledGraph, ours: Result) -> Search:
    """Runs both peers on the graph, prints their times beside CONTRACT's, and returns the faster peer's search.

    CP-SAT is stopped once it has lost to UWrMaxSAT, since its time then has no bearing on the ratio.
    """
    max_sat = search_with_max_sat(graph, CAP)
    cp_sat = search_with_cp_sat(graph, max(max_sat.seconds, _LEAST_CAP))

    assert ours.objective is not None
    line = f"  {graph.name:32} {ours.status:10} {ours.seconds * 1e3:7.1f} ms"
    for name, (seconds, optimum) in {"UWrMaxSAT": max_sat, "CP-SAT": cp_sat}.items():
        if optimum is not None and not ours.lower_bound <= optimum <= ours.objective:
            raise AssertionError(f"on {graph.name}, {name} finds {optimum} and CONTRACT {ours}")
        stopped = ">" if optimum is None else " "
        line += f"  {name} {stopped}{seconds:7.4f} s"
    faster = cp_sat if cp_sat.seconds < max_sat.seconds else max_sat
    if ours.status == "optimal":
        line += f" {faster.seconds / ours.seconds:8,.2f}×"
    print(line)
    return faster


def _overshoot() -> None:
    """Prints how far CONTRACT runs past its time limit on a very large, hard graph."""
    result = _contract(solver_graphs.cayley_graph(16, 64))
    print(f"A Cayley graph of 65,536 vertices: {result.status} after {result.seconds:.2f} s of {CAP:g}")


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
