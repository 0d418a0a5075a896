"""The rules' verdicts as sentences."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.engines import EngineDependence
from mlgcp.analysis.summaries.extent import Corner, corner_of_suite
from mlgcp.analysis.summaries.results import EngineResults
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.content.blocks import sentences, significant
from mlgcp.graphs.density import density_name
from mlgcp.text import counted, joined, listing

Titles = Callable[[int], str]
"""From a series to what it is called."""

_SIGNS = {"exact": "", "at least": "≥ ", "at most": "≤ ", "unknown": "≈ "}
TOO_FEW = "There are too few instances to name a winner"
_CORNER_WORDS = {"family": "family", "vertices": "n =", "density": "density", "labels": "L ="}


def factor_text(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{ratio:,.0f}×"


def ratio_text(comparison: rules.Comparison) -> str:
    """Returns how many times as fast the first is, with a sign in front if that rests on timeouts."""
    return _SIGNS[comparison.certainty] + factor_text(comparison.ratio)


def interval_text(interval: rules.Interval) -> str:
    low, high = (f"{end:.2f}" if 0.1 <= end < 10 else significant(end) for end in interval)
    return f"{low} to {high}"


def comparison_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns how many instances two series solve and how fast, as one sentence without its full stop."""
    first, second = comparison.first, comparison.second
    instances = counted(comparison.count, "instance")
    if not first.proved:
        return f"neither {title(first.series)} nor {title(second.series)} solves any of {instances} to optimality"
    solved = f"{title(first.series)} solves {first.proved:,} of {instances} to optimality"
    if first.proved > second.proved:
        solved += f", against {second.proved:,} for {title(second.series)}"
    else:
        solved += f", as does {title(second.series)}"
    return f"{solved}; {speed_text(comparison, title)}"


