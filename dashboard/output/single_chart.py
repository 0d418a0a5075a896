"""One chart of the dashboard on its own, as a figure for a notebook or a paper."""

from typing import NamedTuple

import plotly.graph_objects as go

from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Chart, Table, Text, flattened
from mlgcp.dashboard.content.pages import page_blocks
from mlgcp.dashboard.figures.style import literal, new_figure
from mlgcp.graphs.errors import InputError, one_of

_ROW_HEIGHT = 24


class _Place(NamedTuple):
    """Where the dashboard shows a chart."""

    page: str
    tab: str | None
    title: str
    """A part of the chart's title, which tells it from the page's other charts."""


_PLACES = {
    "winners": _Place("overview", None, "Who wins where"),
    "profile": _Place("compare", "profile", "Performance profile"),
    "time": _Place("compare", "time", "Proved over time"),
    "pair": _Place("compare", "pair", " against "),
    "root": _Place("compare", "root", "Root gaps"),
    "size": _Place("compare", "size", "against size"),
    "quality": _Place("compare", "quality", "Distance from"),
    "reached": _Place("compare", "quality", "reached over time"),
    "integral": _Place("compare", "integral", "Primal-dual integral"),
    "tuning": _Place("compare", "tuning", "What tuning gains"),
    "bounds": _Place("instance", None, "Bounds over time"),
    "cut": _Place("instance", None, "The cut of"),
}


def single_chart(selection: Selection, name: str) -> go.Figure:
    """Returns the chart with this name. Raises `InputError` if the selected runs do not give it."""
    place = _PLACES[one_of("chart", name, _PLACES)]
    if place.page == "instance" and not selection.view.instance:
        raise InputError(f"the chart {name} is of one graph; pass its hash, `graph.digest`, as `instance=`")
    if place.page != "instance" and selection.runs.empty:
        raise InputError(" ".join([*selection.filters.lacking, "No stored run matches."]))
    blocks = flattened(page_blocks(selection.showing(chart=place.tab), place.page))
    found = [block for block in blocks if isinstance(block, Chart | Table) and place.title in block.title]
    if not found:
        reasons = [block.text for block in blocks if isinstance(block, Text) and block.style in ("info", "warning")]
        raise InputError(" ".join([f"the selected runs do not give the chart {name}.", *reasons]))
    first = found[0]
    if name == "winners" and len(found) > 1:
        # The dashboard has a map for each engine, and the title must say which this one is.
        assert isinstance(first, Chart)
        first.figure.update_layout(title={"text": first.title, "y": 0.99, "yanchor": "top"}, margin_t=60)
    return on_white(first.figure if isinstance(first, Chart) else _table_figure(first))


def on_white(figure: go.Figure) -> go.Figure:
    """Returns the figure in a theme of its own. On a page it takes the page's."""
    return figure.update_layout(template="plotly_white")


def _table_figure(table: Table) -> go.Figure:
    titles = [literal(f"{column.group} {column.title}".strip()) for column in table.columns]
    cells = [
        [literal(column.text(row.cells[position]) + row.marks.get(position, "")) for row in table.rows]
        for position, column in enumerate(table.columns)
    ]
    trace = go.Table(header={"values": titles}, cells={"values": cells, "height": _ROW_HEIGHT})
    return new_figure([trace], height=180 + _ROW_HEIGHT * len(table.rows))
