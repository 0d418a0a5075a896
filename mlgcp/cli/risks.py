"""`mlgcp cuts`, `worst` and `exposure`. Each has one option of its own, and the other options are the same."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.text import Text

from mlgcp.cli.common import TimeLimit, at_home, notes, printable, writing_to
from mlgcp.cli.network import NetworkFile, SiteOptions

if TYPE_CHECKING:
    from mlgcp.risks.answers import Answer

_MOST_ROWS = 30


def _cost(text: str) -> Decimal:
    """Returns the cost as it was typed, with the digits that a float would lose."""
    try:
        return Decimal(text)
    except InvalidOperation:
        raise typer.BadParameter(f"{text!r} is not a number") from None


MaxCost = Annotated[
    Decimal | None,
    typer.Option(parser=_cost, metavar="K", help="The highest cost to list. Default: that of the cheapest cut."),
]
Budget = Annotated[
    Decimal, typer.Option(parser=_cost, metavar="K", help="The highest total cost of the labels that fail.")
]
Hub = Annotated[str, typer.Option(metavar="V", help="The vertex that the sites must reach.")]
CsvFile = Annotated[
    Path | None, typer.Option(callback=at_home, metavar="OUT.csv", help="Also write all the results to this CSV file.")
]


@dataclass(frozen=True)
class QuestionOptions(SiteOptions):
    time_limit: TimeLimit = None
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as one JSON object.")] = False
    csv: CsvFile = None


def cuts(file: NetworkFile, *, max_cost: MaxCost = None, options: QuestionOptions) -> None:
    """List every minimal cut up to a cost. The cheapest come first, and among those the most damaging."""
    from mlgcp.risks.questions import all_cuts

    _ask(all_cuts, file, options, max_cost=max_cost)


def worst(file: NetworkFile, budget: Budget, options: QuestionOptions) -> None:
    """Find the most damaging failure for each cost up to a budget."""
    from mlgcp.risks.questions import worst_case

    _ask(worst_case, file, options, budget=budget)


def exposure(file: NetworkFile, hub: Hub, options: QuestionOptions) -> None:
    """Find the cheapest failure that separates each site from a hub."""
    from mlgcp.risks.exposure import exposure_of_sites

    _ask(exposure_of_sites, file, options, hub=hub)


def _ask(question: Callable[..., "Answer"], file: Path, options: QuestionOptions, **own_option: Any) -> None:
    """Reads the network, puts the question with a spinner that shows the search's progress, and reports the answer."""
    scenario = options.one_scenario(file, options.csv)
    with notes.status("Searching") as spinner:

        def show(text: str) -> None:
            spinner.update(Text(f"Searching, {text}"))

        answer = question(scenario, time_limit=options.time_limit, progress=show, **own_option)
    _report(answer, scenario.conditions | own_option, options.as_json, options.csv)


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
