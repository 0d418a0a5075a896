"""The Solve page's first half: from an upload or an example to a graph whose columns the user has confirmed."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from mlgcp.dashboard.content.blocks import Column, Row, Table
from mlgcp.dashboard.output.markup import table_html
from mlgcp.dashboard.ui.state import say
from mlgcp.graphs import formats
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import edge_list
from mlgcp.graphs.formats.assembly import assemble
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.formats.records import Options, Records
from mlgcp.graphs.formats.roles import Roles, choose_roles
from mlgcp.graphs.formats.table import Table as Rows
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import MAX_BYTES

Value = TypeVar("Value")

_EXAMPLES: dict[str, Callable[[], tuple[str, bytes]]] = {
    "An invented fibre backbone, with ducts and costs": lambda: (
        "backbone.csv",
        (Path(__file__).parents[1] / "examples/backbone.csv").read_bytes(),
    ),
    "An invented valley, where links share ducts": lambda: (
        "valley.json",
        (Path(__file__).parents[1] / "examples/valley.json").read_bytes(),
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
        help="An edge list, a workbook, GraphML, GML, GEXF, JSON, Pajek, a GTFS feed and more; also zipped.",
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
    records, has_header = (parsed.records(), None) if isinstance(parsed, Network) else _confirm_header(parsed, source)
    if (roles := _confirm_roles(records, f"{source} {has_header}")) is None:
        return None
    options = _confirm_options(records, roles, source)
    return remembered("graph", (source, has_header, roles, options), lambda: assemble(records, roles, options, name))


def _confirm_header(table: Rows, source: str) -> tuple[Records, bool]:
    preview = st.container()
    records = remembered("guessed", source, lambda: table.records(["1", "2", "3"]))
    has_header = st.checkbox("The first row is a header", any(records.header), **kept(f"header {source}"))
    if has_header != any(records.header):
        records = remembered("told", (source, has_header), lambda: table.records(["1", "2", "3"], has_header))
    columns = [records.column(i) for i in range(len(records.header))]
    rows = zip(*([column.values[code] for code in column.codes[:5]] for column in columns), strict=True)
    preview.html(table_html(Table("Preview", list(map(Column, records.titles)), list(map(Row, rows)))))
    return records, has_header


def _confirm_roles(records: Records, key: str) -> Roles | None:
    guess: list[int | None] = [0, 1, None, None] if records.has_ends else [None] * 4
    try:
        guess = [*choose_roles(replace(records, notes=[]), Options())]
    except InputError as error:
        say(f"Please choose below; {error}.", "small")
    first, titles = 2 * records.has_ends, records.titles
    choices, kind = [None, *range(first, len(titles))], "attribute" if records.has_ends else "column"
    for place, (i, role) in zip(st.columns(4), list(enumerate(Roles._fields))[first:], strict=False):
        guess[i] = place.selectbox(
            f"{role.title()} {kind}",
            choices,
            choices.index(guess[i]),
            lambda c: "None" if c is None else titles[c],
            **kept(f"{role} {key}"),
        )
    source, target, label, cost = guess
    return None if source is None or target is None else Roles(source, target, label, cost)


def _confirm_options(records: Records, roles: Roles, source: str) -> Options:
    left, right = st.columns([1, 3])
    unlabelled = None
    if roles.label is None or "" in records.column(roles.label).values:
        meanings = {"own": "Each fails on its own", "safe": "They never fail"}
        unlabelled = right.radio(
            "Links with no label", meanings, None, meanings.__getitem__, horizontal=True, **kept(f"blank {source}")
        )
    separators = {None: "As its name suggests", "": "Never", " ": "At spaces", ";": "At ;", ",": "At ,", "|": "At |"}
    split = left.selectbox(
        "Part a cell into several labels", separators, 0, separators.__getitem__, **kept(f"split {source}")
    )
    return Options(unlabelled=unlabelled, split=split)
