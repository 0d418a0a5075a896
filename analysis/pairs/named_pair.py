"""From the names that a user gives to `compare`, to the pairing that they mean."""

from collections.abc import Collection
from contextlib import suppress

import pandas as pd

from mlgcp.analysis.pairs.pairing import Pairing, pair
from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.machines import default_machines
from mlgcp.analysis.views.defaults import likeliest_suites
from mlgcp.analysis.views.history import history_of
from mlgcp.analysis.views.lineage import every_series, previous_version
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.series import Series
from mlgcp.analysis.views.series_lookup import NoSuchSeriesError, find_series, method_and_qualifiers, pasteable
from mlgcp.analysis.views.view import ALL_SUITES, HEAD_TO_HEAD, View
from mlgcp.graphs.errors import InputError, one_of
from mlgcp.solvers.engines import NATIVE


def typed_pairing(catalog: Catalog, first: str, second: str | None, suite: str | None) -> Pairing:
    """Returns the pairing of two names, or of one with its previous version.

    Without a suite it takes the latest that has their methods. If that cannot pair them, it takes all stored runs.
    """
    names = [first] if second is None else [first, second]
    stored_methods = catalog.runs.method.unique().tolist()
    methods = [method_and_qualifiers(name, stored_methods)[0] for name in names]
    if suite is not None:
        return _in_suite(catalog, one_of("suite", suite, [*catalog.suites, ALL_SUITES]), names, methods)
    for candidate in likeliest_suites(catalog):
        if set(methods) <= set(catalog.runs.method.loc[catalog.held(candidate).index]):
            with suppress(NoSuchSeriesError):
                return _in_suite(catalog, candidate, names, methods)
            break
    return _in_suite(catalog, ALL_SUITES, names, methods)


def _in_suite(catalog: Catalog, suite: str, names: list[str], methods: list[str]) -> Pairing:
    history = history_of(catalog, suite)
    every = every_series(history)
    machines = default_machines(history[history.is_held], methods) or ()
    where = "in this database" if suite == ALL_SUITES else f"in the suite {suite}"
    first, *others = [find_series(name, every, machines, where) for name in names]
    second = others[0] if others else previous_version(first, every)
    if second is None:
        of_its_method = pasteable(one for one in every if one.method == first.method)
        raise NoSuchSeriesError(
            f"{first.name} has no previous version {where}, with the same engine and setting. "
            f"Name a second series. The runs of {first.method} are:{of_its_method}"
        )
    if first.shares_runs_with(second):
        raise InputError(
            f"both names refer to the runs of {first.name}; add a qualifier, such as @previous or an engine"
        )
    pairing = pair_in_suite(catalog, suite, first, second)
    if pairing.comparison is None:
        without_results = [one.name for one in (first, second) if not one.has_results]
        cause = f": no run of {' or '.join(without_results)} has a result" if without_results else ""
        raise NoSuchSeriesError(f"{first.name} and {second.name} ran no instance in common{cause}")
    return pairing


def pair_in_suite(catalog: Catalog, suite: str, first: Series, second: Series) -> Pairing:
    """Returns the pairing. Its selection's view is the link that shows it on the dashboard."""
    history = history_of(catalog, suite)
    held = history[history.is_held]
    view = View(
        "compare",
        suite,
        chart=HEAD_TO_HEAD,
        x=first.name,
        y=second.name,
        method=_those_of(held.method, {first.method, second.method}),
        engine=_those_of(held.engine, {first.engine, second.engine} - {NATIVE}),
        machine=_those_of(held.machine, first.machines | second.machines),
    )
    return pair(select(catalog, view), first, second)


def _those_of(column: pd.Series, wanted: Collection[str]) -> tuple[str, ...] | None:
    """Returns the wanted values that the column has, as a filter. The suite may no longer hold the others."""
    return tuple(sorted(set(wanted).intersection(column.unique()))) or None
