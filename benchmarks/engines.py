"""Times each tuned form on CPLEX and on SCIP, one straight after the other on the same graph."""

from pathlib import Path
from statistics import geometric_mean

from benchmarks.paired import CAP, benchmark_graphs, proved, time_ratios
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve


def measure(data: Path | None) -> None:
    for n in (50, 100, 200):
        _compare("part2", benchmark_graphs(data, [n], count=10 if data else 2))
    _compare("p3e", benchmark_graphs(data, [40], count=3))
    for n in (50, 100):
        _compare("eac", benchmark_graphs(data, [n]))


def _compare(model: str, graphs: list[LabeledGraph]) -> None:
    variant = Variant.of(model, {"tuned": True})
    cplex = []
    scip = []
    for graph in graphs:
        cplex.append(solve(graph, variant, "cplex", CAP))
        scip.append(solve(graph, variant, "scip", CAP))
    ratio = geometric_mean(time_ratios(cplex, scip))
    slowest = max(result.seconds for result in cplex)
    print(
        f"tuned {model}, n = {graphs[0].n}: CPLEX takes {ratio:.2f}× SCIP's time in geometric mean; "
        f"it solves {proved(cplex)} of {len(graphs)}, and its slowest run takes {slowest:.2f} s"
    )
