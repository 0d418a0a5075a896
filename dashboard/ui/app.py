"""The script that Streamlit runs. Its arguments are the database, `writable` or `read-only`, and the owner."""

from mlgcp.dashboard.ui.shell import main

main()
