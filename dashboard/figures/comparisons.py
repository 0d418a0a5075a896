"""Charts that compare the series over many instances. `runs` has one row for each instance and series."""

from typing import Any

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.summaries.stats import performance_ratios, root_gaps, steps
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.dashboard.figures.style import GUIDE, Plot, line_style, literal, log_axis, new_figure, rounded

Span = tuple[float, float]

_VIRTUAL_BEST = {"name": "Virtual best", "line": {"color": GUIDE, "dash": "dot", "width": 2.5}}


def performance_profile(runs: pd.DataFrame, series: list[Series]) -> Plot:
    ratios = performance_ratios(runs)
    span = 1, max(2.0, 1.1 * ratios[np.isfinite(ratios)].max())
    hover = "%{y:.1f}% within %{x:.3g}× of the fastest"
    scale = 100 / runs.unit.nunique()
    curves = [_curve(own, line_style(series[at]), span, scale, hover) for at, own in ratios.groupby(runs.series)]
    return new_figure(
        curves,
        xaxis=log_axis("Time relative to the fastest method (τ)", span),
        yaxis={"title": {"text": "Instances solved (%)"}, "range": [-2, 103]},
    )


def solved_over_time(runs: pd.DataFrame, series: list[Series], limit: float) -> Plot:
    time = runs.time.clip(lower=SHORTEST)
    span = time.min(), max(time.max(), min(limit, 1.2 * time.max()))
    solution_times = time.where(runs.solved, np.inf)
    hover = "%{y:,} solved within %{x:.3g} s"
    curves = [_curve(own, line_style(series[at]), span, 1, hover) for at, own in solution_times.groupby(runs.series)]
    if len(curves) > 1:
        curves.append(_curve(solution_times[rules.virtual_best(runs).index], _VIRTUAL_BEST, span, 1, hover))
    count = runs.unit.nunique()
    return new_figure(
        curves,
        xaxis=log_axis("Time (s)", span),
        yaxis={"title": {"text": "Instances solved"}, "range": [-0.02 * count, 1.03 * count]},
    )


def distance_from_best(runs: pd.DataFrame, series: list[Series]) -> Plot:
    span = 0, max(1.0, 1.05 * runs.excess[np.isfinite(runs.excess)].max())
    axis = {"title": {"text": "Above the best known cut (%)"}}
    return _shares(runs.excess, runs, series, span, "%{y:.1f}% within %{x:.3g}%", axis)


def reached_over_time(runs: pd.DataFrame, series: list[Series]) -> Plot:
    time = runs.found_at.clip(lower=SHORTEST)
    span = time.min(), 1.2 * time.max()
    hover = "%{y:.1f}% by %{x:.3g} s"
    return _shares(time.where(runs.reached, np.inf), runs, series, span, hover, log_axis("Time (s)", span))


def integral_shares(runs: pd.DataFrame, series: list[Series]) -> Plot:
    integrals = runs.integral.clip(lower=SHORTEST)
    span = integrals.min(), 1.2 * integrals.max()
    hover = "%{y:.1f}% at most %{x:.3g} s"
    return _shares(integrals, runs, series, span, hover, log_axis("Primal-dual integral (s)", span))


def _shares(
    values: pd.Series, runs: pd.DataFrame, series: list[Series], span: Span, hover: str, xaxis: dict[str, Any]
) -> Plot:
    """Returns a curve for each series, as a share of its own instances."""
    by_series = values.groupby(runs.series)
    curves = [_curve(own, line_style(series[at]), span, 100 / len(own), hover) for at, own in by_series]
    return new_figure(curves, xaxis=xaxis, yaxis={"title": {"text": "Instances (%)"}, "range": [-2, 103]})


def _curve(values: pd.Series, style: dict[str, Any], span: Span, scale: float, hover: str) -> dict[str, Any]:
    """Returns the steps that count how many of the values are at most x, across the whole span."""
    x, counts = steps(values.to_numpy())
    last_count = counts[-1] if len(counts) else 0
    return {
        "x": rounded([span[0], *x, span[1]]),
        "y": rounded(np.array([0, *counts, last_count]) * scale),
        "mode": "lines",
        "hovertemplate": hover,
        "showlegend": True,
        "name": style["name"],
        "line": style["line"] | {"shape": "hv"},
    }


def root_gap_boxes(runs: pd.DataFrame, series: list[Series]) -> Plot:
    boxes = []
    for position, gaps in root_gaps(runs).dropna().groupby(runs.series):
        least, lower, median, upper, most = np.quantile(gaps, [0, 0.25, 0.5, 0.75, 1]).tolist()
        name = literal(series[position].title)
        box = {
            "type": "box",
            "x": [name],
            "name": name,
            "marker": {"color": method_colour(series[position].method)},
            "yhoverformat": ".1f",
            "lowerfence": [least],
            "q1": [lower],
            "median": [median],
            "q3": [upper],
            "upperfence": [most],
        }
        boxes.append(box)
    yaxis = {"title": {"text": "Root gap (%)"}, "range": [-3, 103]}
    return new_figure(boxes, 420, showlegend=False, yaxis=yaxis)
