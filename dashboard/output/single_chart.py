"""One chart of the dashboard on its own, as a figure for a notebook or a paper."""

import logging
from textwrap import wrap

import plotly.graph_objects as go

from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Chart, Text, flattened, with_conditions
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.content.conditions import export_conditions
from mlgcp.dashboard.figures.style import Plot, literal
from mlgcp.graphs.errors import InputError, one_of

_TITLE_HEIGHT = 40
_LINE_HEIGHT = 15
_LINE_LENGTH = 110


def single_chart(selection: Selection, key: str) -> go.Figure:
    """Returns the chart with this key. Raises `InputError` if the selected runs do not give it."""
    entry = CHARTS[one_of("chart", key, CHARTS)]
    if not entry.needs.is_met(selection):
        causes = [*selection.filters.lacking, "No stored run matches."] if selection.runs.empty else []
        raise InputError(" ".join([*causes, f"The chart {key} needs {entry.needs.text}."]))
    blocks = with_conditions(entry.blocks(selection), export_conditions(selection))
    first = next((block for block in flattened(blocks) if isinstance(block, Chart)), None)
    if first is None:
        reasons = [block.text for block in blocks if isinstance(block, Text)]
        raise InputError(" ".join([f"the selected runs do not give the chart {key}.", *reasons]))
    for block in flattened(blocks):
        if isinstance(block, Text) and block.style == "warning":
            logging.getLogger("mlgcp").warning("%s", block.text)
    return _with_title(on_white(first.plot), first)


def on_white(plot: Plot) -> go.Figure:
    """Returns the figure in a theme of its own. On a page it takes the page's."""
    return plot.as_figure("plotly_white")


def _with_title(figure: go.Figure, chart: Chart) -> go.Figure:
    """Puts the title and the caption above the figure, as the dashboard does when it saves one."""
    lines = wrap(chart.caption, _LINE_LENGTH, break_on_hyphens=False)
    subtitle = {"text": "<br>".join(map(literal, lines)), "font": {"size": 11}}
    place = {"x": 0.01, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 10}}
    room = _TITLE_HEIGHT + _LINE_HEIGHT * len(lines)
    return figure.update_layout(
        title={"text": literal(chart.title), "subtitle": subtitle, **place},
        height=figure.layout.height + room,
        margin_t=figure.layout.margin.t + room,
    )
