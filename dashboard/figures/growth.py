"""A metric against size, in a small panel for each family, and for each number of vertices that is held still."""

import math
from typing import Any

from mlgcp.analysis.summaries.growth import Growth, GrowthPoint
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.scale import Scale
from mlgcp.dashboard.figures.style import (
    Plot,
    axis_number,
    line_style,
    literal,
    new_figure,
    panel_title,
    panels,
    rounded,
)

_SIZES = {"vertices": "Vertices", "labels": "Labels", "density": "Density"}
_MOST_ACROSS = 5
_MOST_TICKS = 5
_PANEL_HEIGHT = 170
_ROW_GAP = 95
_TITLE_HEIGHT = 22


def growth_panels(by_size: dict[str, list[Growth]], series: list[Series], title: str) -> Plot:
    """Returns a row of panels for each size. All panels have the same scale of the metric."""
    rows = []
    for size, found in by_size.items():
        rows += [(size, found[start : start + _MOST_ACROSS]) for start in range(0, len(found), _MOST_ACROSS)]
    every = [growth for _, row in rows for growth in row]
    values = [point.value for growth in every for points in growth.points.values() for point in points]
    scale = Scale.of(values)
    has_one_family = len({growth.family for growth in every}) == 1
    height = _TITLE_HEIGHT + len(rows) * (_PANEL_HEIGHT + _ROW_GAP) - _ROW_GAP

    traces = []
    axes = {}
    titles: list[dict[str, Any]] = []
    in_legend = set()
    for line, (size, row) in enumerate(rows):
        top = 1 - (_TITLE_HEIGHT + line * (_PANEL_HEIGHT + _ROW_GAP)) / height
        extent = [max(0, top - _PANEL_HEIGHT / height), top]
        for growth, domain in zip(row, panels(len(row), len(row), 0.03), strict=True):
            number = axis_number(len(titles))
            is_first = growth is row[0]
            yaxis = scale.axis | {"title": {"text": literal(title) if is_first else ""}}
            axes[f"yaxis{number}"] = yaxis | {"domain": extent, "anchor": f"x{number}", "showticklabels": is_first}
            axes[f"xaxis{number}"] = _size_axis(size, growth) | {"domain": domain, "anchor": f"y{number}"}
            titles.append(panel_title(_title(growth, has_one_family), sum(domain) / 2, top))
            for position, all_points in sorted(growth.points.items()):
                points = [point for point in all_points if math.isfinite(point.value)]
                if not points:
                    continue
                trace = _line(points, size, scale) | line_style(series[position])
                trace |= {"xaxis": f"x{number}", "yaxis": f"y{number}"}
                trace |= {"legendgroup": str(position), "legendrank": position, "showlegend": position not in in_legend}
                trace["mode"] = "lines+markers" if growth.is_from_recipe else "markers"
                traces.append(trace)
                in_legend.add(position)
    return new_figure(traces, height + 85, annotations=titles, **axes)


def _title(growth: Growth, has_one_family: bool) -> str:
    if growth.vertices is None:
        return "" if has_one_family else growth.family
    return f"n = {growth.vertices}" if has_one_family else f"n = {growth.vertices}, {growth.family}"


def _size_axis(size: str, growth: Growth) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": _SIZES[size], "standoff": 10}, "zeroline": False}
    if size == "vertices":
        axis["type"] = "log"
    if len(growth.sizes) <= _MOST_TICKS:
        axis["tickvals"] = growth.sizes
    return axis


def _line(points: list[GrowthPoint], size: str, scale: Scale) -> dict[str, Any]:
    """Returns one series' points. A hollow marker has timeouts behind it."""
    symbols = ["circle-open" if point.has_time_outs else "circle" for point in points]
    values = rounded([point.value for point in points])
    hover = f"{_SIZES[size]} %{{x}}: %{{customdata[2]:,.3~r}}<br>%{{customdata[0]}} of %{{customdata[1]}} solved"
    return {
        "x": [point.size for point in points],
        "y": scale.places(values).tolist(),
        "customdata": [[point.proved, point.instances, value] for point, value in zip(points, values, strict=True)],
        "hovertemplate": hover,
        "marker": {"size": 8, "symbol": symbols},
    }
