"""`mlgcp cuts`, `worst` and `exposure`. Each has one option of its own, and the other options are the same."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.text import Text

from mlgcp.cli import network
from mlgcp.cli.common import TimeLimit, at_home, notes, printable, say, writing_to
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.graphs.graph import LabeledGraph
    from mlgcp.risks.answers import Answer

_MOST_ROWS = 30


def _cost(text: str) -> Decimal:
    """Returns the cost as it was typed, with the digits that a float would lose."""
    try:
        return Decimal(text)
    except InvalidOperation:
        raise typer.BadParameter(f"{text!r} is not a number") from None


NetworkFile = Annotated[Path, typer.Argument(callback=at_home, help="A network, as for `mlgcp solve`.")]
MaxCost = Annotated[Decimal | None, typer.Option(parser=_cost, metavar="K", help="Default: the cheapest cut's.")]
Budget = Annotated[Decimal, typer.Option(parser=_cost, metavar="K", help="The most that may fail.")]
Hub = Annotated[str, typer.Option(metavar="V", help="The vertex that the sites must reach.")]
AsJson = Annotated[bool, typer.Option("--json", help="One JSON object.")]
CsvFile = Annotated[Path | None, typer.Option(callback=at_home, metavar="OUT.csv", help="Write every row here too.")]


def cuts(
    file: NetworkFile,
    max_cost: MaxCost = None,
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
    as_json: AsJson = False,
    csv: CsvFile = None,
) -> None:
    """List every minimal cut up to a cost, cheapest first and then by most lost."""
    from mlgcp.risks.questions import all_cuts

    _refuse_to_overwrite(file, csv)
    graph = _read_network(file, index=index, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
    graph = network.narrowed(graph, largest_component=largest_component, source=source, target=target)
    scenario = network.scenario(graph, sites=sites, protect=protect, failed=failed, min_lost=min_lost)
    with _searching(graph) as progress:
        answer = all_cuts(scenario, max_cost, time_limit=time_limit, progress=progress)
    _report(answer, question=scenario.conditions | {"max_cost": max_cost}, as_json=as_json, csv=csv)


def worst(
    file: NetworkFile,
    budget: Budget,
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
    as_json: AsJson = False,
    csv: CsvFile = None,
) -> None:
    """Find the failures that lose most sites, for each cost up to a budget."""
    from mlgcp.risks.questions import worst_case

    _refuse_to_overwrite(file, csv)
    graph = _read_network(file, index=index, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
    graph = network.narrowed(graph, largest_component=largest_component, source=source, target=target)
    scenario = network.scenario(graph, sites=sites, protect=protect, failed=failed, min_lost=min_lost)
    with _searching(graph) as progress:
        answer = worst_case(scenario, budget, time_limit=time_limit, progress=progress)
    _report(answer, question=scenario.conditions | {"budget": budget}, as_json=as_json, csv=csv)


def exposure(
    file: NetworkFile,
    hub: Hub,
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
    as_json: AsJson = False,
    csv: CsvFile = None,
) -> None:
    """Find the cheapest failure that parts each site from a hub."""
    from mlgcp.risks.exposure import exposure_of_sites

    _refuse_to_overwrite(file, csv)
    graph = _read_network(file, index=index, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
    graph = network.narrowed(graph, largest_component=largest_component, source=source, target=target)
    scenario = network.scenario(graph, sites=sites, protect=protect, failed=failed, min_lost=min_lost)
    with _searching(graph) as progress:
        answer = exposure_of_sites(scenario, hub, time_limit=time_limit, progress=progress)
    _report(answer, question=scenario.conditions | {"hub": hub}, as_json=as_json, csv=csv)


def _refuse_to_overwrite(file: Path, csv: Path | None) -> None:
    if csv and csv.resolve() == file.resolve():
        raise InputError(f"{csv} is the network; name another file to write")


def _read_network(
    file: Path,
    index: int | None,
    columns: str | None,
    label_attr: str | None,
    unlabelled: str | None,
    split: str | None,
) -> "LabeledGraph":
    from mlgcp.graphs.formats import pick_graph, read_graphs

    graphs = read_graphs(file, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
    return pick_graph(graphs, index)


@contextmanager
def _searching(graph: "LabeledGraph") -> Iterator[Callable[[str], None]]:
    """Says what was read and shows a spinner. Yields the function that puts the search's progress beside it."""
    from mlgcp.solvers.results.wording import what_was_read

    say(what_was_read(graph))
    with notes.status("Searching") as status:
        yield lambda text: status.update(Text(f"Searching, {text}"))


def _report(answer: "Answer", question: dict[str, Any], as_json: bool, csv: Path | None) -> None:
    """Prints the answer, and writes it to `csv` if that is given. Exits with 130 if the search was interrupted."""
    from mlgcp.graphs.costs import json_with_costs
    from mlgcp.risks import wording

    if csv:
        _write_csv(answer, csv)
    if as_json:
        print(json_with_costs(wording.as_record(answer) | {"question": question}))
    else:
        lines = [*_table_lines(answer), *answer.notes]
        print("\n".join(map(printable, lines)))
    if answer.was_interrupted:
        raise typer.Exit(130)


def _write_csv(answer: "Answer", csv: Path) -> None:
    from mlgcp.dashboard.content.blocks import listed
    from mlgcp.dashboard.output.table_formats import as_csv
    from mlgcp.risks import wording

    title, columns, rows = wording.as_listing(answer, most_names=None)
    with writing_to(csv) as draft:
        draft.write_text(as_csv(listed(title, columns, rows)), "utf-8-sig")


def _table_lines(answer: "Answer") -> list[str]:
    """Returns the answer's first rows as the lines of a table. An incomplete answer without rows has none."""
    from mlgcp.dashboard.content.blocks import listed
    from mlgcp.dashboard.output.table_formats import as_text
    from mlgcp.risks import wording

    title, columns, rows = wording.as_listing(answer)
    if not rows:
        return ["Nothing is cut off within that cost."] if answer.complete else []
    footnote = ""
    if len(rows) > _MOST_ROWS:
        footnote = f"And {len(rows) - _MOST_ROWS:,} more; --csv or --json has them all."
    table = listed(title, columns, rows[:_MOST_ROWS], footnote)
    return as_text(table).splitlines()
