"""The rules by which methods are compared. Every page, table, report and summary takes its verdicts from here.

1. The instance is the unit. Its seeds become one value before anything is counted or tested.
2. Speed is the geometric mean time over the instances, with an unsolved run at the time limit. A run that ended in
   an error is unsolved.
3. A method beats another if it proves significantly more. It also does if it proves no fewer, and its lead in speed
   is beyond the machines' noise and has an interval that excludes 1, both in wall time and in CPU time. Anything else
   is a tie.
4. A winner beats every other method. Nobody wins alone, or on too few instances.
5. A method that claims no bound takes no part in this. It is judged on its cuts and its real time.
6. Head to head with such a method, the cuts come first. A side wins if significantly more of its cuts are cheaper, or
   if their lead in cost would count as a lead in speed. Rule 3 then decides only for a side that has no more costlier
   cuts than cheaper ones.

metric_comparison.py applies rule 3 to any other metric.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from mlgcp.analysis.distributions import chance_of_at_most, student_margin
from mlgcp.graphs.graph import Floats, Mask

NOISE = 1.2
"""Two runs of the same work on one machine differ by up to about this factor."""
LEAST_LEAD = 1.01
"""A metric that is counted has no such noise, but an engine's last digits must not decide a comparison."""
FEWEST_INSTANCES = 5
"""Fewer instances give no interval and no winner. On one graph, a busy machine lets a method beat a copy of itself."""
SIGNIFICANCE = 0.05
NEARLY_ALL = 0.8
"""A series that ran less than this share of what its rivals ran would shrink their comparison, and stays out of it."""
MOSTLY_OPTIMAL = 0.9
"""If the start is optimal on this share of the instances, the times are said to measure the proof alone."""
FAR_BEHIND = 10
"""A model is far behind one that is this many times as fast, or that proves this many times as many instances."""
LEAST_GAP_LEAD = 0.05
"""Root gaps that differ by fewer percentage points are equal. The paper prints them with one decimal."""
SHORTEST = 1e-4
"""Seconds. Shorter times count as this in ratios and on log axes."""
SHIFT = 1.0
"""Seconds. The shifted geometric mean adds this to each time, so that the shortest times weigh little."""

_MEANS_OVER_SEEDS = ["spent", "root_gap", "root_bound", "lower_bound", "nodes"]

Interval = tuple[float, float]
Certainty = Literal["exact", "at least", "at most", "unknown"]
"""What a ratio of times says of the true ratio. A run without a proof would have taken longer than it counts."""


def one_per_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns one row for each instance and series, in which `unit` now stands for the instance.

    The time is the geometric mean over the seeds, and the cut is their median. An instance counts as proved if most of
    its seeds are. `seeds`, `fastest_seed` and `slowest_seed` keep the spread. `has_time_out` and `has_error` are true
    if they are for any seed, and `has_finished_root` if it is for all.
    """
    runs = runs.assign(
        unit=runs.groupby("instance").ngroup(),
        seeds=1,
        fastest_seed=runs.time,
        slowest_seed=runs.time,
    )
    key = ["unit", "series"]
    if not runs.duplicated(key).any():
        return runs
    logs = {"log_time": log_times(runs.time), "log_cpu_time": log_times(runs.cpu_time)}
    seeds = runs.assign(**logs, objective=runs.objective.fillna(np.inf)).groupby(key)
    merged = runs.assign(
        seeds=seeds.time.transform("size"),
        fastest_seed=seeds.time.transform("min"),
        slowest_seed=seeds.time.transform("max"),
        has_time_out=seeds.has_time_out.transform("any"),
        has_error=seeds.has_error.transform("any"),
        has_finished_root=seeds.has_finished_root.transform("all"),
        time=np.exp(seeds.log_time.transform("mean")),
        cpu_time=np.exp(seeds.log_cpu_time.transform("mean")),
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


def run_by_all(runs: pd.DataFrame, series: Sequence[int]) -> pd.DataFrame:
    """Returns the rows of these series on the instances that all of them ran."""
    own = runs[runs.series.isin(series)]
    return own[own.groupby("unit").unit.transform("size") == len(series)]


def widely_run(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the rows of the series that ran nearly all that their rivals ran, on the instances that those share."""
    coverage = runs.series.value_counts()
    second_widest = coverage.head(2).min()
    wide = coverage.index[coverage >= NEARLY_ALL * second_widest]
    return same_instances(runs[runs.series.isin(wide)])


