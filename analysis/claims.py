"""Whether the paper's conclusions hold in our runs of its models."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.published import GROUP_COUNT
from mlgcp.analysis.reproduction import Reproduction
from mlgcp.graphs.density import DENSITIES


class Verdict(IntEnum):
    """The worst comes first, so a claim with several parts gets the `min` of their verdicts."""

    FAILS = 0
    UNKNOWN = 1
    HOLDS = 2


class Finding(NamedTuple):
    verdict: Verdict
    comparisons: Sequence[rules.Comparison] = ()
    """The comparisons that the verdict rests on."""
    not_compared: Sequence[str] = ()
    """The models that would have to share instances for a verdict, if they do not."""


def part2_is_best(reproduction: Reproduction) -> Finding:
    """PART2 against EAC, and then against P3E if that ran. The paper's claim is about all of its groups."""
    against_eac = reproduction.head_to_head("part2", "eac")
    if against_eac is None:
        return Finding(Verdict.UNKNOWN, not_compared=("part2", "eac"))
    comparisons = [against_eac]
    if reproduction.shared_groups("part2", "eac") < GROUP_COUNT:
        return Finding(Verdict.UNKNOWN, comparisons)
    if against_p3e := reproduction.head_to_head("part2", "p3e"):
        comparisons.append(against_p3e)
    return Finding(min(_wins(reproduction, "part2", comparison) for comparison in comparisons), comparisons)


def branching_is_the_cause(reproduction: Reproduction) -> Finding:
    """Runs cannot show a cause."""
    return Finding(Verdict.UNKNOWN)


def eac_suits_few_labels(reproduction: Reproduction) -> Finding:
    """EAC against PART2 on sparse graphs with few labels, and then on denser ones with many."""
    runs = reproduction.runs
    is_sparse = runs.density == DENSITIES["ld"]
    has_few = runs.labels <= rules.FEW_LABELS * runs.vertices
    has_many = runs.labels >= rules.MANY_LABELS * runs.vertices
    few = reproduction.head_to_head("eac", "part2", runs[is_sparse & has_few])
    many = reproduction.head_to_head("eac", "part2", runs[~is_sparse & has_many])
    if few is None or many is None:
        return Finding(Verdict.UNKNOWN, not_compared=("eac", "part2"))
    return Finding(min(_wins(reproduction, "eac", few), _wins(reproduction, "part2", many)), [few, many])


def eac_has_the_strongest_relaxation(reproduction: Reproduction) -> Finding:
    verdicts = []
    for gaps in reproduction.root_gaps_beside_eac.values():
        interval = rules.mean_interval((gaps.rival - gaps.eac).to_numpy())
        if interval is None or interval[0] <= 0 <= interval[1]:
            verdicts.append(Verdict.UNKNOWN)
        else:
            verdicts.append(Verdict.HOLDS if interval[0] > 0 else Verdict.FAILS)
    if not verdicts:
        return Finding(Verdict.UNKNOWN, not_compared=("eac", "part2"))
    return Finding(min(verdicts))


def p3e_is_far_behind(reproduction: Reproduction) -> Finding:
    """P3E against PART2, and then against EAC."""
    comparisons = []
    for rival in ("part2", "eac"):
        comparison = reproduction.head_to_head("p3e", rival)
        if comparison is None:
            return Finding(Verdict.UNKNOWN, not_compared=("p3e", rival))
        comparisons.append(comparison)
    p3e = reproduction.series["p3e"]
    return Finding(min(_is_far_behind(p3e, comparison) for comparison in comparisons), comparisons)


def _wins(reproduction: Reproduction, model: str, comparison: rules.Comparison) -> Verdict:
    if not comparison.is_decided:
        return Verdict.UNKNOWN
    return Verdict.HOLDS if comparison.first.series == reproduction.series[model] else Verdict.FAILS


def _is_far_behind(series: int, comparison: rules.Comparison) -> Verdict:
    if comparison.interval is None or not comparison.first.proved:
        return Verdict.UNKNOWN
    if comparison.first.series == series:
        return Verdict.FAILS
    if comparison.interval[0] >= rules.FAR_BEHIND:
        return Verdict.HOLDS
    # A time-out hides how long a proof would have taken, so it cannot show that the lag is small.
    has_no_hidden_lag = comparison.second.solved.all()
    return Verdict.FAILS if has_no_hidden_lag and comparison.interval[1] < rules.FAR_BEHIND else Verdict.UNKNOWN
