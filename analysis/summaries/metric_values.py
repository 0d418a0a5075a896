"""The values of any metric, built in or custom, for a selection's runs and instances."""

import math
from collections.abc import Collection, Iterable

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.db.schema import COUNTED
from mlgcp.graphs.errors import one_of
from mlgcp.solvers.results.metrics import METRICS, TIME, metric_named

_MOST_LISTED = 100
"""An error lists at most this many metrics to choose from."""


def custom_metrics(catalog: Catalog, runs: pd.DataFrame) -> list[str]:
    """Returns the names of the custom metrics that any of these runs has."""
    custom = {name: values for name, values in catalog.mapped_metrics.items() if name not in METRICS}
    return [name for name, values in custom.items() if len(runs.index.intersection(values.index))]


@once_per_selection
def metrics_of(selection: Selection) -> list[str]:
    """Returns the metrics that can be chosen for these runs: all built-in ones, and their custom ones."""
    return [*METRICS, *custom_metrics(selection.catalog, selection.runs)]


def typed_metric(typed: str, selection: Selection) -> str:
    """Returns the metric that a user means. Raises `InputError`, with the choices, if the runs do not have it."""
    [metric] = typed_metrics([typed], [selection])
    return metric


def typed_metrics(typed: str | Iterable[str], selections: Iterable[Selection]) -> list[str]:
    """Returns the distinct metrics that a user means by a list of names, or by one text with commas between them."""
    known = dict.fromkeys(name for selection in selections for name in metrics_of(selection))
    names = _split(typed, known) if isinstance(typed, str) else map(str, typed)
    return list(dict.fromkeys(one_of("metric", name, known, _MOST_LISTED) for name in names))


def _split(text: str, known: Collection[str]) -> list[str]:
    """Splits the text at its commas, except at those that belong to a known name."""
    pieces = text.split(",")
    names = []
    while pieces:
        lengths = [length for length in range(1, len(pieces) + 1) if ",".join(pieces[:length]).strip() in known]
        length = max(lengths, default=1)
        names.append(",".join(pieces[:length]).strip())
        pieces = pieces[length:]
    return names


def for_comparing(metric: str) -> str:
    """Returns the metric to compare or plot. For `seconds` it is `TIME`, whose rules allow for timeouts and noise."""
    return TIME if metric == "seconds" else metric


def stored_values(catalog: Catalog, runs: pd.DataFrame, metric: str) -> pd.Series:
    """Returns the metric of each run as it is stored. It is NaN for a run that has none."""
    if metric in METRICS and metric in runs:
        return runs[metric].astype(float)
    return catalog.mapped_metrics.get(metric, pd.Series(dtype=float)).reindex(runs.index)


def values_at_limit(selection: Selection, metric: str) -> pd.Series:
    """Returns the metric of each selected run as it stood at the time limit, or NaN where that is not known."""
    runs = selection.runs
    if metric == "seconds":
        return runs.spent
    values = stored_values(selection.catalog, runs, metric)
    entry = metric_named(metric)
    if entry.is_stored and entry.grows:
        return values.mask(runs.late)
    return values


@once_per_selection
def values_by_instance(selection: Selection, metric: str) -> pd.Series:
    """Returns the metric for each row of the selection's `counted`. The seeds of an instance give one value."""
    counted = selection.counted
    if metric_named(metric).summary != "mean":
        return counted[metric].astype(float)  # The rules have their own ways to merge the seeds of these.
    runs = selection.runs[["instance", "series", "status", "has_error"]]
    values = values_at_limit(selection, metric)
    if metric != "seconds":
        values = values.mask(runs.has_error)  # What a run had used when it crashed says nothing.
    is_counted = runs.status.isin(COUNTED)
    means = values[is_counted].groupby([runs.instance[is_counted], runs.series[is_counted]]).transform("mean")
    return means.loc[counted.index]


def summary_of(values: pd.Series, metric: str) -> float:
    """Returns one number for the values of several instances. It is NaN if they give none."""
    summary = metric_named(metric).summary
    if values.empty:
        return math.nan
    if summary == "geometric mean":
        return rules.geometric_mean_time(values.to_numpy())
    if summary == "sum":
        return float(values.sum())
    return float(values.mean(skipna=summary == "mean"))
