"""Works out what each filter can be set to, and the defaults for the filters that a view leaves open."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.forms import facts_of, in_form, method_order
from mlgcp.analysis.machines import default_machines, machine_titles, pools
from mlgcp.analysis.series import method_title
from mlgcp.analysis.versions import of_current_versions
from mlgcp.analysis.view import ALL_SUITES, View
from mlgcp.db.schema import FINISHED
from mlgcp.graphs.density import density_name
from mlgcp.graphs.errors import listing
from mlgcp.graphs.names import several
from mlgcp.solvers.engines import NATIVE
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
    """The view with its defaults filled in."""
    options: dict[str, dict[Any, str]]
    """By filter, its values with their titles."""
    lacking: list[str]
    """What the view names and the database does not have."""
    hiding: dict[str, str]
    """By each chosen method that the suite has and the view does not show, the filter that hides it."""
    visible: pd.DataFrame
    """All runs up to the view's `until`."""
    in_suite: pd.DataFrame
    """Those of them that the view's suite holds."""
    outdated: pd.DataFrame
    """The chosen methods' runs that the suite still holds, but that are not of the current version."""
    matching: pd.DataFrame
    """The runs that pass every filter but the time limit."""

    def describe(self, name: str) -> str:
        """Returns the titles of the values that a filter is set to, or "all" if it is not set."""
        titles = [self.options[name][value] for value in several(getattr(self.view, name))]
        return listing(titles, 40) or "all"


def resolve(catalog: Catalog, view: View) -> Filters:
    """Fills in the view's defaults, and returns it with each filter's options and the runs that pass."""
    visible = catalog.runs if view.until is None else catalog.runs[catalog.runs.finished_at <= view.until]
    if not view.suite:
        view = replace(view, suite=default_suite(catalog, view.until))
    if view.suite in (None, ALL_SUITES):
        in_suite = visible.assign(asked=visible.time_limit)
    else:
        in_suite = _held_runs(visible, catalog.held(view.suite, view.until))
    suites = {name: name for name in catalog.suites} | {ALL_SUITES: "All suites"}
    options = {"suite": suites} | _options(in_suite)

    matching = outdated = in_suite
    hiding = {}
    if not in_suite.empty:
        view, passed = _apply_filters(catalog, view, in_suite)
        *_, matching = passed.values()
        outdated = in_suite.loc[passed["machine"].index.difference(passed["version"].index)]
        hiding = _hiding_filters([method for method in view.method or () if method in options["method"]], passed)

    lacking = []
    for name, known in options.items():
        absent = {value: _title(name, value) for value in several(getattr(view, name)) if value not in known}
        # If the suite has no runs at all, there is no use in saying so for every other filter.
        is_reported = name == "suite" or (name != "limit" and not in_suite.empty)
        if absent and is_reported:
            where = "This database" if name == "suite" or view.suite == ALL_SUITES else "This suite"
            lacking.append(f"{where} has no runs for {TITLES[name].lower()}: {listing(absent.values())}.")
        known.update(absent)
    return Filters(
        view, options, lacking, hiding, visible=visible, in_suite=in_suite, outdated=outdated, matching=matching
    )


def _held_runs(runs: pd.DataFrame, asked: pd.Series) -> pd.DataFrame:
    """Returns those of the runs that a suite holds, with the time limit that it has `asked` for."""
    held = runs[runs.index.isin(asked.index)]
    return held.assign(asked=asked.reindex(held.index))


def _apply_filters(catalog: Catalog, view: View, runs: pd.DataFrame) -> tuple[View, dict[str, pd.DataFrame]]:
    """Returns the view with its defaults, and for each filter in turn the runs that have passed so far.

    The order matters: each default is chosen from the runs that passed the filters before it.
    """
    passed = {}
    if view.machine is None:
        view = replace(view, machine=default_machines(runs, view.method or ()))
    if view.machine:
        runs = runs[runs.machine.isin(view.machine)]

    if view.method is None:
        view = replace(view, method=_default_methods(runs))
    runs = runs[runs.method.isin(view.method)]
    passed["machine"] = runs

    asked_at = partial(catalog.asked_at, suite=view.suite, until=view.until)
    runs = of_current_versions(runs, asked_at)
    passed["version"] = runs

    if view.engine is None:
        view = replace(view, engine=_default_engines(runs))
    if view.engine:
        runs = runs[runs.engine.isin([*view.engine, NATIVE])]
    passed["engine"] = runs

    if not view.limit:
        view = replace(view, limit=_default_limit(runs))
    return view, passed | _after_each_instance_filter(runs, view)


