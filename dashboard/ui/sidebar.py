"""The filters, which are the same on every page."""

from typing import Any

import streamlit as st

from mlgcp.dashboard.data.filters import TITLES, Filters
from mlgcp.dashboard.data.forms import FORMS, form_of, in_form
from mlgcp.dashboard.output.table_formats import escape_markdown
from mlgcp.dashboard.ui.state import change_view

_HELP = {
    "engine": "With several, each method appears once for each engine. CONTRACT needs none, and always appears.",
    "limit": "Runs count as they stood at this limit. A run that was proved sooner serves any limit.",
    "machine": "Times from different machines are pooled only if you choose several.",
}


def filter_controls(filters: Filters) -> None:
    if not filters.options["method"]:
        if len(filters.options["suite"]) > 1:
            with st.sidebar:
                _control(filters, "suite")
        return
    with st.sidebar:
        for name in ("suite", "method", "engine", "n", "density", "labels", "family", "limit", "machine"):
            if name == "method" and form_of(filters.options[name]) == "both":
                _form_control(filters)
            if filters.options[name]:
                _control(filters, name)


def _form_control(filters: Filters) -> None:
    """It only chooses methods, so a link needs no word for it."""
    methods = filters.view.method or ()

    def chosen() -> None:
        change_view(method=in_form(methods, st.session_state.filter_form, filters.options["method"]), limit=None)

    st.session_state.filter_form = form_of(methods)
    st.segmented_control(
        "The paper's models",
        list(FORMS),
        format_func=FORMS.__getitem__,
        required=True,
        key="filter_form",
        on_change=chosen,
    )


def _control(filters: Filters, name: str) -> None:
    options, value, key = filters.options[name], getattr(filters.view, name), f"filter_{name}"
    is_single = name in ("suite", "limit")

    def chosen() -> None:
        choice = st.session_state[key]
        change_view(**{name: choice if is_single else tuple(choice)})

    st.session_state[key] = value if is_single else list(value or ())
    common: dict[str, Any] = {"key": key, "on_change": chosen, "help": _HELP.get(name)}
    if is_single:
        st.selectbox(TITLES[name], list(options), format_func=options.__getitem__, **common)
    elif name in ("method", "engine") or (name in ("n", "density") and len(options) <= 8):
        titles = {option: escape_markdown(title) for option, title in options.items()}
        st.pills(
            TITLES[name], list(options), selection_mode="multi", format_func=titles.__getitem__, wrap=True, **common
        )
    else:
        st.multiselect(TITLES[name], list(options), format_func=options.__getitem__, placeholder="All", **common)
