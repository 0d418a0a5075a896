"""What tuning gains: a point for each model and group, with the groups from small to large."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from mlgcp.analysis.summaries.results import Group
from mlgcp.dashboard.figures.style import GUIDE, Plot, literal, log_axis, new_figure, panel_title, rounded
from mlgcp.graphs.density import density_name

_SYMBOLS = {"exact": "circle", "at least": "triangle-up", "at most": "triangle-down"}
_ABOVE_THE_TITLES = {"orientation": "h", "x": 0, "y": 1.13, "yanchor": "bottom"}


class Gain(NamedTuple):
    group: Group
    ratio: float
    certainty: str
    has_few_instances: bool
    details: Sequence[str]
    """The lines that hovering shows."""
    instance: str
    """The hash of any instance of the group, which a click leads to."""


class ModelGains(NamedTuple):
    title: str
    colour: str
    gains: Sequence[Gain]


def gain_points(models: Sequence[ModelGains]) -> Plot:
    groups = sorted({gain.group for model in models for gain in model.gains})
    place = {group: position for position, group in enumerate(groups)}
    traces = [_points(model, place) for model in models]
    # The legend would show each model with the symbol of its first point.
    traces += [_legend_entry(model) for model in models]

    has_one_family = len({group.family for group in groups}) == 1
    titles = []
    lines = [_guide(x0=0, x1=1, xref="paper", y0=1, y1=1)]
    for (family, n), same in groupby(groups, lambda group: (group.family, group.vertices)):
        places = [place[group] for group in same]
        middle = (places[0] + places[-1]) / 2
        title = panel_title(f"n = {n}", middle, 1) | {"xref": "x"}
        if not has_one_family:
            title["text"] += f"<br>{literal(family)}"
        titles.append(title)
        if places[0]:
            lines.append(_guide(x0=places[0] - 0.5, x1=places[0] - 0.5, y0=0, y1=1, yref="paper"))
    xaxis = {
        "tickvals": list(place.values()),
        "ticktext": [f"L = {group.labels}, {density_name(group.density)}" for group in groups],
        "tickangle": -90,
        "tickfont": {"size": 11},
        "range": [-1, len(groups)],
        "showgrid": False,
        "zeroline": False,
    }
    yaxis = log_axis("Speed-up from tuning", [1, *(gain.ratio for model in models for gain in model.gains)])
    room = {"margin": {"l": 60, "r": 15, "t": 65, "b": 85}, "legend": _ABOVE_THE_TITLES}
    return new_figure(traces, 420, xaxis=xaxis, yaxis=yaxis, shapes=lines, annotations=titles, **room)


def _points(model: ModelGains, place: dict[Group, int]) -> dict[str, Any]:
    symbols = [_SYMBOLS[gain.certainty] + ("-open" if gain.has_few_instances else "") for gain in model.gains]
    return {
        "x": [place[gain.group] for gain in model.gains],
        "y": rounded([gain.ratio for gain in model.gains]),
        "customdata": [[gain.instance, "<br>".join(map(literal, gain.details))] for gain in model.gains],
        "hovertemplate": "%{customdata[1]}<extra></extra>",
        "mode": "markers",
        "marker": {"color": model.colour, "symbol": symbols, "size": 9},
        "name": literal(model.title),
        "legendgroup": model.title,
        "showlegend": False,
    }


def _legend_entry(model: ModelGains) -> dict[str, Any]:
    marker = {"color": model.colour, "symbol": "square", "size": 9}
    names = {"name": literal(model.title), "legendgroup": model.title, "showlegend": True}
    return {"x": [None], "y": [None], "mode": "markers", "marker": marker, **names}


def _guide(**place: Any) -> dict[str, Any]:
    return {"type": "line", "line": {"color": GUIDE, "width": 1}, **place}
