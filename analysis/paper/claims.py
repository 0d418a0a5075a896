"""Whether the paper's conclusions hold in our runs of its models as published.

A conclusion has a finding for each rival, and the worst of their verdicts. One rival can therefore refute it, but it
holds, even in part, only if it does so against both. A conclusion about certain groups is tested in each of them.
"""

from collections import defaultdict
from collections.abc import Collection
from enum import IntEnum
from typing import Literal, NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.paper.published import Size, published_sizes
from mlgcp.analysis.paper.reproduction import Reproduction
from mlgcp.analysis.summaries.results import group_contests

Axis = Literal["labels", "density"]

FEW_LABELS = [Size(50, 12, "ld"), Size(50, 25, "ld"), Size(100, 25, "ld"), Size(100, 25, "md"), Size(100, 25, "hd")]
"""The paper says that EAC is fastest "with small d and |L|" at n = 50, and with L = 25 at n = 100."""
_FEWEST_LABELS_AT_200 = [Size(200, 50, "ld"), Size(200, 50, "md"), Size(200, 50, "hd")]


class Verdict(IntEnum):
    """The worst comes first."""

    FAILS = 0
    UNKNOWN = 1
    IN_PART = 2
    HOLDS = 3


class Tally(NamedTuple):
    """The groups that a conclusion covers, counted by their outcome."""

    confirming: int
    contradicting: int
    tied: int
    covered: int

    @classmethod
    def of(cls, outcomes: list[Verdict], covered: int) -> "Tally":
        """`outcomes` has the verdict of each group that has enough instances."""
        return cls(
            confirming=outcomes.count(Verdict.HOLDS),
            contradicting=outcomes.count(Verdict.FAILS),
            tied=outcomes.count(Verdict.UNKNOWN),
            covered=covered,
        )

    @property
    def tested(self) -> int:
        return self.confirming + self.contradicting + self.tied

    @property
    def untested(self) -> int:
        return self.covered - self.tested

    @property
    def verdict(self) -> Verdict:
        if self.confirming == self.covered:
            return Verdict.HOLDS
        if self.confirming:
            return Verdict.IN_PART
        return Verdict.FAILS if self.contradicting else Verdict.UNKNOWN


class Pooled(NamedTuple):
    """Two models on all the instances that both ran in some groups."""

    comparison: rules.Comparison
    sizes: list[Size]
    """The groups in which both ran."""


class NotCompared(NamedTuple):
    """Two models that share no instance in the groups that a conclusion covers."""

    models: tuple[str, str]
    verdict: Verdict = Verdict.UNKNOWN


class Overall(NamedTuple):
    """Whether PART2 beats a rival over all groups in which the paper ran that rival."""

    verdict: Verdict
    pooled: Pooled
    covered: int


class WinsByGroup(NamedTuple):
    """In how many of some groups EAC beats a rival."""

    verdict: Verdict
    rival: str
    tally: Tally
    pooled: Pooled


class Growth(NamedTuple):
    """The groups at the low end of an axis against those at its high end."""

    verdict: Verdict
    axis: Axis
    by_model: dict[str, Pooled]
    """In each comparison, the low end is the first. A model is missing if it did not run at both ends."""


class RootGapsByGroup(NamedTuple):
    """In how many groups EAC's mean root gap is smaller than a rival's."""

    verdict: Verdict
    rival: str
    tally: Tally
    instances: int
    """On how many instances both models finished the root node."""
    tighter_for_rival: int


class Lag(NamedTuple):
    """Whether P3E is far behind a rival."""

    verdict: Verdict
    pooled: Pooled


Finding = NotCompared | Overall | WinsByGroup | Growth | RootGapsByGroup | Lag


def verdict_of(findings: list[Finding]) -> Verdict:
    return min(finding.verdict for finding in findings)


def part2_is_best(reproduction: Reproduction) -> list[Finding]:
    return [_beats_overall(reproduction, rival) for rival in ("eac", "p3e")]


def eac_is_fastest_with_few_labels(reproduction: Reproduction) -> list[Finding]:
    return [_wins_with_few_labels(reproduction, rival) for rival in ("part2", "p3e")]


def eac_degrades(reproduction: Reproduction) -> list[Finding]:
    return [_growth(reproduction, "labels"), _growth(reproduction, "density")]


def eac_has_the_strongest_relaxation(reproduction: Reproduction) -> list[Finding]:
    """The paper says so of "all instances", and supports that with the mean of each group."""
    return [_has_smaller_root_gaps(reproduction, rival) for rival in ("part2", "p3e")]


def p3e_is_far_behind(reproduction: Reproduction) -> list[Finding]:
    return [_is_far_behind(reproduction, rival) for rival in ("part2", "eac")]


def eac_against_part2_at_200(reproduction: Reproduction) -> Pooled | None:
    """The paper's text claims no lead for EAC at n = 200, so this comparison is part of no verdict."""
    return _pooled(reproduction, "eac", "part2", _FEWEST_LABELS_AT_200)


def _pooled(reproduction: Reproduction, one: str, other: str, sizes: Collection[Size]) -> Pooled | None:
    shared = reproduction.shared_runs(one, other, sizes)
    contest = rules.contest(shared)
    return Pooled(contest.comparisons[0], reproduction.sizes_of(shared)) if contest else None


