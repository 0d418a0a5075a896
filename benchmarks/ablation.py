"""Measures what each change of a tuned form is worth, by solving the same graphs on SCIP with it taken back."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from benchmarks.paired import CAP, benchmark_graphs, proved, time_ratios
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.steering import FREE, Node
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import solve

VERTICES = 100
Change = Callable[[Any], None]


def _unchanged(model: Any) -> None:
    pass


def _no_rows(model: Any) -> None:
    model.steering.rows = lambda *_: []


def _arbitrary_branching(model: Any) -> None:
    """Makes the model branch in a fixed random order.

    The variables that are binary in the published form come first, and then the others.
    """
    order = np.random.RandomState(0).permutation(len(model.steering.watched))
    order = order[np.argsort(order < len(model.costs), kind="stable")]
    model.steering.branch = lambda node, _: (int(order[node[order] == FREE][0]), 0)


def _no_fixing(model: Any) -> None:
    """Makes each child of a node fix only the variable that was branched on."""

    def children(node: Node, cutoff: float) -> list[Node]:
        variable, first = model.steering.branch(node, cutoff)
        is_chosen = np.arange(len(node)) == variable
        return [np.where(is_chosen, value, node).astype(np.int8) for value in (first, 1 - first)]

    model.steering.children = children


def _cold_start(model: Any) -> None:
    """Makes the search start from the cut that removes every label."""
    start = model.start
    calls = count()

    def cold_start(labels: np.ndarray, side: np.ndarray) -> Any:
        # Only the first solution that is asked for is the start.
        if next(calls) == 0:
            labels = np.ones_like(labels)
        return start(labels, side)

    model.start = cold_start


CHANGES: dict[str, tuple[Change, dict[str, int]]] = {
    "constraints at fractional points": (_no_rows, {}),
    "the branching rule": (_arbitrary_branching, {}),
    "fixing without an LP": (_no_fixing, {}),
    "the warm start": (_cold_start, {}),
    "depth first": (_unchanged, {"nodeselection/dfs/stdpriority": 0}),
}


def measure(data: Path | None) -> None:
    graphs = benchmark_graphs(data, [VERTICES])
    for name in ("part2", "p3e", "eac"):
        tuned = []
        without: dict[str, list[Result]] = {what: [] for what in CHANGES}
        # A graph's runs follow each other, so that a slow spell of the machine does not fall on one form.
        for graph in graphs:
            tuned.append(_solve(graph, name, _unchanged, {}))
            for what, (change, parameters) in CHANGES.items():
                without[what].append(_solve(graph, name, change, parameters))
        print(f"{name}, tuned: {proved(tuned)} of {len(tuned)} solved, in {sum(run.seconds for run in tuned):.1f} s")
        for what, runs in without.items():
            ratio = geometric_mean(time_ratios(runs, tuned))
            print(f"  without {what}: {ratio:.1f}× the time in geometric mean; {proved(runs)} of {len(runs)} solved")


def _solve(graph: LabeledGraph, name: str, change: Change, parameters: dict[str, int]) -> Result:
    built_in = METHODS[name]
    assert isinstance(built_in, Formulation)

    def formulation(graph: LabeledGraph) -> Model:
        model = built_in.model(graph, {"tuned": True})
        change(model)
        return model

    return solve(graph, Variant(name, custom=Formulation(formulation)), "scip", CAP, parameters=parameters)