def speed_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns whose geometric mean time is lower, by how much, and why that is no win if the CPU times disagree."""
    comparison = comparison.faster_first
    text = f"{title(comparison.first.series)} is {ratio_text(comparison)} as fast in geometric mean time"
    remarks = []
    if comparison.interval:
        remarks.append(f"95% confidence interval {interval_text(comparison.interval)}")
    if comparison.certainty == "unknown":
        remarks.append("counting the timeouts of both as the time limit")
    if remarks:
        text += f" ({', '.join(remarks)})"
    if comparison.leads_in_wall_time_only:
        text += (
            f", but the CPU times do not confirm that lead (their ratio is {comparison.cpu_ratio:.2f}), so the "
            "machine may have been busier for one method"
        )
    return text


def pair_verdict(comparison: rules.Comparison, title: Titles) -> str:
    """Returns who wins a pair, and why. It adds who is faster on most instances, if that could surprise."""
    if comparison.is_decided:
        text = f"{title(comparison.first.series)} wins: {_winners_reasons(comparison, title)}."
    elif comparison.count < rules.FEWEST_INSTANCES:
        text = f"{TOO_FEW}: {comparison_text(comparison, title)}."
    else:
        text = f"It is a tie: {comparison_text(comparison, title)}."
    if comparison.first.proved and comparison.certainty in ("at least", "at most"):
        text += " These figures count each timeout as the time limit, so the speed-up is only a bound."
    for ordered in (comparison, comparison.reversed):
        is_news = ordered is not comparison or comparison.ratio < 1
        if ordered.is_faster_on_most and is_news:
            text += f" {most_instances_text(ordered, title)}"
    return text


def most_instances_text(comparison: rules.Comparison, title: Titles) -> str:
    return f"{title(comparison.first.series)} is faster on most instances ({_share_text(comparison)})."


def _share_text(comparison: rules.Comparison) -> str:
    return f"{comparison.faster_count:,} of {comparison.count:,}"


def _winners_reasons(comparison: rules.Comparison, title: Titles) -> str:
    """Returns the comparison in words, for a sentence that has named its winner already."""
    return comparison_text(comparison, lambda series: "it" if series == comparison.first.series else title(series))


def _outcome_text(contest: rules.Contest, title: Titles) -> str:
    """Returns who wins, in a few words."""
    if len(contest.scores) == 1:
        return f"{title(contest.scores[0].series)} is the only method"
    if not contest.scores[0].proved:
        return "No instance was solved to optimality"
    if contest.is_too_small:
        return TOO_FEW
    if contest.winner is None:
        return f"{joined([title(series) for series in contest.leaders])} tie"
    return f"{title(contest.winner)} wins"


def contest_verdict(contest: rules.Contest, title: Titles, where: str = "") -> str:
    """Returns who wins and why, as a sentence. `where` follows the outcome."""
    opening = _outcome_text(contest, title) + where
    first = contest.scores[0]
    if len(contest.scores) == 1:
        return f"{opening}, so there is no winner; it solves {first.proved:,} of {counted(contest.count, 'instance')}."
    if not first.proved:
        return f"{opening}."
    reasons = comparison_text if contest.winner is None else _winners_reasons
    return f"{opening}: {reasons(contest.closest, title)}."


def engine_verdict(results: EngineResults) -> str:
    """Returns who wins on an engine, and why, as a sentence."""
    if results.overall is None:
        return f"{_engine_outcome(results)}."
    return contest_verdict(results.overall, results.title, results.where)


def _engine_outcome(results: EngineResults) -> str:
    if results.overall:
        return _outcome_text(results.overall, results.title)
    if results.runs.empty:
        return "Every instance was too large"
    if results.runs.is_exact.any():
        return "The methods ran no instance in common"
    return "All the methods are heuristics, so they are judged on their cuts"


def verdict(engines: list[EngineResults]) -> str:
    """Returns who wins, who is faster on most instances if that is another, and what a narrow verdict rests on.

    With several engines it leaves the figures to `engine_verdict`.
    """
    who_wins = engine_verdict(engines[0]) if len(engines) == 1 else _engines_verdict(engines)
    return sentences(who_wins, _other_half(engines), _corners_text(engines))


def _engines_verdict(engines: list[EngineResults]) -> str:
    outcomes = [_engine_outcome(results) for results in engines]
    if len(set(outcomes)) > 1:
        return " ".join(f"{outcome}{results.where}." for outcome, results in zip(outcomes, engines, strict=True))
    sentence = f"{outcomes[0]} on both {joined([results.engine.upper() for results in engines])}"
    return f"{sentence}{_reason_on_both(engines)}."


def _reason_on_both(engines: list[EngineResults]) -> str:
    """Returns the words that say why the winner wins, as far as the reason is the same on each engine."""
    by_rival = defaultdict(list)
    for results in engines:
        if results.overall and results.overall.winner is not None:
            for comparison in results.overall.comparisons:
                by_rival[results.title(comparison.second.series)].append(comparison)
    if not by_rival:
        return ""
    solve_fewer = [rival for rival, wins in by_rival.items() if all(win.solves_more for win in wins)]
    if len(solve_fewer) == len(by_rival):
        return ", by solving more instances to optimality"
    if all(win.is_faster for wins in by_rival.values() for win in wins):
        return ", by being faster in geometric mean time"
    return f", and solves more instances than {joined(solve_fewer)}" if solve_fewer else ""


def faster_rival(contest: rules.Contest | None) -> rules.Comparison | None:
    """Returns the rival that is most often faster than the first in rank, against it, if that is on most instances."""
    if contest is None:
        return None
    rivals = [comparison.reversed for comparison in contest.comparisons if comparison.reversed.is_faster_on_most]
    return max(rivals, key=lambda rival: rival.faster_count, default=None)


def _other_half(engines: list[EngineResults]) -> str:
    shares = defaultdict(list)
    for results in engines:
        if rival := faster_rival(results.overall):
            where = results.where if len(engines) > 1 else ""
            shares[results.title(rival.first.series)].append(_share_text(rival) + where)
    return " ".join(f"{title} is faster on most instances ({', '.join(own)})." for title, own in shares.items())


def _corners_text(engines: list[EngineResults]) -> str:
    engines_of = defaultdict(list)
    for results in engines:
        if corner := corner_of_suite(results.selection, results.compared):
            engines_of[_corner_text(corner)].append(results)
    said = []
    for corner_text, own in engines_of.items():
        where = "" if len(own) == len(engines) else own[0].where
        said.append(f"The verdict{where} is based on {corner_text}.")
    return " ".join(said)


def _corner_text(corner: Corner) -> str:
    text = f"only {corner.instances:,} of the {corner.total:,} instances"
    parts = []
    for column, values in corner.values.items():
        names = map(density_name, values) if column == "density" else values
        parts.append(f"{_CORNER_WORDS[column]} {listing(names, 4)}")
    return f"{text} ({'; '.join(parts)})" if parts else text


def dependence_text(found: EngineDependence | None) -> str:
    """Returns a sentence if the engines rank the methods differently on the instances that both compared."""
    if found and found.reversed_pairs:
        text = f"ranking depends on the engine: {listing(map(_titles, found.reversed_pairs))} change places"
    elif found and found.unclear_pairs:
        text = f"engines do not reverse the ranking, but {listing(map(_titles, found.unclear_pairs))} tie on only one"
    else:
        return ""
    if found.shares_all:
        return f"The {text}."
    return f"On the {counted(found.shared_instances, 'instance')} compared on both engines, the {text}."


def _titles(series: Sequence[Series]) -> str:
    return joined([one.title_without_engine for one in series])
