"""Reads a graph in steps: from bytes to text, to a format, to records, to the roles of columns, to the graph."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.building.assembly import assemble
from mlgcp.graphs.formats.columns.roles import choose_roles, wanted_columns
from mlgcp.graphs.formats.files import archive, source
from mlgcp.graphs.formats.parsers.counted import read_counted
from mlgcp.graphs.formats.parsers.gtfs import is_feed, parse_feed
from mlgcp.graphs.formats.parsers.json_graph import Document
from mlgcp.graphs.formats.parsers.metis import refuse_metis
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.registry import FORMATS, format_of
from mlgcp.graphs.formats.parts import no_choice, row_text
from mlgcp.graphs.formats.records import Options, Records
from mlgcp.graphs.formats.tables.delimited import split_text
from mlgcp.graphs.formats.tables.joined import refuse_joined_graphs
from mlgcp.graphs.formats.tables.table import Grid
from mlgcp.graphs.formats.tables.xlsx import split_workbook
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_bytes, check_lines
from mlgcp.graphs.names import composed
from mlgcp.text import listing

_TABLES = {".csv", ".tsv", ".edges"}
SUFFIXES = {*_TABLES, ".txt", ".dat", ".edgelist", ".xlsx"}
"""The endings of the files that are taken from a folder."""
SUFFIXES.update(*(one.suffixes for one in FORMATS if one.is_read))

Parsed = Grid | Network | list[LabeledGraph]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pauses the garbage collector.

    A reader makes millions of objects and no cycles, and Python would search them again and again.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_graphs(
    path: Path,
    columns: str | None = None,
    label_attr: str | None = None,
    unlabelled: str | None = None,
    split: str | None = None,
    link_id: str | None = None,
) -> list[LabeledGraph]:
    """Returns the graphs in a file. Only the matrix format holds more than one."""
    options = Options(columns, label_attr, unlabelled, split, link_id)
    try:
        wanted = wanted_columns(options)
        parsed = parse(source.load(path), path.name, wanted)
        if isinstance(parsed, list):
            return parsed
        records = parsed.records(wanted) if isinstance(parsed, Grid) else parsed.records()
        return [_graph(records, options, path.name)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        pass  # The refusal needs memory too, which is free only once this error is gone.
    raise InputError(f"{path}: there is not enough memory to read the file")


def from_networkx(graph: Any, options: Options) -> LabeledGraph:
    records = replace(Network.of_networkx(graph).records(), is_from_file=False)
    return _graph(records, options, str(graph.name or "graph"))


def _graph(records: Records, options: Options, name: str) -> LabeledGraph:
    try:
        roles = choose_roles(records, options)
    except InputError as error:
        raise InputError(f"{str(error).removesuffix('.')}. The first row is: {row_text(records.first_row)}") from None
    return assemble(records, roles, options, name)


def pick_graph(graphs: list[LabeledGraph], index: int | None) -> LabeledGraph:
    """Returns the graph at this index of a file. The index may be None only if the file holds one graph."""
    if index is None and len(graphs) == 1:
        return graphs[0]
    if index is None or not 0 <= index < len(graphs):
        raise InputError(f"the file holds {len(graphs)} graph(s); give an index from 0 to {len(graphs) - 1}")
    return graphs[index]


def suffix_of(name: str) -> str:
    """Returns a file name's ending in lower case, ignoring a final `.gz`."""
    return Path(name.lower().removesuffix(".gz")).suffix


@_collector_paused()
def parse(data: bytes, name: str, wanted: Sequence[str] = ()) -> Parsed:
    """Parses a file far enough that a table's columns or a network's attributes can be shown to the user.

    `wanted` are the columns that the user named. They pick the sheet, the file or the list that has them.
    """
    data = source.unpack(data)
    if archive.is_zip(data) and not archive.is_workbook(data, suffix_of(name)):
        parsed = _parse_archive(archive.members(data), wanted)
    else:
        parsed = _parse_file(data, name, wanted)
    if isinstance(parsed, Network) and not parsed.edges:
        raise InputError("; ".join(["the file has no edges", *parsed.passed_over.notes()]))
    if isinstance(parsed, list) and not any(len(graph.edges) for graph in parsed):
        raise InputError("the file has no edges: every entry of its matrix is the number that means no edge")
    return parsed


def _parse_archive(members: archive.Members, wanted: Sequence[str]) -> Parsed:
    """Returns a zip's feed, or its one graph with a note on the files beside it."""
    if is_feed(members):
        return parse_feed(members)
    paths = archive.possible_graphs(members, lambda member: suffix_of(member) in SUFFIXES)
    if len(paths) == 1:
        [path] = paths
        parsed = _parse_file(source.unpack(members[path]()), PurePosixPath(path).name, wanted)
    else:
        path, parsed = _member_with_edges(members, paths, wanted)
    if len(members) == 1:
        return parsed
    note = f"used {path} in the zip file, and not {listing(other for other in members if other != path)}"
    if isinstance(parsed, list):
        return [replace(graph, notes=(note, *graph.notes)) for graph in parsed]
    parsed.notes.insert(0, note)
    return parsed


def _member_with_edges(members: archive.Members, paths: list[str], wanted: Sequence[str]) -> tuple[str, Parsed]:
    """Returns the path and the content of the one file that has the edges' columns."""
    cause = f"the zip file should hold one graph, but has {listing(paths) or 'none'}"
    contents = {}
    size = 0
    for path in paths:
        data = source.unpack(members[path]())
        size += len(data)
        check_bytes(size)
        with suppress(InputError):
            parsed = _parse_file(data, PurePosixPath(path).name, wanted)
            if not isinstance(parsed, list):
                contents[path] = parsed
    parts = {path: content.as_part(path) for path, content in contents.items()}
    # A file that cannot be read may be the one that was meant, unless the user has named the columns.
    if not parts or (len(parts) < len(paths) and not wanted):
        raise InputError(f"{cause}; unpack the right one")
    fitting = [path for path, part in parts.items() if part.has_edges(wanted)]
    if len(fitting) != 1:
        raise no_choice(cause, list(parts.values()), ", or unpack the right file")
    [path] = fitting
    return path, contents[path]


def _parse_file(data: bytes, name: str, wanted: Sequence[str]) -> Parsed:
    """Returns what one unpacked file holds."""
    has_columns = bool(wanted)
    suffix = suffix_of(name)
    if archive.is_zip(data):
        return split_workbook(data, wanted)
    if suffix in (".##h", ".##d"):
        raise InputError("this is a UCINET dataset, which mlgcp does not read; export it from UCINET as Pajek")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file; save it as .xlsx or CSV")
    text, notes = source.decode(data)
    text = composed(text)
    if not text or text.isspace():
        raise InputError("the file is empty")
    known = format_of(text, suffix)
    # --columns says that the file is a table, which outranks a format that is known only by its ending.
    if known and (known.opening or not has_columns):
        content = known.parse(text)
        network = content.network(wanted) if isinstance(content, Document) else content
        network.notes[:0] = notes
        return network
    check_lines(text)
    refuse_joined_graphs(text, has_columns)
    if suffix not in _TABLES and not has_columns:
        refuse_metis(text, suffix)
        counted = read_counted(text, name.removesuffix(".gz"))
        if counted:
            return counted
    return replace(split_text(text, notes), layer_first=suffix == ".edges")
