"""States under what conditions runs were made: below a page, and in each figure or table that is saved from it."""

from collections.abc import Iterable

from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.runs.machines import machine_titles
from mlgcp.analysis.summaries.extent import Unfinished, unfinished_suites
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.dashboard.content.blocks import sentences
from mlgcp.dashboard.content.notes.caveats import caveats, circumstances, optimal_warm_starts_note
from mlgcp.dashboard.content.notes.contradictions import disputed_text
from mlgcp.dashboard.content.notes.verdicts import factor_text
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import NO_LIMIT, limit_text
from mlgcp.text import counted, listing


def conditions(selection: Selection, series: Iterable[int] | None = None) -> str:
    """Returns sentences that name the engines, the time limit and the machines of these series, or of all."""
    chosen = _with_runs(selection, series)
    of_each = [circumstances(selection)[one] for one in chosen]
    engines = sorted({selection.series[one].engine for one in chosen} - {NATIVE})
    machines = dict.fromkeys(machine for own in of_each for machine in own.machines)
    titles = listing(map(_machine_titles(selection).get, machines), 3)
    text = f"Engine: {listing(map(str.upper, engines)) or 'none'}. Time limit: {limit_text(selection.limit)}."
    text += f" Machine: {titles}."
    if late := sum(own.late_runs for own in of_each):
        text += f" {late:,} runs that took longer count as timeouts, with their bounds at this limit."
    if errors := sum(own.errors for own in of_each):
        when = "the time limit" if selection.limit < NO_LIMIT else "the time of the longest run"
        text += f" {counted(errors, 'run')} ended in an error, which counts as unsolved at {when}."
    return sentences(text, _seeds_text(selection))


def export_conditions(selection: Selection, series: Iterable[int] | None = None) -> str:
    """Returns all that a reader needs who has only one figure or table of these series."""
    chosen = _with_runs(selection, series)
    if not chosen:
        return ""
    suite = selection.view.suite
    instances = ["All suites" if suite in (None, ALL_SUITES) else f"Suite {suite}", *instance_filters(selection)]
    methods = dict.fromkeys(selection.series[one].title_without_engine for one in chosen)
    return sentences(
        f"{', '.join(instances)}.",
        *map(unfinished_text, unfinished_suites(selection)),
        f"Methods: {', '.join(methods)}.",
        conditions(selection, chosen),
        *(caveat.text for caveat in caveats(selection, chosen)),
        disputed_text(selection),
        optimal_warm_starts_note(selection, chosen),
    )


def _with_runs(selection: Selection, series: Iterable[int] | None) -> list[int]:
    """Returns those of the series, or of all, that have runs."""
    with_runs = circumstances(selection)
    return list(with_runs) if series is None else [one for one in series if one in with_runs]


def instance_filters(selection: Selection) -> list[str]:
    """Returns words such as "n = 50" for each filter that leaves out instances."""
    words = []
    for name, entry in FILTERS.items():
        if entry.chooses == "instances" and getattr(selection.view, name):
            words.append(f"{entry.caption or entry.title.lower()} {selection.filters.describe(name)}")
    return words


def unfinished_text(unfinished: Unfinished) -> str:
    suite, done, planned = unfinished
    return f"The suite {suite} is unfinished: {done:,} of its {planned:,} runs are done, so any result may change."


@once_per_selection
def _machine_titles(selection: Selection) -> dict[str, str]:
    return machine_titles(selection.runs)


@once_per_selection
def _seeds_text(selection: Selection) -> str:
    """Returns a sentence on how much the seeds of an instance differ, if any instance has several."""
    several = selection.counted[selection.counted.seeds > 1]
    if several.empty:
        return ""
    spread = (several.slowest_seed.clip(lower=SHORTEST) / several.fastest_seed.clip(lower=SHORTEST)).median()
    return (
        f"Each instance counts once, with up to {several.seeds.max()} seeds. On the median instance, the slowest seed "
        f"takes {factor_text(spread)} as long as the fastest."
    )
