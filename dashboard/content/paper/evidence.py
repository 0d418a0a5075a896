"""The figures behind each verdict on the paper. They name their instances, and say why a test decides nothing."""

from mlgcp.analysis import rules
from mlgcp.analysis.paper import claims
from mlgcp.analysis.paper.claims import (
    Finding,
    Growth,
    Lag,
    NotCompared,
    Overall,
    Pooled,
    RootGapsByGroup,
    Tally,
    Verdict,
    WinsByGroup,
)
from mlgcp.analysis.paper.reproduction import Reproduction
from mlgcp.dashboard.content.blocks import sentences
from mlgcp.dashboard.content.notes.verdicts import Titles, interval_text, ratio_text
from mlgcp.text import counted, joined

FEW_LABELS_TEXT = (
    "The paper claims this for five groups: the two sparse ones with n = 50 and L ≤ 25, and the three with n = 100 "
    "and L = 25."
)

_STEPS = {"labels": "From L = n/4 to L = 5n/4", "density": "From low to high density"}
_AT_200 = {
    Verdict.HOLDS: "Outside the paper's claim, EAC also leads at n = 200 with L = 50.",
    Verdict.UNKNOWN: "Outside the paper's claim, EAC has no clear lead at n = 200 with L = 50.",
    Verdict.FAILS: "Outside the paper's claim, EAC falls behind at n = 200, even with L = 50.",
}


def finding_text(reproduction: Reproduction, finding: Finding) -> str:
    match finding:
        case NotCompared():
            return _why_not_compared(reproduction, finding.models)
        case Overall():
            return _overall_text(reproduction, finding)
        case WinsByGroup():
            return _wins_text(reproduction, finding)
        case Growth():
            return _growth_text(reproduction, finding)
        case RootGapsByGroup():
            return _root_gaps_text(finding)
        case Lag():
            return _lag_text(reproduction, finding)


def at_200_text(reproduction: Reproduction) -> str:
    """Returns whether EAC's lead over PART2 reaches the paper's largest size, or nothing if they did not run there."""
    pooled = claims.eac_against_part2_at_200(reproduction)
    if pooled is None:
        return ""
    verdict = claims.win_verdict(pooled.comparison, reproduction.series["eac"])
    return f"{_AT_200[verdict]} {_pooled_text(reproduction, pooled)}"


def licence_text(reproduction: Reproduction) -> str:
    """Returns on how many instances the free CPLEX refused each model, or nothing if it refused none."""
    runs = reproduction.results.all_runs
    parts = []
    for model, series in reproduction.series.items():
        refused = runs[runs.needs_licence & (runs.series == series)]
        if len(refused):
            parts.append(f"{model.upper()} on {counted(refused.instance.nunique(), 'instance')}")
    return f"The size limit of the free CPLEX rules out {joined(parts)}." if parts else ""


