"""From what a user types at the command line or in Python to the view that it means."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from mlgcp.analysis.catalog import Catalog, load_catalog
from mlgcp.analysis.view import ALL_SUITES, View, from_parameters
from mlgcp.db import waiting_runs
from mlgcp.db.connection import PATIENCE, DatabaseError, reading
from mlgcp.db.run_filter import RunFilter
from mlgcp.graphs.density import DENSITIES
from mlgcp.graphs.errors import InputError, unknown


def current_catalog(database: Path) -> Catalog:
    """Returns the stored results, after moving any waiting runs into the database."""
    try:
        waiting_runs.take_in(database)
    except DatabaseError as error:
        logging.getLogger("mlgcp").warning("Some finished runs wait outside the database and are not shown: %s.", error)
    return load_catalog(database, PATIENCE)


def typed_view(
    catalog: Catalog,
    suite: str | None,
    methods: Sequence[str],
    engines: Sequence[str],
    vertices: Sequence[int],
    time_limit: float | None,
    machines: Sequence[str],
) -> View:
    """Returns the view, with each name spelled as it is stored. An unknown name is an error that lists the known."""
    suites = [] if suite is None or suite == ALL_SUITES else [suite]
    with reading(catalog.path) as connection:
        spelled = RunFilter(suite=suites, method=methods, engine=engines).spelled(connection)
    return View(
        suite=spelled.suite[0] if spelled.suite else suite,
        method=tuple(spelled.method) or None,
        engine=tuple(spelled.engine) or None,
        n=tuple(vertices),
        limit=time_limit,
        machine=tuple(machines) or None,
    )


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
