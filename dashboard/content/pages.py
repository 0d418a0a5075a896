"""Each page as a function from a selection to blocks."""

from collections.abc import Callable

from dashboard.content.blocks import Block
from dashboard.content.compare import compare
from dashboard.content.experiments import experiments
from dashboard.content.instance import instance
from dashboard.content.methods import methods
from dashboard.content.notices import nothing_to_show, warnings
from dashboard.content.overview import overview
from dashboard.content.tables import tables
from dashboard.data.selection import Selection

CONTENT: dict[str, Callable[[Selection], list[Block]]] = {
    "overview": overview,
    "tables": tables,
    "compare": compare,
    "instance": instance,
    "experiments": experiments,
    "methods": methods,
}


def page_blocks(selection: Selection, page: str) -> list[Block]:
    if page == "methods":
        return methods(selection)
    needs_runs = page != "experiments" and not (page == "instance" and selection.view.instance)
    content = [nothing_to_show(selection)] if needs_runs and selection.runs.empty else CONTENT[page](selection)
    return [*warnings(selection), *content]
