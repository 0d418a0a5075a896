"""Selects the runs that a view compares: one for each instance, seed and series, as it stood at the time limit."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.runs.catalog import TIMEOUT, Catalog
from mlgcp.analysis.views.filtering import Filters, resolve
from mlgcp.analysis.views.series import Series, side_by_side_series
from mlgcp.analysis.views.series_lookup import current_name
from mlgcp.analysis.views.view import View
from mlgcp.db.queries import bounds_at
from mlgcp.db.schema import COUNTED, STATUSES
from mlgcp.db.suites import best_runs
from mlgcp.solvers.results.result import NO_LIMIT

Function = TypeVar("Function", bound=Callable[..., Any])


def once_per_selection(function: Function) -> Function:
    """Makes a function of a selection keep its answers. They must not depend on the page or the chart that is shown."""

    @wraps(function)
    def remembering(selection: "Selection", *arguments: Any) -> Any:
        key = function, selection.view.default_scope, arguments
        if key not in selection.answers:
            selection.answers[key] = function(selection, *arguments)
        return selection.answers[key]

    return cast(Function, remembering)


@dataclass(frozen=True, eq=False)
class Selection:
    catalog: Catalog
    """The catalog as it is now. That of the filters is as it was at the view's moment."""
    filters: Filters
    runs: pd.DataFrame
    """The runs, with those that were too large. `spent` is how long each ran, and is the limit after an error.

    `time` is that of the proof, or else the limit. For a method that claims no bound, it is the same as `spent`.
    `has_time_out` says that it is the limit. `cpu_time` is the part of `time` in which the run had a processor.
    """
    series: list[Series]
    too_short: int
    """How many timeouts are left out because their limit was shorter: nobody knows what they would do by this one."""
    answers: dict[Any, Any] = field(default_factory=dict, repr=False)
    """What `once_per_selection` keeps. All pages that show these runs share it."""

    @property
    def view(self) -> View:
        return self.filters.view

    @property
    def limit(self) -> float:
        assert self.view.limit
        return self.view.limit

    def showing(self, **changes: Any) -> "Selection":
        """Returns the same runs under a view that differs only in what it shows of them, such as the chart."""
        return replace(self, filters=replace(self.filters, view=replace(self.view, **changes)))

    @property
    @once_per_selection
    def counted(self) -> pd.DataFrame:
        """One row for each instance and series that ran it, with its seeds as one value. An error is unsolved."""
        return rules.one_per_instance(self.runs[self.runs.status.isin(COUNTED)])

    @property
    @once_per_selection
    def series_that_ran(self) -> list[Series]:
        """The series that have any row in `counted`."""
        return [self.series[position] for position in sorted(self.counted.series.unique())]

    @property
    @once_per_selection
    def common(self) -> pd.DataFrame:
        """The rows of `counted` on the instances that every series ran."""
        runs = self.counted
        return runs[runs.groupby("unit").unit.transform("size") == len(self.series)]

    @property
    @once_per_selection
    def common_by_group(self) -> pd.DataFrame:
        """The rows of `counted` that the paper's tables would use.

        An instance counts if it was run by every series that ran any instance of its group.
        """
        return rules.same_instances(self.counted, within=["group"])

    @property
    def in_scope(self) -> pd.DataFrame:
        """The rows that a chart compares: `common` or `common_by_group`, as the view's scope says."""
        return self.common if self.view.default_scope == "shared" else self.common_by_group

    @property
    def pairable(self) -> pd.DataFrame:
        """The rows that a pair is drawn from: all of `counted`, unless the view's scope asks for `common`."""
        return self.common if self.view.default_scope == "shared" else self.counted

    @property
    @once_per_selection
    def exact_runs(self) -> pd.DataFrame:
        """The rows of `in_scope` whose methods claim bounds."""
        return self.in_scope[self.in_scope.is_exact]

    @property
    @once_per_selection
    def too_large(self) -> pd.DataFrame:
        """The runs whose model the engine refused. They count as not run."""
        return self.runs[self.runs.status == "too_large"]

    @property
    @once_per_selection
    def needing_a_licence(self) -> set[int]:
        """The series that have runs in `too_large`, all of which are too large only for the free CPLEX."""
        needs_licence = self.too_large.groupby("series").needs_licence.all()
        return set(needs_licence.index[needs_licence])

    @property
    @once_per_selection
    def errors(self) -> pd.DataFrame:
        return self.runs[self.runs.status == "error"]

    def group_of(self, digest: str) -> pd.DataFrame:
        """Returns the runs on instances of the same family and sizes as this one, in order of name."""
        sizes = self.runs[["family", "vertices", "labels", "density"]]
        own = sizes[self.runs.instance == digest]
        if own.empty:
            return self.runs.iloc[:0]
        return self.runs[(sizes == own.iloc[0]).all(axis=1)]

    @property
    @once_per_selection
    def integrals(self) -> pd.DataFrame:
        """The primal-dual integrals, as the mean over the seeds: a row for each instance, a column for each series."""
        runs = self.runs[self.runs.status.isin(COUNTED)]
        end = _horizon(runs, self.limit)
        values = pd.Series(self.catalog.integrals(end).reindex(runs.id).to_numpy(), runs.index)
        values = values.mask(runs.status == "error", end)  # It has no cut, so its gap is 1 throughout.
        return values.groupby([runs.instance, runs.series]).mean().unstack()


