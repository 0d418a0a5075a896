"""`mlgcp cuts`, `worst` and `exposure`."""

import inspect
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.text import Text

from mlgcp.cli import network
from mlgcp.cli.common import TimeLimit, at_home, notes, printable, say, writing_to
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.risks.questions import Answer

_MOST_ROWS = 30


def _cost(text: str) -> Decimal:
    """Returns the cost as it was typed, with the digits that a float would lose."""
    try:
        return Decimal(text)
    except InvalidOperation:
        raise typer.BadParameter(f"{text!r} is not a number") from None


def _ask(
    question: Callable[..., "Answer"],
    asked: dict[str, Any],
    file: Annotated[Path, typer.Argument(callback=at_home, help="A network, as for `mlgcp solve`.")],
    time_limit: TimeLimit = None,
    sites: network.Sites = None,
    protect: network.Protect = None,
    failed: network.Failed = None,
    min_lost: network.MinLost = 1,
    source: network.Source = None,
    target: network.Target = None,
    index: network.Index = None,
    columns: network.Columns = None,
    label_attr: network.LabelAttr = None,
    unlabelled: network.Unlabelled = None,
    split: network.Split = None,
    largest_component: network.Largest = False,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object.")] = False,
    csv: Annotated[
        Path | None, typer.Option(callback=at_home, metavar="OUT.csv", help="Write every row here too.")
    ] = None,
) -> None:
    from mlgcp.dashboard.content.blocks import listed
    from mlgcp.dashboard.output.table_formats import as_csv, as_text
    from mlgcp.graphs.costs import json_with_costs
    from mlgcp.graphs.formats import pick_graph, read_graphs
    from mlgcp.risks import wording
    from mlgcp.risks.questions import INTERRUPTED
    from mlgcp.risks.scenario import Scenario
    from mlgcp.solvers.results.wording import what_was_read

    if csv and csv.resolve() == file.resolve():
        raise InputError(f"{csv} is the network; name another file to write")
    graph = pick_graph(read_graphs(file, columns, label_attr, unlabelled, split), index)
    graph = (graph.largest_component() if largest_component else graph).between(source, target)
    scenario = Scenario.of(graph, sites or (), protect or (), failed or (), min_lost)
    say(what_was_read(graph))
    with notes.status("Searching") as status:
        answer = question(
            scenario, time_limit=time_limit, progress=lambda text: status.update(Text(f"Searching, {text}"))
        )
    if csv:
        with writing_to(csv) as draft:
            draft.write_text(as_csv(listed(*wording.as_listing(answer, None))), "utf-8-sig")
    title, titles, rows = wording.as_listing(answer)
    more = f"And {len(rows) - _MOST_ROWS:,} more; --csv or --json has them all." * (len(rows) > _MOST_ROWS)
    table = (
        as_text(listed(title, titles, rows[:_MOST_ROWS], more)) if rows else "Nothing is cut off within that cost.\n"
    )
    if as_json:
        print(json_with_costs(wording.as_record(answer) | {"question": scenario.conditions | asked}))
    else:
        print("\n".join(map(printable, [*table.splitlines() * bool(rows or not answer.notes), *answer.notes])))
    if INTERRUPTED in answer.notes:
        raise typer.Exit(130)


def _command(own: Callable[..., Callable[..., "Answer"]]) -> Callable[..., None]:
    """A command with `own`'s one option and all of `_ask`'s. Typer reads them from its signature."""
    [option], (_, _, file, *shared) = (inspect.signature(function).parameters.values() for function in (own, _ask))

    def command(**arguments: Any) -> None:
        value = arguments.pop(option.name)
        _ask(own(value), {option.name: value}, **arguments)

    parameters = [file, option, *shared]
    command.__name__, command.__doc__ = own.__name__, own.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return command


@_command
def cuts(
    max_cost: Annotated[
        Decimal | None, typer.Option(parser=_cost, metavar="K", help="Default: the cheapest cut's.")
    ] = None,
) -> Callable[..., "Answer"]:
    """List every minimal cut up to a cost, cheapest first and then by most lost."""
    from mlgcp.risks.questions import all_cuts

    return lambda scenario, **how: all_cuts(scenario, max_cost, **how)


@_command
def worst(
    budget: Annotated[Decimal, typer.Option(parser=_cost, metavar="K", help="The most that may fail.")],
) -> Callable[..., "Answer"]:
    """Find the failures that lose most sites, for each cost up to a budget."""
    from mlgcp.risks.questions import worst_case

    return lambda scenario, **how: worst_case(scenario, budget, **how)


@_command
def exposure(
    hub: Annotated[str, typer.Option(metavar="V", help="The vertex that the sites must reach.")],
) -> Callable[..., "Answer"]:
    """Find the cheapest failure that parts each site from a hub."""
    from mlgcp.risks.questions import exposure_of_sites

    return lambda scenario, **how: exposure_of_sites(scenario, hub, **how)
