"""From what a user types at the command line or in Python to the views that it means."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from mlgcp.analysis.runs.catalog import Catalog, load_catalog
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection, select
from mlgcp.analysis.views.view import ALL_SUITES, View, from_link, from_parameters
from mlgcp.db import waiting_runs
from mlgcp.db.connection import TIMEOUT, DatabaseError, reading
from mlgcp.db.run_filter import RunFilter
from mlgcp.graphs.density import DENSITIES
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.names import several


def current_catalog(database: Path) -> Catalog:
    """Returns the stored results, after moving any waiting runs into the database."""
    try:
        waiting_runs.take_in(database)
    except DatabaseError as error:
        logging.getLogger("mlgcp").warning(
            "Some finished runs are not in the database yet, and are not shown: %s.", error
        )
    return load_catalog(database, TIMEOUT)


def typed_view(
    catalog: Catalog, suite: str | None, methods: Any, engines: Any, vertices: Any, limit: float | None, machines: Any
) -> View:
    """Returns the view, with each name spelled as it is stored. Each filter is one value, several or None."""
    suites = [] if suite is None or suite == ALL_SUITES else [suite]
    with reading(catalog.path) as connection:
        spelled = RunFilter(suite=suites, method=several(methods), engine=several(engines)).spelled(connection)
    return View(
        suite=spelled.suite[0] if spelled.suite else suite,
        method=tuple(spelled.method) or None,
        engine=tuple(spelled.engine) or None,
        n=tuple(several(vertices)),
        limit=limit,
        machine=tuple(several(machines)) or None,
    )


def on_top_of_link(typed: View, link: str) -> View:
    """Returns the link's view, with each filter that was typed in place of the link's."""
    linked = from_link(link)
    view = replace(linked, **{name: getattr(typed, name) for name in FILTERS if getattr(typed, name)})
    if linked.page == "tables" and not view.published:
        return replace(view, published="alike")  # That page has the paper's rows unless its link hides them.
    return view


def with_link_parameters(view: View, parameters: Mapping[str, Any]) -> View:
    """Returns the view with fields set as a link would set them. A density may also be given by its name."""
    known = [field.name for field in fields(View) if field.name not in ("page", "chart")]
    texts = {}
    for name, value in parameters.items():
        if name not in known:
            raise unknown("keyword", name, known)
        values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if name == "density":
            values = [DENSITIES.get(density, density) for density in values]
        texts[name] = [str(one) for one in values]
    linked, problems = from_parameters(view.page, texts)
    if problems:
        raise InputError(f"one of these keywords has a value that is not understood: {', '.join(parameters)}")
    return replace(view, **{name: getattr(linked, name) for name in texts})


def each_suite(catalog: Catalog, view: View) -> Iterator[Selection]:
    """Yields a selection for the view's suite, or else for each suite that is not a part of another.

    A selection has every method and engine, unless the view names some.
    """
    suites = [view.suite] if view.suite else _outermost_suites(catalog.at(view.until))
    if not suites:
        suites = [ALL_SUITES]
    for suite in suites:
        of_suite = replace(view, suite=suite, engine=view.engine or ())
        if not view.method:
            with_every_method = replace(of_suite, method=tuple(catalog.runs.method.unique()))
            ran = select(catalog, with_every_method).runs.method.unique()
            of_suite = replace(of_suite, method=tuple(ran))
        yield select(catalog, of_suite)


def _outermost_suites(catalog: Catalog) -> list[str]:
    """Returns the suites whose runs are not all in another suite. Of equal suites, the first by name is kept."""
    members = {}
    for name in catalog.suites:
        held = catalog.held(name)
        if not held.empty:
            members[name] = set(held.items())

    def is_part_of_another(name: str) -> bool:
        own = members[name]
        return any(own < other or (own == other and rival < name) for rival, other in members.items())

    return [name for name in members if not is_part_of_another(name)]
