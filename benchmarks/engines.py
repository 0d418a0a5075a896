"""Times each tuned form on CPLEX and on SCIP, one straight after the other on the same graph."""

from pathlib import Path
from statistics import geometric_mean

from benchmarks.tuning import CAP, first_graphs
from mlgcp.experiments.sources import Generated, Originals, Scope, Source
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve


def measure(data: Path | None) -> None:
    for n in (50, 100, 200):
        source = Originals([n]) if data else Generated("random", [n], count=2)
        _compare("part2", _graphs(source, data))
    _compare("p3e", _graphs(Generated("random", [40], count=3), data))
    for n in (50, 100):
        _compare("eac", first_graphs(data, n))


def _graphs(source: Source, data: Path | None) -> list[LabeledGraph]:
    return [instance.graph for instance in source.load(Scope(Path(), data))]


def _compare(model: str, graphs: list[LabeledGraph]) -> None:
    variant = Variant.of(model, {"tuned": True})
    on_cplex = []
    ratios = []
    for graph in graphs:
        cplex = solve(graph, variant, "cplex", CAP)
        scip = solve(graph, variant, "scip", CAP)
        if cplex.status == scip.status == "optimal" and cplex.objective != scip.objective:
            raise AssertionError(f"on {graph.name}, CPLEX finds {cplex.objective}, and SCIP {scip.objective}")
        on_cplex.append(cplex)
        ratios.append(cplex.seconds / scip.seconds)
    proved = sum(result.status == "optimal" for result in on_cplex)
    slowest = max(result.seconds for result in on_cplex)
    print(
        f"tuned {model}, n = {graphs[0].n}: CPLEX takes {geometric_mean(ratios):.2f}× SCIP's time in geometric mean; "
        f"it proves {proved} of {len(graphs)}, and its slowest run takes {slowest:.2f} s",
        flush=True,
    )
