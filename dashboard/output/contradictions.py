"""Reports contradictions at the end of a command."""

import logging
from pathlib import Path

from mlgcp.db.connection import PATIENCE
from mlgcp.db.queries import disputed_runs


def report_contradictions(database: Path) -> set[str]:
    """Logs each contradiction as an error, and returns the hashes of their instances."""
    if not disputed_runs(database):
        return set()  # The command then need not wait for pandas.
    from mlgcp.analysis.catalog import load_catalog
    from mlgcp.analysis.contradictions import contradictions
    from mlgcp.dashboard.content.contradictions import contradiction_text

    found = contradictions(load_catalog(database, PATIENCE))
    for one in found:
        logging.getLogger("mlgcp").error("%s", contradiction_text(one))
    return {one.instance for one in found}
