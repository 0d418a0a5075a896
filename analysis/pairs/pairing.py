"""Any two series head to head: on the instances that both ran, and under the shorter of their time limits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.views.selection import Selection, once_per_selection, selection_of
from mlgcp.analysis.views.series import Series, named, with_repeats
from mlgcp.db.queries import BOUND_SLACK
from mlgcp.db.schema import COUNTED
from mlgcp.solvers.results.result import NO_LIMIT

MOST_MOVERS = 5

_COLUMNS = ["unit", "series", "instance", "name", "machine", "engine_version", "is_exact", "solved"]
_COLUMNS += ["time", "cpu_time", "has_time_out", "has_error", "objective", "lower_bound", "best"]
_COLUMNS += ["seeds", "fastest_seed", "slowest_seed"]


class Movers(NamedTuple):
    """The positions, among the shared instances, of those on which the first gained most and lost most."""

    gained: list[int]
    lost: list[int]


class DifferingSeeds(NamedTuple):
    instances: int
    seeds: list[list[int]]
    """Each series' seeds on those instances."""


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
        """Each one's rows on the instances that both ran, in the same order."""
        first, second = (_rows_of(self.selection, position) for position in self.positions)
        if np.array_equal(first.unit, second.unit):
            return [first, second]
        return [first[first.unit.isin(second.unit)], second[second.unit.isin(first.unit)]]

    @cached_property
    def comparison(self) -> rules.Comparison | None:
        """None if they ran no instance in common."""
        first, second = self.rows
        return rules.Comparison(rules.score_of(first), rules.score_of(second)) if len(first) else None

    @cached_property
    def errors(self) -> list[int]:
        """On how many of the shared instances each ended in an error."""
        return [int(rows.has_error.sum()) for rows in self.rows]

    @cached_property
    def too_large(self) -> list[int]:
        """How many instances were too large for each, while the other ran them."""
        refused = self.selection.too_large
        if refused.empty:
            return [0, 0]
        ran = [set(_rows_of(self.selection, position).instance) for position in self.positions]
        counts = []
        for position, own, rivals in zip(self.positions, ran, reversed(ran), strict=True):
            counts.append(len((rivals - own).intersection(refused.instance[refused.series == position])))
        return counts

    @property
    def failures(self) -> list[int]:
        """On how many instances each ended in an error or was too large, while the other finished."""
        first, second = (rows.has_error.to_numpy() for rows in self.rows)
        own_errors = [int((first & ~second).sum()), int((second & ~first).sum())]
        return [errors + refusals for errors, refusals in zip(own_errors, self.too_large, strict=True)]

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
    def differing_seeds(self) -> DifferingSeeds | None:
        """None if they have the same seeds on every instance that both ran."""
        runs = self.selection.runs
        if runs.seed.nunique() < 2:
            return None
        first, _ = self.rows
        is_compared = runs.series.isin(self.positions) & runs.instance.isin(first.instance) & runs.status.isin(COUNTED)
        runs = runs.loc[is_compared, ["series", "instance", "seed", "unit"]]
        instances = runs.instance[~runs.unit.duplicated(keep=False)].unique()
        if not len(instances):
            return None
        runs = runs[runs.instance.isin(instances)]
        seeds = [sorted(runs.seed[runs.series == position].unique()) for position in self.positions]
        return DifferingSeeds(len(instances), seeds)

    @cached_property
    def movers(self) -> Movers:
        return largest_movers(self.comparison.gains if self.comparison else [])


def largest_movers(gains: Sequence[tuple[float, ...]]) -> Movers:
    """Returns the movers, given each instance's gains in the order in which they count."""
    in_order = sorted(range(len(gains)), key=gains.__getitem__)
    none = (0,) * len(gains[0]) if gains else ()
    gained = [at for at in reversed(in_order) if gains[at] > none]
    lost = [at for at in in_order if gains[at] < none]
    return Movers(gained[:MOST_MOVERS], lost[:MOST_MOVERS])


@once_per_selection
def _rows_of(selection: Selection, position: int) -> pd.DataFrame:
    """Returns the series' row for each instance that it ran."""
    runs = selection.pairable
    return runs.loc[runs.series == position, _COLUMNS].sort_values("unit")


def pair(around: Selection, first: Series, second: Series, longest: float | None = None) -> Pairing:
    """Returns the pairing of any two series of the selection's suite, under no longer a limit than `longest`."""
    limits = _limit(first, beside=second), _limit(second, beside=first)
    selection = _selection(around, [first, second], min(*limits, longest or NO_LIMIT))
    return Pairing(selection, (0, 1), asked_limits=limits if limits[0] != limits[1] else ())


def alone(around: Selection, series: Series) -> Selection:
    """Returns the selection of one series, under its own time limit or that of `around`, whichever is shorter."""
    return _selection(around, [series], min(_limit(series, beside=series), around.limit))


def _selection(around: Selection, series: Sequence[Series], limit: float) -> Selection:
    """Returns the selection of these series. They keep their names, and get the titles that tell them apart."""
    titled = with_repeats([replace(named(one, among=series), name=one.name) for one in series])
    filters = replace(around.filters, view=replace(around.view, limit=limit, scope="all"))
    return selection_of(around.catalog, filters, titled)


def _limit(series: Series, beside: Series) -> float:
    """Returns the longest time limit that the series had on every instance that it shares with the other."""
    runs, others = (_counted(one.runs) for one in (series, beside))
    shared = runs[runs.instance.isin(others.instance)]
    return float((runs if shared.empty else shared).groupby("unit").asked.max().min())


def _counted(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs that were not too large, or all if there are none."""
    runs = runs[["instance", "unit", "asked", "status"]]
    counted = runs[runs.status.isin(COUNTED)]
    return counted if len(counted) else runs
