"""One series' values against another's. assets/pairs.js fills the figure of times with any other pair."""

from typing import Any

import numpy as np
import pandas as pd

from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.summaries.stats import ended
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.palette import rival_colours
from mlgcp.dashboard.figures.scale import Scale
from mlgcp.dashboard.figures.style import GUIDE, Plot, diagonal, literal, log_axis, new_figure, rounded
from mlgcp.graphs.graph import Floats

_DRAWN = ["unit", "series", "time", "seeds", "fastest_seed", "slowest_seed"]


def time_scatter(first: pd.DataFrame, second: pd.DataFrame, x: Series, y: Series) -> Plot:
    """Returns the figure. The two frames have the same instances in the same order."""
    xs = first.time.clip(lower=SHORTEST).to_numpy()
    ys = second.time.clip(lower=SHORTEST).to_numpy()
    span = _span([first, second])
    both_ended = ended(first) & ended(second)
    x_colour, y_colour = rival_colours([x.method, y.method])
    about = _about(first)
    hover = f"%{{customdata[1]}}<br>{literal(x.title)}: %{{x:.3g}} s<br>{literal(y.title)}: %{{y:.3g}} s"
    has_errors = first.has_error.any() or second.has_error.any()
    kinds = [
        (f"{x.title} faster", both_ended & (xs <= ys), x_colour, "circle"),
        (f"{y.title} faster", both_ended & (xs > ys), y_colour, "circle"),
        ("a timeout or an error" if has_errors else "a timeout", ~both_ended, GUIDE, "x"),
    ]
    traces = [diagonal(span)]
    for name, chosen, colour, symbol in kinds:
        points = {
            "x": rounded(xs[chosen]),
            "y": rounded(ys[chosen]),
            "error_x": _seed_bars(first, chosen),
            "error_y": _seed_bars(second, chosen),
            "customdata": about[chosen].tolist(),
            "name": literal(name),
            "mode": "markers",
            "marker": {"color": colour, "symbol": symbol, "size": 8, "opacity": 0.75},
            "hovertemplate": hover,
        }
        traces.append(points)
    return new_figure(traces, 420, xaxis=_time_axis(x, span), yaxis=_time_axis(y, span))


def cut_scatter(first: pd.DataFrame, second: pd.DataFrame, x: Series, y: Series) -> Plot:
    """Returns the figure of their cuts' costs. It has no point where either found no cut."""
    values = np.array([runs.objective.to_numpy(float) for runs in (first, second)])
    span = [0, float(np.nanmax([0, *values.flat]))]
    return _scatter(first, values, [x, y], Scale({"showgrid": True}), span, what="cut", lower="cheaper")


def metric_scatter(runs: pd.DataFrame, values: Floats, x: Series, y: Series, metric: str) -> Plot:
    """Returns the figure of any metric. `values` has a row for each series, with a value for each of the `runs`."""
    scale = Scale.of(values)
    span = scale.places([values.min(), values.max()]).tolist()
    return _scatter(runs, values, [x, y], scale, span, what=metric, lower="lower")


def _scatter(
    runs: pd.DataFrame, values: Floats, series: list[Series], scale: Scale, span: list[float], what: str, lower: str
) -> Plot:
    """Returns each point in the colour of the series whose value is `lower`, and a diagonal across the span."""
    x, y = series
    xs, ys = values
    x_colour, y_colour = rival_colours([x.method, y.method])
    kinds = [
        (f"{x.title} {lower}", xs < ys, x_colour),
        (f"{y.title} {lower}", xs > ys, y_colour),
        ("equal", xs == ys, GUIDE),
    ]
    about = _about(runs)
    hover = f"%{{customdata[1]}}<br>{literal(x.title)}: %{{customdata[2]}}<br>{literal(y.title)}: %{{customdata[3]}}"
    traces = [diagonal(span)]
    for name, chosen, colour in kinds:
        instances = zip(about[chosen].tolist(), values[:, chosen].T.tolist(), strict=True)
        points = {
            "x": scale.places(xs[chosen]).tolist(),
            "y": scale.places(ys[chosen]).tolist(),
            "customdata": [[*instance, *pair] for instance, pair in instances],
            "name": literal(name),
            "mode": "markers",
            "marker": {"color": colour, "size": 8, "opacity": 0.75},
            "hovertemplate": hover,
        }
        traces.append(points)
    xaxis, yaxis = (scale.axis | {"title": {"text": literal(f"{one.title} {what}")}} for one in series)
    return new_figure(traces, 420, xaxis=xaxis, yaxis=yaxis)


def _about(runs: pd.DataFrame) -> np.ndarray:
    """Returns each instance's hash and name, which a click and a hover need."""
    return np.column_stack([runs.instance.astype(str), [literal(name) for name in runs.name]])


def sides(runs: pd.DataFrame, series: dict[int, Series]) -> dict[str, Any]:
    """Returns what a browser needs to draw any two of the series. A time is None where a series has no run."""
    instances = runs.drop_duplicates("unit").set_index("unit")
    about = [[digest, literal(name)] for digest, name in zip(instances.instance, instances.name, strict=True)]
    span = _span([runs])
    found = {}
    colours = dict(zip(series, rival_colours([one.method for one in series.values()]), strict=True))
    for position, own in runs[_DRAWN].assign(ended=ended(runs)).set_index("unit").groupby("series"):
        one = series[position]
        own = own.reindex(instances.index)
        found[one.name] = {
            "title": literal(one.title),
            "colour": colours[position],
            "axis": _time_axis(one, span),
            "times": rounded(own.time.clip(lower=SHORTEST)),
            "ended": own.ended.eq(True).astype(int).tolist(),
            "bars": _seed_bars(own, np.ones(len(own), bool)),
        }
    return {"instances": about, "span": span, "series": found}


def _span(frames: list[pd.DataFrame]) -> list[float]:
    fastest = min(runs.fastest_seed.min() for runs in frames)
    slowest = max(runs.slowest_seed.max() for runs in frames)
    return [max(fastest, SHORTEST), max(slowest, SHORTEST)]


def _time_axis(series: Series, span: list[float]) -> dict[str, Any]:
    return log_axis(f"{literal(series.title)} time (s)", span)


def _seed_bars(runs: pd.DataFrame, chosen: np.ndarray) -> dict[str, Any]:
    if not (runs.seeds > 1).any():
        return {"visible": False}
    above = (runs.slowest_seed - runs.time).clip(lower=0)[chosen]
    below = (runs.time - runs.fastest_seed).clip(lower=0)[chosen]
    return {"array": rounded(above), "arrayminus": rounded(below), "thickness": 1, "width": 0, "color": GUIDE}
