"""What surrounds every page: navigation, filters, sharing, and watching the database."""

import streamlit as st

from mlgcp.dashboard.content.blocks import Text
from mlgcp.dashboard.content.pages import CONTENT, page_blocks
from mlgcp.dashboard.content.provenance import welcome
from mlgcp.dashboard.data.catalog import file_stamp, load_catalog
from mlgcp.dashboard.data.selection import select
from mlgcp.dashboard.data.view import PAGES
from mlgcp.dashboard.output.markup import ASSETS
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.exchange import exchange_controls
from mlgcp.dashboard.ui.render import render
from mlgcp.dashboard.ui.share import share_controls
from mlgcp.dashboard.ui.sidebar import filter_controls
from mlgcp.dashboard.ui.solve import solve_page

_POLL_SECONDS = 2


def main() -> None:
    pages = {name: st.Page(lambda: None, title=name.title(), url_path=name, default=name == PAGES[0]) for name in PAGES}
    page = st.navigation(list(pages.values()), position="top").url_path or PAGES[0]
    st.set_page_config(f"{page.title()} · mlgcp", "✂️", layout="wide")
    view, problems = state.current_view(page)
    if st.session_state.pop("open_instance", False) and page != "instance":
        st.session_state.changed_here = True
        st.switch_page(pages["instance"])
    styles = "".join((ASSETS / name).read_text("utf-8") for name in ("style.css", "dashboard.css"))
    st.html(f"<style>{styles}</style>")

    stamp = file_stamp(state.database())
    with state.showing_errors():
        if page in CONTENT:
            selection = select(load_catalog(state.database()), view)
            state.show_in_address_bar(selection.view)
            filter_controls(selection.filters)
            blocks = [*(Text(problem, "warning") for problem in problems), *page_blocks(selection, page)]
            if state.is_read_only() and page == PAGES[0]:
                blocks[:0] = welcome(selection, state.owner())
            share_controls(selection, blocks)
            render(blocks, selection.view)
            if page == "experiments":
                exchange_controls(selection)
            stamp = None if selection.catalog.is_stale else stamp
        else:
            state.show_in_address_bar(view)
            solve_page()
    st.html(f"<script>{(ASSETS / 'actions.js').read_text('utf-8')}</script>", unsafe_allow_javascript=True)
    if page not in ("solve", "methods"):
        st.session_state.just_drawn = True
        _watch(stamp)


@st.fragment(run_every=_POLL_SECONDS)
def _watch(stamp: object) -> None:
    """Redraws when the file has changed, but never as a part of the drawing that it follows."""
    if st.session_state.pop("just_drawn", False):
        return
    if file_stamp(state.database()) != stamp:
        state.redraw()
