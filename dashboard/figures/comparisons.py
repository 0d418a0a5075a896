"""Charts that compare the series over many instances."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mlgcp.dashboard.data.series import Series
from mlgcp.dashboard.data.stats import SHORTEST, performance_ratios, shifted_geometric_mean, steps
from mlgcp.dashboard.figures.style import GUIDE, line_style, literal, log_axis, new_figure, panels


def performance_profile(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    ratios = performance_ratios(runs)
    widest = max(2.0, 1.1 * ratios[np.isfinite(ratios)].max())
    hover = "%{y:.1f}% within %{x:.3g}× of the fastest"
    return new_figure(
        _curves(ratios, runs.series, series, (1, widest), 100 / runs.unit.nunique(), hover),
        xaxis=log_axis("Time over the fastest method's (factor τ)", [1, widest]),
        yaxis={"title": {"text": "Instances proved (%)"}, "range": [-2, 103]},
    )


def solved_over_time(runs: pd.DataFrame, series: list[Series], limit: float) -> go.Figure:
    time = runs.time.clip(lower=SHORTEST)
    span = time.min(), max(time.max(), min(limit, 1.2 * time.max()))
    count = runs.unit.nunique()
    return new_figure(
        _curves(time.where(runs.solved, np.inf), runs.series, series, span, 1, "%{y:,} proved within %{x:.3g} s"),
        xaxis=log_axis("Time (s)", span),
        yaxis={"title": {"text": "Instances proved"}, "range": [-0.02 * count, 1.03 * count]},
    )


def distance_from_best(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    widest = max(1.0, 1.05 * runs.excess[np.isfinite(runs.excess)].max())
    return _shares(runs.excess, runs, series, (0, widest), "%{y:.1f}% within %{x:.3g}%").update_layout(
        xaxis={"title": {"text": "Above the best known cut (%)"}}
    )


def reached_over_time(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    time = runs.found_at.clip(lower=SHORTEST)
    span = time.min(), 1.2 * time.max()
    figure = _shares(time.where(runs.reached, np.inf), runs, series, span, "%{y:.1f}% by %{x:.3g} s")
    return figure.update_layout(xaxis=log_axis("Time (s)", span))


def _shares(
    values: pd.Series, runs: pd.DataFrame, series: list[Series], span: tuple[float, float], hover: str
) -> go.Figure:
    """Each series as a share of its own runs."""
    curves = [
        _curves(own, runs.series, series, span, 100 / len(own), hover)[0] for _, own in values.groupby(runs.series)
    ]
    return new_figure(curves, yaxis={"title": {"text": "Runs (%)"}, "range": [-2, 103]})


def _curves(
    values: pd.Series, position: pd.Series, series: list[Series], span: tuple[float, float], scale: float, hover: str
) -> list[go.Scatter]:
    curves = []
    for i, own in values.groupby(position):
        x, count = steps(own.to_numpy())
        y = np.concatenate([[0], count, count[-1:] if len(count) else [0]]) * scale
        curve = go.Scatter(
            x=np.r_[span[0], x, span[1]], y=y, mode="lines", hovertemplate=hover, **line_style(series[i])
        )
        curves.append(curve.update(line_shape="hv", showlegend=True))
    return curves


def pairwise_scatter(first: pd.DataFrame, second: pd.DataFrame, x: Series, y: Series) -> go.Figure:
    """The two frames have the same instances in the same order."""
    xs, ys = (runs.time.clip(lower=SHORTEST).to_numpy() for runs in (first, second))
    proved = first.solved.to_numpy() & second.solved.to_numpy()
    span = [min(xs.min(), ys.min()), max(xs.max(), ys.max())]
    about = np.column_stack([first.instance.astype(str), [literal(name) for name in first.name]])
    kinds = [
        (f"{x.title} faster", proved & (xs <= ys), x.colour, "circle"),
        (f"{y.title} faster", proved & (xs > ys), y.colour, "circle"),
        ("a time-out", ~proved, GUIDE, "x"),
    ]
    traces = [
        go.Scatter(x=span, y=span, mode="lines", line={"color": GUIDE, "width": 1}, showlegend=False, hoverinfo="skip")
    ]
    for name, chosen, colour, symbol in kinds:
        hover = f"%{{customdata[1]}}<br>{literal(x.title)}: %{{x:.3g}} s<br>{literal(y.title)}: %{{y:.3g}} s"
        marker = {"color": colour, "symbol": symbol, "size": 8, "opacity": 0.75}
        points = {"x": xs[chosen], "y": ys[chosen], "customdata": about[chosen]}
        traces.append(go.Scatter(**points, name=literal(name), mode="markers", marker=marker, hovertemplate=hover))
    axes = {name: log_axis(f"{literal(one.title)} time (s)", span) for name, one in (("xaxis", x), ("yaxis", y))}
    return new_figure(traces, 420, **axes)


def root_gaps(runs: pd.DataFrame, series: list[Series]) -> go.Figure:
    """Against the best known cut, since gapr, which uses a run's own bound, flatters a run that timed out."""
    boxes = []
    for i, gaps in (100 * (runs.best - runs.root_bound) / runs.best).dropna().groupby(runs.series):
        parts = zip(
            ["lowerfence", "q1", "median", "q3", "upperfence"], gaps.quantile([0, 0.25, 0.5, 0.75, 1]), strict=True
        )
        name = literal(series[i].title)
        statistics = {part: [value] for part, value in parts}
        boxes.append(go.Box(x=[name], name=name, marker_color=series[i].colour, yhoverformat=".1f", **statistics))
    return new_figure(
        boxes, 420, showlegend=False, yaxis={"title": {"text": "Root bound below the best cut (%)"}, "range": [-3, 103]}
    )


def scaling(runs: pd.DataFrame, series: list[Series], metric: str, title: str) -> go.Figure:
    """Against each of n, labels and density. A hollow marker has time-outs behind it."""
    traces, layout, values = [], {}, []
    against = {"vertices": "Vertices", "labels": "Labels", "density": "Density"}
    for panel, ((column, name), domain) in enumerate(zip(against.items(), panels(3, 3, 0.03), strict=True), 1):
        groups = runs.groupby(["series", column])
        value = shifted_geometric_mean(runs, ["series", column]) if metric == "time" else groups[metric].mean()
        summary = pd.DataFrame({"value": value, "solved": groups.solved.sum(), "runs": groups.size()})
        summary = summary[value > 0].reset_index()
        values += summary.value.tolist()
        for i, own in summary.groupby("series"):
            marker = {"size": 8, "symbol": np.where(own.solved == own.runs, "circle", "circle-open")}
            traces.append(
                go.Scatter(
                    x=own[column].to_numpy(),
                    y=own.value.to_numpy(),
                    xaxis=f"x{panel}",
                    customdata=np.column_stack([own.solved, own.runs]),
                    hovertemplate=f"{name} %{{x}}: %{{y:,.3~r}}<br>%{{customdata[0]}} of %{{customdata[1]}} proved",
                    mode="lines+markers",
                    marker=marker,
                    legendgroup=str(i),
                    showlegend=panel == 1,
                    **line_style(series[i]),
                )
            )
        ticks = sorted(runs[column].unique())
        layout[f"xaxis{panel}"] = {
            "title": {"text": name},
            "domain": domain,
            "tickvals": ticks if len(ticks) < 6 else None,
        }
    return new_figure(traces, 360, yaxis=log_axis(title, values), **layout)
