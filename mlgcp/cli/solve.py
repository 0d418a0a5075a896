"""`mlgcp solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mlgcp.cli import network
from mlgcp.cli.common import TimeLimit, at_home, printable, say
from mlgcp.graphs.errors import InputError, listing

if TYPE_CHECKING:
    from mlgcp.risks.scenario import Scenario
    from mlgcp.solvers.results.result import Result


def solve(
    files: Annotated[
        list[Path],
        typer.Argument(callback=at_home, metavar="FILE...", help="Edge lists, GraphML, GML, JSON, matrices."),
    ],
    method: Annotated[str, typer.Option(metavar="M", help="auto, or one that `mlgcp doctor` lists.")] = "auto",
    engine: Annotated[str, typer.Option(metavar="E", help="auto, cplex or scip.")] = "auto",
    time_limit: TimeLimit = None,
    index: network.Index = None,
    source: network.Source = None,
    target: network.Target = None,
    columns: network.Columns = None,
    label_attr: network.LabelAttr = None,
    unlabelled: network.Unlabelled = None,
    split: network.Split = None,
    largest_component: network.Largest = False,
    sites: network.Sites = None,
    protect: network.Protect = None,
    failed: network.Failed = None,
    min_lost: network.MinLost = 1,
    as_json: Annotated[bool, typer.Option("--json", help="One line of JSON for each graph.")] = False,
) -> None:
    """Find the cheapest labels whose removal disconnects each graph."""
    from mlgcp.graphs.costs import json_with_costs
    from mlgcp.graphs.formats import pick_graph, read_graphs
    from mlgcp.risks.questions import cheapest
    from mlgcp.risks.scenario import Scenario
    from mlgcp.solvers import solve as solving
    from mlgcp.solvers.methods import Variant
    from mlgcp.solvers.results.wording import as_record, what_was_read

    variant = Variant.parse(method)
    solving.check_time_limit(time_limit)
    asked = []
    for file in files:
        found = read_graphs(file, columns, label_attr, unlabelled, split)
        try:
            for graph in found if index is None else [pick_graph(found, index)]:
                graph = (graph.largest_component() if largest_component else graph).between(source, target)
                asked.append((graph, Scenario.of(graph, sites or (), protect or (), failed or (), min_lost)))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    if engine == "auto" and variant.method.formulation:
        engine = solving.auto_engine((scenario.graph, variant) for _, scenario in asked)

    refused = False
    for as_read, scenario in asked:
        say(what_was_read(as_read))
        graph, result = scenario.graph, cheapest(scenario, variant, engine, time_limit)
        if as_json:
            print(json_with_costs(as_record(graph, result) | scenario.conditions), flush=True)
        else:
            print(_described(scenario, result), flush=True)
        if result.objective == 0 and not result.labels and not scenario.conditions:
            say("Add --largest-component to solve the largest of its components alone.")
        if result.status == "interrupted":
            raise typer.Exit(130)
        refused |= result.status == "too_large"
    if refused:
        raise typer.Exit(1)


def _described(scenario: "Scenario", result: "Result") -> str:
    from mlgcp.solvers.results.wording import headline, vertices_text

    graph = scenario.graph
    lines = [f"{graph.name}: {headline(graph, result, scenario.goal)}"]
    if scenario.conditions:
        lines.append(f"  Given:   {scenario.conditions_text}")
    if result.labels:
        lines.append(f"  Remove:  {listing(result.labels, len(result.labels))}")
        lines.append(f"  Cut off: {vertices_text(result.cut_off, graph.n)}")
    engine = "" if result.engine == "native" else f" on {result.engine}"
    remark = f" ({result.message})" if result.message and result.status != "too_large" else ""
    lines.append(f"  Method:  {result.method}{engine}, {result.seconds:.3g} s{remark}")
    if result.labels:
        lines.append("  Other cuts may cost as little, and lose more: see `mlgcp cuts` and `mlgcp worst`.")
    return "\n".join(map(printable, lines))
