"""Where each series' time goes: into building, each family's separation, the rest of the callbacks, and the search."""

from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.summaries.metric_values import metrics_of, stored_values
from mlgcp.analysis.views.selection import Selection
from mlgcp.db.schema import FINISHED
from mlgcp.solvers.results.metrics import FAMILY_CUTS, FAMILY_LAZY, FAMILY_SECONDS


class TimeParts(NamedTuple):
    """Mean seconds of a run, by series."""

    building: pd.Series
    families: dict[str, pd.Series]
    other_callbacks: pd.Series
    search: pd.Series
    total: pd.Series
    unseparated: list[int]
    """The series that have some separation among their other callbacks, as runs of earlier releases do."""


def time_parts(selection: Selection) -> TimeParts:
    """Returns the parts for the instances in scope. The parts of an earlier moment are unknown, so runs count whole."""
    runs = selection.runs
    keys = ["instance", "series"]
    is_in_scope = pd.MultiIndex.from_frame(runs[keys]).isin(pd.MultiIndex.from_frame(selection.in_scope[keys]))
    runs = runs[is_in_scope & runs.status.isin(FINISHED)]

    def by_series(seconds: pd.Series) -> pd.Series:
        return seconds.fillna(0).groupby(runs.series).mean()

    total = by_series(runs.seconds)
    building = by_series(runs.build_seconds)
    families = {}
    is_timed = pd.Series(False, runs.index)
    for name in _families(metrics_of(selection)):
        seconds = stored_values(selection.catalog, runs, FAMILY_SECONDS + name)
        families[name] = by_series(seconds)
        is_timed |= seconds.notna()
    separating = sum(families.values(), 0 * total)
    other_callbacks = (by_series(runs.callback_seconds) - separating).clip(lower=0)
    search = (total - building - separating - other_callbacks).clip(lower=0)
    unseparated = sorted(runs.series[(runs.cuts > 0) & ~is_timed].unique().tolist())
    return TimeParts(building, families, other_callbacks, search, total, unseparated)


def _families(metrics: list[str]) -> list[str]:
    """Returns the names of the families. A recorded time without a count of constraints could lie in any part."""
    timed = [metric.removeprefix(FAMILY_SECONDS) for metric in metrics if metric.startswith(FAMILY_SECONDS)]
    return [name for name in timed if FAMILY_CUTS + name in metrics or FAMILY_LAZY + name in metrics]
