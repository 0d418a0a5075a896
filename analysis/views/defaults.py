"""What a view shows where its link names nothing.

Each function gets the runs that passed the filters before its own, and the runs that the suite has planned and still
lacks. The planned ones count too, so that a default does not depend on which runs happen to finish first.
"""

import numpy as np
import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.forms import facts_of, in_form, method_order
from mlgcp.analysis.runs.machines import default_machines
from mlgcp.analysis.views.view import ALL_SUITES, View
from mlgcp.db.schema import COUNTED, FINISHED
from mlgcp.solvers.engines import NATIVE


def likeliest_suites(catalog: Catalog) -> list[str]:
    """Returns the suites that were run here, the latest first, and then the others by size."""
    by_size = sorted(catalog.suites, key=lambda name: -len(catalog.suites[name]))
    return list(dict.fromkeys([*catalog.latest_suites, *by_size]))


def default_suite(catalog: Catalog) -> str | None:
    """Returns the suite that was last run here, or else the suite with most runs."""
    if catalog.runs.empty:
        return None
    return next((name for name in likeliest_suites(catalog) if len(catalog.held(name))), ALL_SUITES)


def machines(runs: pd.DataFrame, pending: pd.DataFrame, view: View) -> tuple[str, ...] | None:
    return default_machines(runs, view.method or ())


def methods(runs: pd.DataFrame, pending: pd.DataFrame, view: View) -> tuple[str, ...] | None:
    """Returns the paper's three models and any custom methods, or every method if that would leave only one.

    The models are in their tuned form if it has as many instances as the untuned forms.
    """
    expected = _together(runs, pending, ["method", "instance"])
    present = sorted(expected.method.unique(), key=method_order)

    def instances_of(*forms: str) -> int:
        in_these_forms = [method for method in present if facts_of(method).form in forms]
        return expected.instance[expected.method.isin(in_these_forms)].nunique()

    prefers_tuned = instances_of("tuned") >= max(1, instances_of("published", "untuned"))
    custom_methods = [method for method in present if facts_of(method).is_custom]
    chosen = in_form(custom_methods, "tuned" if prefers_tuned else "untuned", present)
    return chosen if len(chosen) > 1 else tuple(present) or None


def engines(runs: pd.DataFrame, pending: pd.DataFrame, view: View) -> tuple[str, ...] | None:
    """Returns each engine on which two methods can be compared, or else the engine with most runs.

    If only one method needs an engine, it returns all of its engines, which can then be compared.
    """
    usable = _together(runs.loc[runs.status.isin(COUNTED), ["engine", "method"]], pending, ["engine", "method"])
    usable = usable[usable.engine != NATIVE]
    merit = usable.groupby("engine").method.agg(["nunique", "size"])
    if merit.empty:
        return None
    if usable.method.nunique() == 1:
        return tuple(merit.index)
    with_rivals = merit.index[merit["nunique"] > 1]
    return tuple(with_rivals) or (merit["size"].idxmax(),)


def limit(runs: pd.DataFrame, pending: pd.DataFrame, view: View) -> float | None:
    """Returns the longest limit that leaves out no timeout, since leaving one out would flatter its method."""
    if runs.empty:
        return None
    work = ["unit", "method", "engine", "parameters", "pool"]
    usable = runs.loc[runs.status.isin(FINISHED), [*work, "status", "asked"]]
    reach = usable.asked.mask(usable.status != "time_limit", np.inf)
    shortest = usable.assign(reach=reach).groupby(work).reach.max().min()
    is_too_long = runs.asked > shortest  # If no run finished, `shortest` is NaN and no limit is too long.
    return float(runs.asked[~is_too_long].max())


def _together(runs: pd.DataFrame, pending: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    if pending.empty:
        return runs[columns]
    return pd.concat([runs[columns], pending[columns]], ignore_index=True)
