"""Our figures against the paper's. Where they agree, a point lies on the diagonal."""

from collections.abc import Sequence
from typing import NamedTuple

from mlgcp.dashboard.figures.style import Plot, diagonal, literal, new_figure


class Point(NamedTuple):
    theirs: float
    ours: float
    about: str
    """What hovering shows."""


class Points(NamedTuple):
    title: str
    colour: str
    symbol: str
    points: Sequence[Point]


def on_a_diagonal(kinds: Sequence[Points], theirs: str, ours: str) -> Plot:
    """Returns the points on equal axes, whose titles are `theirs` and `ours`."""
    highest = max(max(point.theirs, point.ours) for kind in kinds for point in kind.points)
    span = [-0.03 * highest, 1.05 * highest]
    traces = [diagonal(span)]
    for kind in kinds:
        marks = {
            "x": [point.theirs for point in kind.points],
            "y": [point.ours for point in kind.points],
            "hovertext": [literal(point.about) for point in kind.points],
            "hovertemplate": "%{hovertext}<br>The paper: %{x:.1f}<br>Here: %{y:.1f}",
            "name": literal(kind.title),
            "mode": "markers",
            "marker": {"color": kind.colour, "symbol": kind.symbol, "size": 9, "opacity": 0.8},
        }
        traces.append(marks)
    xaxis = {"title": {"text": theirs}, "range": span, "zeroline": False}
    yaxis = {"title": {"text": ours}, "range": span}
    return new_figure(traces, 400, xaxis=xaxis, yaxis=yaxis)
