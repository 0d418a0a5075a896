"""Plots each run's bounds over time."""

from collections.abc import Sequence

from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.style import Plot, line_of, literal, log_axis, new_figure
from mlgcp.db.schema import DbRow

_BOUNDS = [("lower", "lower bound", 2.5), ("upper", "best cut", 1.2)]
"""Each bound's field, its name, and the width of its line."""


def bounds_over_time(runs: Sequence[tuple[Series, DbRow]]) -> Plot:
    """Plots the best cut from above and the lower bound from below. A dot ends a proof, and a cross a timeout."""
    traces = []
    times = []
    for position, (series, run) in enumerate(runs):
        if not run["trace"]:
            continue
        times += [max(point["seconds"], SHORTEST) for point in run["trace"]]
        for bound, name, width in _BOUNDS:
            seconds, values = _changes(run["trace"], bound)
            end = {
                "size": [0] * (len(seconds) - 1) + [11],
                "symbol": "circle" if run["status"] == "optimal" else "x",
                "opacity": 1,
            }
            trace = {
                "type": "scatter",
                "x": seconds,
                "y": values,
                "name": literal(series.title),
                "mode": "lines+markers",
                "line": line_of(series) | {"shape": "hv", "width": width},
                "marker": end,
                "legendgroup": str(position),
                "showlegend": bound == "lower",
                "hovertemplate": f"{name} %{{y:.6~g}} at %{{x:.3g}} s",
            }
            traces.append(trace)
    yaxis = {"title": {"text": "Cost"}, "rangemode": "tozero"}
    return new_figure(traces, xaxis=log_axis("Time (s)", times), yaxis=yaxis)


def _changes(trace: list[DbRow], bound: str) -> tuple[list[float], list[float | None]]:
    """Returns the times at which a bound changes or the run ends, and its values, to the digits that a chart shows."""
    seconds = []
    values: list[float | None] = []
    for position, point in enumerate(trace):
        value = None if point[bound] is None else float(f"{point[bound]:.6g}")
        if not values or value != values[-1] or position == len(trace) - 1:
            seconds.append(float(f"{max(point['seconds'], SHORTEST):.3g}"))
            values.append(value)
    return seconds, values
