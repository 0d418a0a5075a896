"""Charts that compare the series over many instances. `runs` has one row for each instance and series."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mlgcp.analysis import rules
from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.series import Series
from mlgcp.analysis.stats import performance_ratios, root_gaps, steps
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.dashboard.figures.style import GUIDE, diagonal, line_style, literal, log_axis, new_figure, panels

Span = tuple[float, float]

_VIRTUAL_BEST = {"name": "Virtual best", "line": {"color": GUIDE, "dash": "dot", "width": 2.5}}
_SIZES = {"vertices": "Vertices", "labels": "Labels", "density": "Density"}


def performance_profile(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    ratios = performance_ratios(runs)
    span = 1, max(2.0, 1.1 * ratios[np.isfinite(ratios)].max())
    hover = "%{y:.1f}% within %{x:.3g}× of the fastest"
    scale = 100 / runs.unit.nunique()
    curves = [_curve(own, line_style(series[at]), span, scale, hover) for at, own in ratios.groupby(runs.series)]
    return new_figure(
        curves,
        xaxis=log_axis("Time over the fastest method's (factor τ)", span),
        yaxis={"title": {"text": "Instances proved (%)"}, "range": [-2, 103]},
    )


def solved_over_time(runs: pd.DataFrame, series: list[Series], limit: float) -> go.Figure:
    time = runs.time.clip(lower=SHORTEST)
    span = time.min(), max(time.max(), min(limit, 1.2 * time.max()))
    proof_times = time.where(runs.solved, np.inf)
    hover = "%{y:,} proved within %{x:.3g} s"
    curves = [_curve(own, line_style(series[at]), span, 1, hover) for at, own in proof_times.groupby(runs.series)]
    if len(curves) > 1:
        curves.append(_curve(proof_times[rules.virtual_best(runs).index], _VIRTUAL_BEST, span, 1, hover))
    count = runs.unit.nunique()
    return new_figure(
        curves,
        xaxis=log_axis("Time (s)", span),
        yaxis={"title": {"text": "Instances proved"}, "range": [-0.02 * count, 1.03 * count]},
    )


def distance_from_best(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    span = 0, max(1.0, 1.05 * runs.excess[np.isfinite(runs.excess)].max())
    axis = {"title": {"text": "Above the best known cut (%)"}}
    return _shares(runs.excess, runs, series, span, "%{y:.1f}% within %{x:.3g}%", axis)


def reached_over_time(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    time = runs.found_at.clip(lower=SHORTEST)
    span = time.min(), 1.2 * time.max()
    hover = "%{y:.1f}% by %{x:.3g} s"
    return _shares(time.where(runs.reached, np.inf), runs, series, span, hover, log_axis("Time (s)", span))


def integral_shares(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    integrals = runs.integral.clip(lower=SHORTEST)
    span = integrals.min(), 1.2 * integrals.max()
    hover = "%{y:.1f}% at most %{x:.3g} s"
    return _shares(integrals, runs, series, span, hover, log_axis("Primal-dual integral (s)", span))


def _shares(
    values: pd.Series, runs: pd.DataFrame, series: list[Series], span: Span, hover: str, xaxis: dict[str, Any]
) -> go.Figure:
    """Returns a curve for each series, as a share of its own instances."""
    by_series = values.groupby(runs.series)
    curves = [_curve(own, line_style(series[at]), span, 100 / len(own), hover) for at, own in by_series]
    return new_figure(curves, xaxis=xaxis, yaxis={"title": {"text": "Instances (%)"}, "range": [-2, 103]})


def _curve(values: pd.Series, style: dict[str, Any], span: Span, scale: float, hover: str) -> go.Scatter:
    """Returns the steps that count how many of the values are at most x, across the whole span."""
    x, counts = steps(values.to_numpy())
    last_count = counts[-1] if len(counts) else 0
    curve = go.Scatter(
        x=np.concatenate([[span[0]], x, [span[1]]]).astype(np.float32),
        y=(np.concatenate([[0], counts, [last_count]]) * scale).astype(np.float32),
        mode="lines",
        hovertemplate=hover,
        showlegend=True,
        **style,
    )
    return curve.update(line_shape="hv")


def pairwise_scatter(first: pd.DataFrame, second: pd.DataFrame, x: Series, y: Series) -> go.Figure:
    """Returns one series' times against another's. The two frames have the same instances in the same order."""
    xs = first.time.clip(lower=SHORTEST).to_numpy()
    ys = second.time.clip(lower=SHORTEST).to_numpy()
    both = pd.concat([first, second])
    span = [max(both.fastest_seed.min(), SHORTEST), max(both.slowest_seed.max(), SHORTEST)]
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
        points = go.Scatter(
            x=xs[chosen],
            y=ys[chosen],
            error_x=_seed_bars(first[chosen]),
            error_y=_seed_bars(second[chosen]),
            customdata=about[chosen],
            name=literal(name),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 8, "opacity": 0.75},
            hovertemplate=hover,
        )
        traces.append(points)
    xaxis = log_axis(f"{literal(x.title)} time (s)", span)
    yaxis = log_axis(f"{literal(y.title)} time (s)", span)
    return new_figure(traces, 420, xaxis=xaxis, yaxis=yaxis)


def _seed_bars(runs: pd.DataFrame) -> dict[str, Any] | None:
    if not (runs.seeds > 1).any():
        return None
    above = (runs.slowest_seed - runs.time).clip(lower=0).to_numpy()
    below = (runs.time - runs.fastest_seed).clip(lower=0).to_numpy()
    return {"array": above, "arrayminus": below, "thickness": 1, "width": 0, "color": GUIDE}


def root_gap_boxes(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    boxes = []
    for position, gaps in root_gaps(runs).dropna().groupby(runs.series):
        least, lower, median, upper, most = gaps.quantile([0, 0.25, 0.5, 0.75, 1])
        name = literal(series[position].title)
        box = go.Box(
            x=[name],
            name=name,
            marker_color=method_colour(series[position].method),
            yhoverformat=".1f",
            lowerfence=[least],
            q1=[lower],
            median=[median],
            q3=[upper],
            upperfence=[most],
        )
        boxes.append(box)
    yaxis = {"title": {"text": "Root bound below the best cut (%)"}, "range": [-3, 103]}
    return new_figure(boxes, 420, showlegend=False, yaxis=yaxis)


def scaling(runs: pd.DataFrame, series: list[Series], metric: str, title: str) -> go.Figure:
    """Returns the metric against each of n, labels and density. A hollow marker has time-outs behind it."""
    traces = []
    axes = {}
    values = []
    for panel, (size, domain) in enumerate(zip(_SIZES, panels(3, 3, 0.03), strict=True), start=1):
        summary = _by_size(runs, size, metric)
        values += summary.value.tolist()
        for position, own in summary.groupby("series"):
            line = go.Scatter(
                x=own[size].to_numpy(),
                y=own.value.to_numpy(),
                xaxis=f"x{panel}",
                customdata=np.column_stack([own.solved, own.runs]),
                hovertemplate=f"{_SIZES[size]} %{{x}}: %{{y:,.3~r}}<br>%{{customdata[0]}} of %{{customdata[1]}} proved",
                mode="lines+markers",
                marker={"size": 8, "symbol": np.where(own.solved == own.runs, "circle", "circle-open")},
                legendgroup=str(position),
                showlegend=panel == 1,
                **line_style(series[position]),
            )
            traces.append(line)
        ticks = sorted(runs[size].unique())
        axes[f"xaxis{panel}"] = {
            "title": {"text": _SIZES[size]},
            "domain": domain,
            "tickvals": ticks if len(ticks) < 6 else None,
        }
    return new_figure(traces, 360, yaxis=log_axis(title, values), **axes)


def _by_size(runs: pd.DataFrame, size: str, metric: str) -> pd.DataFrame:
    """Returns each series' value at each size, on the instances that all series of that size ran."""
    shared = rules.same_instances(runs, within=[size])
    groups = shared.groupby(["series", size])
    value = rules.typical_times(shared, ["series", size]) if metric == "time" else groups[metric].mean()
    summary = pd.DataFrame({"value": value, "solved": groups.solved.sum(), "runs": groups.size()})
    return summary[value > 0].reset_index()
