"""What surrounds every page: navigation, filters, sharing, a running suite's progress, and watching the database."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection, select
from mlgcp.analysis.views.view import PAGES, View
from mlgcp.dashboard.content.blocks import Block, Text
from mlgcp.dashboard.content.notes.progress import is_running, running_suites
from mlgcp.dashboard.content.notes.provenance import welcome
from mlgcp.dashboard.content.pages.registry import CONTENT, page_blocks, shown_on
from mlgcp.dashboard.output.markup import asset
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.exchange import exchange_controls
from mlgcp.dashboard.ui.render import render
from mlgcp.dashboard.ui.share import share_controls
from mlgcp.dashboard.ui.sidebar import filter_controls
from mlgcp.db.connection import file_stamp
from mlgcp.db.queries import launches
from mlgcp.graphs.errors import InputError

_POLL_SECONDS = 2
_PROGRESS_TIMEOUT = 0.3
_NOT_REDRAWN = ("solve", "methods")
"""These pages show no stored runs, so new runs do not redraw them."""


def main() -> None:
    pages = {name: st.Page(lambda: None, title=name.title(), url_path=name, default=name == PAGES[0]) for name in PAGES}
    page = st.navigation(list(pages.values()), position="top").url_path or PAGES[0]
    st.set_page_config(f"{page.title()} · mlgcp", "✂️", layout="wide")
    view, problems = state.current_view(page)
    if st.session_state.pop("open_instance", False) and page != "instance":
        st.session_state.changed_here = True
        st.switch_page(pages["instance"])
    st.html(f"<style>{asset('style.css', 'dashboard.css')}</style>")

    stamp = file_stamp(state.database())
    with st.container(key="running", gap="xxsmall"):
        if page in _NOT_REDRAWN:
            _progress_on_its_own(view)
        else:
            _progress(view)
    with state.showing_errors():
        if page in CONTENT:
            catalog = load_catalog(state.database())
            selection = select(catalog.for_visitors() if state.is_read_only() else catalog, view)
            _results_page(selection, view, problems)
            if selection.catalog.is_stale:
                stamp = None
        else:
            from mlgcp.dashboard.ui.solve import solve_page  # The first page should not wait for the solvers.

            state.show_in_address_bar(view)
            solve_page()
    st.html(f"<script>{asset('actions.js', 'lists.js')}</script>", unsafe_allow_javascript=True)
    if page not in _NOT_REDRAWN:
        st.session_state.just_drawn = True
        _watch(stamp)


def _results_page(chosen: Selection, asked: View, link_problems: list[str]) -> None:
    page = asked.page
    address = replace(chosen.view, **{name: getattr(asked, name) for name, entry in FILTERS.items() if entry.default})
    state.show_in_address_bar(address)
    selection = shown_on(page, chosen)
    filter_controls(selection)
    blocks: list[Block] = []
    for problem in link_problems:
        blocks.append(Text(f"The link's {problem} was not understood, and is ignored.", "warning"))
    if state.is_read_only() and page == PAGES[0]:
        blocks += welcome(selection, state.owner())
    blocks += page_blocks(selection, page)
    share_controls(selection, blocks)
    # Links on the Paper page keep the published forms. Any other link leaves the defaults open, as the address does.
    render(blocks, address if selection is chosen else selection.view)
    if page == "experiments":
        exchange_controls(selection)


def _progress(view: View) -> None:
    """Shows each suite that is running. The database is asked only if it has changed."""
    session = st.session_state
    stamp = file_stamp(state.database())
    if session.get("launches_stamp") != stamp:
        with suppress(InputError):  # The page itself says if the database cannot be read.
            session.launches = list(launches(state.database(), _PROGRESS_TIMEOUT).itertuples())
            session.launches_stamp = stamp
    session.running = [launch for launch in session.get("launches", []) if is_running(launch)]
    render(running_suites(session.running), view, "running")


@st.fragment(run_every=_POLL_SECONDS)
def _progress_on_its_own(view: View) -> None:
    _progress(view)


@st.fragment(run_every=_POLL_SECONDS)
def _watch(stamp: object) -> None:
    """Redraws when the file has changed or a suite has gone silent, but never within the drawing that it follows."""
    if st.session_state.pop("just_drawn", False):
        return
    # A click may come with a poll. Its callback has then changed the view, but only this fragment runs.
    if st.session_state.get("changed_here") or file_stamp(state.database()) != stamp:
        state.redraw()
    if not all(map(is_running, st.session_state.running)):  # A runner that is killed writes nothing more.
        state.redraw()
