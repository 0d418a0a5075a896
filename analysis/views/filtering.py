"""Applies a view's filters to its suite's history, and fills in their defaults."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.machines import OWN
from mlgcp.analysis.views.defaults import default_suite
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.history import history_of, pending_runs
from mlgcp.analysis.views.view import ALL_SUITES, View
from mlgcp.experiments.machine_id import RECORDED_ENDING
from mlgcp.graphs.names import several
from mlgcp.text import listing


@dataclass(frozen=True)
class Filters:
    view: View
    """The view with its defaults filled in."""
    options: dict[str, dict[Any, str]]
    """By filter, its values with their titles."""
    lacking: list[str]
    """What the view names and the database does not have."""
    hiding: dict[str, str]
    """By each chosen method that the suite has and the view does not show, the filter that hides it."""
    catalog: Catalog
    """The catalog as it was at the view's `until`."""
    history: pd.DataFrame
    """Every run that the view's suite held at that moment, or before it."""
    in_suite: pd.DataFrame
    """Those that it held at that moment."""
    pending: pd.DataFrame
    """The planned runs that it lacked."""
    matching: pd.DataFrame
    """The runs of current versions that pass the filters."""
    is_from_elsewhere: bool = False
    """Whether the link's moment is compared with the times at which runs finished, rather than arrived here."""
    is_not_here: bool = False
    """Whether the link was made for runs that this database does not have. `lacking` then says so."""

    def describe(self, name: str) -> str:
        """Returns the titles of the values that a filter is set to, or "all" if it is not set."""
        titles = [self.options[name][value] for value in several(getattr(self.view, name))]
        return listing(titles, 40) or "all"

    @property
    def outdated(self) -> pd.DataFrame:
        """The chosen methods' runs that the suite still holds, but that are not of the current version."""
        runs = self.in_suite
        if runs.is_current.all():
            return runs[:0]
        pools = FILTERS["machine"].passing(runs, self.view.machine).pool.unique()
        return runs[~runs.is_current & runs.method.isin(self.view.method or ()) & runs.pool.isin(pools)]


def resolve(catalog: Catalog, view: View) -> Filters:
    """Fills in the view's defaults, and returns it with each filter's options and the runs that pass."""
    filters = _resolve(catalog, catalog.at(view.until), view)
    if view.until and filters.matching.empty:
        # Nobody sends a link to an empty page. This one was made on a database whose runs were imported later.
        as_sent = _resolve(catalog, catalog.at(view.until, by_arrival=False), view)
        if len(as_sent.matching):
            return replace(as_sent, is_from_elsewhere=True)
    if filters.matching.empty and (where := _where_the_runs_are(catalog, view)):
        return replace(filters, lacking=[f"The runs of this link are not in this database. {where}"], is_not_here=True)
    return filters


def _where_the_runs_are(catalog: Catalog, view: View) -> str:
    """Returns a sentence if the link's machines or its moment show that it was made on another database."""
    runs = catalog.runs
    if runs.empty:
        return ""
    if view.machine and not runs.machine.isin(view.machine).any():
        if all(machine.endswith(RECORDED_ENDING) for machine in view.machine):
            return "They belong to the recording that shipped with another release of mlgcp."
        if view.until:
            return f"They were made on the machine {listing(view.machine)}."
    if view.until and view.until < runs.finished_at.min():
        return f"It has no run from before {view.until:%F %R} UTC, when the link was made."
    return ""


def _resolve(today: Catalog, catalog: Catalog, view: View) -> Filters:
    view = replace(view, suite=view.suite or default_suite(catalog), limit=view.limit or None)
    history = history_of(catalog, view.suite)
    in_suite = _where(history, "is_held")
    current = _where(in_suite, "is_current")

    # Which runs are missing depends on the machines that are shown, so those are settled first.
    view = _with_default(view, "machine", current, expected=current[:0])
    pending = pending_runs(catalog, view.suite, view.machine or ())
    owners = FILTERS["machine"].passing(current[["machine", "owner"]], view.machine).owner
    shows_only_others = len(owners) > 0 and not (owners == OWN).any()
    expected = pending[:0] if shows_only_others else pending

    view, matching, hiding = _apply(view, current, expected)
    options = {name: entry.options(in_suite, pending) for name, entry in FILTERS.items() if name != "suite"}
    options["suite"] = _suites(today)
    lacking = _add_unknown_values(options, view, has_runs=not in_suite.empty)
    return Filters(view, options, lacking, hiding, catalog, history, in_suite, pending, matching)


def _apply(view: View, runs: pd.DataFrame, expected: pd.DataFrame) -> tuple[View, pd.DataFrame, dict[str, str]]:
    """Returns the view with its defaults, the runs that pass, and the filter that hides each chosen method.

    `expected` has the planned runs that will be shown once they finish.
    """
    left = set(runs.method.unique())
    hiding: dict[str, str] = {}
    for name, entry in FILTERS.items():
        view = _with_default(view, name, runs, expected)
        runs = entry.passing(runs, getattr(view, name))
        if entry.column in expected:
            expected = entry.passing(expected, getattr(view, name))
        lost = left.difference(runs.method.unique())
        left -= lost
        if entry.chooses == "series":  # A method is not hidden if runs that will be shown are on their way.
            lost = lost.difference(expected.method.unique())
        hiding |= dict.fromkeys(lost, name)
    return view, runs, {method: hiding[method] for method in view.method or () if method in hiding}


def _with_default(view: View, name: str, runs: pd.DataFrame, expected: pd.DataFrame) -> View:
    """Returns the view with this filter's default, if the filter has one and is not set."""
    default = FILTERS[name].default
    if default is None or getattr(view, name) is not None:
        return view
    return replace(view, **{name: default(runs, expected, view)})


def _where(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """Returns the rows in which the column is true. Usually that is all of them, and nothing need be copied."""
    return runs if runs[column].all() else runs[runs[column]]


def _suites(catalog: Catalog) -> dict[str, str]:
    """Returns the suites that have runs, or that are waiting for their first."""
    names = sorted({*catalog.suites, *catalog.own_plans.suite.unique()})
    return {name: name for name in names} | {ALL_SUITES: "All suites"}


def _add_unknown_values(options: dict[str, dict[Any, str]], view: View, has_runs: bool) -> list[str]:
    """Adds to the options what the view names and no run has, and returns a sentence about each such filter."""
    sentences = []
    for name, entry in FILTERS.items():
        absent = {value: entry.show(value) for value in several(getattr(view, name)) if value not in options[name]}
        options[name] |= absent
        # Any limit can be chosen. If the suite has no runs at all, there is no use in saying so for every filter.
        is_reported = name == "suite" or (has_runs and not entry.is_single)
        if absent and is_reported:
            where = "This database" if name == "suite" or view.suite == ALL_SUITES else "This suite"
            sentences.append(f"{where} has no runs for {entry.title.lower()}: {listing(absent.values())}.")
    return sentences
