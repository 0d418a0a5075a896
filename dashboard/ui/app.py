"""Streamlit runs this script. Its arguments are the database, `writable` or `read-only`, and the owner."""

from importlib import import_module

from mlgcp.dashboard.ui import preload

with preload.finished():
    import_module("mlgcp.dashboard.ui.shell").main()
