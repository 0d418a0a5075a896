"""The filters, which are the same on every page. The main ones stay in view, and the others fold away."""

from typing import Any

import streamlit as st

from mlgcp.analysis.filters import TITLES, Filters
from mlgcp.analysis.forms import FORMS, form_of, in_form
from mlgcp.analysis.selection import Selection, with_methods
from mlgcp.dashboard.output.table_formats import escape_markdown
from mlgcp.dashboard.ui.state import change_view

_MAIN = ("engine", "n", "density")
_FOLDED = ("labels", "family", "limit", "machine")
_MOST_PILLS = 8
_HELP = {
    "engine": "The MIP solver. Engines are shown side by side, never pooled. CONTRACT needs none, and always appears.",
    "density": "In ld, md and hd graphs, 20%, 50% and 80% of the pairs of vertices have an edge.",
    "limit": "Runs count as they stood at this limit. A run that was proved sooner serves any limit.",
    "machine": "Machines that ran the same runs stand side by side. Those that shared the work are pooled.",
}


def filter_controls(selection: Selection) -> None:
    filters = selection.filters
    has_runs = bool(filters.options["method"])
    if not has_runs and len(filters.options["suite"]) <= 1:
        return
    with st.sidebar:
        _control(filters, "suite")
        if not has_runs:
            return
        if filters.view.page != "paper":  # That page always shows the published forms.
            _form_control(selection)
            _control(filters, "method")
        for name in _MAIN:
            _control(filters, name)
        # A filter that leaves out instances or a colleague's runs must not be hidden from someone who opens a link.
        has_imported_runs = len(filters.options["machine"]) > 1 and (filters.in_suite.owner == "imported").any()
        if filters.view.labels or filters.view.family or has_imported_runs:
            st.session_state.more_filters_in_use = True
        with st.expander("More filters", expanded=st.session_state.get("more_filters_in_use", False)):
            for name in _FOLDED:
                _control(filters, name)


def _form_control(selection: Selection) -> None:
    """Shows the choice between the forms, if there are both. It only sets methods, so a link has no word for it."""
    available = selection.filters.options["method"]
    if form_of(available) != "both":
        return
    methods = selection.view.method or ()
    is_published = form_of(in_form((), "published", available)) == "published"
    forms = ["published" if is_published else "untuned", "tuned", "both"]

    def chosen() -> None:
        swapped = in_form(methods, st.session_state.filter_form, available)
        change_view(method=swapped, limit=None)
        if with_methods(selection, swapped).view.machine != selection.view.machine:
            change_view(machine=None)

    current = form_of(methods)
    st.session_state.filter_form = current if current in forms else None
    st.segmented_control(
        "The paper's models",
        forms,
        format_func=FORMS.__getitem__,
        required=True,
        key="filter_form",
        on_change=chosen,
        help="A tuned form has the paper's variables and rows, with our own branching and separation.",
    )


def _control(filters: Filters, name: str) -> None:
    options = filters.options[name]
    if not options:
        return
    value = getattr(filters.view, name)
    key = f"filter_{name}"
    is_single = name in ("suite", "limit")

    def chosen() -> None:
        choice = st.session_state[key]
        change_view(**{name: choice if is_single else tuple(choice)})

    st.session_state[key] = value if is_single else list(value or ())
    common: dict[str, Any] = {"key": key, "on_change": chosen, "help": _HELP.get(name)}
    has_few = name in ("n", "density") and len(options) <= _MOST_PILLS
    if is_single:
        st.selectbox(TITLES[name], list(options), format_func=options.__getitem__, **common)
    elif name in ("method", "engine") or has_few:
        titles = {option: escape_markdown(title) for option, title in options.items()}
        st.pills(
            TITLES[name], list(options), selection_mode="multi", format_func=titles.__getitem__, wrap=True, **common
        )
    else:
        st.multiselect(TITLES[name], list(options), format_func=options.__getitem__, placeholder="All", **common)
