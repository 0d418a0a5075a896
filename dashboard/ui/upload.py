"""Shows the Solve page's first half, which turns an upload or an example into a graph with confirmed columns."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from mlgcp.dashboard.content.blocks import Column, Table, TableRow
from mlgcp.dashboard.output.markup import table_html
from mlgcp.dashboard.ui.state import say
from mlgcp.graphs import formats
from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.formats import edge_list
from mlgcp.graphs.formats.assembly import assemble
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.formats.parts import NoChoiceError
from mlgcp.graphs.formats.records import Options, Records
from mlgcp.graphs.formats.roles import Roles, choose_roles, wanted_columns
from mlgcp.graphs.formats.table import Grid
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import MAX_BYTES

Value = TypeVar("Value")

_EXAMPLE_FOLDER = Path(__file__).parents[1] / "examples"
# Each function returns a file's name and its content.
_EXAMPLES: dict[str, Callable[[], tuple[str, bytes]]] = {
    "An invented fibre backbone, with ducts and costs": lambda: _example_file("backbone.csv"),
    "An invented valley, where links share ducts": lambda: _example_file("valley.json"),
    "A generated graph with a planted cut": lambda: (
        "planted.csv",
        edge_list.write_edge_list(generate("planted", 30, 30, 0.5)).encode(),
    ),
}
_CONTROLS = {
    "columns": "Check the columns that you named above.",
    "unlabelled": "Under “How the file is read”, say what happens to “Links with no label”.",
    "split": "Under “How the file is read”, choose whether to “Part a cell into several labels”.",
}
"""For each option of the command line, what to do on this page instead."""


def _example_file(name: str) -> tuple[str, bytes]:
    return name, (_EXAMPLE_FOLDER / name).read_bytes()


def remembered(slot: str, key: object, make: Callable[[], Value]) -> Value:
    """Returns what `make` returns, and calls it only when the key has changed.

    The session keeps one value in each slot, so that a click does not read or solve again.
    """
    if st.session_state.get(slot, [None])[0] != key:
        st.session_state[slot] = key, make()
    return st.session_state[slot][1]


def kept(key: str) -> dict[str, Any]:
    """Returns the arguments with which a widget keeps its value while the user is on another page."""
    return {"key": key, "persist_state": "session"}


def chosen_graph() -> LabeledGraph | None:
    """Shows the controls that choose and read a file. Returns its graph, or None while a choice is missing."""
    try:
        return _read_graph()
    except OptionError as error:
        raise InputError(f"{error.cause}. {_CONTROLS[error.option]}") from None


def _read_graph() -> LabeledGraph | None:
    file = _chosen_file()
    if file is None:
        return None
    source, name, data = file
    parsed, told = _parsed(source, name, data)
    if parsed is None:
        return None
    source = f"{source} {told}"
    if isinstance(parsed, list):
        position = 0
        if len(parsed) > 1:
            position = st.selectbox("Graph", range(len(parsed)), width=160, **kept(f"graph {source}"))
        return parsed[position]

    needs_choices = remembered("needs choices", source, lambda: _needs_choices(parsed, told))
    with st.expander("How the file is read", expanded=needs_choices):
        if isinstance(parsed, Network):
            records = parsed.records()
            has_header = None
        else:
            records, has_header = _confirm_header(parsed, source, told)
        roles = _confirm_roles(records, f"{source} {has_header}", told)
        if roles is None:
            return None
        options = _confirm_options(records, roles, source)
    return remembered("graph", (source, has_header, roles, options), lambda: assemble(records, roles, options, name))


def _parsed(source: str, name: str, data: bytes) -> tuple[formats.Parsed | None, Options]:
    """Parses the file, and returns it with the columns that the user typed.

    Those are asked for only if it is not clear which sheet, file or list has the edges.
    """
    try:
        return remembered("parsed", source, lambda: formats.parse(data, name)), Options()
    except NoChoiceError as error:
        with st.container(gap="xsmall"):
            say("Name the columns of the edges, since it is not clear where they are. The file has:")
            for line in error.found or ["no list of records"]:
                say(line, "small")
    except OptionError as error:
        say(f"If the file is a list of edges, name its columns below; {error.cause}.")
    typed = st.text_input("The edges' columns", placeholder="SOURCE,TARGET,LABEL", **kept(f"columns {source}"))
    told = Options(columns=typed.strip() or None)
    if not told.columns:
        return None, told
    return remembered("parsed as told", (source, told), lambda: formats.parse(data, name, wanted_columns(told))), told


def _records(table: Grid, told: Options, has_header: bool | None = None) -> Records:
    """Returns the table's records. Unless columns were typed, any three stand in, since the user will choose them."""
    return table.records(wanted_columns(told) or ["1", "2", "3"], has_header)


