"""The charts that show how times, gaps and other metrics are spread over the instances."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from mlgcp.analysis.summaries.growth import growth_by_size
from mlgcp.analysis.summaries.metric_values import values_by_instance
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.summaries.time_parts import time_parts
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.content.blocks import Block, Chart, Text, side_by_side
from mlgcp.dashboard.content.glossary import NO_RELAXATION, TERMS
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.metric_choice import chosen_metric, metric_choice, metric_title
from mlgcp.dashboard.figures import comparisons
from mlgcp.dashboard.figures.growth import growth_panels
from mlgcp.dashboard.figures.style import Plot
from mlgcp.dashboard.figures.time_parts import time_bars
from mlgcp.solvers.results.metrics import metric_named
from mlgcp.text import joined

_MOST_PANELS = 10


def profile(selection: Selection) -> list[Block]:
    term = TERMS["profile"]
    return _for_each_engine(selection, term.title, comparisons.performance_profile, term.definition)


def over_time(selection: Selection) -> list[Block]:
    note = "The number of instances that each method solves to optimality within a given time per instance."
    if selection.exact_runs.series.nunique() > 1:
        note += " The virtual best takes the fastest of these methods on each instance."
    draw = partial(comparisons.solved_over_time, limit=selection.limit)
    return _for_each_engine(selection, "Instances solved over time", draw, note)


def _for_each_engine(
    selection: Selection, title: str, draw: Callable[[pd.DataFrame, list[Series]], Plot], note: str
) -> list[Block]:
    """Returns a chart for each engine. These charts take each instance's fastest method, which must not pool them."""
    charts = []
    for results in by_engine(selection):
        runs = results.rows_among(selection.exact_runs)
        if runs.empty:
            continue
        plot = draw(runs, _labelled(results.named_series(), runs))
        stated = export_conditions(selection, sorted(runs.series.unique()))
        charts.append(Chart(title + results.where, plot, conditions=f"{stated} {note}"))
    return [*side_by_side(charts), Text(note, "small")]


def root_gaps(selection: Selection) -> list[Block]:
    runs = selection.exact_runs
    note = (
        "The root gap is 100·(best known cut − root bound)/best known cut, and lower is better. Each box shows the "
        "minimum, the quartiles and the maximum. For a run that was solved to optimality, it equals gapr."
    )
    if not all(series.facts.root_shows_relaxation for series in selection.series):
        note += f" {NO_RELAXATION}"
    return [Chart("Root gaps", comparisons.root_gap_boxes(runs, _labelled(selection.series, runs)), note)]


def integrals(selection: Selection) -> list[Block]:
    runs = selection.exact_runs
    pairs = pd.MultiIndex.from_frame(runs[["instance", "series"]])
    runs = runs.assign(integral=selection.integrals.stack().reindex(pairs).to_numpy()).dropna(subset="integral")
    if runs.empty:
        return [Text("These runs have no bounds over time, so they have no primal-dual integral.", "info")]
    note = (
        "Each curve shows the share of instances whose integral is at most a given value, so higher is better. The "
        "integral is the area under the gap (UB − LB)/UB over time. It can rank runs that all time out."
    )
    return [Chart("Primal-dual integral", comparisons.integral_shares(runs, _labelled(selection.series, runs)), note)]


def growth(selection: Selection) -> list[Block]:
    metric, warnings = chosen_metric(selection, selection.view.metric)
    blocks = [*warnings, metric_choice(selection, "Metric", metric)]
    by_size = growth_by_size(selection, metric)
    if not by_size:
        cause = "No method ran enough of the instances of any size."
        return [*blocks, Text(cause if len(selection.exact_runs) else "Heuristics have no time to optimality.", "info")]
    if values_by_instance(selection, metric).isna().all():
        blocks.append(Text(f"None of these runs has a value of {metric}.", "warning"))

    entry = metric_named(metric)
    note = (
        f"{entry.definition} At each size, the methods are compared on the same instances, and a method that ran too "
        "few has no point. A hollow marker includes timeouts."
    )
    if any(len(found) > _MOST_PANELS for found in by_size.values()):
        note += f" Only the first {_MOST_PANELS} panels are drawn for each size."
    drawn = {size: found[:_MOST_PANELS] for size, found in by_size.items()}
    axis_title = f"{entry.title} (mean)" if entry.is_averaged else entry.title
    plot = growth_panels(drawn, selection.series, axis_title)
    return [*blocks, Chart(f"{metric_title(metric)} against size", plot, note)]


def breakdown(selection: Selection) -> list[Block]:
    parts = time_parts(selection)
    if parts.total.empty:
        return [Text("Every run ended in an error.", "info")]
    note = (
        "Each run counts with its full time, and errors are left out. “Other callback work” is passing constraints "
        "to the engine, recording bounds and, in a tuned form, branching."
    )
    if parts.unseparated:
        titles = joined([selection.series[position].title for position in parts.unseparated])
        note += f" For runs of {titles} it includes the separation, which was not timed separately."
    return [Chart("Where the time goes", time_bars(parts, _labelled(selection.series, selection.in_scope)), note)]


def _labelled(series: list[Series], runs: pd.DataFrame) -> list[Series]:
    """Returns the series. One that ran only some of the instances says so in its title."""
    total = runs.unit.nunique()
    labelled = list(series)
    for position, count in runs.series.value_counts().items():
        if count < total:
            one = series[position]
            labelled[position] = replace(one, ending=f"{one.ending} (ran {count:,} of {total:,})")
    return labelled
