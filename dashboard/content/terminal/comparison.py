"""What `mlgcp compare` answers: as fields for a program, and as text for a reader."""

from typing import Any

from mlgcp.analysis.pairs.metric_comparison import MetricComparison
from mlgcp.analysis.pairs.pairing import Pairing
from mlgcp.analysis.summaries.metric_values import for_comparing, typed_metric
from mlgcp.analysis.views.view import USUAL_ADDRESS
from mlgcp.dashboard.content.blocks import Table, Text, is_missing
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.pairs.metric_pair import metric_movers_tables, metric_verdict, nothing_to_compare
from mlgcp.dashboard.content.pairs.pair_tables import movers_tables, series_table
from mlgcp.dashboard.content.pairs.pair_words import cautions, pairing_verdict
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.results.metrics import TIME
from mlgcp.solvers.results.result import NO_LIMIT


def _by_metric(pairing: Pairing, typed: str) -> MetricComparison | None:
    """Returns the comparison by the metric that a user typed, or None for time. Raises `InputError` if none is made."""
    metric = for_comparing(typed_metric(typed, pairing.selection))
    if metric == TIME:
        return None
    comparison = MetricComparison(pairing, metric)
    if not comparison.count:
        raise InputError(nothing_to_compare(comparison))
    return comparison


def comparison_fields(pairing: Pairing, metric: str = TIME) -> dict[str, Any]:
    """Returns the fields of `compare --json`. Programs rely on them, so none is ever renamed."""
    comparison = pairing.comparison
    assert comparison
    selection = pairing.selection
    first, second = pairing.series
    fields = {
        "first": first.name,
        "second": second.name,
        "suite": selection.view.suite,
        "time_limit": selection.limit if selection.limit < NO_LIMIT else None,
        "instances": comparison.count,
        "failed": pairing.failures,
        "proved": [comparison.first.proved, comparison.second.proved],
        "typical_seconds": [comparison.first.geometric_mean_time, comparison.second.geometric_mean_time],
        "ratio": comparison.ratio,
        "ratio_is": comparison.certainty,
        "interval": list(comparison.interval) if comparison.interval else None,
        "better_cuts": comparison.cheaper_count,
        "worse_cuts": comparison.costlier_count,
        "cut_ratio": comparison.cut_ratio,
        "winner": None if pairing.winner is None else selection.series[pairing.winner].name,
        "verdict": pairing_verdict(pairing),
        "notes": cautions(pairing),
        "gained": [_instance_fields(pairing, at) for at in pairing.movers.gained],
        "lost": [_instance_fields(pairing, at) for at in pairing.movers.lost],
        "link": _link(pairing),
        "metric": TIME,
    }
    by_metric = _by_metric(pairing, metric)
    return fields | _metric_fields(by_metric) if by_metric else fields


def _metric_fields(comparison: MetricComparison) -> dict[str, Any]:
    """Returns the fields that are about the chosen metric in place of time, and those that only such a metric has."""
    pairing = comparison.pairing

    def name_of(series: int | None) -> str | None:
        return None if series is None else pairing.series[series].name

    def with_values(at: int) -> dict[str, Any]:
        return _instance_fields(pairing, at) | {"values": [float(values[at]) for values in comparison.values]}

    return {
        "metric": comparison.metric,
        "compared": comparison.count,
        "values": comparison.summaries,
        "ratio": comparison.ratio,
        "ratio_is": "exact",
        "interval": list(comparison.interval) if comparison.interval else None,
        "lower": name_of(comparison.lower),
        "winner": name_of(comparison.winner),
        "verdict": metric_verdict(comparison),
        "gained": [with_values(at) for at in comparison.movers.gained],
        "lost": [with_values(at) for at in comparison.movers.lost],
        "link": _link(pairing, comparison.metric),
    }


def _instance_fields(pairing: Pairing, at: int) -> dict[str, Any]:
    runs = [rows.iloc[at] for rows in pairing.rows]
    return {
        "instance": runs[0]["name"],
        "proved": [bool(run.solved) for run in runs],
        "seconds": [float(run.time) for run in runs],
        "cuts": [None if is_missing(run.objective) else float(run.objective) for run in runs],
    }


def comparison_blocks(pairing: Pairing, metric: str = TIME) -> list[Text | Table]:
    if by_metric := _by_metric(pairing, metric):
        verdict = metric_verdict(by_metric)
        movers = metric_movers_tables(by_metric)
        link = _link(pairing, by_metric.metric)
    else:
        verdict = pairing_verdict(pairing)
        movers = movers_tables(pairing)
        link = _link(pairing)
    return [
        Text(verdict),
        *(Text(caution) for caution in cautions(pairing)),
        series_table(pairing),
        *movers,
        Text(export_conditions(pairing.selection, pairing.positions)),
        Text(f"Open this link in the dashboard, or pass it to `mlgcp report --link`: {link}"),
    ]


def _link(pairing: Pairing, metric: str | None = None) -> str:
    return USUAL_ADDRESS + pairing.selection.showing(scope=None, metric=metric).view.link