def geometric_mean_time(times: Floats) -> float:
    return math.exp(log_times(times).mean())


def shifted_mean(times: Floats) -> float:
    """Returns the shifted geometric mean, by which MIP solvers are usually compared."""
    return math.exp(np.log(times + SHIFT).mean()) - SHIFT


@dataclass(frozen=True, eq=False)
class Score:
    """What one series did on a list of instances."""

    series: int
    times: Floats
    cpu_times: Floats
    solved: Mask
    has_time_outs: bool
    """Whether any run behind these times counts at the limit."""
    cuts: Floats
    """The cost of its cut on each instance, which is infinite if it found none."""
    is_exact: bool = True

    @cached_property
    def proved(self) -> int:
        return int(self.solved.sum())

    @cached_property
    def geometric_mean_time(self) -> float:
        return geometric_mean_time(self.times)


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

    @property
    def certainty(self) -> Certainty:
        if self.first.has_time_outs:
            return "unknown" if self.second.has_time_outs else "at most"
        return "at least" if self.second.has_time_outs else "exact"

    @cached_property
    def reversed(self) -> "Comparison":
        return Comparison(self.second, self.first)

    @property
    def faster_first(self) -> "Comparison":
        return self if self.ratio >= 1 else self.reversed

    @cached_property
    def interval(self) -> Interval | None:
        """The ratio's 95% interval, or None if there are too few instances."""
        interval = mean_interval(self._log_ratios)
        return None if interval is None else (math.exp(interval[0]), math.exp(interval[1]))

    @property
    def faster_count(self) -> int:
        """On how many instances the first is faster."""
        return int((self._log_ratios > 0).sum())

    @property
    def is_faster_on_most(self) -> bool:
        return self.faster_count > self.count / 2

    @property
    def solves_more(self) -> bool:
        """Whether the first proves significantly more, by the sign test on the instances that only one proves."""
        only_first = int((self.first.solved & ~self.second.solved).sum())
        only_second = int((self.second.solved & ~self.first.solved).sum())
        return _is_significantly_more(only_first, only_second)

    @property
    def is_about_cuts(self) -> bool:
        """Whether one of the two is a heuristic, so that the cuts count first."""
        return not (self.first.is_exact and self.second.is_exact)

    @property
    def cheaper_count(self) -> int:
        """On how many instances the first's cut is cheaper. Any cut is cheaper than none."""
        return int((self.first.cuts < self.second.cuts).sum())

    @property
    def costlier_count(self) -> int:
        return self.reversed.cheaper_count

    @property
    def has_cheaper_cuts(self) -> bool:
        """Whether the first's cuts are cheaper significantly more often, or by a lead that would count in speed."""
        if _is_significantly_more(self.cheaper_count, self.costlier_count):
            return True
        return is_a_clear_lead(-self._log_cut_ratios) and self.cheaper_count > self.costlier_count

    @property
    def cut_ratio(self) -> float | None:
        """How many times as much the first's cuts cost, as the geometric mean where both found one that is not free."""
        return math.exp(self._log_cut_ratios.mean()) if len(self._log_cut_ratios) else None

    @property
    def cpu_ratio(self) -> float:
        """How many times as fast the first is, in CPU time."""
        return math.exp(self._log_cpu_ratios.mean())

    @cached_property
    def is_faster(self) -> bool:
        """Whether the first has a clear lead in speed. A busy machine adds to the wall time, so CPU time must agree."""
        return is_a_clear_lead(self._log_ratios) and is_a_clear_lead(self._log_cpu_ratios)

    @property
    def leads_in_wall_time_only(self) -> bool:
        return not self.is_faster and is_a_clear_lead(self._log_ratios)

    @property
    def is_ahead(self) -> bool:
        """Whether the first did better on these very instances, which may well be chance."""
        if self.first.proved != self.second.proved:
            return self.first.proved > self.second.proved
        return min(self.ratio, self.cpu_ratio) >= NOISE and self.reversed.faster_count == 0

    @cached_property
    def is_decided(self) -> bool:
        """Whether the first beats the second."""
        if self.is_about_cuts:
            if self.has_cheaper_cuts:
                return True
            if self.cheaper_count < self.costlier_count:
                return False
        return self.solves_more or (self.first.proved >= self.second.proved and self.is_faster)

    @property
    def leader_first(self) -> "Comparison":
        """The same comparison, with the winner first, or else the higher in rank."""
        return max(self, self.reversed, key=lambda one: (one.is_decided, one.first.proved, one.ratio))

    @property
    def gains(self) -> list[tuple[float, float, float]]:
        """For each instance, how far the first is ahead, in the order in which that counts. Below zero, it is behind.

        The three figures are for the proof, the time and the cut. A lead in time within the noise is none.
        """
        proofs = self.first.solved.astype(float) - self.second.solved
        times = np.where(np.abs(self._log_ratios) >= math.log(NOISE), self._log_ratios, 0)
        differ = self.first.cuts != self.second.cuts
        cuts = np.zeros(self.count)
        with np.errstate(divide="ignore"):  # A cut may be free.
            cuts[differ] = np.log(self.second.cuts[differ]) - np.log(self.first.cuts[differ])
        order = (cuts, proofs, times) if self.is_about_cuts else (proofs, times, cuts)
        return list(zip(*order, strict=True))

    @cached_property
    def _log_cut_ratios(self) -> Floats:
        cuts = np.array([self.first.cuts, self.second.cuts])
        first, second = cuts[:, (np.isfinite(cuts) & (cuts > 0)).all(axis=0)]
        return np.log(first / second)

    @cached_property
    def _log_ratios(self) -> Floats:
        return log_times(self.second.times) - log_times(self.first.times)

    @cached_property
    def _log_cpu_ratios(self) -> Floats:
        return log_times(self.second.cpu_times) - log_times(self.first.cpu_times)