def win_verdict(comparison: rules.Comparison, series: int) -> Verdict:
    """Returns whether the series wins the comparison, which has the higher in rank first."""
    if not comparison.is_decided:
        return Verdict.UNKNOWN
    return Verdict.HOLDS if comparison.first.series == series else Verdict.FAILS


def _beats_overall(reproduction: Reproduction, rival: str) -> Finding:
    covered = published_sizes(rival)
    pooled = _pooled(reproduction, "part2", rival, covered)
    if pooled is None:
        return NotCompared(("part2", rival))
    verdict = Verdict.UNKNOWN
    if len(pooled.sizes) == len(covered):
        verdict = win_verdict(pooled.comparison, reproduction.series["part2"])
    return Overall(verdict, pooled, len(covered))


def _wins_with_few_labels(reproduction: Reproduction, rival: str) -> Finding:
    """Tests EAC against the rival in each of the groups with few labels in which the paper ran that rival."""
    covered = [size for size in FEW_LABELS if size in published_sizes(rival)]
    pooled = _pooled(reproduction, "eac", rival, covered)
    if pooled is None:
        return NotCompared(("eac", rival))
    outcomes = []
    for contest in group_contests(reproduction.shared_runs("eac", rival, covered)).values():
        if not contest.is_too_small:
            outcomes.append(win_verdict(contest.comparisons[0], reproduction.series["eac"]))
    tally = Tally.of(outcomes, len(covered))
    return WinsByGroup(tally.verdict, rival, tally, pooled)


def _growth(reproduction: Reproduction, axis: Axis) -> Growth:
    by_model = {}
    for model in reproduction.series:
        if pooled := _low_against_high(reproduction, model, axis):
            by_model[model] = pooled
    verdict = Verdict.UNKNOWN
    if "eac" in by_model:
        comparison = by_model["eac"].comparison
        if comparison.is_decided:
            verdict = Verdict.HOLDS
        elif comparison.reversed.is_decided:
            verdict = Verdict.FAILS
    return Growth(verdict, axis, by_model)


def _low_against_high(reproduction: Reproduction, model: str, axis: Axis) -> Pooled | None:
    """Compares a model with itself on the groups at the two ends of the axis.

    Each instance at the low end is paired with one at the high end whose other sizes are the same.
    """
    by_size = reproduction.runs_by_size(model)
    low_runs = []
    high_runs = []
    sizes = []
    for low, high in _ends(axis):
        if low in by_size and high in by_size:
            count = min(len(by_size[low]), len(by_size[high]))
            low_runs.append(by_size[low].head(count))
            high_runs.append(by_size[high].head(count))
            sizes += [low, high]
    if not sizes:
        return None
    return Pooled(rules.Comparison(rules.score_of(pd.concat(low_runs)), rules.score_of(pd.concat(high_runs))), sizes)


def _ends(axis: Axis) -> list[tuple[Size, Size]]:
    """Returns the first and the last of the paper's groups in each line of groups that differ only along the axis."""
    lines = defaultdict(list)
    for size in published_sizes("eac"):
        other_size = size.density if axis == "labels" else size.labels
        lines[size.vertices, other_size].append(size)
    return [(line[0], line[-1]) for line in lines.values()]


def _has_smaller_root_gaps(reproduction: Reproduction, rival: str) -> Finding:
    covered = published_sizes(rival)
    if reproduction.shared_runs("eac", rival, covered).empty:
        return NotCompared(("eac", rival))
    by_group = reproduction.paired_root_gaps(rival).values()
    outcomes = [root_gap_verdict(gaps) for gaps in by_group if len(gaps) >= rules.FEWEST_INSTANCES]
    tally = Tally.of(outcomes, len(covered))
    instances = sum(len(gaps) for gaps in by_group)
    tighter_for_rival = sum(int((gaps.eac - gaps.rival >= rules.LEAST_GAP_LEAD).sum()) for gaps in by_group)
    return RootGapsByGroup(tally.verdict, rival, tally, instances, tighter_for_rival)


def root_gap_verdict(gaps: pd.DataFrame) -> Verdict:
    """Returns whether EAC has the smaller mean root gap in one group, given what `paired_root_gaps` has for it."""
    lead = gaps.rival.mean() - gaps.eac.mean()
    if len(gaps) < rules.FEWEST_INSTANCES or abs(lead) < rules.LEAST_GAP_LEAD:
        return Verdict.UNKNOWN
    return Verdict.HOLDS if lead > 0 else Verdict.FAILS


def _is_far_behind(reproduction: Reproduction, rival: str) -> Finding:
    pooled = _pooled(reproduction, "p3e", rival, published_sizes(rival))
    if pooled is None:
        return NotCompared(("p3e", rival))
    return Lag(_lag_verdict(pooled.comparison, reproduction.series["p3e"]), pooled)


def _lag_verdict(comparison: rules.Comparison, p3e: int) -> Verdict:
    first, second = comparison.first, comparison.second
    if comparison.interval is None or not first.proved:
        return Verdict.UNKNOWN
    if first.series == p3e:
        return Verdict.FAILS
    solves_far_fewer = comparison.solves_more and first.proved >= rules.FAR_BEHIND * second.proved
    if solves_far_fewer or comparison.interval[0] >= rules.FAR_BEHIND:
        return Verdict.HOLDS
    # A timeout hides how long a proof would have taken, so it cannot show that the lag is small.
    has_no_hidden_lag = second.solved.all()
    return Verdict.FAILS if has_no_hidden_lag and comparison.interval[1] < rules.FAR_BEHIND else Verdict.UNKNOWN
