"""Holds the server's settings, and the session's view, which is kept in step with the address bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from mlgcp.analysis.views.view import ALL_SUITES, View, from_parameters
from mlgcp.dashboard.content.blocks import Text
from mlgcp.dashboard.output.markup import text_html
from mlgcp.graphs.errors import InputError


def database() -> Path:
    return Path(sys.argv[1])


def is_read_only() -> bool:
    """Whether visitors may only read.

    Widgets that write are then never made, and Streamlit ignores events for widgets that do not exist.
    """
    return sys.argv[2] != "writable"


def owner() -> str:
    return sys.argv[3]


def current_view(page: str) -> tuple[View, list[str]]:
    """Returns the session's view, and each part of its link that could not be read."""
    session = st.session_state
    address = _address_bar()
    changed_here = session.pop("changed_here", False)
    opens_link = "view" not in session
    if address and not opens_link:
        # An address that we did not write is a link being opened.
        ours = session.get("address"), session.pop("arrived", None)
        opens_link = address not in ours and not changed_here
    if opens_link:
        session.view, session.link_problems = from_parameters(page, address)
    session.view = replace(session.view, page=page)
    return session.view, session.link_problems


def show_in_address_bar(view: View) -> None:
    """Writes the view to the address bar. The address has the suite and the user's choices.

    It has no other default, since those change while a suite runs. The Share control's link has them all.
    """
    session = st.session_state
    is_new = "shown" not in session
    session.shown = view
    session.address = view.parameters()
    if view.suite != ALL_SUITES:  # From now on it does not follow the suite that was last run.
        session.view = replace(session.view, suite=view.suite)
    arrived = _address_bar()
    if is_new:  # Streamlit would add an entry to the history, and actions.js is not yet there to stop it.
        session.arrived = arrived
        st.html(f'<span data-address="./{escape(view.link)}"></span>')
    else:
        st.empty()
        if session.address != arrived:
            st.query_params.from_dict(session.address)


def _address_bar() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def change_view(**changes: Any) -> None:
    session = st.session_state
    session.view = replace(session.view, suite=session.shown.suite).changed(**changes)
    session.changed_here = True
    session.link_problems = []


def redraw() -> None:
    st.session_state.changed_here = True
    st.rerun()


def say(text: str, style: Any = "body") -> None:
    """Shows text as it is typed. Streamlit's own elements would read Markdown in it."""
    st.html(text_html(Text(text, style)))


@contextmanager
def showing_errors() -> Iterator[None]:
    """Shows an InputError from the `with` block as a message on the page."""
    try:
        yield
    except InputError as error:
        # These messages name files, which are not a visitor's business.
        say("The results cannot be read just now; try again shortly." if is_read_only() else str(error), "error")
