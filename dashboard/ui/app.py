"""Streamlit runs this script. Its arguments are the database, `writable` or `read-only`, and the owner."""

from mlgcp.dashboard.ui.shell import main

main()
