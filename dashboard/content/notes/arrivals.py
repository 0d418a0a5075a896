"""Says whose runs have been imported, and where they can be seen."""

from collections.abc import Collection
from typing import NamedTuple

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.forms import method_order
from mlgcp.analysis.runs.machines import OWN, machine_titles
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import method_title
from mlgcp.analysis.views.view import ALL_SUITES, View
from mlgcp.dashboard.content.blocks import Text
from mlgcp.text import counted, listing


class Arrival(NamedTuple):
    text: str
    view: View
    """It shows the suite on the machines that the text names."""


def arrivals(catalog: Catalog, run_ids: Collection[str]) -> list[Arrival]:
    """Returns, for each suite that holds some of these runs, whose they are. Each run counts in only one suite."""
    left = catalog.runs[catalog.runs.id.isin(run_ids)]
    rows_of = {suite: left.index.intersection(catalog.held(suite).index) for suite in catalog.suites}
    largest_first = sorted(rows_of, key=lambda suite: -len(rows_of[suite]))
    rows_of[ALL_SUITES] = left.index
    found = []
    for suite in [*largest_first, ALL_SUITES]:
        runs = left[left.index.isin(rows_of[suite])]
        left = left.drop(runs.index)
        if runs.empty:
            continue
        machines = machine_titles(runs)
        methods = sorted(runs.method.unique(), key=method_order)
        where = "Outside any suite" if suite == ALL_SUITES else f"Suite {suite}"
        text = f"{where}: {counted(len(runs), 'run')} of {listing(map(method_title, methods), 6)}"
        text += f", from {listing(machines.values(), 3)}."
        found.append(Arrival(text, View(suite=suite, method=tuple(methods), engine=(), machine=tuple(machines))))
    return found


def others_runs(selection: Selection) -> list[Text]:
    """Returns a notice if the Machine filter hides imported runs of the suite, or a part of the user's own."""
    view = selection.view
    runs = selection.filters.in_suite
    if not view.machine:
        return []
    is_shown = runs.machine.isin(view.machine)
    owners = ["imported", OWN] if (runs.owner[is_shown] == OWN).any() else ["imported"]
    hidden = runs[runs.owner.isin(owners) & ~is_shown]
    if hidden.empty:
        return []
    machines = machine_titles(hidden)
    kind = "run" if (hidden.owner == OWN).any() else "imported run"
    text = f"The Machine filter hides {counted(len(hidden), kind)}, from {listing(machines.values(), 3)}."
    methods = tuple(dict.fromkeys([*(view.method or ()), *hidden.method.unique()]))
    changes = {"machine": (*view.machine, *machines), "method": methods, "limit": None}
    return [Text(text, "info", ("Show them too", changes))]
