"""What the benchmarks of the solvers share: their graphs, and comparing two lists of results on them."""

from collections.abc import Sequence
from pathlib import Path

from mlgcp.experiments.sources import Generated, Originals, Scope
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.result import Result

CAP = 10.0
"""Seconds for one solve of a formulation."""


def benchmark_graphs(data: Path | None, sizes: list[int], count: int = 1) -> list[LabeledGraph]:
    """Returns the first graphs of each group: the originals if there are any, or else generated ones."""
    source = Originals(sizes, count) if data and min(sizes) >= 50 else Generated("random", sizes, count=count)
    return [instance.graph for instance in source.load(Scope(Path(), data))]


def check_agreement(first: Sequence[Result], second: Sequence[Result]) -> None:
    """Raises if the two prove different optima on any graph."""
    for one, other in zip(first, second, strict=True):
        if one.status == other.status == "optimal" and one.objective != other.objective:
            raise AssertionError(f"these disagree: {one} and {other}")


def time_ratios(first: Sequence[Result], second: Sequence[Result]) -> list[float]:
    """Returns the first's time over the second's on each graph, once it has checked that they agree."""
    check_agreement(first, second)
    return [one.seconds / other.seconds for one, other in zip(first, second, strict=True)]


def proved(results: Sequence[Result]) -> int:
    return sum(result.status == "optimal" for result in results)
