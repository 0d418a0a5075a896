"""The script that Streamlit runs. Its arguments are the database and `writable` or `read-only`."""

from dashboard.ui.shell import main

main()
