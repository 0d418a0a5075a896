"""The rules by which methods are compared. Every page, table, report and summary takes its verdicts from here.

1. The instance is the unit. Its seeds become one value before anything is counted or tested.
2. Speed is the typical time: the geometric mean over the instances, with an unproved run at the time limit.
3. A method beats another if it proves significantly more. It also does if it proves no fewer, and its lead in speed
   is beyond the machines' noise and has an interval that does not hold 1. With too few instances for an
   interval, it must instead be slower on none. Anything else is a tie.
4. A winner beats every other method. Nobody wins alone.
5. A method that claims no bound takes no part in this. It is judged on its cuts and its real time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from mlgcp.graphs.graph import Floats, Mask

NOISE = 1.2
"""Two runs of the same work on one machine differ by up to about this factor."""
FEWEST_FOR_INTERVAL = 5
"""With fewer instances than this, no interval can be right 95% of the time."""
SIGNIFICANCE = 0.05
NEARLY_ALL = 0.8
"""A series that ran less than this share of what its rivals ran would shrink their comparison, and stays out of it."""
FAR_BEHIND = 10
"""A model is far behind one that is this many times as fast, or that proves this many times as many instances."""
FEW_LABELS = 25
"""Up to this many labels are few. The paper says that EAC is fastest for few labels at n = 50 and for 25 at n = 100.

It does not say so of n = 200, where the groups start at 50 labels.
"""
MANY_LABELS = 1
"""From this many labels for each vertex on, they are many."""
SHORTEST = 1e-4
"""Seconds. Shorter times count as this in ratios and on log axes."""

_RESAMPLES = 2000
_MEANS_OVER_SEEDS = ["spent", "root_gap", "root_bound", "lower_bound", "nodes", "cuts"]

Interval = tuple[float, float]


def one_per_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns one row for each instance and series, in which `unit` now stands for the instance.

    The time is the geometric mean over the seeds, and the cut is their median. An instance counts as proved if most of
    its seeds are. `seeds`, `fastest_seed` and `slowest_seed` keep the spread.
    """
    runs = runs.assign(unit=runs.groupby("instance").ngroup(), seeds=1, fastest_seed=runs.time, slowest_seed=runs.time)
    key = ["unit", "series"]
    if not runs.duplicated(key).any():
        return runs
    seeds = runs.assign(log_time=_logs(runs.time), objective=runs.objective.fillna(np.inf)).groupby(key)
    merged = runs.assign(
        seeds=seeds.time.transform("size"),
        fastest_seed=seeds.time.transform("min"),
        slowest_seed=seeds.time.transform("max"),
        time=np.exp(seeds.log_time.transform("mean")),
        solved=seeds.solved.transform("mean") > 0.5,
        objective=seeds.objective.transform("median").replace(np.inf, np.nan),
        found_at=seeds.found_at.transform("median"),
        gap=seeds.gap.transform("mean", skipna=False),
    )
    merged[_MEANS_OVER_SEEDS] = seeds[_MEANS_OVER_SEEDS].transform("mean")
    return merged.drop_duplicates(key)


def same_instances(runs: pd.DataFrame, within: Sequence[str] = ()) -> pd.DataFrame:
    """Returns the rows on the instances that all series ran. With `within`, that is decided for each group apart."""
    ran_it = runs.groupby("unit").unit.transform("size")
    if within:
        return runs[ran_it == runs.groupby(list(within)).series.transform("nunique")]
    return runs[ran_it == runs.series.nunique()]


def typical_time(times: Floats) -> float:
    return math.exp(_logs(times).mean())


