"""States under what conditions runs were made: below a page, and in each figure or table that is saved from it."""

from collections.abc import Iterable
from typing import NamedTuple

from mlgcp.analysis.extent import Unfinished, unfinished_suites
from mlgcp.analysis.machines import machine_titles
from mlgcp.analysis.rules import SHORTEST
from mlgcp.analysis.selection import Selection, once_per_selection
from mlgcp.analysis.view import ALL_SUITES
from mlgcp.dashboard.content.blocks import sentences
from mlgcp.dashboard.content.verdicts import factor_text
from mlgcp.graphs.errors import listing
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import limit_text

_INSTANCE_FILTERS = {"family": "family", "n": "n =", "labels": "L =", "density": "density"}


class _Circumstances(NamedTuple):
    """Those of one series' runs."""

    machines: list[str]
    late_runs: int


def conditions(selection: Selection, series: Iterable[int] | None = None) -> str:
    """Returns sentences that name the engines, the time limit and the machines of these series, or of all."""
    of_each = _circumstances(selection)
    chosen = list(of_each if series is None else series)
    engines = sorted({selection.series[one].engine for one in chosen} - {NATIVE})
    machines = dict.fromkeys(machine for one in chosen for machine in of_each[one].machines)
    titles = listing(map(_machine_titles(selection).get, machines), 3)
    text = f"Engine: {listing(map(str.upper, engines)) or 'none'}. Time limit: {limit_text(selection.limit)}."
    text += f" Machine: {titles}."
    if late := sum(of_each[one].late_runs for one in chosen):
        text += f" {late:,} runs that had a longer limit count as they stood at this one."
    return sentences(text, _seeds_text(selection))


def export_conditions(selection: Selection, series: Iterable[int] | None = None) -> str:
    """Returns all that a reader needs who has only one figure or table of these series."""
    chosen = list(_circumstances(selection) if series is None else series)
    if not chosen:
        return ""
    suite = selection.view.suite
    instances = ["All suites" if suite in (None, ALL_SUITES) else f"Suite {suite}", *instance_filters(selection)]
    methods = dict.fromkeys(selection.series[one].entrant.title for one in chosen)
    return sentences(
        f"{', '.join(instances)}.",
        *map(unfinished_text, unfinished_suites(selection)),
        f"Methods: {', '.join(methods)}.",
        conditions(selection, chosen),
    )


def instance_filters(selection: Selection) -> list[str]:
    """Returns words such as "n = 50" for each filter that leaves out instances."""
    in_use = [name for name in _INSTANCE_FILTERS if getattr(selection.view, name)]
    return [f"{_INSTANCE_FILTERS[name]} {selection.filters.describe(name)}" for name in in_use]


def unfinished_text(unfinished: Unfinished) -> str:
    suite, done, planned = unfinished
    return f"The suite {suite} is unfinished: {done:,} of its {planned:,} runs are done, so any result may change."


@once_per_selection
def _circumstances(selection: Selection) -> dict[int, _Circumstances]:
    found: dict[int, _Circumstances] = {}
    for (series, machine), late in selection.runs.groupby(["series", "machine"]).late.sum().items():
        known = found.get(series, _Circumstances([], 0))
        found[series] = _Circumstances([*known.machines, machine], known.late_runs + late)
    return found


@once_per_selection
def _machine_titles(selection: Selection) -> dict[str, str]:
    return machine_titles(selection.runs)


@once_per_selection
def _seeds_text(selection: Selection) -> str:
    """Returns a sentence on how much the seeds of an instance differ, if any instance has several."""
    finished = selection.finished
    several = finished[finished.seeds > 1]
    if several.empty:
        return ""
    spread = (several.slowest_seed.clip(lower=SHORTEST) / several.fastest_seed.clip(lower=SHORTEST)).median()
    return (
        f"An instance's seeds, up to {several.seeds.max()}, count as one value; "
        f"in the median, its slowest seed takes {factor_text(spread)} as long as its fastest."
    )
