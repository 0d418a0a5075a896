"""Some forms of one model side by side: their root gaps in one panel, and the instances that they solve in another."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from mlgcp.dashboard.figures.style import Plot, axis_number, literal, new_figure


class FormBars(NamedTuple):
    title: str
    colour: str
    values: Sequence[float]
    """One for each tick of the panel. There is no bar for NaN."""


class BarPanel(NamedTuple):
    axis_title: str
    ticks: Sequence[Sequence[str]]
    """The lines of text below each cluster of bars."""
    forms: Sequence[FormBars]
    decimals: int


_DOMAINS = [[0.58, 1], [0, 0.42]]
"""The panels stand above each other, so that the chart also fits a narrow screen."""


def form_bars(upper: BarPanel, lower: BarPanel) -> Plot:
    traces = []
    axes: dict[str, Any] = {}
    for position, panel in enumerate([upper, lower]):
        number = axis_number(position)
        ticks = ["<br>".join(map(literal, lines)) for lines in panel.ticks]
        for form in panel.forms:
            values = [None if math.isnan(value) else round(value, panel.decimals) for value in form.values]
            bars = {
                "type": "bar",
                "name": literal(form.title),
                "x": ticks,
                "y": values,
                "text": ["" if value is None else f"{value:,.{panel.decimals}f}" for value in values],
                "textposition": "outside",
                "cliponaxis": False,
                "marker": {"color": form.colour},
                "legendgroup": literal(form.title),
                "showlegend": position == 0,
                "hovertemplate": "%{y}",
                "xaxis": f"x{number}",
                "yaxis": f"y{number}",
            }
            traces.append(bars)
        axes[f"xaxis{number}"] = {"type": "category", "anchor": f"y{number}"}
        axes[f"yaxis{number}"] = {
            "title": {"text": literal(panel.axis_title)},
            "domain": _DOMAINS[position],
            "anchor": f"x{number}",
            "rangemode": "tozero",
        }
    legend = {"orientation": "h", "x": 0, "y": 1.05, "yanchor": "bottom", "traceorder": "normal"}
    return new_figure(traces, 500, barmode="group", legend=legend, **axes)
