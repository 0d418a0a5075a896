"""Reports contradictions at the end of a command."""

import logging
from pathlib import Path

from mlgcp.db.connection import TIMEOUT
from mlgcp.db.queries import disputed_runs


def report_contradictions(database: Path, suite: str | None = None) -> set[str]:
    """Logs each contradiction as an error, and returns the hashes of their instances.

    The bounds of the `suite` that was just run count, even if another suite has a more recent version of its method.
    """
    if not disputed_runs(database):
        return set()  # The command then need not wait for pandas.
    from mlgcp.analysis.runs.catalog import load_catalog
    from mlgcp.analysis.views.contradictions import contradictions
    from mlgcp.analysis.views.history import history_of
    from mlgcp.dashboard.content.notes.contradictions import contradiction_text

    catalog = load_catalog(database, TIMEOUT)
    history = history_of(catalog, suite)
    found = contradictions(catalog, shown=history.index[history.is_held & history.is_current] if suite else ())
    for one in found:
        logging.getLogger("mlgcp").error("%s", contradiction_text(one))
    return {one.instance for one in found}
