"""Any two series head to head: on the instances that both ran, and under the shorter of their time limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.machines import OWN
from mlgcp.analysis.selection import Selection, at_the_limit, once_per_selection
from mlgcp.analysis.series import Series, pool_mark, series_of
from mlgcp.analysis.side import CURRENT, Side
from mlgcp.db.queries import BOUND_SLACK
from mlgcp.db.schema import FINISHED
from mlgcp.solvers.engines import NATIVE

MOST_MOVERS = 5

_COLUMNS = ["unit", "series", "instance", "name", "machine", "engine_version", "is_prover", "solved"]
_COLUMNS += ["time", "has_time_out", "objective", "lower_bound", "best", "seeds", "fastest_seed", "slowest_seed"]


class Movers(NamedTuple):
    """The positions, among the shared instances, of those on which the first gained most and lost most."""

    gained: list[int]
    lost: list[int]


@dataclass(frozen=True, eq=False)
class Pairing:
    """Two series of a selection. Each pair of values is for the first and the second."""

    selection: Selection
    positions: tuple[int, int]
    asked_limits: tuple[float, ...] = ()
    """Their own time limits, if those differ."""

    @property
    def series(self) -> list[Series]:
        return [self.selection.series[position] for position in self.positions]

    def title(self, position: int) -> str:
        return self.selection.series[position].title

    @cached_property
    def rows(self) -> list[pd.DataFrame]:
        """Each one's rows on the instances that both finished, in the same order."""
        first, second = (_rows_of(self.selection, position) for position in self.positions)
        if np.array_equal(first.unit, second.unit):
            return [first, second]
        return [first[first.unit.isin(second.unit)], second[second.unit.isin(first.unit)]]

    @cached_property
    def comparison(self) -> rules.Comparison | None:
        """None if they finished no instance in common."""
        first, second = self.rows
        return rules.Comparison(rules.score_of(first), rules.score_of(second)) if len(first) else None

    @cached_property
    def failures(self) -> list[int]:
        """On how many instances each has no result because it failed, while the other has one."""
        first, second = self.positions
        finished, failed = _outcomes(self.selection, first)
        rival_finished, rival_failed = _outcomes(self.selection, second)
        return [len(failed & rival_finished), len(rival_failed & finished)]

    @cached_property
    def false_bounds(self) -> list[int]:
        """On how many of the shared instances each claims a bound above a cut that some run found."""
        return [int((rows.lower_bound > rows.best * (1 + BOUND_SLACK)).sum()) for rows in self.rows]

    @property
    def winner(self) -> int | None:
        """The position of the series that beats the other. One with a false bound beats nothing."""
        if self.comparison is None:
            return None
        leading = self.comparison.leader_first
        is_trusted = not self.false_bounds[self.positions.index(leading.first.series)]
        return leading.first.series if leading.is_decided and is_trusted else None

    @property
    def machines_differ(self) -> bool:
        first, second = self.rows
        return set(first.machine.unique()) != set(second.machine.unique())

    @property
    def engine_versions(self) -> list[str]:
        """The versions of the engine, if both have the same engine but not the same version."""
        first, second = self.series
        versions = sorted({version for rows in self.rows for version in rows.engine_version.unique()})
        return versions if first.engine == second.engine and len(versions) > 1 else []

    @cached_property
    def movers(self) -> Movers:
        gains = self.comparison.gains if self.comparison else []
        in_order = sorted(range(len(gains)), key=gains.__getitem__)
        gained = [at for at in reversed(in_order) if gains[at] > (0, 0, 0)]
        lost = [at for at in in_order if gains[at] < (0, 0, 0)]
        return Movers(gained[:MOST_MOVERS], lost[:MOST_MOVERS])


@once_per_selection
def _rows_of(selection: Selection, position: int) -> pd.DataFrame:
    """Returns the series' row for each instance that it finished."""
    runs = selection.pairable
    return runs.loc[runs.series == position, _COLUMNS].sort_values("unit")


@once_per_selection
def _outcomes(selection: Selection, position: int) -> tuple[set[str], set[str]]:
    """Returns the instances that the series finished, and those on which it only failed."""
    finished = set(_rows_of(selection, position).instance)
    failed = selection.failed
    return finished, set(failed.instance[failed.series == position]) - finished


class Lineup:
    """Some sides in the suite of a selection. Any two can be paired, under no longer a limit than `longest`."""

    def __init__(self, around: Selection, sides: Sequence[Side], longest: float | None = None) -> None:
        self._around = around
        self._sides = sides
        self._longest = longest or math.inf
        self._by_limit: dict[float, Selection] = {}

    def pairing(self, first: int, second: int) -> Pairing:
        """Returns the pairing of the sides at these positions."""
        one, other = (_finished(self._sides[position]) for position in (first, second))
        limits = _limit(one, on=other), _limit(other, on=one)
        asked_limits = limits if limits[0] != limits[1] else ()
        return Pairing(self._selection(min(limits)), (first, second), asked_limits)

    def alone(self, position: int) -> Selection:
        """Returns a selection in which the side at this position has its own time limit."""
        finished = _finished(self._sides[position])
        return self._selection(_limit(finished, on=finished))

    def _selection(self, limit: float) -> Selection:
        limit = min(limit, self._longest)
        if limit not in self._by_limit:
            stored = self._around.catalog.runs
            of_each = [stored.loc[side.runs.index].assign(series=at) for at, side in enumerate(self._sides)]
            runs = pd.concat(of_each, ignore_index=True)
            filters = replace(self._around.filters, view=replace(self._around.view, limit=limit, scope="all"))
            self._by_limit[limit] = at_the_limit(self._around.catalog, filters, runs, _told_apart(self._sides))
        return self._by_limit[limit]


def _finished(side: Side) -> pd.DataFrame:
    """Returns the side's runs that have a result, or all if none has."""
    runs = side.runs[["instance", "unit", "asked", "status"]]
    return runs[runs.status.isin(FINISHED)] if side.has_results else runs


def _limit(runs: pd.DataFrame, on: pd.DataFrame) -> float:
    """Returns the longest time limit that the runs had on every instance that they share with the others."""
    shared = runs[runs.instance.isin(on.instance)]
    return float((runs if shared.empty else shared).groupby("unit").asked.max().min())


def _told_apart(sides: Sequence[Side]) -> list[Series]:
    """Returns each side's series, with a title that says in what it differs from the others."""
    names_engines = len({side.identity.engine for side in sides} - {NATIVE}) > 1
    names_machines = any(side.machines.isdisjoint(sides[0].machines) for side in sides)
    series = []
    for repeat, side in enumerate(sides):
        marks = _version_marks(side, sides)
        if names_machines:
            is_only_own = [one for one in sides if one.owner == OWN] == [side]
            marks.append(OWN if is_only_own else pool_mark(side.runs, side.identity.pool))
        one = series_of(side.identity, names_engines, tuple(marks), repeat)
        series.append(one._replace(name=side.name))
    return series


def _version_marks(side: Side, sides: Sequence[Side]) -> list[str]:
    """Returns the side's version, unless that goes without saying. Its role says more, if no rival has it too."""
    version = side.identity.version
    rivals = [one for one in sides if one.identity.method == side.identity.method and one.identity.version != version]
    if not rivals and side.role == CURRENT:
        return []
    has_own_role = side.role and all(rival.role != side.role for rival in rivals)
    return [side.role if has_own_role else version]
