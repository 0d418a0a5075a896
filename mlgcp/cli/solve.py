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
    from mlgcp.graphs.formats import pick_graph, read_graphs
    from mlgcp.risks.questions import cheapest
    from mlgcp.solvers import solve as solving
    from mlgcp.solvers.methods import Variant
    from mlgcp.solvers.results.wording import what_was_read

    variant = Variant.parse(method)
    solving.check_time_limit(time_limit)
    asked = []
    for file in files:
        graphs = read_graphs(file, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
        try:
            if index is not None:
                graphs = [pick_graph(graphs, index)]
            for graph in graphs:
                graph = network.narrowed(graph, largest_component=largest_component, source=source, target=target)
                scenario = network.scenario(graph, sites=sites, protect=protect, failed=failed, min_lost=min_lost)
                asked.append((graph, scenario))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    if engine == "auto" and variant.method.formulation:
        engine = solving.auto_engine((scenario.graph, variant) for _, scenario in asked)

    refused = False
    for as_read, scenario in asked:
        say(what_was_read(as_read))
        result = cheapest(scenario, variant, engine, time_limit)
        _print_result(scenario, result, as_json)
        if result.status == "interrupted":
            raise typer.Exit(130)
        if result.status == "too_large":
            refused = True
    if refused:
        raise typer.Exit(1)


def _print_result(scenario: "Scenario", result: "Result", as_json: bool) -> None:
    from mlgcp.graphs.costs import json_with_costs
    from mlgcp.solvers.results.wording import as_record

    if as_json:
        record = as_record(scenario.graph, result) | scenario.conditions
        print(json_with_costs(record), flush=True)
    else:
        print(_described(scenario, result), flush=True)
    is_disconnected = result.objective == 0 and not result.labels
    if is_disconnected and not scenario.conditions:
        say("Add --largest-component to solve the largest of its components alone.")


def _described(scenario: "Scenario", result: "Result") -> str:
    """Returns the result as the lines that a person reads at the terminal."""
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
