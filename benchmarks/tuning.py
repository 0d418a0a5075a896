"""Times each tuned form beside its published one, on the same graphs and engine."""

from pathlib import Path
from statistics import geometric_mean

from benchmarks.paired import CAP, benchmark_graphs, proved, time_ratios
from mlgcp.analysis.runs.forms import PUBLISHED
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve


def measure(data: Path | None) -> None:
    work = {
        "scip": {"part2": [50, 100], "p3e": [50], "eac": [50, 100]},
        # On CPLEX, the sizes at which the free edition takes the published form.
        "cplex": {"part2": [30], "p3e": [30], "eac": [50, 100]},
    }
    for engine, models in work.items():
        for model, sizes in models.items():
            for n in sizes:
                _beside(model, engine, benchmark_graphs(data, [n]))


def _beside(model: str, engine: str, graphs: list[LabeledGraph]) -> None:
    published = []
    tuned = []
    for graph in graphs:
        published.append(solve(graph, Variant.parse(PUBLISHED[model]), engine, CAP))
        tuned.append(solve(graph, Variant.of(model, {"tuned": True}), engine, CAP))
    ratios = time_ratios(published, tuned)
    print(
        f"{model} on {engine}, n = {graphs[0].n}: tuned is {geometric_mean(ratios):.1f}× as fast in geometric mean, "
        f"{min(ratios):.1f}× at least; it solves {proved(tuned)} of {len(graphs)}, "
        f"and the published form {proved(published)}"
    )
