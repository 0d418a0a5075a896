"""From the names that a user gives to `compare`, to the pairing that they mean."""

from collections.abc import Collection
from contextlib import suppress

import pandas as pd

from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.filters import likeliest_suites
from mlgcp.analysis.history import history_of
from mlgcp.analysis.pairing import Lineup, Pairing
from mlgcp.analysis.selection import select
from mlgcp.analysis.side import NoSuchSideError, Side, split_side
from mlgcp.analysis.view import ALL_SUITES, HEAD_TO_HEAD, View
from mlgcp.graphs.errors import InputError, one_of
from mlgcp.solvers.engines import NATIVE


def typed_pairing(catalog: Catalog, first: str, second: str | None, suite: str | None) -> Pairing:
    """Returns the pairing of two names, or of one with its previous version.

    Without a suite it takes the latest that has their methods. If that cannot pair them, it takes all stored runs.
    """
    names = [first] if second is None else [first, second]
    stored_methods = catalog.runs.method.unique().tolist()
    methods = [split_side(name, stored_methods)[0] for name in names]
    if suite is not None:
        return _in_suite(catalog, one_of("suite", suite, [*catalog.suites, ALL_SUITES]), names, methods)
    for candidate in likeliest_suites(catalog):
        if set(methods) <= set(catalog.runs.method.loc[catalog.held(candidate).index]):
            with suppress(NoSuchSideError):
                return _in_suite(catalog, candidate, names, methods)
            break
    return _in_suite(catalog, ALL_SUITES, names, methods)


def _in_suite(catalog: Catalog, suite: str, names: list[str], methods: list[str]) -> Pairing:
    history = history_of(catalog, View(suite=suite))
    machines = history.usual_machines(methods)
    sides = [history.find(name, machines) for name in names]
    if len(sides) == 1:
        sides.append(history.previous_or_refuse(sides[0]))
    first, second = sides
    if first.shares_runs_with(second):
        raise InputError(f"both sides mean the runs of {first.name}; add a qualifier, such as @previous or an engine")
    pairing = pair_in_suite(catalog, suite, first, second)
    if pairing.comparison is None:
        failed = [side.name for side in sides if not side.has_results]
        cause = f": no run of {' or '.join(failed)} has a result" if failed else ""
        raise NoSuchSideError(f"{first.name} and {second.name} finished no instance in common{cause}")
    return pairing


def pair_in_suite(catalog: Catalog, suite: str, first: Side, second: Side) -> Pairing:
    """Returns the pairing. Its selection's view is the link that shows it on the dashboard."""
    identities = first.identity, second.identity
    engines = sorted({identity.engine for identity in identities} - {NATIVE})
    held = catalog.runs if suite == ALL_SUITES else catalog.runs.loc[catalog.held(suite).index]
    view = View(
        "compare",
        suite,
        chart=HEAD_TO_HEAD,
        x=first.name,
        y=second.name,
        method=_those_of(held.method, {identity.method for identity in identities}),
        engine=_those_of(held.engine, engines),
        machine=_those_of(held.machine, first.machines | second.machines),
    )
    return Lineup(select(catalog, view), [first, second]).pairing(0, 1)


def _those_of(column: pd.Series, wanted: Collection[str]) -> tuple[str, ...] | None:
    """Returns the wanted values that the column has, as a filter. The suite may no longer hold the others."""
    return tuple(sorted(set(wanted).intersection(column.unique()))) or None
