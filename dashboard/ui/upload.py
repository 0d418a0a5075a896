"""Shows the Solve page's first half, which turns an upload or an example into a graph with confirmed columns."""

from collections.abc import Callable

import streamlit as st

from mlgcp.dashboard.ui.reading import confirmed_graph
from mlgcp.dashboard.ui.session import kept, remembered
from mlgcp.dashboard.ui.state import say
from mlgcp.graphs import formats
from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.formats import edge_list
from mlgcp.graphs.formats.columns.roles import wanted_columns
from mlgcp.graphs.formats.parts import NoChoiceError
from mlgcp.graphs.formats.records import Options
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import MAX_BYTES
from mlgcp.places import ROOT

_EXAMPLE_FOLDER = ROOT / "examples"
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
    "split": "Under “How the file is read”, choose whether to “Split a cell into several labels”.",
}
"""For each option of the command line, what to do on this page instead."""


def _example_file(name: str) -> tuple[str, bytes]:
    return name, (_EXAMPLE_FOLDER / name).read_bytes()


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
    return confirmed_graph(parsed, name, source, told)


def _parsed(source: str, name: str, data: bytes) -> tuple[formats.Parsed | None, Options]:
    """Parses the file, and returns it with the columns that the user typed.

    Those are asked for only if it is not clear which sheet, file or list has the edges.
    """
    try:
        return remembered("parsed", source, lambda: formats.parse(data, name)), Options()
    except NoChoiceError as error:
        with st.container(gap="xsmall"):
            say("Name the columns of the edges, since it is not clear where they are. The file has:")
            for line in error.found:
                say(line, "small")
    except OptionError as error:
        say(f"If the file is a list of edges, name its columns below; {error.cause}.")
    typed = st.text_input("The edges' columns", placeholder="SOURCE,TARGET,LABEL", **kept(f"columns {source}"))
    told = Options(columns=typed.strip() or None)
    if not told.columns:
        return None, told
    return remembered("parsed as told", (source, told), lambda: formats.parse(data, name, wanted_columns(told))), told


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
            st.button("Remove it", on_click=lambda: st.session_state.update(kept_upload=None), type="tertiary")
    example = right.selectbox("Or an example", list(_EXAMPLES), index=None, disabled=bool(upload), **kept("example"))
    if upload:
        return upload.file_id, upload.name, upload.getvalue()
    if example:
        name, data = _EXAMPLES[example]()
        return example, name, data
    return None
