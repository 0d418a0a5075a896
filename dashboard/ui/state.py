"""The server's settings, and the session's view, which is kept in step with the address bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from mlgcp.dashboard.content.blocks import Text
from mlgcp.dashboard.data.view import ALL_SUITES, View, from_parameters
from mlgcp.dashboard.output.markup import text_html
from mlgcp.graphs.errors import InputError


def database() -> Path:
    return Path(sys.argv[1])


def is_read_only() -> bool:
    """Widgets that write are then never made, and Streamlit ignores events for widgets that do not exist."""
    return sys.argv[2] != "writable"


def owner() -> str:
    return sys.argv[3]


def current_view(page: str) -> tuple[View, list[str]]:
    """The view, and what was wrong with its link. An address that we did not write is a link being opened."""
    session = st.session_state
    address = {name: st.query_params.get_all(name) for name in st.query_params}
    changed_here = session.pop("changed_here", False)
    if "view" not in session or (
        address and address not in (session.get("address"), session.pop("arrived", None)) and not changed_here
    ):
        session.view, session.link_problems = from_parameters(page, address)
    session.view = replace(session.view, page=page)
    return session.view, session.link_problems


def show_in_address_bar(view: View) -> None:
    """With the defaults filled in, so that the address means the same tomorrow."""
    session = st.session_state
    is_new = "shown" not in session
    session.shown, session.address = view, view.parameters()
    if view.suite != ALL_SUITES:  # From now on it does not follow the suite that was last run.
        session.view = replace(session.view, suite=view.suite)
    arrived = {name: st.query_params.get_all(name) for name in st.query_params}
    if is_new:  # Streamlit would add an entry to the history, and actions.js is not yet there to stop it.
        session.arrived = arrived
        st.html(f'<span data-address="./{escape(view.link)}"></span>')
    else:
        st.empty()
        if session.address != arrived:
            st.query_params.from_dict(session.address)


def change_view(**changes: Any) -> None:
    session = st.session_state
    session.view = replace(session.view, suite=session.shown.suite).changed(**changes)
    session.changed_here, session.link_problems = True, []


def redraw() -> None:
    st.session_state.changed_here = True
    st.rerun()


def say(text: str, style: Any = "body") -> None:
    """Plain text. Streamlit's own elements would read Markdown in it."""
    st.html(text_html(Text(text, style)))


@contextmanager
def showing_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        # These messages name files, which are not a visitor's business.
        say("The results cannot be read just now; try again shortly." if is_read_only() else str(error), "error")
