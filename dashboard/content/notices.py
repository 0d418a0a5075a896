"""What a reader must know before trusting a page: what is compared, what is mixed, and what is left out."""

import pandas as pd

from dashboard.content.blocks import Text
from dashboard.data.selection import Selection
from dashboard.data.series import method_title
from dashboard.data.view import View
from graphs.errors import listing
from solvers.engines import NATIVE
from solvers.result import limit_text


def warnings(selection: Selection) -> list[Text]:
    catalog, filters, runs = selection.catalog, selection.filters, selection.runs
    found = [Text(f"Contradiction on {text}. One of the two is wrong.", "error") for text in catalog.contradictions[:5]]
    found += [Text(text, "warning") for text in filters.lacking]
    if catalog.is_stale:
        found.append(Text("Another program holds the database, so these results may not be the latest.", "warning"))
    if newer := len(catalog.runs) - len(filters.visible):
        text = f"This link shows the results of {selection.view.until:%F %R} UTC, without {newer:,} newer runs."
        found.append(Text(text, "info", ("Show them", {"until": None})))
    if runs.empty:
        return found
    if (machines := runs.machine.nunique()) > 1:
        text = f"Times from {machines} machines are pooled; where several made a run, the latest counts."
        found.append(Text(f"{text} Choose one under Machine for a strict comparison.", "warning"))
    if (runs.groupby("series")[["method_version", "engine_version"]].nunique() > 1).any(axis=None):
        found.append(Text("Runs from several versions of a method or an engine are pooled.", "warning"))
    if selection.too_short:
        text = f"{selection.too_short:,} time-outs under a shorter limit are left out, which flatters their methods."
        found.append(Text(f"{text} Choose a shorter time limit to count them.", "warning"))
    if len(recorded := runs[runs.origin == "recorded"]):
        run = recorded.iloc[-1]
        limits = listing(f"{limit:g} s" for limit in sorted(recorded.time_limit.unique()))
        text = (
            f"Recorded runs that ship with mlgcp: {run.cpu}, {run.cores} cores, {limits} limit, {run.finished_at:%F}."
        )
        found.append(Text(f"{text} “make experiments” makes your own.", "info"))
    return found


def nothing_to_show(selection: Selection) -> Text:
    if selection.catalog.runs.empty:
        return Text(
            "There are no runs yet. Run “make experiments” or “mlgcp run quick”; they appear here as they finish.",
            "info",
        )
    reset = {name: getattr(View(), name) for name in selection.filters.options} | {"until": None}
    return Text("No run matches these filters. Widen them in the sidebar, or:", "info", ("Reset the filters", reset))


def basis(selection: Selection, used: pd.DataFrame, scope: str = "every chosen method") -> Text:
    """Which instances an aggregate uses, under what conditions, and how many it leaves out."""
    runs = selection.runs
    total, count = runs.unit.nunique(), used.unit.nunique()
    text = f"Based on the {count:,} {selection.noun} that {scope} ran; {total - count:,} left out"
    lacking = total - selection.finished.groupby("series").size().reindex(range(len(selection.series)), fill_value=0)
    if count < total:
        text += f" ({listing(f'{selection.series[i].title} lacks {n:,}' for i, n in lacking.items() if n)})"
    text += f". {conditions(selection)}"
    if absent := set(selection.view.method or ()) - set(runs.method.unique()):
        text += f" No runs here for {listing(map(method_title, sorted(absent)))}."
    full = {selection.series[i].method: None for i, n in lacking.items() if not n}
    widen = ("Compare the others on all", {"method": tuple(full)}) if count < total and len(full) > 1 else None
    return Text(text, "small", widen)


def conditions(selection: Selection) -> str:
    runs = selection.runs
    engines = sorted(engine.upper() for engine in runs.engine.unique() if engine != NATIVE)
    machines = listing(map(selection.filters.options["machine"].get, runs.machine.unique()), 3)
    text = f"Engine: {listing(engines) or 'none'}. Time limit: {limit_text(selection.limit)}. Machine: {machines}."
    if late := runs.late.sum():
        text += f" {late:,} runs that had a longer limit count as they stood at this one."
    return text


NO_COMMON = Text("No instance was run by all the chosen methods. Deselect a method, or choose another engine.", "info")
