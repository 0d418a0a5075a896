"""Each page is a function from a selection to blocks."""

from collections.abc import Callable

from mlgcp.analysis.paper.reproduction import as_published
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Command, with_conditions
from mlgcp.dashboard.content.notes.commands import missing_commands
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.notes.notices import not_here, nothing_to_show, warnings
from mlgcp.dashboard.content.pages.compare import compare
from mlgcp.dashboard.content.pages.experiments import experiments
from mlgcp.dashboard.content.pages.instance import instance
from mlgcp.dashboard.content.pages.methods import methods
from mlgcp.dashboard.content.pages.overview import overview
from mlgcp.dashboard.content.pages.paper import paper
from mlgcp.dashboard.content.pages.tables import tables_page
from mlgcp.places import experiments_command

CONTENT: dict[str, Callable[[Selection], list[Block]]] = {
    "overview": overview,
    "paper": paper,
    "tables": tables_page,
    "compare": compare,
    "instance": instance,
    "experiments": experiments,
    "methods": methods,
}


def shown_on(page: str, selection: Selection) -> Selection:
    """Returns the runs that a page rests on. The Paper page has the published forms, whichever methods are chosen."""
    return as_published(selection) if page == "paper" else selection


def page_blocks(selection: Selection, page: str) -> list[Block]:
    """Returns all that a page shows: the warnings, its content, and the commands that make its missing runs."""
    blocks = page_content(selection, page)
    if not _needs_runs(selection, page):
        return blocks
    if selection.catalog.runs.empty:
        command = experiments_command()
        blocks.append(Command("To get your first results, run:", text=command, public_text=command))
    elif selection.view.until is None and len(selection.catalog.own_plans):
        blocks += missing_commands(selection.catalog, selection.view.suite)
    return blocks


def page_content(selection: Selection, page: str) -> list[Block]:
    """Returns a page's warnings and its content."""
    if page == "methods":
        return methods(selection)
    if selection.filters.is_not_here and page != "experiments":
        return [not_here(selection)]
    selection = shown_on(page, selection)
    if selection.runs.empty and _needs_runs(selection, page):
        return [*warnings(selection), nothing_to_show(selection)]
    content = CONTENT[page](selection)
    if page != "experiments":  # That page is about every suite.
        content = with_conditions(content, export_conditions(selection))
    return [*warnings(selection), *content]


def _needs_runs(selection: Selection, page: str) -> bool:
    shows_one_instance = page == "instance" and bool(selection.view.instance)
    return page not in ("paper", "experiments", "methods") and not shows_one_instance
