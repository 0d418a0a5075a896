"""Plots each run's bounds over time."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mlgcp.dashboard.data.series import Series
from mlgcp.dashboard.data.stats import SHORTEST
from mlgcp.dashboard.figures.style import line_style, log_axis, new_figure
from mlgcp.db.schema import Row


def bounds_over_time(runs: Sequence[tuple[Series, Row]]) -> go.Figure:
    """Plots the best cut from above and the lower bound from below. A dot ends a proof, and a cross a time-out."""
    traces = []
    times = []
    for position, (series, run) in enumerate(runs):
        if not run["trace"]:
            continue
        seconds = [max(point["seconds"], SHORTEST) for point in run["trace"]]
        times += seconds
        end = {
            "size": [0] * (len(seconds) - 1) + [11],
            "symbol": "circle" if run["status"] == "optimal" else "x",
            "opacity": 1,
        }
        for bound, name, width in (("lower", "lower bound", 2.5), ("upper", "best cut", 1.2)):
            trace = go.Scatter(
                x=seconds,
                y=[point[bound] for point in run["trace"]],
                mode="lines+markers",
                marker=end,
                legendgroup=str(position),
                showlegend=bound == "lower",
                hovertemplate=f"{name} %{{y:.6~g}} at %{{x:.3g}} s",
                **line_style(series),
            )
            traces.append(trace.update(line={"shape": "hv", "width": width}))
    return new_figure(
        traces, xaxis=log_axis("Time (s)", times), yaxis={"title": {"text": "Cost"}, "rangemode": "tozero"}
    )
