"""Getting the first page ready while the browser is still loading Streamlit's own scripts."""

import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import streamlit as st

from mlgcp.graphs.errors import InputError

_has_plotly = threading.Event()
_has_everything = threading.Event()

_HIDDEN = "<style>.st-key-preload { position: fixed; visibility: hidden; }</style>"


def start(database: Path) -> None:
    threading.Thread(target=_load, args=[database], daemon=True).start()


def wait() -> None:
    """Waits until the preloading has ended. Two threads that import one library at once can each get half of it.

    The browser fetches Plotly only once it meets a chart, and takes seconds over it. So a visitor who has to wait
    is sent an empty, hidden chart, and the browser does that work during the wait.
    """
    place = st.empty()
    if _has_everything.is_set():
        return
    _has_plotly.wait()
    with place.container(key="preload"):
        st.html(_HIDDEN)
        st.plotly_chart({"data": [{"type": "bar"}], "layout": {"template": "none"}}, height=10)
    _has_everything.wait()
    place.empty()


def _load(database: Path) -> None:
    try:
        import_module("mlgcp.dashboard.content.pages")
        _has_plotly.set()
        from mlgcp.analysis.catalog import load_catalog

        with suppress(InputError):  # The page will say what is wrong with the database.
            load_catalog(database)
        import_module("scipy.special")
    finally:
        _has_plotly.set()
        _has_everything.set()
