"""`mlgcp solve`."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mlgcp.cli.common import Database, TimeLimit, at_home, printable, say
from mlgcp.cli.network import SiteOptions
from mlgcp.db.location import DEFAULT_DATABASE, existing_database
from mlgcp.graphs.errors import InputError
from mlgcp.text import listing

if TYPE_CHECKING:
    from mlgcp.graphs.graph import LabeledGraph
    from mlgcp.risks.scenario import Scenario
    from mlgcp.solvers.results.result import Result


def solve(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            callback=at_home,
            metavar="FILE...",
            help="Network files, such as edge lists, GraphML, GML, JSON or matrices.",
        ),
    ] = None,
    *,
    method: Annotated[
        str, typer.Option(metavar="M", help="A method that `mlgcp doctor` lists. auto means contract.")
    ] = "auto",
    engine: Annotated[str, typer.Option(metavar="E", help="The MIP solver: auto, cplex or scip.")] = "auto",
    time_limit: TimeLimit = None,
    network: SiteOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON for each graph.")] = False,
    log: Annotated[bool, typer.Option("--log", help="Write the engine's own log to stderr.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--parameter", metavar="NAME=VALUE", help="A CPLEX or SCIP parameter. Can be repeated."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The method's random seed.")] = 0,
    stored: Annotated[
        str | None, typer.Option(metavar="HASH", help="Solve this graph from the database instead of a file.")
    ] = None,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Find the cheapest labels whose removal disconnects a graph."""
    from mlgcp.graphs.formats import pick_graph
    from mlgcp.risks.questions import cheapest
    from mlgcp.solvers import solve as solving
    from mlgcp.solvers.methods import Variant
    from mlgcp.solvers.results.wording import what_was_read

    variant = Variant.parse(method)
    solving.check_time_limit(time_limit)
    parameters = dict(_parameter(setting) for setting in settings or ())
    if not files and not stored:
        raise InputError("name a file to solve")
    found = [(str(file), network.read(file)) for file in files or ()]
    if stored:
        found.append((stored, [_stored_graph(database, stored)]))
    asked = []
    for file, graphs in found:
        try:
            if network.index is not None:
                graphs = [pick_graph(graphs, network.index)]
            for graph in map(network.narrowed, graphs):
                asked.append((graph, network.scenario(graph)))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    if engine == "auto" and variant.method.needs_engine and not parameters:
        engine = solving.auto_engine((scenario.graph, variant) for _, scenario in asked)

    refused = False
    for as_read, scenario in asked:
        say(what_was_read(as_read))
        result = cheapest(scenario, variant, engine, time_limit, seed, parameters, log)
        _print_result(scenario, result, as_json)
        if result.status == "interrupted":
            raise typer.Exit(130)
        if result.status == "too_large":
            refused = True
    if refused:
        raise typer.Exit(1)


def _parameter(setting: str) -> tuple[str, bool | int | float | str]:
    """Returns the name and the value in a text such as `mip.strategy.probe=3`."""
    name, equals_sign, text = setting.partition("=")
    if not equals_sign or not name.strip():
        raise InputError(f"--parameter takes NAME=VALUE, not {setting!r}")
    text = text.strip()
    if text.lower() in ("true", "false"):
        return name.strip(), text.lower() == "true"
    for number in (int, float):
        with suppress(ValueError):
            return name.strip(), number(text)
    return name.strip(), text


def _stored_graph(database: Path, digest: str) -> "LabeledGraph":
    from mlgcp.db.instances import load_graph

    graph = load_graph(existing_database(database), digest)
    if graph is None:
        raise InputError(f"{database} has no graph with the hash {digest}; `mlgcp attach` adds one from its file")
    return graph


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
    lines += [f"  Note:    {note}" for note in result.notes]
    if result.labels:
        lines.append(f"  Remove:  {listing(result.labels, len(result.labels))}")
        lines.append(f"  Cut off: {vertices_text(result.cut_off, graph.n)}")
    engine = "" if result.engine == "native" else f" on {result.engine}"
    remark = f" ({result.message})" if result.message and result.status != "too_large" else ""
    lines.append(f"  Method:  {result.method}{engine}, {result.seconds:.3g} s{remark}")
    if result.labels:
        lines.append("  Other cuts of this cost may cut off more: see `mlgcp cuts` and `mlgcp worst`.")
    return "\n".join(map(printable, lines))