def _hiding_filters(methods: list[str], passed: dict[str, pd.DataFrame]) -> dict[str, str]:
    """Returns, for each of these methods that has no run left, the filter that took its last."""
    hiding: dict[str, str] = {}
    for name, runs in passed.items():
        left = set(runs.method.unique())
        hiding |= {method: name for method in methods if method not in left and method not in hiding}
    return hiding


def on_chosen_instances(runs: pd.DataFrame, view: View) -> pd.DataFrame:
    """Returns the runs whose instances pass the view's filters for family and size."""
    *_, passing = _after_each_instance_filter(runs, view).values()
    return passing


def _after_each_instance_filter(runs: pd.DataFrame, view: View) -> dict[str, pd.DataFrame]:
    passed = {}
    for name, column in _INSTANCE_COLUMNS.items():
        if values := getattr(view, name):
            runs = runs[runs[column].isin(values)]
        passed[name] = runs
    return passed


def _title(name: str, value: Any) -> str:
    titles: dict[str, Any] = {
        "density": density_name,
        "method": method_title,
        "engine": str.upper,
        "limit": limit_text,
    }
    return titles.get(name, str)(value)


def _options(runs: pd.DataFrame) -> dict[str, dict[Any, str]]:
    """Returns, by filter, the values that occur in these runs, with their titles."""
    values = {name: sorted(runs[column].unique().tolist()) for name, column in _INSTANCE_COLUMNS.items()}
    values["method"] = sorted(runs.method.unique(), key=method_order)
    values["engine"] = sorted(set(runs.engine.unique()) - {NATIVE})
    values["limit"] = sorted(runs.asked.unique().tolist())
    options = {}
    for name, found in values.items():
        options[name] = {value: _title(name, value) for value in found}
    options["machine"] = machine_titles(runs)
    return options


def likeliest_suites(catalog: Catalog) -> list[str]:
    """Returns the suites that were run here, the latest first, and then the others by size."""
    by_size = sorted(catalog.suites, key=lambda name: -len(catalog.suites[name]))
    return list(dict.fromkeys([*catalog.latest_suites, *by_size]))


def default_suite(catalog: Catalog, until: datetime | None) -> str | None:
    """Returns the suite that was last run here, or else the suite with most runs."""
    if catalog.runs.empty:
        return None
    for name in likeliest_suites(catalog):
        if not catalog.held(name, until).empty:
            return name
    return ALL_SUITES


def _default_methods(runs: pd.DataFrame) -> tuple[str, ...]:
    """Returns the paper's three models and users' own methods, or every method if that would leave only one.

    The models are in their tuned form if it ran on as many instances as the untuned forms.
    """
    present = sorted(runs.method.unique(), key=method_order)
    tuned = runs.unit[runs.form == "tuned"].nunique()
    untuned = runs.unit[runs.form.isin(["published", "untuned"])].nunique()
    prefers_tuned = tuned > 0 and tuned >= untuned
    own_methods = [method for method in present if facts_of(method).is_own]
    chosen = in_form(own_methods, "tuned" if prefers_tuned else "untuned", present)
    return chosen if len(chosen) > 1 else tuple(present)


def _default_engines(runs: pd.DataFrame) -> tuple[str, ...] | None:
    """Returns each engine on which two methods can be compared, or else the engine with most runs.

    If only one method needs an engine, it returns all of its engines, which can then be compared.
    """
    usable = runs[["engine", "method"]][(runs.engine != NATIVE) & runs.status.isin(FINISHED)]
    merit = usable.groupby("engine").method.agg(["nunique", "size"])
    if merit.empty:
        return None
    if usable.method.nunique() == 1:
        return tuple(merit.index)
    with_rivals = merit.index[merit["nunique"] > 1]
    return tuple(with_rivals) or (merit["size"].idxmax(),)


def _default_limit(runs: pd.DataFrame) -> float | None:
    """Returns the longest limit that leaves out no time-out, since leaving one out would flatter its method."""
    if runs.empty:
        return None
    usable = runs[["unit", "method", "engine", "parameters", "status", "asked"]].assign(pool=pools(runs))
    usable = usable[usable.status.isin(FINISHED)]
    reach = usable.asked.mask(usable.status != "time_limit", np.inf)
    shortest = reach.groupby([usable.unit, usable.method, usable.engine, usable.parameters, usable.pool]).max().min()
    is_too_long = runs.asked > shortest  # If no run finished, `shortest` is NaN and no limit is too long.
    return float(runs.asked[~is_too_long].max())