def is_a_clear_lead(log_ratios: Floats, noise: float = NOISE) -> bool:
    """Whether the mean of these ratios is beyond both the machines' noise and the instances' chance."""
    interval = mean_interval(log_ratios)
    return interval is not None and interval[0] > 0 and log_ratios.mean() >= math.log(noise)


def _is_significantly_more(wins: int, losses: int) -> bool:
    """Applies the sign test."""
    if wins <= losses:
        return False
    return 2 * chance_of_at_most(losses, wins + losses) < SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Contest:
    """Several series on the same instances."""

    scores: list[Score]
    """In order of rank: most proved first, and among equals the fastest."""

    @property
    def count(self) -> int:
        return len(self.scores[0].times)

    @property
    def is_too_small(self) -> bool:
        return self.count < FEWEST_INSTANCES

    @property
    def can_be_won(self) -> bool:
        return len(self.scores) > 1 and not self.is_too_small

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """The first in rank against each of the others."""
        first, *others = self.scores
        return [Comparison(first, other) for other in others]

    @cached_property
    def leaders(self) -> list[int]:
        """The first in rank, and all that it does not beat. There are none without a proof or enough instances."""
        if self.is_too_small or not self.scores[0].proved:
            return []
        level = [comparison.second.series for comparison in self.comparisons if not comparison.is_decided]
        return [self.scores[0].series, *level]

    @property
    def winner(self) -> int | None:
        has_winner = self.can_be_won and len(self.leaders) == 1
        return self.leaders[0] if has_winner else None

    @property
    def closest(self) -> Comparison:
        """The first in rank against its nearest rival: one that it does not beat, or else the fastest."""
        return min(self.comparisons, key=lambda comparison: (comparison.is_decided, comparison.ratio))

    def among(self, series: Sequence[int]) -> "Contest":
        """Returns the contest of only these series."""
        return Contest([score for score in self.scores if score.series in series])


