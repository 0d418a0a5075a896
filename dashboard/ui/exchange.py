"""Shows the controls on the Experiments page that export and import bundles."""

import io
from functools import partial

import streamlit as st

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Text
from mlgcp.dashboard.content.notes.arrivals import arrivals
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.downloads import download_button
from mlgcp.dashboard.ui.render import render
from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import Merged, import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.experiments.provenance import machine
from mlgcp.text import counted


def exchange_controls(selection: Selection) -> None:
    state.say("Exchange results", "heading")
    left, right = st.columns(2, gap="medium")
    with left:
        ids = selection.filters.matching.id
        # A visitor gets the runs but not the graphs, which may not be the host's to pass on.
        with_graphs = not state.is_read_only() and st.checkbox("Include the graphs", value=True)
        download_button(
            f"Export the {counted(len(ids), 'run')} under these filters",
            partial(_bundle, RunFilter(id=ids.tolist()), with_graphs, is_public=state.is_read_only()),
            "mlgcp-runs.zip",
            disabled=ids.empty,
        )
    if state.is_read_only():
        return
    with right, state.showing_errors():
        upload = st.file_uploader("A collaborator's bundle", type="zip")
        if upload and st.button("Import"):
            outcome = import_bundle(state.database(), upload, TIMEOUT, machine()["machine"])
            st.session_state.imported = outcome
            state.redraw()
        if upload and "imported" in st.session_state:
            _say_imported(selection, st.session_state.imported)
        else:
            st.session_state.pop("imported", None)


def _say_imported(selection: Selection, merged: Merged) -> None:
    state.say(str(merged), "info")
    for arrival in arrivals(selection.catalog, merged.new_runs):
        # The link starts from its own view, since the filters of this one may hide the runs.
        render([Text(arrival.text, "info", ("Open them", {}))], arrival.view, "arrival")


def _bundle(which: RunFilter, with_graphs: bool, is_public: bool) -> bytes:
    target = io.BytesIO()
    export_bundle(state.database(), target, which, "all" if with_graphs else "none", TIMEOUT, is_public=is_public)
    return target.getvalue()
