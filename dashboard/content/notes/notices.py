"""Says what a reader must know before trusting a page: what is compared, what is mixed, and what is left out."""

from collections import defaultdict

import pandas as pd

from mlgcp.analysis.summaries.extent import unfinished_suites
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.history import history_of
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.series import method_title
from mlgcp.analysis.views.view import VERSIONS, View
from mlgcp.dashboard.content.blocks import Text, sentences
from mlgcp.dashboard.content.notes.arrivals import others_runs
from mlgcp.dashboard.content.notes.caveats import caveats, circumstances
from mlgcp.dashboard.content.notes.conditions import conditions, unfinished_text
from mlgcp.dashboard.content.notes.contradictions import contradiction_texts
from mlgcp.places import experiments_command
from mlgcp.solvers.results.result import limit_text
from mlgcp.text import counted, joined, listing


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
    found = [Text(text, "error") for text in list(contradiction_texts(selection).values())[:5]]
    if unfinished := [unfinished_text(suite) for suite in unfinished_suites(selection)]:
        found.append(Text(sentences(*unfinished, _not_started_text(selection)), "warning"))
    found += [Text(text, "warning") for text in filters.lacking]
    if catalog.is_stale:
        found.append(
            Text("Another program has locked the database, so these results may not be the latest.", "warning")
        )
    return found + _about_the_moment(selection)


def _not_started_text(selection: Selection) -> str:
    """Returns a sentence about the chosen methods that are planned, and take no part in any verdict yet."""
    filters = selection.filters
    waiting = set(filters.pending.method.unique()).difference(filters.matching.method.unique(), filters.hiding)
    titles = [method_title(method) for method in selection.view.method or () if method in waiting]
    return f"No run of {joined(titles)} has finished yet." if titles else ""


def _about_the_moment(selection: Selection) -> list[Text]:
    """Returns a notice if the link's moment hides runs, or has to be read differently in this database."""
    filters = selection.filters
    if selection.view.until is None:
        return []
    moment = f"{selection.view.until:%F %R} UTC"
    newer = len(selection.catalog.runs) - len(filters.catalog.runs)
    today = history_of(selection.catalog, selection.view.suite)
    replacing = today.index[today.is_replacement].difference(filters.catalog.runs.index)
    parts = []
    if filters.is_from_elsewhere:
        parts.append(f"These runs were imported after {moment}, so this link shows those that had finished by then.")
    if newer:
        parts.append(f"This link shows the results of {moment}, without {counted(newer, 'newer run')}.")
    if len(replacing):
        parts.append(
            f"{len(replacing):,} of the newer runs replaced earlier ones, so the link can no longer show those."
        )
    action = ("Show them", {"until": None}) if newer else None
    return [Text(sentences(*parts), "info", action)] if parts else []


def _about_what_is_hidden(selection: Selection) -> list[Text]:
    filters = selection.filters
    found = []
    hidden_by = defaultdict(list)
    for method, name in filters.hiding.items():
        hidden_by[name].append(method_title(method))
    for name, titles in hidden_by.items():
        text = f"The {FILTERS[name].title} filter hides every run of {joined(titles)}."
        found.append(Text(text, "info", ("Clear that filter", {name: ()})))

    outdated = filters.outdated
    if len(outdated):
        titles = [method_title(method) for method in outdated.method.unique()]
        text = f"Only current versions are shown. This hides {counted(len(outdated), 'run')} of {joined(titles)}."
        found.append(Text(text, "info", ("See the versions", {"page": "compare", "chart": VERSIONS})))
    return found + others_runs(selection)


def _about_the_runs(selection: Selection) -> list[Text]:
    runs = selection.runs
    found = caveats(selection, list(circumstances(selection)))
    recorded = runs[runs.origin == "recorded"]
    if not recorded.empty:
        run = recorded.iloc[-1]
        limits = " or ".join(map(limit_text, sorted(recorded.time_limit.unique())))
        text = (
            f"These are recorded runs that ship with mlgcp ({run.cpu}, {run.cores} cores, time limit {limits}, "
            f"{run.finished_at:%F})."
        )
        found.append(Text(text, "info", advice=f"Run “{experiments_command()}” for your own."))
    return found


def not_here(selection: Selection) -> Text:
    """Returns the notice that takes the place of a page whose link was made for another database."""
    reset = dict.fromkeys(["machine", "until", "limit", "x", "y", "cut"])
    return Text(sentences(*selection.filters.lacking), "warning", ("Show this database's runs", reset))


def nothing_to_show(selection: Selection) -> Text:
    if selection.catalog.runs.empty:
        commands = f"“{experiments_command()}” or “mlgcp run quick”"
        return Text(f"There are no runs yet. Run {commands}, and the results appear here as they finish.", "info")
    if _not_started_text(selection):
        return Text("There is nothing to show yet. The runs appear here as they finish.", "info")
    reset = {name: getattr(View(), name) for name in FILTERS} | {"until": None}
    return Text("No run matches these filters.", "info", ("Reset the filters", reset), "Widen them in the sidebar, or:")


def basis(selection: Selection, used: pd.DataFrame, by_group: bool = False) -> Text:
    """Returns a note on which instances an aggregate uses, under what conditions, and which method lacks which."""
    runs = selection.runs
    total = runs.instance.nunique()
    count = used.instance.nunique()
    who = "every method in their group" if by_group else "every chosen method"
    text = f"Based on {counted(count, 'instance')}"
    if count < total:
        text = f"Based on the {count:,} of {counted(total, 'instance')} that {who} ran"

    complete = {}
    refused = set(runs.series[runs.needs_licence])
    for position, lacking in enumerate(_lacking_by_size(selection)):
        series = selection.series[position]
        if not lacking:
            complete[series.method] = series.title
            continue
        text += (
            f". {series.title} did not run on {counted(sum(lacking.values()), 'instance')} with n = "
            f"{listing(lacking, 6)}"
        )
        if position in refused:
            text += "; its model is too large for the free CPLEX"
    text += f". {conditions(selection)}"

    if count < total and len(complete) > 1:
        offer = f"Show only {listing(complete.values())}, which ran all {total:,}"
        return Text(text, "small", action=(offer, {"method": tuple(complete)}))
    return Text(text, "small")


@once_per_selection
def _lacking_by_size(selection: Selection) -> list[dict[int, int]]:
    """Returns, for each series, how many instances it did not run on, by their number of vertices."""
    sizes = selection.runs.groupby("vertices").instance.nunique()
    done = selection.counted.groupby(["series", "vertices"]).size().to_dict()
    by_series = []
    for position in range(len(selection.series)):
        lacking = {n: total - done.get((position, n), 0) for n, total in sizes.items()}
        by_series.append({n: count for n, count in lacking.items() if count > 0})
    return by_series


NO_COMMON = Text(
    "No instance was run by all the chosen methods.", "info", advice="Deselect a method, or choose another engine."
)
