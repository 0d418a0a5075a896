"""What a pairing shows, in words: its verdict, and what a reader must know beside that."""

from mlgcp.analysis import rules
from mlgcp.analysis.pairs.pairing import Pairing
from mlgcp.dashboard.content.blocks import sentences
from mlgcp.dashboard.content.notes.caveats import circumstances, different_seeds_text
from mlgcp.dashboard.content.notes.verdicts import TOO_FEW, Titles, comparison_text, pair_verdict, speed_text
from mlgcp.solvers.results.result import limit_text
from mlgcp.text import counted, joined


def pairing_verdict(pairing: Pairing) -> str:
    """Returns who wins, on instances solved, speed and cuts, and any faults of either series."""
    title = pairing.title
    if pairing.comparison is None:
        first, second = pairing.series
        return sentences(f"{first.title} and {second.title} ran no instance in common.", *faults(pairing))
    leading = pairing.comparison.leader_first
    cuts = _cuts_text(pairing.comparison, title)
    if leading.is_decided and pairing.winner is None:
        parts = [
            f"There is no winner, because a lower bound is invalid. As reported, {comparison_text(leading, title)}.",
            cuts,
        ]
    elif leading.is_about_cuts:
        parts = [_outcome_on_cuts(leading, title), cuts, _solved_text(leading, title), f"{speed_text(leading, title)}."]
    else:
        parts = [pair_verdict(leading, title), cuts]
    return sentences(*parts, *faults(pairing))


def _solved_text(comparison: rules.Comparison, title: Titles) -> str:
    first, second = comparison.first, comparison.second
    if not first.proved and not second.proved:
        return ""
    return (
        f"{title(first.series)} solves {first.proved:,} to optimality, against {second.proved:,} for "
        f"{title(second.series)}."
    )


def _outcome_on_cuts(comparison: rules.Comparison, title: Titles) -> str:
    if not comparison.is_decided:
        return f"{TOO_FEW}." if comparison.count < rules.FEWEST_INSTANCES else "It is a tie."
    leader = title(comparison.first.series)
    if comparison.has_cheaper_cuts:
        return f"{leader} wins by finding cheaper cuts."
    return f"{leader} wins by solving more instances." if comparison.solves_more else f"{leader} wins on speed."


def _cuts_text(comparison: rules.Comparison, title: Titles) -> str:
    """Returns on how many instances the first's cut is cheaper or more expensive, and by how much."""
    instances = counted(comparison.count, "instance")
    counts = {"cheaper": comparison.cheaper_count, "more expensive": comparison.costlier_count}
    if not any(counts.values()):
        return f"Neither has a cheaper cut on any of {instances}."
    more, fewer = sorted(counts, key=counts.__getitem__, reverse=True)
    text = f"The cut of {title(comparison.first.series)} is {more} on {counts[more]:,} of {instances}"
    text += f" and {fewer} on {counts[fewer] or 'none'}"
    ratio = comparison.cut_ratio
    if ratio and round(ratio, 2) != 1:
        text += f", and costs {ratio:,.2f}× as much in geometric mean"
    return f"{text}."


def faults(pairing: Pairing) -> list[str]:
    found = []
    for at, position in enumerate(pairing.positions):
        title = pairing.title(position)
        if count := pairing.false_bounds[at]:
            found.append(
                f"{title} reports a lower bound above the cost of a known cut on {counted(count, 'instance')}."
            )
        if count := pairing.errors[at]:
            found.append(f"{title} ended in an error on {counted(count, 'instance')}, which counts as unsolved.")
        if count := pairing.too_large[at]:
            needs_licence = position in pairing.selection.needing_a_licence
            cause = "needs a full CPLEX licence for" if needs_licence else "has too large a model for"
            found.append(f"{title} {cause} {counted(count, 'instance')} that the other ran.")
    return found


def cautions(pairing: Pairing) -> list[str]:
    """Returns a sentence for each circumstance that the two series do not share."""
    found = []
    if pairing.asked_limits:
        limits = joined([limit_text(limit) for limit in pairing.asked_limits])
        shorter = limit_text(pairing.selection.limit)
        found.append(f"Their time limits were {limits}, so both are compared at {shorter}.")
    if pairing.machines_differ:
        found.append("They ran on different machines, so a difference in time may be due to the hardware.")
    if pairing.engine_versions:
        found.append(f"They ran on different versions of the engine: {joined(pairing.engine_versions)}.")
    if pairing.differing_seeds:
        instances, seeds = pairing.differing_seeds
        by_title = {series.title: own for series, own in zip(pairing.series, seeds, strict=True)}
        found.append(different_seeds_text(f"On {counted(instances, 'instance')} they ran", by_title))
    of_each = [own for position, own in circumstances(pairing.selection).items() if position in pairing.positions]
    return found + [own.threads_warning for own in of_each if own.threads_warning]