def contest(runs: pd.DataFrame) -> Contest | None:
    """Returns the contest of the exact methods in `runs` on the instances that all of them ran, if there are any."""
    return next(iter(contests(runs, []).values()), None)


def contests(runs: pd.DataFrame, by: Sequence[str]) -> dict[Any, Contest]:
    """Returns the contest in each group of instances. `runs` has one row for each instance and series."""
    unit = runs.unit.to_numpy()
    series = runs.series.to_numpy()
    times = runs.time.to_numpy(float)
    cpu_times = runs.cpu_time.to_numpy(float)
    solved = runs.solved.to_numpy(bool)
    has_time_out = runs.has_time_out.to_numpy(bool)
    cuts = _cuts(runs)
    is_exact = runs.is_exact.to_numpy(bool)
    groups = runs.groupby(list(by)).indices if by else {None: np.arange(len(runs))}
    found = {}
    for key, rows in groups.items():
        rows = rows[is_exact[rows]]
        entrants = np.unique(series[rows]).tolist()
        _, instance, ran_it = np.unique(unit[rows], return_inverse=True, return_counts=True)
        rows = rows[ran_it[instance] == len(entrants)]
        if not len(rows):
            continue
        rows = rows[np.argsort(unit[rows], kind="stable")]
        scores = []
        for entrant in entrants:
            own = rows[series[rows] == entrant]
            has_time_outs = bool(has_time_out[own].any())
            scores.append(Score(entrant, times[own], cpu_times[own], solved[own], has_time_outs, cuts[own]))
        found[key] = Contest(sorted(scores, key=lambda score: (-score.proved, score.geometric_mean_time)))
    return found


def head_to_head(runs: pd.DataFrame, one: int, other: int) -> Comparison | None:
    """Returns the comparison of two series on the instances that both ran, with the higher in rank first."""
    pair = contest(runs[runs.series.isin([one, other])])
    return pair.comparisons[0] if pair and pair.comparisons else None


def score_of(rows: pd.DataFrame) -> Score:
    """Returns the score of one series, given its row for each instance."""
    return Score(
        series=int(rows.series.iloc[0]),
        times=rows.time.to_numpy(float),
        cpu_times=rows.cpu_time.to_numpy(float),
        solved=rows.solved.to_numpy(bool),
        has_time_outs=bool(rows.has_time_out.any()),
        cuts=_cuts(rows),
        is_exact=bool(rows.is_exact.all()),
    )


def _cuts(runs: pd.DataFrame) -> Floats:
    costs = runs.objective.to_numpy(float)
    return np.where(np.isnan(costs), np.inf, costs)


def mean_interval(values: Floats) -> Interval | None:
    """Returns Student's 95% interval of the mean of one value for each instance, or None if there are too few."""
    count = len(values)
    if count < FEWEST_INSTANCES:
        return None
    standard_error = values.std(ddof=1) / math.sqrt(count)
    margin = student_margin(count - 1, 1 - SIGNIFICANCE) * standard_error
    return float(values.mean() - margin), float(values.mean() + margin)


def virtual_best(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns for each instance the row of the prover that did best on it."""
    exact = runs[runs.is_exact]
    return exact.sort_values(["solved", "time"], ascending=[False, True], kind="stable").drop_duplicates("unit")


def log_times(times: Any) -> Any:
    """Returns the logarithms of an array or a series of times."""
    return np.log(np.maximum(times, SHORTEST))
