"""A result as a sentence for people, and as a record for programs."""

from collections.abc import Hashable, Sequence
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from mlgcp.graphs.costs import cost_text
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.result import Result
from mlgcp.text import counted, listing


def as_record(graph: LabeledGraph, result: Result) -> dict[str, Any]:
    """Returns what `mlgcp solve --json` prints. Costs are exact `Fraction`s, for `json_with_costs` to write."""
    record = asdict(result)
    del record["metrics"], record["trace"], record["needs_licence"]
    record["lower_bound"] = Fraction(str(result.lower_bound))
    if result.objective is not None:
        cost = graph.cost_of(graph.marked(result.labels))
        record["objective"] = cost
        record["lower_bound"] = cost if result.status == "optimal" else min(record["lower_bound"], cost)
    if graph.terminals:
        record["source"], record["target"] = (graph.vertices[i] for i in graph.terminals)
    if result.objective == 0:
        sizes = graph.component_sizes()
        if len(sizes) > 1:
            record["component_sizes"] = sizes
    return record | result.metrics.as_fields()


def vertices_text(names: Sequence[Hashable], n: int) -> str:
    """Returns how many vertices these are, and their names.

    The count comes first, so that a name that is a number cannot be taken for it.
    """
    return f"{len(names):,} of {n:,} vertices, namely {listing(names, 200)}"


def what_was_read(graph: LabeledGraph) -> str:
    """Returns a sentence with the graph's summary and the reader's notes on it."""
    details = "; ".join([graph.summary, *graph.notes])
    return f"Read {graph.name}: {details}."


def headline(graph: LabeledGraph, result: Result, goal: str = "") -> str:
    """Returns the answer in a sentence or two, with none of the user's names.

    `goal` says what a cut does, where that is not simply to disconnect the graph or its terminals.
    """
    if result.status == "too_large":
        return f"Not solved: {result.message}."
    stopped = "the time limit" if result.status == "time_limit" else "the interruption"
    if result.objective is None:
        return f"No cut was found before {stopped}; every cut costs at least {result.lower_bound:.10g}."
    if not result.labels and goal:
        return f"The answer is 0: removing nothing already {goal}."
    if not result.labels:
        sizes = graph.component_sizes()
        what = "source and target are separated" if graph.terminals else "the graph is disconnected"
        return f"The answer is 0: {what} already, with {len(sizes):,} components of sizes {listing(sizes)}."

    cut = counted(len(result.labels), "label")
    if not graph.has_unit_costs:
        cost = graph.cost_of(graph.marked(result.labels))
        cut += f", costing {cost_text(cost)},"
    if not goal:
        goal = "separates source and target" if graph.terminals else "disconnects the graph"
    if result.status == "optimal":
        return f"Removing {cut} {goal}, and that is proved optimal."
    return (
        f"Removing {cut} {goal}. It was not proved optimal before {stopped}, and the optimum is at least "
        f"{result.lower_bound:.10g}."
    )
