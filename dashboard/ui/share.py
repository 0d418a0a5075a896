"""A page's heading, with the one Share control."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from urllib.parse import urlsplit

import streamlit as st

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import ALL_SUITES, View
from mlgcp.dashboard.content.blocks import Block, Choice, flattened
from mlgcp.dashboard.output.report import ALL_PAGES, report_html
from mlgcp.dashboard.output.runs_file import selected_runs_csv
from mlgcp.dashboard.site.addresses import slug
from mlgcp.dashboard.site.contents import Site
from mlgcp.dashboard.site.folder import as_zip
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.downloads import download_button
from mlgcp.dashboard.ui.server import is_loopback
from mlgcp.db.connection import BusyError
from mlgcp.db.views import delete_view, save_view, saved_views

_WIDTH = 480


def heading(view: View) -> None:
    st.html(f'<h1 class="mlgcp-page" data-link="{escape(view.link)}">{view.page.title()}</h1>')


def share_controls(selection: Selection, blocks: Sequence[Block]) -> None:
    view = _pinned(selection, blocks)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(view)
        with st.container(width="content"):
            _share(selection, view)


def _pinned(selection: Selection, blocks: Sequence[Block]) -> View:
    """Returns the view with every default spelled out, and with later runs hidden."""
    choices = {block.name: block.value for block in flattened(blocks) if isinstance(block, Choice)}
    until = selection.view.until or selection.catalog.changed_at
    choices.setdefault("scope", selection.view.default_scope)
    return replace(selection.view, until=until, **choices)  # type: ignore[arg-type]


@st.fragment
def _share(selection: Selection, view: View) -> None:
    """Shows the control. It is a fragment, so that opening it does not draw the page again."""
    control = st.popover("Share", key="share", on_change="rerun", type="primary")
    if not control.open:
        return
    with control, st.container(width=_WIDTH, gap="xsmall"):
        _link(view)
        _reports(selection)
        if len(selection.runs):
            if not state.is_read_only():
                _site(selection)
            _runs(selection)
        _saved_views(view)


def _way(name: str, purpose: str) -> None:
    st.html(f'<p class="mlgcp-text mlgcp-way"><b>{escape(name)}.</b> {escape(purpose)}</p>')


def _link(view: View) -> None:
    if is_loopback(urlsplit(st.context.url or "").hostname or ""):
        _way("Link", "This link works on this machine only. For a collaborator, use a report or a site.")
    else:
        _way("Link", "For anyone who can reach this dashboard. It shows the view as it is now.")
    st.html(f'<button class="mlgcp-button" data-copy="./{escape(view.link)}">Copy link</button>')


def _file_name(selection: Selection, ending: str) -> str:
    suite = selection.view.suite
    return f"mlgcp-{ending}" if suite is None or suite == ALL_SUITES else f"mlgcp-{slug(suite)}-{ending}"


def _reports(selection: Selection) -> None:
    _way("Report", "For an email: this view as one HTML file, which opens without a server.")
    page = selection.view.page
    with st.container(horizontal=True):
        for label, pages, ending in [
            ("Report of this page", [page], page),
            ("Report of all pages", ALL_PAGES, "results"),
        ]:
            content = partial(report_html, selection, pages)
            download_button(label, content, _file_name(selection, f"{ending}.html"))


def _site(selection: Selection) -> None:
    _way("Site", "For a web server: whole suites as static pages, with their runs. It takes up to a minute.")
    suite = selection.view.suite
    choices: dict[str, list[str]] = {"Site of all suites": []}
    if suite is not None and suite in selection.catalog.suites:
        choices = {"Site of this suite": [suite], **choices}

    def zipped(suites: list[str]) -> bytes:
        return as_zip(Site.of(selection.catalog, suites, "none", state.owner()).files(lambda done, total: None))

    with st.container(horizontal=True):
        for label, suites in choices.items():
            name = _file_name(selection, "site.zip") if suites else "mlgcp-site.zip"
            download_button(label, partial(zipped, suites), name)
    state.say(
        "A site names instances, options, saved views and each cut's labels and vertices. It has no graphs.", "small"
    )


def _runs(selection: Selection) -> None:
    _way("Data", "For a spreadsheet: every run under these filters.")
    download_button(
        "Selected runs",
        partial(selected_runs_csv, selection),
        _file_name(selection, "runs.csv"),
    )


def _saved_views(view: View) -> None:
    _way("Saved views", "A bookmark: a link with a name and a note, kept in the database.")
    if not state.is_read_only():
        with st.form("save_view", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input("Name")
            note = st.text_input("Note")
            is_submitted = st.form_submit_button("Save this view")
        if is_submitted:
            with state.showing_errors():
                save_view(state.database(), name, note, view.link, TIMEOUT)
    try:
        views = saved_views(state.database(), TIMEOUT)
    except BusyError:
        state.say("Another program has locked the database.", "warning")
        return
    if not views:
        state.say("No view is saved yet.", "small")
    for name, saved in views.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            link = f'<a href="./{escape(saved["link"])}" target="_self">{escape(name)}</a>'
            st.html(f'<p class="mlgcp-text">{link}</p><p class="mlgcp-text mlgcp-small">{escape(saved["note"])}</p>')
            if not state.is_read_only() and st.button("Delete", key=f"delete_view_{name}", type="tertiary"):
                with state.showing_errors():
                    delete_view(state.database(), name, TIMEOUT)
                    state.redraw()
