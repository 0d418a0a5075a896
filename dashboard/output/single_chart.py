"""One chart of the dashboard on its own, as a figure for a notebook or a paper."""

import logging
from textwrap import wrap

import plotly.graph_objects as go

from mlgcp.analysis.pairs.chosen_pair import choose_pair
from mlgcp.analysis.summaries.metric_values import typed_metric
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import HEAD_TO_HEAD
from mlgcp.dashboard.content.blocks import Chart, Text, flattened, with_conditions
from mlgcp.dashboard.content.charts.registry import CHARTS
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.figures.style import Plot, literal
from mlgcp.graphs.errors import InputError, one_of
from mlgcp.text import joined

_TITLE_HEIGHT = 40
_LINE_HEIGHT = 15
_LINE_LENGTH = 110


def single_chart(selection: Selection, key: str) -> go.Figure:
    """Returns the chart with this key. Raises `InputError` if the selected runs do not give it."""
    entry = CHARTS[one_of("chart", key, CHARTS)]
    if not entry.needs.is_met(selection):
        causes = [*selection.filters.lacking, "No stored run matches."] if selection.runs.empty else []
        raise InputError(" ".join([*causes, f"The chart {key} needs {entry.needs.text}."]))
    if selection.view.metric is not None:
        selection = _with_checked_metric(selection, key)
    blocks = with_conditions(entry.blocks(selection), export_conditions(selection))
    first = next((block for block in flattened(blocks) if isinstance(block, Chart)), None)
    if first is None:
        reasons = [block.text for block in blocks if isinstance(block, Text)]
        raise InputError(" ".join([f"the selected runs do not give the chart {key}.", *reasons]))
    for block in flattened(blocks):
        if isinstance(block, Text) and block.style == "warning":
            logging.getLogger("mlgcp").warning("%s", block.text)
    return _with_title(on_white(first.plot), first)


def _with_checked_metric(selection: Selection, key: str) -> Selection:
    """Returns the selection with its metric spelled as it is stored. Raises `InputError` for an unknown one."""
    assert selection.view.metric is not None
    pairing = choose_pair(selection) if key == HEAD_TO_HEAD else None
    metric = typed_metric(selection.view.metric, pairing.selection if pairing else selection)
    if not CHARTS[key].takes_metric:
        others = joined([other for other, entry in CHARTS.items() if entry.takes_metric])
        logging.getLogger("mlgcp").warning("The chart %s takes no metric; only %s do.", key, others)
    return selection.showing(metric=metric)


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
