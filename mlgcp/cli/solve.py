"""`mlgcp solve`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from graphs.errors import InputError, listing
from mlgcp.cli.common import TimeLimit, at_home, printable, say

if TYPE_CHECKING:
    from graphs.graph import LabeledGraph
    from solvers.result import Result


def solve(
    files: Annotated[
        list[Path],
        typer.Argument(callback=at_home, metavar="FILE...", help="Edge lists, GraphML, GML, JSON, matrices."),
    ],
    method: Annotated[str, typer.Option(metavar="M", help="auto, or one that `mlgcp doctor` lists.")] = "auto",
    engine: Annotated[str, typer.Option(metavar="E", help="auto, cplex or scip.")] = "auto",
    time_limit: TimeLimit = None,
    index: Annotated[int | None, typer.Option(metavar="K", help="Only this graph of a matrix file, from 0.")] = None,
    source: Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the target.")] = None,
    target: Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the source.")] = None,
    columns: Annotated[
        str | None, typer.Option(metavar="U,V,LABEL", help="Header names or positions from 1; a fourth is the cost.")
    ] = None,
    label_attr: Annotated[str | None, typer.Option(metavar="NAME", help="The edge attribute with the label.")] = None,
    largest_component: Annotated[bool, typer.Option("--largest-component", help="Leave out the others.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="One line of JSON for each graph.")] = False,
) -> None:
    """Find the cheapest labels whose removal disconnects each graph."""
    from graphs.formats import pick_graph, read_graphs
    from solvers import solve as solving
    from solvers.answer import as_record, what_was_read
    from solvers.methods import Variant

    variant = Variant.parse(method)
    solving.check_time_limit(time_limit)
    graphs = []
    for file in files:
        found = read_graphs(file, columns, label_attr)
        try:
            for graph in found if index is None else [pick_graph(found, index)]:
                graphs.append((graph.largest_component() if largest_component else graph).between(source, target))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    if engine == "auto" and variant.method.formulation:
        engine = solving.auto_engine((graph, variant) for graph in graphs)

    refused = False
    for graph in graphs:
        say(what_was_read(graph))
        result = solving.solve(graph, variant, engine, time_limit)
        print(json.dumps(as_record(graph, result)) if as_json else _described(graph, result), flush=True)
        if result.objective == 0 and not result.labels and not graph.terminals:
            say("Add --largest-component to solve the largest of its components alone.")
        if result.status == "interrupted":
            raise typer.Exit(130)
        refused |= result.status == "too_large"
    if refused:
        raise typer.Exit(1)


def _described(graph: "LabeledGraph", result: "Result") -> str:
    from solvers.answer import headline, vertices_text

    lines = [f"{graph.name}: {headline(graph, result)}"]
    if result.labels:
        lines.append(f"  Remove:  {listing(result.labels, len(result.labels))}")
        lines.append(f"  Cut off: {vertices_text(result.cut_off, graph.n)}")
    engine = "" if result.engine == "native" else f" on {result.engine}"
    lines.append(f"  Method:  {result.method}{engine}, {result.seconds:.3g} s")
    return "\n".join(map(printable, lines))
