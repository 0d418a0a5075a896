"""The charts that show how the provers' times, gaps and counts are spread over the instances."""

import pandas as pd

from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series
from mlgcp.dashboard.content.blocks import Block, Chart, Choice, Text
from mlgcp.dashboard.content.glossary import NO_RELAXATION, TERMS
from mlgcp.dashboard.figures import comparisons

METRICS = {"time": "Time", "nodes": "Nodes", "cuts": "Rows added"}
"""What the chart against size can show."""


def profile(selection: Selection) -> list[Block]:
    figure = comparisons.performance_profile(selection.provers, _labelled(selection, selection.provers))
    return [Chart(TERMS["profile"].title, figure, TERMS["profile"].definition)]


def over_time(selection: Selection) -> list[Block]:
    runs = selection.provers
    note = "How many instances each method proves if given this long for each. Time-outs never count."
    if runs.series.nunique() > 1:
        note += " The virtual best takes the fastest of these methods on each instance."
    figure = comparisons.solved_over_time(runs, _labelled(selection, runs), selection.limit)
    return [Chart("Proved over time", figure, note)]


def root_gaps(selection: Selection) -> list[Block]:
    runs = selection.provers
    note = (
        "100·(best known cut − root bound)/best known cut: minimum, quartiles and maximum. Lower is better. "
        "For a proved run this is its gapr."
    )
    if not all(series.facts.root_shows_relaxation for series in selection.series):
        note += f" {NO_RELAXATION}"
    return [Chart("Root gaps", comparisons.root_gap_boxes(runs, _labelled(selection, runs)), note)]


def integrals(selection: Selection) -> list[Block]:
    runs = selection.provers
    pairs = pd.MultiIndex.from_frame(runs[["instance", "series"]])
    runs = runs.assign(integral=selection.integrals.stack().reindex(pairs).to_numpy()).dropna(subset="integral")
    if runs.empty:
        return [Text("These runs have no bounds over time, so they have no primal-dual integral.", "info")]
    note = (
        "The share of a method's instances whose integral is at most this; higher is better. The integral is the area "
        "under the gap (cut − bound)/cut over time, so it tells apart runs that all time out."
    )
    return [Chart("Primal-dual integral", comparisons.integral_shares(runs, _labelled(selection, runs)), note)]


def growth(selection: Selection) -> list[Block]:
    runs = selection.provers
    metric = selection.view.metric if selection.view.metric in METRICS else "time"
    term = TERMS["typical_time" if metric == "time" else metric]
    axis_title = term.title if metric == "time" else f"{METRICS[metric]} (mean)"
    note = (
        f"{term.definition} At each point, all methods shown are measured on the same instances. "
        "A hollow marker has time-outs behind it."
    )
    figure = comparisons.scaling(runs, _labelled(selection, runs), metric, axis_title)
    return [
        Choice("metric", "Against size, show", METRICS, metric),
        Chart(f"{METRICS[metric]} against size", figure, note),
    ]


def _labelled(selection: Selection, runs: pd.DataFrame) -> list[Series]:
    """Returns the series. One that ran only some of the instances says so in its title."""
    total = runs.unit.nunique()
    labelled = list(selection.series)
    for position, count in runs.series.value_counts().items():
        if count < total:
            series = labelled[position]
            labelled[position] = series._replace(title=f"{series.title} (ran {count:,} of {total:,})")
    return labelled
