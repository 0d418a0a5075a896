"""Getting the first page ready while the browser is still loading Streamlit's own scripts."""

import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from mlgcp.graphs.errors import InputError

_THREAD_NAME = "mlgcp-preload"


def start(database: Path) -> None:
    threading.Thread(target=_load, args=[database], name=_THREAD_NAME, daemon=True).start()


def wait() -> None:
    """Waits until the preloading has ended. Two threads that import one library at once can each get half of it."""
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join()


def _load(database: Path) -> None:
    from mlgcp.dashboard.data.catalog import load_catalog

    with suppress(InputError):  # The page will say what is wrong with the database.
        load_catalog(database)
    import_module("mlgcp.dashboard.content.pages")
    import_module("scipy.stats")
