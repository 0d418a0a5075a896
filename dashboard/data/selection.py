"""The runs that a view compares: one for each instance, seed and series, as it stood at the time limit."""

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

_PREFERENCE = {"error": 0, "too_large": 1, "time_limit": 2, "feasible": 2, "optimal": 2}


@dataclass(frozen=True)
class Selection:
    catalog: Catalog
    filters: Filters
    runs: pd.DataFrame
    """Also those that failed. `time` is that of the proof, or else the limit; `spent` is how long it really ran."""
    series: list[Series]
    too_short: int
    """Time-outs under a shorter limit, of which nobody knows what they would have done by this one."""

    @property
    def view(self) -> View:
        return self.filters.view

    @property
    def limit(self) -> float:
        assert self.view.limit
        return self.view.limit

    @cached_property
    def finished(self) -> pd.DataFrame:
        """Proved, timed out, or ended with a cut and no proof."""
        return self.runs[self.runs.status.isin(FINISHED)]

    @cached_property
    def common(self) -> pd.DataFrame:
        """The finished runs on the instances that every series finished."""
        return self.shared_by(list(range(len(self.series))))

    def shared_by(self, series: list[int]) -> pd.DataFrame:
        runs = self.finished[self.finished.series.isin(series)]
        return runs[runs.groupby("unit").unit.transform("size") == len(series)]

    @cached_property
    def common_by_group(self) -> pd.DataFrame:
        """As in the paper's tables: in each group, the instances shared by the series that finished any of it."""
        runs = self.finished
        return runs[runs.groupby("unit").unit.transform("size") == runs.groupby("group").series.transform("nunique")]

    @property
    def noun(self) -> str:
        """What is counted."""
        return "instance–seed pairs" if self.runs.seed.nunique() > 1 else "instances"


def select(catalog: Catalog, view: View) -> Selection:
    filters = resolve(catalog, view)
    runs, series = assign_series(filters.matching)
    limit = filters.view.limit or np.inf

    too_short = (runs.status == "time_limit") & (runs.time_limit < limit)
    late = (runs.time_limit > limit) & (
        (runs.status == "time_limit") | runs.status.isin(["optimal", "feasible"]) & (runs.seconds > limit)
    )
    # A result under this very limit is preferred, then one cut back to it, and among equals the latest.
    rank = runs.status.map(_PREFERENCE).astype(float).mask(late, 1.5).mask(too_short, -1)
    runs = runs.assign(rank=rank, late=late).sort_values("rank", kind="stable")
    runs = runs.drop_duplicates(["unit", "series"], keep="last")
    left_out, runs = int((runs["rank"] < 0).sum()), runs[runs["rank"] >= 0].sort_values("place")

    if (late := runs.late).any():
        reached = bounds_at(catalog.path, runs.id[late].tolist(), limit, PATIENCE).reindex(runs.id[late])
        runs.loc[late, ["lower_bound", "objective"]] = reached[["lower_bound", "objective"]].to_numpy(float)
        runs.loc[late, ["nodes", "cuts"]] = np.nan
        runs["root_bound"] = np.minimum(runs.root_bound, runs.lower_bound)
    solved = (runs.status == "optimal") & ~late
    best = (catalog.best if view.until is None else best_cuts(filters.visible)).iloc[runs.instance.cat.codes]
    runs = runs.assign(
        status=runs.status.cat.set_categories(STATUSES).mask(late, "time_limit"),
        solved=solved,
        time=runs.seconds.where(solved, limit),
        spent=runs.seconds.where(solved | (runs.status == "feasible") & ~late, limit),
        found_at=runs.found_at.clip(upper=limit),
        best=best.objective.to_numpy(float),
        best_by=best.method.array,
        gap=(100 * (runs.objective - runs.lower_bound) / runs.objective).mask(solved, 0),
        root_gap=(100 * (runs.lower_bound - runs.root_bound) / runs.lower_bound).round(9),
    )
    return Selection(catalog, filters, runs, series, left_out)