def lead_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns how many instances two series solve, and which is faster unless that count decides."""
    first, second = comparison.first, comparison.second
    if first.proved == second.proved:
        text = f"{title(first.series)} and {title(second.series)} both solve {first.proved:,}"
    else:
        text = f"{title(first.series)} solves {first.proved:,} and {title(second.series)} {_count_text(second.proved)}"
    if comparison.solves_more or not first.proved:
        return text
    faster = comparison.faster_first
    return f"{text}, and {title(faster.first.series)} is {_speed_text(faster)}"


def why_undecided(comparison: rules.Comparison) -> str:
    """Returns why neither series wins, or nothing if one does."""
    if comparison.is_decided or comparison.reversed.is_decided:
        return ""
    if comparison.count < rules.FEWEST_INSTANCES:
        return f"A verdict needs at least {rules.FEWEST_INSTANCES} instances."
    if not (comparison.first.proved or comparison.second.proved):
        return "Every run timed out."
    if comparison.faster_first.ratio < rules.NOISE:
        return f"A lead under {rules.NOISE:g}× counts as a tie."
    return "That is a tie."


def _count_text(count: int) -> str:
    return f"{count:,}" if count else "none"


def _speed_text(comparison: rules.Comparison) -> str:
    text = f"{ratio_text(comparison)} as fast"
    if comparison.interval:
        text += f" (95% confidence interval {interval_text(comparison.interval)})"
    return text


def _instances_text(pooled: Pooled) -> str:
    vertices = sorted({size.vertices for size in pooled.sizes})
    return f"{counted(pooled.comparison.count, 'instance')} with n = {joined([str(n) for n in vertices])}"


def _pooled_text(reproduction: Reproduction, pooled: Pooled) -> str:
    titles = {series: model.upper() for model, series in reproduction.series.items()}
    return f"Of {_instances_text(pooled)}, {lead_text(pooled.comparison, lambda series: titles[series])}."


def _why_not_compared(reproduction: Reproduction, models: tuple[str, str]) -> str:
    if absent := [model.upper() for model in models if model not in reproduction.series]:
        return f"{joined(absent)} did not run as published."
    both = joined([model.upper() for model in models])
    return f"{both} share no instance in these groups."


def _overall_text(reproduction: Reproduction, finding: Overall) -> str:
    text = _pooled_text(reproduction, finding.pooled)
    compared = len(finding.pooled.sizes)
    if compared == finding.covered:
        return sentences(text, why_undecided(finding.pooled.comparison))
    return f"{text} That is only {compared} of the {finding.covered} groups in which the paper ran both."


def _wins_text(reproduction: Reproduction, finding: WinsByGroup) -> str:
    tally = finding.tally
    outcomes = [f"wins {tally.confirming} of {_covered_text(finding.rival, tally)}"]
    if tally.contradicting:
        outcomes.append(f"loses {tally.contradicting}")
    if tally.tied:
        outcomes.append(f"ties in {tally.tied}")
    text = f"Against {finding.rival.upper()}, EAC {joined(outcomes)}." if tally.tested else ""
    untested = _untested_text(tally, f"that both EAC and {finding.rival.upper()} ran")
    return sentences(text, untested, _pooled_text(reproduction, finding.pooled))


def _covered_text(rival: str, tally: Tally) -> str:
    """The paper ran P3E only at n = 50."""
    return f"the {tally.covered} groups with n = 50" if rival == "p3e" else f"the {tally.covered} groups"


def _untested_text(tally: Tally, which: str) -> str:
    if not tally.untested:
        return ""
    return f"In {counted(tally.untested, 'group')}, there are fewer than {rules.FEWEST_INSTANCES} instances {which}."


def _root_gaps_text(finding: RootGapsByGroup) -> str:
    rival = finding.rival.upper()
    tally = finding.tally
    if not finding.instances:
        return f"On no instance did both EAC and {rival} report a finished root node."
    outcomes = [f"smaller than {rival}'s in {tally.confirming} of {_covered_text(finding.rival, tally)}"]
    if tally.contradicting:
        outcomes.append(f"larger in {tally.contradicting}")
    if tally.tied:
        outcomes.append(f"equal in {tally.tied}")
    return sentences(
        f"EAC's mean root gap is {joined(outcomes)}." if tally.tested else "",
        _untested_text(tally, f"on which both EAC and {rival} finished the root node"),
        f"{rival} has the tighter bound on {_count_text(finding.tighter_for_rival)} of the "
        f"{counted(finding.instances, 'instance')} on which both finished the root node.",
    )


def _growth_text(reproduction: Reproduction, finding: Growth) -> str:
    step = _STEPS[finding.axis]
    if "eac" not in reproduction.series:
        return "EAC did not run as published."
    if "eac" not in finding.by_model:
        return f"{step}, EAC did not run at both ends."
    eac = finding.by_model["eac"]
    comparison = eac.comparison
    text = f"{step}, the number that EAC solves goes from {comparison.first.proved:,} to {comparison.second.proved:,}"
    text += f", out of {_instances_text(eac)}"
    if comparison.first.proved or comparison.second.proved:
        factor = ratio_text(comparison.faster_first)
        text += f", and it takes {factor} as long" if comparison.ratio >= 1 else f", and it becomes {factor} as fast"
    rivals = []
    for model, pooled in finding.by_model.items():
        low, high = pooled.comparison.first, pooled.comparison.second
        if model == "eac":
            continue
        if not low.proved and not high.proved:
            rivals.append(f"{model.upper()} solves none")
        else:
            rivals.append(f"{model.upper()} goes from {low.proved:,} to {high.proved:,} of {pooled.comparison.count:,}")
    return sentences(f"{text}.", why_undecided(comparison), f"{', and '.join(rivals)}." if rivals else "")


def _lag_text(reproduction: Reproduction, finding: Lag) -> str:
    comparison = finding.pooled.comparison
    text = _pooled_text(reproduction, finding.pooled)
    if finding.verdict != Verdict.UNKNOWN:
        return text
    if comparison.count < rules.FEWEST_INSTANCES or not comparison.first.proved:
        return sentences(text, why_undecided(comparison))
    return f"{text} These runs cannot show whether P3E is {rules.FAR_BEHIND}× as slow."
