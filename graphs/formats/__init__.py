"""Reading graphs from files. The name's ending tells the format, and failing that the content does."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from graphs.errors import InputError
from graphs.formats import source
from graphs.formats.attributed import Network, from_network
from graphs.formats.delimited import split_text
from graphs.formats.edge_list import Table, from_table
from graphs.formats.gml import parse_gml
from graphs.formats.graphml import parse_graphml
from graphs.formats.matrix import looks_like_matrix, read_matrix
from graphs.formats.mpx import parse_mpx
from graphs.formats.node_link import parse_node_link
from graphs.formats.xlsx import split_workbook
from graphs.graph import LabeledGraph
from graphs.names import composed

_NETWORKS = {".graphml": parse_graphml, ".gml": parse_gml, ".json": parse_node_link, ".mpx": parse_mpx}
_OPENINGS = {
    ".graphml": r"\s*<(\?xml|graphml|!--)",
    ".gml": r"(\s*(#|Creator|Version).*\n)*\s*graph\s*\[",
    ".json": r'\s*\{\s*"',
    ".mpx": r"\s*#(TYPE|VERSION|LAYERS|ACTORS|EDGES)\b",
}
_TABLES = {".csv", ".tsv", ".edges"}

SUFFIXES = {*_NETWORKS, *_TABLES, ".txt", ".dat", ".edgelist", ".xlsx"}
"""Of the files that are taken from a folder."""

Parsed = Table | Network | list[LabeledGraph]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A reader makes millions of objects and no cycles, and Python would search them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_graphs(path: Path, columns: str | None = None, label_attr: str | None = None) -> list[LabeledGraph]:
    """Only the matrix format holds more than one graph."""
    try:
        return interpret(parse(source.load(path), path.name, bool(columns)), path.name, columns, label_attr)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def pick_graph(graphs: list[LabeledGraph], index: int | None) -> LabeledGraph:
    if index is None and len(graphs) == 1:
        return graphs[0]
    if index is None or not 0 <= index < len(graphs):
        raise InputError(f"the file holds {len(graphs)} graph(s); give an index from 0 to {len(graphs) - 1}")
    return graphs[index]


def suffix_of(name: str) -> str:
    return Path(name.lower().removesuffix(".gz")).suffix


@_collector_paused()
def parse(data: bytes, name: str, has_columns: bool = False) -> Parsed:
    """The first step, after which a table's columns or a network's attributes can be shown to the user."""
    data, suffix = source.unpack(data), suffix_of(name)
    if data.startswith(b"PK\x03\x04"):
        return split_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file; save it as .xlsx or CSV")
    text, notes = source.decode(data)
    text = composed(text)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if suffix not in _NETWORKS and suffix not in _TABLES:
        suffix = next((kind for kind, opening in _OPENINGS.items() if re.match(opening, text[:4096])), suffix)
    if suffix in _NETWORKS:
        network = _NETWORKS[suffix](text)
        network.notes[:0] = notes
        return network
    if suffix not in _TABLES and not has_columns and looks_like_matrix(text):
        return read_matrix(text, name.removesuffix(".gz"))
    return replace(split_text(text, notes), layer_first=suffix == ".edges")


def interpret(parsed: Parsed, name: str, columns: str | None, label_attr: str | None) -> list[LabeledGraph]:
    if isinstance(parsed, Table):
        return [from_table(parsed, name, columns, label_attr)]
    if columns:
        raise InputError("--columns is for edge lists; name this file's label attribute with --label-attr")
    return [from_network(parsed, name, label_attr)] if isinstance(parsed, Network) else parsed
