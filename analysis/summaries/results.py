"""A selection's contests, engine by engine: over all instances, and in each group."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series, method_name, with_repeats
from mlgcp.solvers.engines import NATIVE


class Group(NamedTuple):
    """The instances of one family and size, which are one cell of the winner map."""

    family: str
    vertices: int
    labels: int
    density: float


# Every step copies the columns that a frame has, so the frames here have only those that verdicts need.
_COLUMNS = [*Group._fields, "group", "instance", "unit", "series", "is_exact", "solved", "time", "spent"]
_COLUMNS += ["cpu_time", "has_time_out", "objective", "best", "root_bound", "has_finished_root"]
_COLUMNS_OF_ALL_RUNS = [*Group._fields, "instance", "series", "status", "needs_licence"]


def group_contests(runs: pd.DataFrame) -> dict[Group, rules.Contest]:
    """Returns the contest in each group, in the groups' order."""
    found = rules.contests(runs, Group._fields)
    return {Group(*key): found[key] for key in sorted(found)}


def first_instances(runs: pd.DataFrame) -> dict[Group, str]:
    """Returns the hash of one instance of each group, by which a link names the group."""
    firsts = runs[[*Group._fields, "instance"]].drop_duplicates(list(Group._fields))
    return {Group(*group): digest for *group, digest in firsts.itertuples(index=False)}


def engines_among(engines: Iterable[str]) -> list[str]:
    """Returns the distinct engines, CPLEX first. The native one counts only if there is no other."""
    return sorted(set(engines) - {NATIVE}) or [NATIVE]


@dataclass(frozen=True, eq=False)
class EngineResults:
    """The selected runs on one engine, with those of the methods that need none. Engines are never pooled."""

    selection: Selection
    engine: str

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row for each instance and series that ran it."""
        counted = self.selection.counted
        return counted[_COLUMNS][counted.series.isin(self.series)]

    @cached_property
    def all_runs(self) -> pd.DataFrame:
        """Every run of every seed, also those that were too large."""
        runs = self.selection.runs
        return runs[_COLUMNS_OF_ALL_RUNS][runs.series.isin(self.series)]

    @cached_property
    def series(self) -> list[int]:
        with_runs = sorted(self.selection.runs.series.unique().tolist())
        return [one for one in with_runs if self.selection.series[one].engine in (self.engine, NATIVE)]

    @cached_property
    def compared(self) -> pd.DataFrame:
        """The rows behind the overall verdict: the exact methods that ran most instances, on those they share."""
        return rules.widely_run(self.runs[self.runs.is_exact])

    @cached_property
    def overall(self) -> rules.Contest | None:
        return rules.contest(self.compared)

    @cached_property
    def groups(self) -> dict[Group, rules.Contest]:
        return group_contests(self.runs)

    @cached_property
    def groups_won(self) -> Counter[int]:
        """By series, the number of groups that it wins."""
        return Counter(contest.winner for contest in self.groups.values() if contest.winner is not None)

    @property
    def has_contest(self) -> bool:
        """Whether two exact methods met in any group."""
        return any(len(contest.scores) > 1 for contest in self.groups.values())

    @property
    def standings(self) -> list[int]:
        """The ranked series, and then the others. Those that prove nothing are ranked by their integrals."""
        scores = self.overall.scores if self.overall else []
        ranked = [score.series for score in scores if score.proved]
        unproved = [score.series for score in scores if not score.proved]
        ranked += sorted(unproved, key=self.integral)
        return ranked + [series for series in self.series if series not in ranked]

    def integral(self, series: int) -> float:
        """Returns the series' mean primal-dual integral over its instances in the standings."""
        integrals = self.selection.integrals
        instances = self.rows_of(series).instance
        return float(integrals[series].reindex(instances).mean()) if series in integrals else math.nan

    def rows_of(self, series: int) -> pd.DataFrame:
        """Returns a series' rows on the compared instances, or all its rows if it has no part in that comparison."""
        return self._rows_by_series[series]

    @cached_property
    def _rows_by_series(self) -> dict[int, pd.DataFrame]:
        rows = {}
        for series in self.series:
            runs = self.compared if self.is_ranked(series) else self.runs
            rows[series] = runs[runs.series == series]
        return rows

    def is_ranked(self, series: int) -> bool:
        """Whether the series takes part in the overall verdict."""
        return series in self.compared.series.to_numpy()

    def geometric_mean_time(self, series: int) -> float:
        return rules.geometric_mean_time(self.rows_of(series).time.to_numpy())

    def named_series(self) -> list[Series]:
        """Returns the selection's series for a chart or table of this engine alone, which need not name it."""
        named = list(self.selection.series)
        own = with_repeats([replace(named[position], where="") for position in self.series])
        for position, one in zip(self.series, own, strict=True):
            named[position] = one
        return named

    def rows_among(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Returns those of the rows that are of this engine's series."""
        return runs[runs.series.isin(self.series)]

    def title(self, series: int) -> str:
        """Returns the series' title without its engine."""
        return self.selection.series[series].title_without_engine

    def title_without_form(self, series: int) -> str:
        one = self.selection.series[series]
        return method_name(one.facts.base) + one.ending

    @property
    def where(self) -> str:
        """The words " on CPLEX" or the like, or nothing if no method needs an engine."""
        return "" if self.engine == NATIVE else f" on {self.engine.upper()}"


@lru_cache(maxsize=2)  # A page and its charts ask for the same results.
def by_engine(selection: Selection) -> list[EngineResults]:
    return [EngineResults(selection, engine) for engine in engines_among(selection.runs.engine.unique())]
