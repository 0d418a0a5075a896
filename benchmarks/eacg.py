"""Times EAC-G beside tuned PART2 on the paper's sizes, and alone on larger graphs."""

from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.paired import benchmark_graphs, check_agreement, proved, time_ratios
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import solve

EACG = Variant.parse("eacg")
PART2 = Variant.parse("part2(tuned=true)")
_PAPER_LIMIT = 30.0
_LARGE_LIMIT = 60.0


def measure(data: Path | None) -> None:
    paper = benchmark_graphs(data, [50, 100, 200], count=10 if data else 2)
    large = benchmark_graphs(data, [400])
    for engine in ("cplex", "scip"):
        _beside_part2(paper, engine)
        _alone("n = 400", large, engine, _LARGE_LIMIT)


def _beside_part2(graphs: list[LabeledGraph], engine: str) -> None:
    ours = []
    part2 = []
    for graph in graphs:
        ours.append(solve(graph, EACG, engine, _PAPER_LIMIT))
        part2.append(solve(graph, PART2, engine, _PAPER_LIMIT))
    ratios = time_ratios(part2, ours)
    by_group = defaultdict(list)
    for graph, ratio in zip(graphs, ratios, strict=True):
        by_group[graph.n, len(graph.labels), graph.density].append(ratio)
    group_ratios = {group: geometric_mean(own) for group, own in by_group.items()}
    closest = min(group_ratios, key=group_ratios.__getitem__)

    print(f"The paper's sizes on {engine}: EAC-G {_summary(ours)}; tuned PART2 {_summary(part2)}")
    print(
        f"  EAC-G is {geometric_mean(ratios):.1f}× as fast in geometric mean, and faster on "
        f"{sum(ratio > 1 for ratio in ratios)} graphs; its mean root gap is {mean(map(_root_gap, ours)):.0f}%"
    )
    print(
        f"  It is faster in {sum(ratio > 1 for ratio in group_ratios.values())} of {len(by_group)} groups, "
        f"and at least {group_ratios[closest]:.2f}×, in the group {closest}"
    )


def _alone(title: str, graphs: list[LabeledGraph], engine: str, limit: float) -> None:
    results = [solve(graph, EACG, engine, limit) for graph in graphs]
    check_agreement(results, [solve(graph, Variant.of("contract"), time_limit=limit) for graph in graphs])
    print(f"{title} on {engine}: EAC-G {_summary(results)}")


def _summary(results: list[Result]) -> str:
    seconds = [result.seconds for result in results]
    return (
        f"solves {proved(results)} of {len(results)}, in {geometric_mean(seconds):.3f} s in geometric mean "
        f"and {max(seconds):.1f} s at most"
    )


def _root_gap(result: Result) -> float:
    """Returns the gap in percent between the root bound and the run's best cut."""
    assert result.objective and result.metrics.root_bound is not None
    return 100 * (1 - result.metrics.root_bound / result.objective)