def typical_times(runs: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """Returns the typical time of each group of rows."""
    return np.exp(_logs(runs.time).groupby([runs[name] for name in by]).mean())


@dataclass(frozen=True, eq=False)
class Score:
    """What one series did on a list of instances."""

    series: int
    times: Floats
    solved: Mask

    @cached_property
    def proved(self) -> int:
        return int(self.solved.sum())

    @cached_property
    def typical_time(self) -> float:
        return typical_time(self.times)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two series on the same instances."""

    first: Score
    second: Score

    @property
    def count(self) -> int:
        return len(self.first.times)

    @property
    def ratio(self) -> float:
        """How many times as fast the first is, in typical time."""
        return math.exp(self._log_ratios.mean())

    @cached_property
    def interval(self) -> Interval | None:
        """The ratio's 95% interval, or None if there are too few instances."""
        interval = mean_interval(self._log_ratios)
        return None if interval is None else (math.exp(interval[0]), math.exp(interval[1]))

    @property
    def faster_counts(self) -> tuple[int, int]:
        """On how many instances the first is faster, and on how many the second."""
        return int((self._log_ratios > 0).sum()), int((self._log_ratios < 0).sum())

    @property
    def proves_more(self) -> bool:
        """Whether the first proves significantly more, by the sign test on the instances that only one proves."""
        only_first = int((self.first.solved & ~self.second.solved).sum())
        only_second = int((self.second.solved & ~self.first.solved).sum())
        if only_first <= only_second:
            return False
        from scipy.special import bdtr

        return bool(2 * bdtr(only_second, only_first + only_second, 0.5) < SIGNIFICANCE)

    @property
    def is_faster(self) -> bool:
        """Whether the first's lead in speed is beyond both the machines' noise and the instances' chance."""
        if self.ratio < NOISE:
            return False
        if self.interval is None:
            return self.faster_counts[1] == 0
        return self.interval[0] > 1

    @cached_property
    def is_decided(self) -> bool:
        """Whether the first beats the second."""
        return self.proves_more or (self.first.proved >= self.second.proved and self.is_faster)

    @property
    def is_tie(self) -> bool:
        return not self.is_decided and not Comparison(self.second, self.first).is_decided

    @cached_property
    def _log_ratios(self) -> Floats:
        return _logs(self.second.times) - _logs(self.first.times)


@dataclass(frozen=True, eq=False)
class Contest:
    """Several series on the same instances."""

    scores: list[Score]
    """In order of rank: most proved first, and among equals the fastest."""

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """The first in rank against each of the others."""
        first, *others = self.scores
        return [Comparison(first, other) for other in others]

    @cached_property
    def leaders(self) -> list[int]:
        """The first in rank, and all series that it does not beat. There are none if nothing was proved."""
        if not self.scores[0].proved:
            return []
        level = [comparison.second.series for comparison in self.comparisons if not comparison.is_decided]
        return [self.scores[0].series, *level]

    @property
    def winner(self) -> int | None:
        has_winner = len(self.scores) > 1 and len(self.leaders) == 1
        return self.leaders[0] if has_winner else None

    @property
    def closest(self) -> Comparison:
        """The first in rank against its nearest rival: one that it does not beat, or else the fastest."""
        return min(self.comparisons, key=lambda comparison: (comparison.is_decided, comparison.ratio))

    @property
    def is_firm(self) -> bool:
        """Whether the first in rank proved every instance, and there are enough of them for an interval."""
        return bool(self.scores[0].solved.all()) and self.closest.interval is not None

    def among(self, series: Sequence[int]) -> "Contest":
        """Returns the contest of only these series."""
        return Contest([score for score in self.scores if score.series in series])


def contest(runs: pd.DataFrame) -> Contest | None:
    """Returns the contest of the provers in `runs` on the instances that all of them ran, if there are any."""
    return next(iter(contests(runs, []).values()), None)


def contests(runs: pd.DataFrame, by: Sequence[str]) -> dict[Any, Contest]:
    """Returns the contest in each group of instances. `runs` has one row for each instance and series."""
    unit = runs.unit.to_numpy()
    series = runs.series.to_numpy()
    times = runs.time.to_numpy(float)
    solved = runs.solved.to_numpy(bool)
    is_prover = runs.is_prover.to_numpy(bool)
    groups = runs.groupby(list(by)).indices if by else {None: np.arange(len(runs))}
    found = {}
    for key, rows in groups.items():
        rows = rows[is_prover[rows]]
        entrants = np.unique(series[rows]).tolist()
        _, instance, ran_it = np.unique(unit[rows], return_inverse=True, return_counts=True)
        rows = rows[ran_it[instance] == len(entrants)]
        if not len(rows):
            continue
        rows = rows[np.argsort(unit[rows], kind="stable")]
        scores = []
        for entrant in entrants:
            own = rows[series[rows] == entrant]
            scores.append(Score(entrant, times[own], solved[own]))
        found[key] = Contest(sorted(scores, key=lambda score: (-score.proved, score.typical_time)))
    return found


def head_to_head(runs: pd.DataFrame, one: int, other: int) -> Comparison | None:
    """Returns the comparison of two series on the instances that both ran, with the higher in rank first."""
    pair = contest(runs[runs.series.isin([one, other])])
    return pair.comparisons[0] if pair and pair.comparisons else None


def mean_interval(values: Floats) -> Interval | None:
    """Returns a 95% interval of the mean of one value for each instance, or None if there are too few."""
    if len(values) < FEWEST_FOR_INTERVAL:
        return None
    return _bootstrap(np.sort(values).tobytes())


@lru_cache(maxsize=1024)
def _bootstrap(packed_values: bytes) -> Interval:
    """The plain percentile interval is too narrow for small samples, so its level is raised as Student's t would."""
    from scipy import special, stats

    values = np.frombuffer(packed_values)
    count = len(values)
    width = math.sqrt(count / (count - 1)) * special.stdtrit(count - 1, 1 - SIGNIFICANCE / 2)
    found = stats.bootstrap(
        (values,),
        np.mean,
        n_resamples=_RESAMPLES,
        batch=max(1, 1_000_000 // count),
        confidence_level=2 * special.ndtr(width) - 1,
        method="percentile",
        rng=0,
    )
    return float(found.confidence_interval.low), float(found.confidence_interval.high)


def virtual_best(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns for each instance the row of the prover that did best on it."""
    provers = runs[runs.is_prover]
    return provers.sort_values(["solved", "time"], ascending=[False, True], kind="stable").drop_duplicates("unit")


def _logs(times: Any) -> Any:
    """Returns the logarithms of an array or a series of times."""
    return np.log(np.maximum(times, SHORTEST))