def select(catalog: Catalog, view: View) -> Selection:
    parameters = catalog.runs.parameters.cat.categories
    view = replace(
        view,
        x=current_name(view.x, parameters),
        y=current_name(view.y, parameters),
        cut=current_name(view.cut, parameters),
    )
    filters = resolve(catalog, view)
    return selection_of(catalog, filters, side_by_side_series(filters.matching))


def selection_of(catalog: Catalog, filters: Filters, series: list[Series]) -> Selection:
    """Returns the selection of these series' runs, as they stood at the time limit of the filters' view."""
    limit = filters.view.limit or np.inf
    rows = filters.history.index[:0].append([one.runs.index for one in series])
    positions = np.repeat(np.arange(len(series)), [len(one.runs) for one in series])
    runs = _one_run_each(filters.history.loc[rows].assign(series=positions), limit)

    timed_out = runs.status == "time_limit"
    too_short = timed_out & (runs.time_limit < limit)
    ended_later = runs.status.isin(["optimal", "feasible"]) & (runs.seconds > limit)
    # A run is late if it had a longer limit and was still going at this one.
    runs = runs.assign(
        late=(runs.time_limit > limit) & (timed_out | ended_later),
        has_finished_root=(runs.status == "optimal") | (runs.nodes > 1),
    )
    runs = runs[~too_short].sort_values(["place", "series"])
    if runs.late.any():
        _rewind_late_runs(runs, catalog, limit)
    runs = _with_metrics(runs, filters.catalog.best, _horizon(runs, limit))
    return Selection(catalog, filters, runs, series, too_short=int(too_short.sum()))


def with_methods(selection: Selection, methods: tuple[str, ...]) -> Selection:
    """Returns the selection with other methods, at the longest limit that leaves out none of their timeouts.

    It stays on its machines, unless the default ones for these methods ran more of them.
    """
    view = replace(selection.view, method=methods, limit=None)
    here = select(selection.catalog, view)
    if here.runs.method.nunique() == len(methods) or len(selection.filters.options["machine"]) < 2:
        return here
    if selection.filters.is_not_here:  # This database's runs must not pass for those of the link.
        return here
    elsewhere = select(selection.catalog, replace(view, machine=None))
    return elsewhere if elsewhere.runs.method.nunique() > here.runs.method.nunique() else here


def _one_run_each(runs: pd.DataFrame, limit: float) -> pd.DataFrame:
    """Keeps the best run for each instance, seed and series."""
    work = ["unit", "series"]
    has_rivals = runs.duplicated(work, keep=False)
    if not has_rivals.any():
        return runs
    return runs[~has_rivals | runs.id.isin(best_runs(runs[has_rivals], work, limit))]


def _horizon(runs: pd.DataFrame, limit: float) -> float:
    """Returns the time at which an unsolved run counts: the limit, or if there is none, the longest run's time."""
    return limit if limit < NO_LIMIT else float(runs.seconds.max())


def _rewind_late_runs(runs: pd.DataFrame, catalog: Catalog, limit: float) -> None:
    """Sets the late runs' bounds, in place, to what they were at the limit. Their counts at that time are unknown."""
    late = runs.late
    reached = bounds_at(catalog.path, runs.id[late].tolist(), limit, TIMEOUT).reindex(runs.id[late])
    runs.loc[late, ["lower_bound", "objective"]] = reached[["lower_bound", "objective"]].to_numpy(float)
    runs.loc[late, ["nodes", "cuts"]] = np.nan
    had_reached_root_bound = (runs.lower_bound >= runs.root_bound) | np.isclose(runs.lower_bound, runs.root_bound)
    runs["has_finished_root"] &= had_reached_root_bound | ~late
    runs["root_bound"] = np.minimum(runs.root_bound, runs.lower_bound)


def _with_metrics(runs: pd.DataFrame, best_by_instance: pd.DataFrame, limit: float) -> pd.DataFrame:
    """Returns the runs with their status, times and gaps at the limit, and the best known cut of each instance."""
    late = runs.late
    solved = (runs.status == "optimal") & ~late
    ended_unproved = (runs.status == "feasible") & ~late
    best = best_by_instance.iloc[runs.instance.cat.codes]
    spent = runs.seconds.where(solved | ended_unproved, limit)
    has_own_time = solved | (ended_unproved & ~runs.is_exact)
    time = spent.where(has_own_time, limit)
    # A time that is only a penalty, or whose run has no CPU time stored, counts in full.
    was_running = has_own_time | late | (runs.status == "time_limit")
    cpu_share = (runs.cpu_seconds / runs.seconds).where(was_running & (runs.seconds > 0)).fillna(1)
    return runs.assign(
        status=runs.status.cat.set_categories(STATUSES).mask(late, "time_limit"),
        solved=solved,
        has_time_out=~has_own_time,
        has_error=runs.status == "error",
        time=time,
        cpu_time=time * cpu_share,
        spent=spent,
        found_at=runs.found_at.clip(upper=limit),
        best=best.objective.to_numpy(float),
        best_by=best.method.array,
        gap=(100 * (runs.objective - runs.lower_bound) / runs.objective).mask(solved, 0),
        root_gap=(100 * (runs.lower_bound - runs.root_bound) / runs.lower_bound).round(9),
    )
