"""Holds the colours, layout and axes that all charts share."""

import math
from html import escape
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.palette import method_colour

GUIDE = "#8a8a8a"
"""The grey of guide lines, which is readable on light and dark backgrounds."""

_DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]

CONFIG = {"displaylogo": False, "showSendToCloud": False, "responsive": True, "displayModeBar": False}


def literal(text: object) -> str:
    """Returns text that Plotly shows as typed. Plotly would otherwise read tags, entities, `%{…}` and `$…$`."""
    return escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


class Plot(NamedTuple):
    """A figure as plotly.js takes it, so with no shorthand such as `xaxis_title`.

    A site has thousands of figures, and making Plotly's own objects of them would take a quarter of its time.
    """

    data: list[dict[str, Any]]
    layout: dict[str, Any]

    def as_figure(self, template: str = "none") -> go.Figure:
        return go.Figure(self.data, self.layout | {"template": template})


def new_figure(traces: list[dict[str, Any]], height: int = 380, **layout: Any) -> Plot:
    defaults = {
        "height": height,
        "margin": {"l": 60, "r": 15, "t": 35, "b": 50},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "uirevision": "kept",
    }
    return Plot(traces, defaults | layout)


def rounded(values: ArrayLike) -> list[float]:
    """Returns the values to the five digits that a chart can show, which keeps a page small."""
    return [float(f"{value:.5g}") for value in np.asarray(values, float).tolist()]


def axis_number(position: int) -> str:
    """Returns what follows `x` or `xaxis` in the name of a panel's axis. The first has no number."""
    return str(position + 1) if position else ""


def panel_title(text: str, x: float, y: float) -> dict[str, Any]:
    """Returns the annotation that stands above a panel."""
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
    return {"text": f"<b>{literal(text)}</b>", "showarrow": False, **place}


def line_of(series: Series) -> dict[str, Any]:
    """Returns the series' line. Its dash tells apart the series that share a colour."""
    return {"color": method_colour(series.method), "dash": _DASHES[series.repeat % len(_DASHES)], "width": 2.5}


def line_style(series: Series) -> dict[str, Any]:
    return {"name": literal(series.title), "line": line_of(series)}


def diagonal(span: list[float]) -> dict[str, Any]:
    """Returns the guide line on which both axes have the same value."""
    line = {"color": GUIDE, "width": 1}
    return {"x": span, "y": span, "mode": "lines", "line": line, "showlegend": False, "hoverinfo": "skip"}


def log_axis(title: str, values: ArrayLike) -> dict[str, Any]:
    """Returns a logarithmic axis that covers the values.

    Ticks are written out in full, at powers of ten, and in between as well over a short range.
    """
    numbers = np.asarray(values, float)
    numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
    low: float = 0
    high: float = 1
    if len(numbers):
        low, high = math.log10(numbers.min()), math.log10(numbers.max())
    decades = high - low
    ticks = []
    for power in range(math.floor(low) - 1, math.ceil(high) + 1):
        ticks += [multiple * 10.0**power for multiple in _tick_multiples(decades)]
    least_margin = 0.02 if decades > 0.2 else 0.15
    margin = max(0.04 * decades, least_margin)
    return {
        "title": {"text": title},
        "type": "log",
        "range": rounded([low - margin, high + margin]),
        "tickvals": ticks,
        "ticktext": [f"{tick:,.10f}".rstrip("0").rstrip(".") for tick in ticks],
        "showgrid": True,
    }


def _tick_multiples(decades: float) -> list[float]:
    """Returns the multiples of each power of ten that get a tick, on an axis that spans this many decades."""
    if decades > 2.5:
        return [1]
    if decades > 0.8:
        return [1, 2, 5]
    return [1, 1.5, 2, 3, 5, 7]


def panels(count: int, columns: int, gap: float = 0.06) -> list[list[float]]:
    """Returns the left and right edge of each of `count` panels, with `columns` panels to a row."""
    width = (1 - gap * (columns - 1)) / columns
    lefts = [(i % columns) * (width + gap) for i in range(count)]
    return [[left, min(1, left + width)] for left in lefts]
