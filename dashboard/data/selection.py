"""Selects the runs that a view compares: one for each instance, seed and series, as it stood at the time limit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mlgcp.dashboard.data.catalog import PATIENCE, Catalog, best_cuts
from mlgcp.dashboard.data.filters import Filters, resolve
from mlgcp.dashboard.data.series import Series, assign_series
from mlgcp.dashboard.data.view import View
from mlgcp.db.queries import bounds_at
from mlgcp.db.schema import FINISHED, STATUSES

# Where a series has several runs on an instance, the one of the highest rank counts.
_RANK_OF_STATUS = {"error": 0, "too_large": 1, "time_limit": 2, "feasible": 2, "optimal": 2}
_RANK_OF_LATE = 1.5
_RANK_OF_TOO_SHORT = -1


@dataclass(frozen=True)
class Selection:
    catalog: Catalog
    filters: Filters
    runs: pd.DataFrame
    """The runs, failed ones too. `time` is that of the proof, or else the limit; `spent` is how long it really ran."""
    series: list[Series]
    too_short: int
    """How many time-outs are left out because their limit was shorter: nobody knows what they would do by this one."""

    @property
    def view(self) -> View:
        return self.filters.view

    @property
    def limit(self) -> float:
        assert self.view.limit
        return self.view.limit

    @cached_property
    def finished(self) -> pd.DataFrame:
        """Returns the runs that were proved, timed out, or ended with a cut and no proof."""
        return self.runs[self.runs.status.isin(FINISHED)]

    @cached_property
    def common(self) -> pd.DataFrame:
        """Returns the finished runs on the instances that every series finished."""
        return self.shared_by(list(range(len(self.series))))

    def shared_by(self, series: list[int]) -> pd.DataFrame:
        """Returns the finished runs of these series, on the instances that all of them finished."""
        runs = self.finished[self.finished.series.isin(series)]
        return runs[runs.groupby("unit").unit.transform("size") == len(series)]

    @cached_property
    def common_by_group(self) -> pd.DataFrame:
        """Returns the finished runs that the paper's tables would use.

        An instance counts if it was finished by every series that finished any instance of its group.
        """
        runs = self.finished
        series_on_instance = runs.groupby("unit").unit.transform("size")
        series_in_group = runs.groupby("group").series.transform("nunique")
        return runs[series_on_instance == series_in_group]

    @property
    def noun(self) -> str:
        """Returns the plural noun for what the pages count."""
        return "instance–seed pairs" if self.runs.seed.nunique() > 1 else "instances"


def select(catalog: Catalog, view: View) -> Selection:
    filters = resolve(catalog, view)
    runs, series = assign_series(filters.matching)
    limit = filters.view.limit or np.inf

    runs = _one_run_each(runs, limit)
    too_short = runs["rank"] == _RANK_OF_TOO_SHORT
    runs = runs[~too_short].sort_values("place")
    if runs.late.any():
        _rewind_late_runs(runs, catalog, limit)
    best = catalog.best if view.until is None else best_cuts(filters.visible)
    runs = _with_metrics(runs, best, limit)
    return Selection(catalog, filters, runs, series, too_short=int(too_short.sum()))


def _one_run_each(runs: pd.DataFrame, limit: float) -> pd.DataFrame:
    """Keeps one run for each instance, seed and series, and adds the columns `rank` and `late`.

    A run is late if it had a longer limit and was still going at this one.
    """
    timed_out = runs.status == "time_limit"
    ended_later = runs.status.isin(["optimal", "feasible"]) & (runs.seconds > limit)
    too_short = timed_out & (runs.time_limit < limit)
    late = (runs.time_limit > limit) & (timed_out | ended_later)
    # A result under this very limit is preferred, then one cut back to it, and among equals the latest.
    rank = runs.status.map(_RANK_OF_STATUS).astype(float)
    rank = rank.mask(late, _RANK_OF_LATE).mask(too_short, _RANK_OF_TOO_SHORT)
    runs = runs.assign(rank=rank, late=late).sort_values("rank", kind="stable")
    return runs.drop_duplicates(["unit", "series"], keep="last")


def _rewind_late_runs(runs: pd.DataFrame, catalog: Catalog, limit: float) -> None:
    """Sets the late runs' bounds, in place, to what they were at the limit. Their counts at that time are unknown."""
    late = runs.late
    reached = bounds_at(catalog.path, runs.id[late].tolist(), limit, PATIENCE).reindex(runs.id[late])
    runs.loc[late, ["lower_bound", "objective"]] = reached[["lower_bound", "objective"]].to_numpy(float)
    runs.loc[late, ["nodes", "cuts"]] = np.nan
    runs["root_bound"] = np.minimum(runs.root_bound, runs.lower_bound)


def _with_metrics(runs: pd.DataFrame, best_by_instance: pd.DataFrame, limit: float) -> pd.DataFrame:
    """Returns the runs with their status, times and gaps at the limit, and the best known cut of each instance."""
    late = runs.late
    solved = (runs.status == "optimal") & ~late
    ended_unproved = (runs.status == "feasible") & ~late
    best = best_by_instance.iloc[runs.instance.cat.codes]
    runs = runs.assign(
        status=runs.status.cat.set_categories(STATUSES).mask(late, "time_limit"),
        solved=solved,
        time=runs.seconds.where(solved, limit),
        spent=runs.seconds.where(solved | ended_unproved, limit),
        found_at=runs.found_at.clip(upper=limit),
        best=best.objective.to_numpy(float),
        best_by=best.method.array,
        gap=(100 * (runs.objective - runs.lower_bound) / runs.objective).mask(solved, 0),
        root_gap=(100 * (runs.lower_bound - runs.root_bound) / runs.lower_bound).round(9),
    )
    return runs
