"""A page's heading, with its link, its report and the saved views."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from mlgcp.dashboard.content.blocks import Block, Choice, flattened
from mlgcp.dashboard.content.listing import runs_table
from mlgcp.dashboard.data.catalog import PATIENCE
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.view import View
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.table_formats import as_csv
from mlgcp.dashboard.ui import state
from mlgcp.db.connection import BusyError
from mlgcp.db.views import delete_view, save_view, saved_views


def heading(view: View) -> None:
    st.html(f'<h1 class="mlgcp-page">{view.page.title()}</h1>')


def share_controls(selection: Selection, blocks: Sequence[Block]) -> None:
    view = _pinned(selection, blocks)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(view)
        st.html(f'<button class="mlgcp-button" data-copy="./{escape(view.link)}">Copy link</button>', width="content")
        st.download_button(
            "Report",
            partial(report_html, selection),
            f"mlgcp-{view.page}.html",
            "text/html",
            on_click="ignore",
            help="This view as one HTML file, which opens without a server.",
        )
        if view.page != "methods" and len(selection.runs):
            st.download_button(
                "Selected runs",
                lambda: as_csv(runs_table(selection)).encode("utf-8-sig"),
                "mlgcp-runs.csv",
                on_click="ignore",
                help="Every run under these filters, as one CSV file.",
            )
        with (views := st.popover("Saved views", key="views", on_change="rerun")):
            if views.open:
                _saved_views(view)


def _pinned(selection: Selection, blocks: Sequence[Block]) -> View:
    """With every default spelled out, and with later runs hidden."""
    choices = {block.name: block.value for block in flattened(blocks) if isinstance(block, Choice)}
    until = selection.view.until or selection.catalog.changed_at
    choices.setdefault("scope", selection.view.default_scope)
    return replace(selection.view, until=until, **choices)  # type: ignore[arg-type]


def _saved_views(view: View) -> None:
    if not state.is_read_only():
        with st.form("save_view", border=False, width=380):
            name, note = st.text_input("Name"), st.text_input("Note")
            if st.form_submit_button("Save this view"):
                with state.showing_errors():
                    save_view(state.database(), name, note, view.link, PATIENCE)
    try:
        views = saved_views(state.database(), PATIENCE)
    except BusyError:
        state.say("Another program holds the database.", "warning")
        return
    if not views:
        state.say("No view is saved yet.", "small")
    for name, saved in views.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            link = f'<a href="./{escape(saved["link"])}" target="_self">{escape(name)}</a>'
            st.html(f'<p class="mlgcp-text">{link}</p><p class="mlgcp-text mlgcp-small">{escape(saved["note"])}</p>')
            if not state.is_read_only() and st.button("Delete", key=f"delete_view_{name}", type="tertiary"):
                with state.showing_errors():
                    delete_view(state.database(), name, PATIENCE)
                    state.redraw()
