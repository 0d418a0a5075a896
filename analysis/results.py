"""A selection's contests, engine by engine: over all instances, and in each group."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Entrant
from mlgcp.solvers.engines import NATIVE


class Group(NamedTuple):
    """The instances of one family and size, which are one cell of the winner map."""

    family: str
    vertices: int
    labels: int
    density: float


# Every step copies the columns that a frame has, so the frames here have only those that verdicts need.
_COLUMNS = [*Group._fields, "group", "instance", "unit", "series", "is_prover", "solved", "time", "spent"]
_COLUMNS += ["objective", "best", "root_bound", "nodes"]
_COLUMNS_OF_ALL_RUNS = [*Group._fields, "instance", "series", "status", "needs_licence"]


def group_contests(runs: pd.DataFrame) -> dict[Group, rules.Contest]:
    """Returns the contest in each group, in the groups' order."""
    found = rules.contests(runs, Group._fields)
    return {Group(*key): found[key] for key in sorted(found)}


def group_winners(runs: pd.DataFrame) -> dict[int, list[int]]:
    """Returns, by the number in the column `group`, the series that wins it on each engine."""
    winners: dict[int, list[int]] = {}
    for engine in engines_among(runs.engine.unique()):
        for group, contest in rules.contests(runs[runs.engine.isin([engine, NATIVE])], ["group"]).items():
            if contest.winner is not None:
                winners.setdefault(group, []).append(contest.winner)
    return winners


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
        wide = coverage.index[coverage >= rules.NEARLY_ALL * second_widest]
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

    @property
    def wins_more_groups(self) -> Entrant | None:
        """The entrant that wins most groups, if that is more than the overall winner does."""
        winner = self.overall.winner if self.overall else None
        if winner is None or not self.groups_won:
            return None
        [(series, count)] = self.groups_won.most_common(1)
        return self.entrant(series) if count > self.groups_won[winner] else None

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

    def typical_time(self, series: int) -> float:
        return rules.typical_time(self.rows_of(series).time.to_numpy())

    def entrant(self, series: int) -> Entrant:
        return self.selection.series[series].entrant

    def entrants(self, series: Iterable[int]) -> set[Entrant]:
        return {self.entrant(one) for one in set(series)}

    def title(self, series: int) -> str:
        """Returns the series' title without its engine."""
        return self.entrant(series).title

    @property
    def where(self) -> str:
        """The words " on CPLEX" or the like, or nothing if no method needs an engine."""
        return "" if self.engine == NATIVE else f" on {self.engine.upper()}"


@lru_cache(maxsize=2)  # A page and its charts ask for the same results.
def by_engine(selection: Selection) -> list[EngineResults]:
    return [EngineResults(selection, engine) for engine in engines_among(selection.runs.engine.unique())]
