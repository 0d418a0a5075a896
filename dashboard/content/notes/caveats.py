"""What a reader must know before trusting some series' figures. Pages show it, and so do saved figures and tables."""

from collections.abc import Sequence
from typing import NamedTuple

from mlgcp.analysis.summaries.warm_starts import optimal_starts
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.dashboard.content.blocks import Text
from mlgcp.experiments.threads import threads_text, used_several_threads
from mlgcp.text import counted, joined, listing


class Circumstances(NamedTuple):
    """Those of one series' runs."""

    machines: list[str]
    engine_versions: list[str]
    seeds: list[int]
    late_runs: int
    errors: int
    threads_warning: str


@once_per_selection
def circumstances(selection: Selection) -> dict[int, Circumstances]:
    """Returns them for each series that has runs."""
    columns = ["series", "machine", "engine_version", "seed", "late", "has_error", "cpu_seconds", "seconds"]
    found = {}
    for position, runs in selection.runs[columns].groupby("series"):
        threaded = runs[used_several_threads(runs.cpu_seconds, runs.seconds)]
        title = selection.series[position].title
        found[position] = Circumstances(
            machines=sorted(runs.machine.unique()),
            engine_versions=sorted(runs.engine_version.unique()),
            seeds=sorted(runs.seed.unique()),
            late_runs=int(runs.late.sum()),
            errors=int(runs.has_error.sum()),
            threads_warning=threads_text(title, threaded.cpu_seconds, threaded.seconds) if len(threaded) else "",
        )
    return found


def caveats(selection: Selection, series: Sequence[int]) -> list[Text]:
    """Returns a warning for each way in which the runs of these series are mixed, unequal or left out."""
    of_each = {position: circumstances(selection)[position] for position in series}
    found = []
    machines = {machine for own in of_each.values() for machine in own.machines}
    if len(machines) > 1:
        if any(len(own.machines) > 1 for own in of_each.values()):
            text = f"Times from {len(machines)} machines are pooled. If several made the same run, the latest is used."
        else:
            text = f"These times come from {len(machines)} machines, so a difference may be due to the hardware."
        found.append(Text(text, "warning", advice="For a strict comparison, choose one in the Machine filter."))
    if any(len(own.engine_versions) > 1 for own in of_each.values()):
        found.append(Text("Runs from several versions of an engine are pooled.", "warning"))
    if len({tuple(own.seeds) for own in of_each.values()}) > 1:
        seeds = {selection.series[position].title: own.seeds for position, own in of_each.items()}
        found.append(Text(different_seeds_text("The methods ran", seeds), "warning"))
    found += [Text(own.threads_warning, "warning") for own in of_each.values() if own.threads_warning]
    if selection.too_short:
        text = (
            f"This leaves out {counted(selection.too_short, 'timeout')} under a shorter limit, which favours the "
            "methods concerned."
        )
        found.append(Text(text, "warning", advice="Choose a shorter time limit to count them."))
    return found


def different_seeds_text(opening: str, seeds: dict[str, list[int]]) -> str:
    """Returns the warning about series that ran with different seeds, given the seeds under each one's title."""
    each = "; ".join(f"{title}: {listing(own, 6)}" for title, own in seeds.items())
    return f"{opening} with different seeds ({each}), so a difference may be due to the seeds."


def optimal_warm_starts_note(selection: Selection, series: Sequence[int] | None = None) -> str:
    """Returns a sentence if the warm start of these series was optimal on nearly every instance."""
    starts = optimal_starts(selection)
    if starts is None:
        return ""
    ran = [one for one in selection.series_that_ran if series is None or selection.series.index(one) in series]
    warm = [one for one in ran if one in starts.series]
    if not warm:
        return ""
    methods = joined(list(dict.fromkeys(one.title_without_engine for one in warm)))
    whose = "the times" if len(warm) == len(ran) else f"the times of {methods}"
    return (
        f"The warm start was already optimal on {starts.optimal:,} of "
        f"{counted(starts.instances, 'instance')}, so {whose} measure how long it takes to prove optimality."
    )
