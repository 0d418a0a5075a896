"""What all charts share."""

import math
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from mlgcp.dashboard.data.series import Series

GUIDE = "#8a8a8a"
"""Readable on light and dark backgrounds."""

CONFIG = {"displaylogo": False, "showSendToCloud": False, "responsive": True, "displayModeBar": False}


def literal(text: object) -> str:
    """Plotly reads tags, entities, `%{…}` and `$…$` in text; this makes it show them as typed."""
    return escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def new_figure(traces: list[Any], height: int = 380, **layout: Any) -> go.Figure:
    defaults = {
        "template": "none",
        "height": height,
        "margin": {"l": 60, "r": 15, "t": 35, "b": 50},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "uirevision": "kept",
    }
    return go.Figure(traces, defaults | layout)


def line_style(series: Series) -> dict[str, Any]:
    return {"name": literal(series.title), "line": {"color": series.colour, "dash": series.dash, "width": 2.5}}


def log_axis(title: str, values: ArrayLike) -> dict[str, Any]:
    """Ticks are written out in full, at powers of ten, and at 2 and 5 as well over a short range."""
    numbers = np.asarray(values, float)
    numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
    low, high = (math.log10(numbers.min()), math.log10(numbers.max())) if len(numbers) else (0, 1)
    multiples = [1] if high - low > 2.5 else [1, 2, 5] if high - low > 0.8 else [1, 1.5, 2, 3, 5, 7]
    ticks = [m * 10.0**power for power in range(math.floor(low) - 1, math.ceil(high) + 1) for m in multiples]
    margin = max(0.04 * (high - low), 0.02 if high - low > 0.2 else 0.15)
    return {
        "title": {"text": title},
        "type": "log",
        "range": [low - margin, high + margin],
        "tickvals": ticks,
        "ticktext": [f"{tick:,.10f}".rstrip("0").rstrip(".") for tick in ticks],
        "showgrid": True,
    }


def panels(count: int, columns: int, gap: float = 0.06) -> list[list[float]]:
    """The horizontal extent of each of `count` panels, `columns` to a row."""
    width = (1 - gap * (columns - 1)) / columns
    return [[(i % columns) * (width + gap), min(1, (i % columns) * (width + gap) + width)] for i in range(count)]
