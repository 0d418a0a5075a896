"""A selection's contests, engine by engine: over all instances, and in each group."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.selection import Selection
from mlgcp.solvers.engines import NATIVE

_NEARLY_ALL = 0.8
"""A series that ran less than this share of what its rivals ran would shrink their comparison, and stays out of it."""


class Group(NamedTuple):
    """The instances of one family and size, which are one cell of the winner map."""

    family: str
    vertices: int
    labels: int
    density: float


# Every step copies the columns that a frame has, so the frames here have only those that verdicts need.
_COLUMNS = [*Group._fields, "group", "instance", "unit", "series", "is_prover", "solved", "time", "spent"]
_COLUMNS += ["objective", "best", "root_bound"]
_COLUMNS_OF_ALL_RUNS = [*Group._fields, "instance", "series", "method", "parameters", "status", "needs_licence"]


def group_contests(runs: pd.DataFrame) -> dict[Group, rules.Contest]:
    """Returns the contest in each group, in the groups' order."""
    found = rules.contests(runs, Group._fields)
    return {Group(*key): found[key] for key in sorted(found)}


@dataclass(frozen=True, eq=False)
class EngineResults:
    """The selected runs on one engine, with those of the methods that need none. Engines are never pooled."""

    selection: Selection
    engine: str

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row for each instance and series that finished it."""
        finished = self.selection.finished
        return finished.loc[finished.engine.isin([self.engine, NATIVE]), _COLUMNS]

    @cached_property
    def all_runs(self) -> pd.DataFrame:
        """Every run, also those that failed or were too large."""
        runs = self.selection.runs
        return runs.loc[runs.engine.isin([self.engine, NATIVE]), _COLUMNS_OF_ALL_RUNS]

    @cached_property
    def series(self) -> list[int]:
        return sorted(self.all_runs.series.unique().tolist())

    @cached_property
    def compared(self) -> pd.DataFrame:
        """The rows behind the overall verdict: the provers that ran nearly all, on the instances that they share."""
        provers = self.runs[self.runs.is_prover]
        if provers.empty:
            return provers
        coverage = provers.series.value_counts()
        second_widest = coverage.head(2).min()
        wide = coverage.index[coverage >= _NEARLY_ALL * second_widest]
        return rules.same_instances(provers[provers.series.isin(wide)])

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

    def typical_time(self, series: int) -> float:
        return rules.typical_time(self.rows_of(series).time.to_numpy())

    def title(self, series: int) -> str:
        """Returns the series' title without its engine."""
        return self.selection.series[series].title_on_engine

    @property
    def where(self) -> str:
        """The words " on CPLEX" or the like, or nothing if no method needs an engine."""
        return "" if self.engine == NATIVE else f" on {self.engine.upper()}"


def by_engine(selection: Selection) -> list[EngineResults]:
    """Returns the results on each selected engine, CPLEX first."""
    engines = sorted(set(selection.runs.engine.unique()) - {NATIVE})
    return [EngineResults(selection, engine) for engine in engines or [NATIVE]]
