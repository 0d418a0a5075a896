"""Says what a reader must know before trusting a page: what is compared, what is mixed, and what is left out."""

from collections import defaultdict

import pandas as pd

from mlgcp.analysis.extent import unfinished_suites
from mlgcp.analysis.filters import TITLES
from mlgcp.analysis.selection import Selection, once_per_selection
from mlgcp.analysis.series import method_title
from mlgcp.analysis.starts import optimal_starts
from mlgcp.analysis.view import VERSIONS, View
from mlgcp.dashboard.content.arrivals import others_runs
from mlgcp.dashboard.content.blocks import Text
from mlgcp.dashboard.content.conditions import conditions, unfinished_text
from mlgcp.experiments.threads import threads_text, used_several_threads
from mlgcp.graphs.errors import counted, joined, listing
from mlgcp.places import experiments_command
from mlgcp.solvers.results.result import limit_text


@once_per_selection
def warnings(selection: Selection) -> list[Text]:
    """Returns the notices that go at the top of a page."""
    found = _about_the_database(selection) + _about_what_is_hidden(selection)
    if not selection.runs.empty:
        found += _about_the_runs(selection)
    return found


def _about_the_database(selection: Selection) -> list[Text]:
    catalog = selection.catalog
    filters = selection.filters
    found = [Text(text, "error") for text in catalog.contradictions[:5]]
    found += [Text(unfinished_text(suite), "warning") for suite in unfinished_suites(selection)]
    found += [Text(text, "warning") for text in filters.lacking]
    if catalog.is_stale:
        found.append(Text("Another program holds the database, so these results may not be the latest.", "warning"))
    if newer := len(catalog.runs) - len(filters.visible):
        text = f"This link shows the results of {selection.view.until:%F %R} UTC, without {newer:,} newer runs."
        found.append(Text(text, "info", ("Show them", {"until": None})))
    return found


def _about_what_is_hidden(selection: Selection) -> list[Text]:
    filters = selection.filters
    found = []
    hidden_by = defaultdict(list)
    for method, name in filters.hiding.items():
        hidden_by[name].append(method_title(method))
    for name, titles in hidden_by.items():
        text = f"The {TITLES[name]} filter hides every run of {joined(titles)}."
        found.append(Text(text, "info", ("Clear that filter", {name: ()})))

    if len(filters.outdated):
        titles = [method_title(method) for method in filters.outdated.method.unique()]
        text = (
            f"Only the current version is shown, without {counted(len(filters.outdated), 'run')} of {joined(titles)}."
        )
        found.append(Text(text, "info", ("See the versions", {"page": "compare", "chart": VERSIONS})))
    return found + others_runs(selection)


@once_per_selection
def threads_warnings(selection: Selection) -> dict[int, str]:
    """Returns a sentence for each series that used several threads."""
    runs = selection.runs
    threaded = runs[used_several_threads(runs.cpu_seconds, runs.seconds)]
    texts = {}
    for position, own in threaded.groupby("series"):
        texts[position] = threads_text(selection.series[position].title, own.cpu_seconds, own.seconds)
    return texts


def _about_the_runs(selection: Selection) -> list[Text]:
    runs = selection.runs
    found = []
    if (machines := runs.machine.nunique()) > 1:
        if (runs.groupby("series").machine.nunique() > 1).any():
            text = f"Times from {machines} machines are pooled; where several made a run, the latest counts."
        else:
            text = f"These times come from {machines} machines, so a difference may be the machines'."
        found.append(Text(text, "warning", advice="Choose one under Machine for a strict comparison."))
    if (runs.groupby("series").engine_version.nunique() > 1).any():
        found.append(Text("Runs from several versions of an engine are pooled.", "warning"))
    found += [Text(text, "warning") for text in threads_warnings(selection).values()]
    if selection.too_short:
        text = f"{selection.too_short:,} time-outs under a shorter limit are left out, which flatters their methods."
        found.append(Text(text, "warning", advice="Choose a shorter time limit to count them."))
    recorded = runs[runs.origin == "recorded"]
    if not recorded.empty:
        run = recorded.iloc[-1]
        limits = listing(map(limit_text, sorted(recorded.time_limit.unique())))
        text = (
            f"Recorded runs that ship with mlgcp: {run.cpu}, {run.cores} cores, {limits} limit, {run.finished_at:%F}."
        )
        found.append(Text(text, "info", advice=f"“{experiments_command()}” makes your own."))
    return found


def nothing_to_show(selection: Selection) -> Text:
    if selection.catalog.runs.empty:
        commands = f"“{experiments_command()}” or “mlgcp run quick”"
        return Text(f"There are no runs yet. Run {commands}; they appear here as they finish.", "info")
    reset = {name: getattr(View(), name) for name in selection.filters.options} | {"until": None}
    return Text("No run matches these filters.", "info", ("Reset the filters", reset), "Widen them in the sidebar, or:")


def basis(selection: Selection, used: pd.DataFrame, by_group: bool = False) -> Text:
    """Returns a note on which instances an aggregate uses, under what conditions, and which method lacks which."""
    runs = selection.runs
    total = runs.instance.nunique()
    count = used.instance.nunique()
    who = "all of their group's methods" if by_group else "every chosen method"
    text = f"Based on the {counted(count, 'instance')} that {who} ran"
    if count < total:
        text += f"; {total - count:,} left out"

    complete = {}
    refused = set(runs.series[runs.needs_licence])
    for position, lacking in enumerate(_lacking_by_size(selection)):
        series = selection.series[position]
        if not lacking:
            complete[series.method] = series.title
            continue
        text += f". {series.title} has no result on {sum(lacking.values()):,}, at n = {listing(lacking, 6)}"
        if position in refused:
            text += ", and needs a full CPLEX licence"
    text += f". {conditions(selection)}"

    if count < total and len(complete) > 1:
        offer = f"Show only {listing(complete.values())}, which ran all {total:,}"
        return Text(text, "small", action=(offer, {"method": tuple(complete)}))
    return Text(text, "small")


@once_per_selection
def _lacking_by_size(selection: Selection) -> list[dict[int, int]]:
    """Returns, for each series, how many instances it has no result on, by their number of vertices."""
    sizes = selection.runs.groupby("vertices").instance.nunique()
    done = selection.finished.groupby(["series", "vertices"]).size().to_dict()
    by_series = []
    for position in range(len(selection.series)):
        lacking = {n: total - done.get((position, n), 0) for n, total in sizes.items()}
        by_series.append({n: count for n, count in lacking.items() if count > 0})
    return by_series


def proof_alone(selection: Selection) -> str:
    """Returns a sentence if the methods that start from a cut had next to nothing left to find."""
    starts = optimal_starts(selection)
    if starts is None:
        return ""
    methods = joined(list(dict.fromkeys(series.entrant.title for series in starts.series)))
    whose = "The times" if len(starts.series) == selection.finished.series.nunique() else f"The times of {methods}"
    return (
        f"{whose} measure the proof alone: the start, the cheapest vertex's cut, was already optimal on "
        f"{starts.optimal:,} of {counted(starts.instances, 'instance')}."
    )


NO_COMMON = Text(
    "No instance was run by all the chosen methods.", "info", advice="Deselect a method, or choose another engine."
)
