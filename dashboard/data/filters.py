"""What each filter can be set to, and the defaults for those that a view leaves open."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mlgcp.dashboard.data.catalog import Catalog
from mlgcp.dashboard.data.forms import MODELS, in_form, is_tuned, model_of
from mlgcp.dashboard.data.series import method_order, method_title
from mlgcp.dashboard.data.view import ALL_SUITES, View
from mlgcp.db.schema import FINISHED
from mlgcp.experiments.provenance import machine
from mlgcp.graphs.errors import listing
from mlgcp.graphs.graph import density_name
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import METHODS
from mlgcp.solvers.results.result import limit_text

TITLES = {
    "suite": "Suite",
    "family": "Family",
    "n": "Vertices",
    "labels": "Labels",
    "density": "Density",
    "method": "Methods",
    "engine": "Engine",
    "limit": "Time limit",
    "machine": "Machine",
}
_INSTANCE_COLUMNS = {"family": "family", "n": "vertices", "labels": "labels", "density": "density"}


@dataclass(frozen=True)
class Filters:
    view: View
    """With the defaults filled in."""
    options: dict[str, dict[Any, str]]
    """By filter, its values with their titles."""
    lacking: list[str]
    """What the view names and the database does not have."""
    visible: pd.DataFrame
    """All runs up to the view's `until`."""
    matching: pd.DataFrame
    """The runs that pass every filter but the time limit."""

    def describe(self, name: str) -> str:
        return listing((self.options[name][value] for value in _values(self.view, name)), 40) or "all"


def resolve(catalog: Catalog, view: View) -> Filters:
    visible = catalog.runs if view.until is None else catalog.runs[catalog.runs.finished_at <= view.until]
    view = replace(view, suite=view.suite or _default_suite(catalog, view.until))
    if view.suite in (None, ALL_SUITES):
        in_suite = visible.assign(asked=visible.time_limit)
    else:
        in_suite = visible.assign(asked=catalog.held(view.suite, view.until)).dropna(subset="asked")
    options = {"suite": {name: name for name in catalog.suites} | {ALL_SUITES: "All suites"}} | _options(in_suite)

    runs = in_suite
    if not runs.empty:
        view = replace(view, machine=_default_machines(runs) if view.machine is None else view.machine)
        runs = runs[runs.machine.isin(view.machine)] if view.machine else runs
        view = replace(view, method=_default_methods(runs) if view.method is None else view.method)
        runs = runs[runs.method.isin(view.method)]
        view = replace(view, engine=_default_engine(runs) if view.engine is None else view.engine)
        runs = runs[runs.engine.isin([*view.engine, NATIVE])] if view.engine else runs
        view = replace(view, limit=view.limit or _default_limit(runs))
        for name, column in _INSTANCE_COLUMNS.items():
            runs = runs[runs[column].isin(values)] if (values := getattr(view, name)) else runs

    lacking = []
    for name, known in options.items():
        absent = {value: _title(name, value) for value in _values(view, name) if value not in known}
        if absent and name != "limit" and (name == "suite" or not in_suite.empty):
            where = "This database" if name == "suite" or view.suite == ALL_SUITES else "This suite"
            lacking.append(f"{where} has no runs for {TITLES[name].lower()}: {listing(absent.values())}.")
        known |= absent
    return Filters(view, options, lacking, visible, runs)


def _values(view: View, name: str) -> tuple[Any, ...]:
    value = getattr(view, name)
    return value if isinstance(value, tuple) else () if value is None else (value,)


def _title(name: str, value: Any) -> str:
    titles: dict[str, Any] = {
        "density": density_name,
        "method": method_title,
        "engine": str.upper,
        "limit": limit_text,
    }
    return titles.get(name, str)(value)


def _options(runs: pd.DataFrame) -> dict[str, dict[Any, str]]:
    values = {name: sorted(runs[column].unique().tolist()) for name, column in _INSTANCE_COLUMNS.items()}
    values["method"] = sorted(runs.method.unique(), key=method_order)
    values["engine"] = sorted(set(runs.engine.unique()) - {NATIVE})
    values["limit"] = sorted(runs.asked.unique().tolist())
    options = {name: {value: _title(name, value) for value in found} for name, found in values.items()}
    machines = runs.drop_duplicates("machine")
    options["machine"] = {
        run.machine: f"{'Recorded: ' * (run.origin == 'recorded')}{run.cpu}, {run.cores} cores ({run.machine[:8]})"
        for run in machines.itertuples()
    }
    return options


def _default_suite(catalog: Catalog, until: datetime | None) -> str | None:
    """The one that was last run here, or else the one with most runs."""
    if catalog.runs.empty:
        return None
    by_size = sorted(catalog.suites, key=lambda name: -len(catalog.suites[name]))
    return next((name for name in [*catalog.latest_suites, *by_size] if len(catalog.held(name, until))), ALL_SUITES)


def _default_machines(runs: pd.DataFrame) -> tuple[str, ...]:
    """Those that made the user's own runs, or else the one with most runs, a collaborator's before the recorded."""
    # A run that was exported from this machine and imported again is still the user's own.
    is_own = (runs.origin == "local") | (runs.machine == machine()["machine"])
    if is_own.any():
        return tuple(sorted(runs.machine[is_own].unique()))
    imported = runs.machine[runs.origin == "imported"]
    others = imported if len(imported) else runs.machine
    return (others.value_counts().idxmax(),)


def _default_methods(runs: pd.DataFrame) -> tuple[str, ...]:
    """The paper's three, tuned if that form ran as much, and users' own methods; or all, if that leaves one."""
    counts = runs.method.value_counts().loc[lambda count: count > 0]
    present = sorted(counts.index, key=method_order)
    ran = {
        t: runs[runs.method.isin([m for m in present if model_of(m) in MODELS and is_tuned(m) == t])]
        for t in (True, False)
    }
    form = "tuned" if len(ran[True]) and ran[True].unit.nunique() >= ran[False].unit.nunique() else "published"
    chosen = in_form([method for method in present if model_of(method) not in METHODS], form, present)
    return chosen if len(chosen) > 1 else tuple(present)


def _default_engine(runs: pd.DataFrame) -> tuple[str, ...] | None:
    """The one on which most can be compared."""
    usable = runs[(runs.engine != NATIVE) & runs.status.isin(FINISHED)]
    merit = usable.groupby("engine").method.agg(["nunique", "size"]).sort_values(["nunique", "size"])
    return tuple(merit.index[-1:]) or None


def _default_limit(runs: pd.DataFrame) -> float | None:
    """The longest limit that leaves out no time-out, since leaving them out would flatter their methods."""
    if runs.empty:
        return None
    usable = runs[runs.status.isin(FINISHED)]
    reach = usable.asked.mask(usable.status != "time_limit", np.inf)
    shortest = reach.groupby([usable.unit, usable.method, usable.engine, usable.parameters]).max().min()
    return float(runs.asked[~(runs.asked > shortest)].max())
