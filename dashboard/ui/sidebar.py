"""The filters, which are the same on every page. The main ones stay in view, and the others fold away."""

from typing import Any

import streamlit as st

from mlgcp.analysis.runs.forms import FORMS, form_of, in_form
from mlgcp.analysis.views.filtering import Filters
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection, with_methods
from mlgcp.dashboard.output.table_formats import escape_markdown
from mlgcp.dashboard.ui.controls import bound
from mlgcp.dashboard.ui.state import change_view

_MOST_PILLS = 8


def filter_controls(selection: Selection) -> None:
    filters = selection.filters
    has_runs = bool(filters.options["method"])
    if not has_runs and len(filters.options["suite"]) <= 1:
        return
    with st.sidebar:
        _control(filters, "suite")
        if not has_runs:
            return
        main = [name for name, entry in FILTERS.items() if not entry.is_folded and name != "suite"]
        if filters.view.page == "paper":  # That page always shows the published forms.
            main.remove("method")
        else:
            _form_control(selection)
        for name in main:
            _control(filters, name)

        # A filter that leaves out instances or a colleague's runs must not be hidden from someone who opens a link.
        folded = [name for name, entry in FILTERS.items() if entry.is_folded]
        leaves_out = any(FILTERS[name].chooses == "instances" and getattr(filters.view, name) for name in folded)
        has_imported_runs = len(filters.options["machine"]) > 1 and (filters.in_suite.owner == "imported").any()
        if leaves_out or has_imported_runs:
            st.session_state.more_filters_in_use = True
        with st.expander("More filters", expanded=st.session_state.get("more_filters_in_use", False)):
            for name in reversed(folded):
                _control(filters, name)


def _form_control(selection: Selection) -> None:
    """Shows the choice between the forms, if there are both. It only sets methods, so a link has no word for it."""
    available = selection.filters.options["method"]
    if form_of(available) != "both":
        return
    methods = selection.view.method or ()
    is_published = form_of(in_form((), "published", available)) == "published"
    forms = ["published" if is_published else "untuned", "tuned", "both"]

    current = form_of(methods) if form_of(methods) in forms else None

    def chosen(form: str) -> None:
        swapped = in_form(methods, form, available)
        change_view(method=swapped, limit=None)
        if with_methods(selection, swapped).view.machine != selection.view.machine:
            change_view(machine=None)

    st.segmented_control(
        "The paper's models",
        forms,
        format_func=FORMS.__getitem__,
        default=current,
        required=True,
        **bound("filter_form", current, {form: FORMS[form] for form in forms}, chosen),
        help="A tuned form has the paper's variables and constraints, with our own branching and separation.",
    )


def _control(filters: Filters, name: str) -> None:
    options = filters.options[name]
    if not options:
        return
    entry = FILTERS[name]
    value = getattr(filters.view, name)
    if not entry.is_single:
        value = list(value or ())

    def chosen(choice: Any) -> None:
        change_view(**{name: choice if entry.is_single else tuple(choice)})

    values = list(options)
    common: dict[str, Any] = bound(f"filter_{name}", value, options, chosen) | {"help": entry.help or None}
    has_pills = not entry.is_folded and (entry.chooses == "series" or len(options) <= _MOST_PILLS)
    if entry.is_single:
        index = None if value is None else values.index(value)
        st.selectbox(entry.title, values, index, format_func=options.__getitem__, **common)
    elif has_pills:
        titles = {option: escape_markdown(title) for option, title in options.items()}
        look: dict[str, Any] = {"selection_mode": "multi", "format_func": titles.__getitem__, "wrap": True}
        st.pills(entry.title, values, default=value, **look, **common)
    else:
        st.multiselect(entry.title, values, value, format_func=options.__getitem__, placeholder="All", **common)
