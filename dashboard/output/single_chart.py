"""One chart of the dashboard on its own, as a figure for a notebook or a paper."""

import plotly.graph_objects as go

from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Chart, Table, Text, flattened
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.figures.style import literal, new_figure
from mlgcp.graphs.errors import InputError, one_of

_ROW_HEIGHT = 24


def single_chart(selection: Selection, key: str) -> go.Figure:
    """Returns the chart with this key. Raises `InputError` if the selected runs do not give it."""
    entry = CHARTS[one_of("chart", key, CHARTS)]
    if not entry.needs.is_met(selection):
        causes = [*selection.filters.lacking, "No stored run matches."] if selection.runs.empty else []
        raise InputError(" ".join([*causes, f"The chart {key} needs {entry.needs.text}."]))
    blocks = entry.blocks(selection)
    first = next((block for block in flattened(blocks) if isinstance(block, Chart | Table)), None)
    if first is None:
        reasons = [block.text for block in blocks if isinstance(block, Text)]
        raise InputError(" ".join([f"the selected runs do not give the chart {key}.", *reasons]))
    if isinstance(first, Table):
        return on_white(_table_figure(first))
    if sum(isinstance(block, Chart) for block in blocks) > 1:
        # The dashboard has this chart once for each engine, so the title must say which this one is.
        first.figure.update_layout(title={"text": first.title, "y": 0.99, "yanchor": "top"}, margin_t=60)
    return on_white(first.figure)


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
