"""Times each tuned form beside its published one, on the same graphs and engine."""

from pathlib import Path
from statistics import geometric_mean

from mlgcp.experiments.sources import Generated, Originals, Scope
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve

CAP = 10.0


def first_graphs(data: Path | None, n: int) -> list[LabeledGraph]:
    """Returns the first graph of each group with n vertices: an original if there is one, or else generated."""
    source = Originals([n], 1) if data and n >= 50 else Generated("random", [n], count=1)
    return [instance.graph for instance in source.load(Scope(Path(), data))]


def measure(data: Path | None) -> None:
    work = {
        "scip": {"part2": [50, 100], "p3e": [50], "eac": [50, 100]},
        # On CPLEX, the sizes at which the free edition takes the published form.
        "cplex": {"part2": [30], "p3e": [30], "eac": [50, 100]},
    }
    for engine, models in work.items():
        for model, sizes in models.items():
            for n in sizes:
                _beside(model, engine, first_graphs(data, n))


def _beside(model: str, engine: str, graphs: list[LabeledGraph]) -> None:
    ratios = []
    published_proofs = 0
    tuned_proofs = 0
    for graph in graphs:
        published = solve(graph, Variant.of(model, {"tuned": False}), engine, CAP)
        tuned = solve(graph, Variant.of(model, {"tuned": True}), engine, CAP)
        if published.status == tuned.status == "optimal" and published.objective != tuned.objective:
            raise AssertionError(f"on {graph.name}, {model} finds {published.objective}, and tuned {tuned.objective}")
        ratios.append(published.seconds / tuned.seconds)
        if published.status == "optimal":
            published_proofs += 1
        if tuned.status == "optimal":
            tuned_proofs += 1
    print(
        f"{model} on {engine}, n = {graphs[0].n}: tuned is {geometric_mean(ratios):.1f}× as fast in geometric mean, "
        f"{min(ratios):.1f}× at least; it proves {tuned_proofs} of {len(graphs)}, "
        f"and the published form {published_proofs}",
        flush=True,
    )