def _needs_choices(parsed: Network | Grid, told: Options) -> bool:
    """Whether the file cannot be read without the user's word on its columns or on links that have no label."""
    records = parsed.records() if isinstance(parsed, Network) else _records(parsed, told)
    try:
        roles = choose_roles(replace(records, notes=[]), told)
    except InputError:
        return True
    return _has_unlabelled_links(records, roles)


def _has_unlabelled_links(records: Records, roles: Roles) -> bool:
    return roles.label is None or "" in records.column(roles.label).values


def _chosen_file() -> tuple[str, str, bytes] | None:
    """Shows the uploader and the examples. Returns a key for the chosen file, its name and its content."""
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
    example = right.selectbox("Or an example", list(_EXAMPLES), index=None, disabled=bool(upload), **kept("example"))
    if upload:
        return upload.file_id, upload.name, upload.getvalue()
    if example:
        name, data = _EXAMPLES[example]()
        return example, name, data
    return None


def _confirm_header(table: Grid, source: str, told: Options) -> tuple[Records, bool]:
    """Shows the first rows, and asks whether the first is a header. Returns the records and the answer."""
    preview = st.container()
    records = remembered("guessed", source, lambda: _records(table, told))
    has_header = st.checkbox("The first row is a header", any(records.header), **kept(f"header {source}"))
    if has_header != any(records.header):
        records = remembered("told", (source, has_header), lambda: _records(table, told, has_header))
    preview.html(table_html(_preview(records)))
    return records, has_header


def _preview(records: Records) -> Table:
    """Returns a table of the first five records."""
    columns = []
    for position in range(len(records.header)):
        column = records.column(position)
        columns.append([column.values[code] for code in column.codes[:5]])
    rows = [TableRow(cells) for cells in zip(*columns, strict=True)]
    return Table("Preview", [Column(title) for title in records.titles], rows)


def _confirm_roles(records: Records, key: str, told: Options) -> Roles | None:
    """Asks which column plays which role, starting from a guess. Returns None until both ends are chosen."""
    guess: list[int | None] = [0, 1, None, None] if records.has_ends else [None] * 4
    try:
        guess = [*choose_roles(replace(records, notes=[]), told)]
    except InputError as error:
        cause = error.cause if isinstance(error, OptionError) else error
        say(f"Please choose the columns below; {cause}.", "small")
    titles = records.titles
    # In a network's records the first two columns are the ends, so there is nothing to ask about them.
    first = 2 if records.has_ends else 0
    kind = "attribute" if records.has_ends else "column"
    choices = [None, *range(first, len(titles))]
    places = st.columns(4)
    for i in range(first, len(Roles._fields)):
        role = Roles._fields[i]
        guess[i] = places[i - first].selectbox(
            f"{role.title()} {kind}",
            choices,
            index=choices.index(guess[i]),
            format_func=lambda column: "None" if column is None else titles[column],
            **kept(f"{role} {key}"),
        )
    source, target, label, cost = guess
    return None if source is None or target is None else Roles(source, target, label, cost)


def _confirm_options(records: Records, roles: Roles, source: str) -> Options:
    left, right = st.columns([1, 3])
    unlabelled = None
    if _has_unlabelled_links(records, roles):
        meanings = {"own": "Each fails on its own", "safe": "They never fail"}
        unlabelled = right.radio(
            "Links with no label",
            meanings,
            index=None,
            format_func=meanings.__getitem__,
            horizontal=True,
            **kept(f"blank {source}"),
        )
    separators = {None: "As its name suggests", "": "Never", " ": "At spaces", ";": "At ;", ",": "At ,", "|": "At |"}
    split = left.selectbox(
        "Part a cell into several labels", separators, format_func=separators.__getitem__, **kept(f"split {source}")
    )
    return Options(unlabelled=unlabelled, split=split)
