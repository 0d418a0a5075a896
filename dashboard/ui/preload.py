"""Getting the first page ready while the browser is still loading Streamlit's own scripts."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import streamlit as st
from streamlit import runtime

from mlgcp.graphs.errors import InputError

_can_draw = threading.Event()
"""Plotly looks into pandas once its import has begun, so no chart may be made until that has ended."""
_has_everything = threading.Event()
_has_made_a_page = threading.Event()

_HIDDEN = "<style>.st-key-preload { position: fixed; visibility: hidden; }</style>"


def start(database: Path, after: threading.Thread) -> None:
    """Starts the preloading, which waits for the thread that prepares the database."""
    threading.Thread(target=_load, args=[database, after], daemon=True).start()


@contextmanager
def finished() -> Iterator[None]:
    """Runs its block once the preloading has ended. Two threads that import one library can each get half of it.

    The browser fetches Plotly only once it meets a chart, and takes seconds over it. So the first visitor is sent an
    empty, hidden chart, and the browser does that work while the page is made.
    """
    place = st.empty()
    if not _has_made_a_page.is_set():
        _can_draw.wait()
        with place.container(key="preload"):
            st.html(_HIDDEN)
            st.plotly_chart({"data": [{"type": "bar"}], "layout": {"template": "none"}}, height=10)
        _has_everything.wait()
    yield
    _has_made_a_page.set()
    place.empty()


def _load(database: Path, after: threading.Thread) -> None:
    try:
        _wait_for_the_server()
        after.join()
        import_module("pandas")
        _can_draw.set()
        import_module("mlgcp.dashboard.content.pages.registry")
        from mlgcp.analysis.runs.catalog import load_catalog

        with suppress(InputError):  # The page will say what is wrong with the database.
            load_catalog(database)
    finally:
        _can_draw.set()
        _has_everything.set()


def _wait_for_the_server() -> None:
    """Python runs one thread at a time, so loading any sooner would only keep the browser waiting for its scripts."""
    while not runtime.exists() or runtime.get_instance().state == runtime.RuntimeState.INITIAL:
        time.sleep(0.02)
