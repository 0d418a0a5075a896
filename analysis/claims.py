"""Whether the paper's conclusions hold in our runs of its models as published.

Each conclusion is about all three models, so it has a part for each rival. One part can refute it, but it holds only
if all of them do.
"""

from enum import IntEnum
from typing import Literal, NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.published import GROUP_COUNT
from mlgcp.analysis.reproduction import Reproduction
from mlgcp.graphs.density import DENSITIES

GraphKind = Literal["all", "few labels", "many labels"]


class Verdict(IntEnum):
    """The worst comes first."""

    FAILS = 0
    UNKNOWN = 1
    HOLDS = 2


class NotCompared(NamedTuple):
    """Two models that share no instance, or none on which both got past the root node."""

    models: tuple[str, str]


class TooFewGroups(NamedTuple):
    compared: int


class MeanRootGaps(NamedTuple):
    eac: float
    rival: str
    of_rival: float


class Finding(NamedTuple):
    verdict: Verdict
    evidence: rules.Comparison | MeanRootGaps | NotCompared | TooFewGroups
    graphs: GraphKind = "all"
    """Which graphs the evidence is from."""


def part2_is_best(reproduction: Reproduction) -> Finding:
    """The paper's claim is about all of its groups."""
    if 0 < len(reproduction.groups) < GROUP_COUNT:
        return Finding(Verdict.UNKNOWN, TooFewGroups(len(reproduction.groups)))
    return _deciding([_beats(reproduction, "part2", rival, "all") for rival in ("eac", "p3e")])


def eac_suits_few_labels(reproduction: Reproduction) -> Finding:
    """EAC must win on sparse graphs with few labels, and lose to PART2 on denser ones with many."""
    parts = [
        _beats(reproduction, "eac", "part2", "few labels"),
        _beats(reproduction, "part2", "eac", "many labels"),
        _beats(reproduction, "eac", "p3e", "few labels"),
    ]
    return _deciding(parts)


def eac_has_the_strongest_relaxation(reproduction: Reproduction) -> Finding:
    return _deciding([_has_a_stronger_root(reproduction, rival) for rival in ("part2", "p3e")])


def p3e_is_far_behind(reproduction: Reproduction) -> Finding:
    return _deciding([_is_far_behind(reproduction, rival) for rival in ("part2", "eac")])


def _deciding(parts: list[Finding]) -> Finding:
    """Returns the first part with the worst verdict."""
    return min(parts, key=lambda part: part.verdict)


def _beats(reproduction: Reproduction, model: str, rival: str, graphs: GraphKind) -> Finding:
    comparison = reproduction.head_to_head(model, rival, _runs_on(reproduction.runs, graphs))
    if comparison is None:
        return Finding(Verdict.UNKNOWN, NotCompared((model, rival)), graphs)
    verdict = Verdict.UNKNOWN
    if comparison.is_decided:
        verdict = Verdict.HOLDS if comparison.first.series == reproduction.series[model] else Verdict.FAILS
    return Finding(verdict, comparison, graphs)


def _runs_on(runs: pd.DataFrame, graphs: GraphKind) -> pd.DataFrame:
    is_sparse = runs.density == DENSITIES["ld"]
    if graphs == "few labels":
        return runs[is_sparse & (runs.labels <= rules.FEW_LABELS)]
    if graphs == "many labels":
        return runs[~is_sparse & (runs.labels >= rules.MANY_LABELS * runs.vertices)]
    return runs


def _has_a_stronger_root(reproduction: Reproduction, rival: str) -> Finding:
    gaps = pd.DataFrame({"eac": reproduction.root_gaps("eac"), "rival": reproduction.root_gaps(rival)}).dropna()
    if gaps.empty:
        return Finding(Verdict.UNKNOWN, NotCompared(("eac", rival)))
    interval = rules.mean_interval((gaps.rival - gaps.eac).to_numpy())
    verdict = Verdict.UNKNOWN
    if interval and interval[0] > 0:
        verdict = Verdict.HOLDS
    elif interval and interval[1] < 0:
        verdict = Verdict.FAILS
    return Finding(verdict, MeanRootGaps(gaps.eac.mean(), rival, gaps.rival.mean()))


def _is_far_behind(reproduction: Reproduction, rival: str) -> Finding:
    comparison = reproduction.head_to_head("p3e", rival, reproduction.runs)
    if comparison is None:
        return Finding(Verdict.UNKNOWN, NotCompared(("p3e", rival)))
    return Finding(_lag_verdict(comparison, reproduction.series["p3e"]), comparison)


def _lag_verdict(comparison: rules.Comparison, p3e: int) -> Verdict:
    first, second = comparison.first, comparison.second
    if comparison.interval is None or not first.proved:
        return Verdict.UNKNOWN
    if first.series == p3e:
        return Verdict.FAILS
    proves_far_fewer = comparison.proves_more and first.proved >= rules.FAR_BEHIND * second.proved
    if proves_far_fewer or comparison.interval[0] >= rules.FAR_BEHIND:
        return Verdict.HOLDS
    # A time-out hides how long a proof would have taken, so it cannot show that the lag is small.
    has_no_hidden_lag = second.solved.all()
    return Verdict.FAILS if has_no_hidden_lag and comparison.interval[1] < rules.FAR_BEHIND else Verdict.UNKNOWN
