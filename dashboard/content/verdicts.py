"""The rules' verdicts as sentences."""

from collections.abc import Callable, Sequence

from mlgcp.analysis import rules
from mlgcp.analysis.engines import EngineDependence
from mlgcp.analysis.results import EngineResults
from mlgcp.analysis.series import Entrant
from mlgcp.dashboard.content.blocks import significant
from mlgcp.graphs.errors import counted, joined, listing

Titles = Callable[[int], str]
"""From a series to what it is called."""


def factor_text(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{ratio:,.0f}×"


def interval_text(interval: rules.Interval) -> str:
    low, high = (f"{end:.2f}" if 0.1 <= end < 10 else significant(end) for end in interval)
    return f"{low} to {high}"


def comparison_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns what two series prove and how fast, as one sentence without its full stop."""
    first, second = comparison.first, comparison.second
    instances = counted(comparison.count, "instance")
    if not first.proved:
        return f"neither {title(first.series)} nor {title(second.series)} proves any of {instances}"
    if first.proved > second.proved:
        proofs = f"{title(first.series)} proves {first.proved:,} of {instances}"
        proofs += f", against {second.proved:,} for {title(second.series)}"
    else:
        proofs = f"{title(first.series)} and {title(second.series)} both prove {first.proved:,} of {instances}"
    return f"{proofs}; {speed_text(comparison, title)}"


def speed_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns who is faster in typical time, and who is on most instances if that is the other one."""
    faster, slower = comparison.first, comparison.second
    ratio = comparison.ratio
    interval = comparison.interval
    slower_leads_on = comparison.faster_counts[1]
    if ratio < 1:
        faster, slower = slower, faster
        ratio = 1 / ratio
        interval = None if interval is None else (1 / interval[1], 1 / interval[0])
        slower_leads_on = comparison.faster_counts[0]
    text = f"{title(faster.series)} is {factor_text(ratio)} as fast in typical time"
    if interval is None:
        text += " (too few instances for an interval)"
    else:
        text += f" (95% interval {interval_text(interval)})"
    if slower_leads_on > sum(comparison.faster_counts) / 2:
        text += f", although {title(slower.series)} is faster on more instances ({slower_leads_on:,})"
    return text


def pair_verdict(comparison: rules.Comparison, title: Titles) -> str:
    """Returns who wins a pair, and why, as a sentence."""
    if comparison.is_decided:
        return f"{title(comparison.first.series)} wins: {_winners_reasons(comparison, title)}."
    return f"It is a tie: {comparison_text(comparison, title)}."


def _winners_reasons(comparison: rules.Comparison, title: Titles) -> str:
    """Returns the comparison in words, for a sentence that has named its winner already."""
    return comparison_text(comparison, lambda series: "it" if series == comparison.first.series else title(series))


def outcome_text(results: EngineResults) -> str:
    """Returns who wins on an engine, in a few words that do not name the engine."""
    contest = results.overall
    if contest is None:
        if results.runs.is_prover.any():
            return "The methods ran no instance in common"
        return "No method claims a bound, so the methods are judged on their cuts"
    if len(contest.scores) == 1:
        return f"{results.title(contest.scores[0].series)} has no rival"
    if not contest.leaders:
        return "Nothing was proved"
    if contest.winner is None:
        return f"{joined([results.title(series) for series in contest.leaders])} tie"
    return f"{results.title(contest.winner)} wins"


def engine_verdict(results: EngineResults) -> str:
    """Returns who wins on an engine, and why, as a sentence."""
    contest = results.overall
    if contest is None:
        return f"{outcome_text(results)}."
    opening = outcome_text(results) + results.where
    if len(contest.scores) == 1:
        [score] = contest.scores
        return f"{opening}, so nobody wins; it proves {score.proved:,} of {counted(len(score.times), 'instance')}."
    if not contest.leaders:
        return f"{opening}; the standings rank the methods by their bounds over time."
    reasons = comparison_text if contest.winner is None else _winners_reasons
    return f"{opening}: {reasons(contest.closest, results.title)}."


def engines_verdict(engines: list[EngineResults]) -> str:
    """Returns who wins on each of several engines, as a short sentence."""
    outcomes = [outcome_text(results) for results in engines]
    if len(set(outcomes)) > 1:
        counts = [results.compared.unit.nunique() for results in engines]
        parts = []
        for outcome, results, count in zip(outcomes, engines, counts, strict=True):
            extent = f" ({counted(count, 'instance')})" if len(set(counts)) > 1 else ""
            parts.append(outcome + results.where + extent)
        return f"{'; '.join(parts)}."
    sentence = f"{outcomes[0]} on both {joined([results.engine.upper() for results in engines])}"
    won = [results.overall.closest for results in engines if results.overall and results.overall.winner is not None]
    if won and all(comparison.proves_more for comparison in won):
        sentence += ", by proving more instances"
    elif won and all(comparison.is_faster for comparison in won):
        sentence += ", by being faster"
    return f"{sentence}."


def most_groups_text(engines: list[EngineResults]) -> str:
    """Returns a sentence if the overall winner is not the one that wins most groups, and otherwise nothing."""
    other = engines[0].wins_more_groups
    if other and all(results.wins_more_groups == other for results in engines):
        return f"But {other.title} wins more groups."
    return ""


def dependence_text(found: EngineDependence | None) -> str:
    """Returns whether the ranking depends on the engine, as a sentence."""
    if found is None:
        return "The engines share too few runs to say whether the ranking depends on them."
    if found.reversed_pairs:
        text = f"ranking depends on the engine: {listing(map(_titles, found.reversed_pairs))} change places"
    elif found.unclear_pairs:
        text = f"engines do not reverse the ranking, but {listing(map(_titles, found.unclear_pairs))} tie on only one"
    else:
        text = f"ranking of {_titles(found.entrants)} does not depend on the engine"
    opening = "The"
    if not found.shares_all:
        opening = f"On the {counted(found.shared_instances, 'instance')} compared on both engines, the"
    groups = counted(found.judged_groups, "group")
    return f"{opening} {text}, and the winner changes in {found.changed_groups or 'none'} of {groups}."


def _titles(entrants: Sequence[Entrant]) -> str:
    return joined([entrant.title for entrant in entrants])
