"""One series' times against another's. assets/pairs.js fills the same figure with any other pair."""

from typing import Any

import numpy as np
import pandas as pd

from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.series import Series
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.dashboard.figures.style import GUIDE, Plot, diagonal, literal, log_axis, new_figure, rounded


def pairwise_scatter(first: pd.DataFrame, second: pd.DataFrame, x: Series, y: Series) -> Plot:
    """Returns the figure. The two frames have the same instances in the same order."""
    xs = first.time.clip(lower=SHORTEST).to_numpy()
    ys = second.time.clip(lower=SHORTEST).to_numpy()
    span = _span([first, second])
    proved = first.solved.to_numpy() & second.solved.to_numpy()
    about = np.column_stack([first.instance.astype(str), [literal(name) for name in first.name]])
    hover = f"%{{customdata[1]}}<br>{literal(x.title)}: %{{x:.3g}} s<br>{literal(y.title)}: %{{y:.3g}} s"
    kinds = [
        (f"{x.title} faster", proved & (xs <= ys), method_colour(x.method), "circle"),
        (f"{y.title} faster", proved & (xs > ys), method_colour(y.method), "circle"),
        ("a time-out", ~proved, GUIDE, "x"),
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


def sides(runs: pd.DataFrame, series: dict[int, Series]) -> dict[str, Any]:
    """Returns what a browser needs to draw any two of the series. A time is None where a series has no run."""
    instances = runs.drop_duplicates("unit").set_index("unit")
    about = [[digest, literal(name)] for digest, name in zip(instances.instance, instances.name, strict=True)]
    span = _span([runs])
    found = {}
    for position, own in runs.set_index("unit").groupby("series"):
        one = series[position]
        own = own.reindex(instances.index)
        found[one.name] = {
            "title": literal(one.title),
            "colour": method_colour(one.method),
            "axis": _time_axis(one, span),
            "times": rounded(own.time.clip(lower=SHORTEST)),
            "proved": own.solved.eq(True).astype(int).tolist(),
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
