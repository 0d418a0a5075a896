"""What tuning gains in each group: a chart for each engine, and the numbers to download."""

from typing import Any

from mlgcp.analysis import rules
from mlgcp.analysis.runs.forms import PRUNED_EAC
from mlgcp.analysis.summaries.results import Group, first_instances
from mlgcp.analysis.summaries.tuning import Gains, in_both_forms, tuning_gains
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Chart, Column, Download, Table, TableRow, Text
from mlgcp.dashboard.content.glossary import PRUNED
from mlgcp.dashboard.content.notes.conditions import conditions, export_conditions
from mlgcp.dashboard.content.notes.verdicts import interval_text, ratio_text
from mlgcp.dashboard.content.tables.listing import size_text
from mlgcp.dashboard.figures.gains import Gain, ModelGains, gain_points
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs.density import density_name

_NOTE = (
    "Each point is a group, and shows the speed-up from tuning in geometric mean time. A triangle is only a bound, "
    "because one form had timeouts. If both had, the group is not drawn. A hollow point has fewer than "
    f"{rules.FEWEST_INSTANCES} instances."
)
_HEADINGS = [
    *("Family", "n", "L", "d", "Untuned form", "Engine", "Graphs", "Proved untuned", "Proved tuned"),
    *("Times as fast", "That figure is", "95% interval from", "95% interval to"),
]


def tuning_charts(selection: Selection) -> list[Block]:
    both = in_both_forms(selection)
    models = tuning_gains(both)
    if not models:
        return [Text("No instance here was run by a model both as published and tuned, on one engine.", "info")]

    note = _NOTE
    if any(both.series[gains.untuned].method == PRUNED_EAC for gains in models):
        note += f" {PRUNED}"
    charts = []
    for engine in sorted({both.series[gains.untuned].engine for gains in models}):
        on_engine = [gains for gains in models if both.series[gains.untuned].engine == engine]
        charts += _chart(both, engine, on_engine, note)
    rows = [TableRow(_numbers(both, gains, group)) for gains in models for group in gains.by_group]
    stated = export_conditions(both, _series_of(models))
    table = Table("What tuning gains", [Column(heading) for heading in _HEADINGS], rows, conditions=stated)
    return [
        *charts,
        Text(f"{note} {conditions(both, _series_of(models))}", "small", advice="Click a point for its instances."),
        Download("Download the numbers as CSV", "tuning.csv", table),
    ]


def _series_of(models: list[Gains]) -> list[int]:
    return [series for gains in models for series in (gains.untuned, gains.tuned)]


def _chart(both: Selection, engine: str, models: list[Gains], note: str) -> list[Block]:
    """Returns the engine's chart, or nothing if both forms timed out in every group."""
    instances = first_instances(both.counted)
    drawn = []
    for gains in models:
        untuned = both.series[gains.untuned]
        known = {group: one for group, one in gains.by_group.items() if one.certainty != "unknown"}
        points = [_gain(group, comparison, instances[group]) for group, comparison in known.items()]
        if points:
            drawn.append(ModelGains(untuned.title_without_engine, method_colour(untuned.method), points))
    if not drawn:
        return []
    stated = f"{export_conditions(both, _series_of(models))} {note}"
    return [Chart(f"Speed-up from tuning on {engine.upper()}", gain_points(drawn), leads_to="group", conditions=stated)]


def _gain(group: Group, comparison: rules.Comparison, instance: str) -> Gain:
    speed = f"{ratio_text(comparison)} as fast"
    if comparison.interval:
        speed += f" (95% confidence interval {interval_text(comparison.interval)})"
    solved = f"Of {comparison.count}, solved untuned: {comparison.second.proved}; tuned: {comparison.first.proved}"
    has_few = comparison.count < rules.FEWEST_INSTANCES
    return Gain(group, comparison.ratio, comparison.certainty, has_few, [size_text(group), speed, solved], instance)


def _numbers(both: Selection, gains: Gains, group: Group) -> list[Any]:
    """Returns a row under `_HEADINGS`."""
    untuned = both.series[gains.untuned]
    comparison = gains.by_group[group]
    cells = [group.family, group.vertices, group.labels, density_name(group.density)]
    cells += [untuned.key_without_engine, untuned.engine.upper()]
    cells += [comparison.count, comparison.second.proved, comparison.first.proved]
    if comparison.certainty == "unknown":
        return [*cells, None, comparison.certainty, None, None]
    return [*cells, comparison.ratio, comparison.certainty, *(comparison.interval or (None, None))]
