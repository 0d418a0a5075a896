"""The Solve page's first half: from an upload or an example to a graph whose columns the user has confirmed."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from dashboard.content.blocks import Column, Row, Table
from dashboard.output.markup import table_html
from dashboard.ui.state import say
from graphs import formats
from graphs.errors import InputError
from graphs.formats import edge_list, headers
from graphs.formats.attributed import Network
from graphs.generators import generate
from graphs.graph import LabeledGraph
from graphs.limits import MAX_BYTES

Value = TypeVar("Value")

_EXAMPLES: dict[str, Callable[[], tuple[str, bytes]]] = {
    "An invented fibre backbone, with ducts and costs": lambda: (
        "backbone.csv",
        (Path(__file__).parents[1] / "examples/backbone.csv").read_bytes(),
    ),
    "A generated graph with a planted cut": lambda: (
        "planted.csv",
        edge_list.write_edge_list(generate("planted", 30, 30, 0.5)).encode(),
    ),
}


def remembered(slot: str, key: object, make: Callable[[], Value]) -> Value:
    """The session keeps one value in each slot, so that a click does not read or solve again."""
    if st.session_state.get(slot, [None])[0] != key:
        st.session_state[slot] = key, make()
    return st.session_state[slot][1]


def kept(key: str) -> dict[str, Any]:
    """Arguments with which a widget keeps its value while the user is on another page."""
    return {"key": key, "persist_state": "session"}


def chosen_graph() -> LabeledGraph | None:
    left, right = st.columns([3, 2], gap="medium")
    upload = left.file_uploader(
        "Your network",
        help="CSV, TSV, spaces, xlsx, .edges, .mpx, GraphML, GML, JSON or a matrix; each also gzipped.",
        max_upload_size=MAX_BYTES // 2**20,
        key="upload",
        on_change=lambda: st.session_state.update(kept_upload=st.session_state.upload),
    )
    # An uploader comes back empty after a visit to another page.
    if not upload and st.session_state.get("kept_upload"):
        upload = st.session_state.kept_upload
        with left.container(horizontal=True, vertical_alignment="center"):
            say(f"Still using {upload.name}.", "small")
            st.button("Put it away", on_click=lambda: st.session_state.update(kept_upload=None), type="tertiary")
    example = right.selectbox("Or an example", list(_EXAMPLES), None, disabled=bool(upload), **kept("example"))
    if upload:
        source, name, data = upload.file_id, upload.name, upload.getvalue()
    elif example:
        source, (name, data) = example, _EXAMPLES[example]()
    else:
        return None

    parsed = remembered("parsed", source, lambda: formats.parse(data, name))
    if isinstance(parsed, list):
        return (
            parsed[st.selectbox("Graph", range(len(parsed)), width=160, **kept(f"graph {source}"))]
            if len(parsed) > 1
            else parsed[0]
        )
    if isinstance(parsed, Network):
        label = _confirm_attribute(parsed, source)
        if parsed.edges and label is None:
            return None
        return remembered("graph", (source, label), lambda: formats.interpret(parsed, name, None, label)[0])
    layout, columns = _confirm_columns(parsed, source)
    if None in columns[:3]:
        return None
    chosen = [column for column in columns if column is not None]
    return remembered("graph", (source, layout, chosen), lambda: edge_list.read_columns(parsed, name, layout, chosen))


def _confirm_attribute(network: Network, source: str) -> str | None:
    names = network.attribute_names()
    try:
        guess = headers.find_label(names, "--label-attr")
    except InputError:
        if network.edges and not names:
            raise InputError("the edges have no attribute that could be their label; add one") from None
        guess = None
    return st.selectbox("The attribute that holds the label", names, guess, width=320, **kept(f"attribute {source}"))


def _confirm_columns(table: edge_list.Table, source: str) -> tuple[edge_list.Layout, list[int | None]]:
    layout = edge_list.find_layout(table, [])
    try:
        guess: list[int | None] = [*edge_list.choose_columns(table, layout, []), None]
    except InputError:
        guess = [None] * 4
    first = layout.skipped - bool(layout.header)
    rows = [(cells + [""] * layout.width)[: layout.width] for _, cells in islice(table.rows(), first, first + 5)]
    preview = st.container()
    has_header = st.checkbox("The first row is a header", bool(layout.header), **kept(f"header {source}"))
    if has_header != bool(layout.header):
        layout = replace(layout, header=rows[0] if has_header else [], skipped=first + has_header)
    shown = Table("Preview", list(map(Column, layout.titles)), list(map(Row, rows[has_header:])))
    preview.html(table_html(shown))

    titles, roles = layout.titles, ["Source column", "Target column", "Label column", "Cost column"]
    columns = [
        place.selectbox(
            role,
            [None, *range(layout.width)],
            0 if i is None else i + 1,
            lambda c: "None" if c is None else titles[c],
            **kept(f"{role} {source}"),
        )
        for place, role, i in zip(st.columns(4), roles, guess, strict=False)
    ]
    return layout, columns
