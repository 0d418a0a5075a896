"""Reads the .mpx format of the multinet library. Actors are the vertices, and layers the labels."""

import csv
import re
from dataclasses import dataclass, field

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.sections import section_name
from mlgcp.graphs.formats.tables.table import Line
from mlgcp.graphs.limits import check_count, check_lines

_IRRELEVANT = {"VERSION", *(f"{kind} ATTRIBUTES" for kind in ("ACTOR", "NODE", "VERTEX", "LAYER"))}
_SECTIONS = {"TYPE", "LAYERS", "ACTORS", "VERTICES", "NODES", "EDGES", "EDGE ATTRIBUTES", *_IRRELEVANT}
_PROSE = {"NOTE", "NOTES", "COMMENT", "COMMENTS", "DESCRIPTION"}
_HEADING = re.compile(r"#(\w+|[A-Z_ ]*[A-Z]{2}[A-Z_ ]*),*")
_HEADING_OF_EDGES = re.compile(r"(?i)#[\w -]*(edges|links|arcs)[\w :-]*,*")

Attributes = list[tuple[str | None, str]]
"""Each edge attribute's layer, if it has one, and its name."""


@dataclass
class _Contents:
    """What the sections say. The edges wait as rows, since only the whole file shows which columns they have."""

    network: Network = field(default_factory=Network)
    kind: str = ""
    layers: set[str] = field(default_factory=set)
    attributes: Attributes = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    def add_marked_line(self, line: str, section: str) -> str:
        """Takes a line that starts with `#`, and returns the section that the lines below it are in."""
        heading = " ".join(line[1:].upper().replace(",", " ").split())
        if heading in ("TYPE MULTILAYER", "TYPE MULTIPLEX"):
            self.kind = heading.removeprefix("TYPE ")
        elif heading in _SECTIONS or _is_heading(line, section):
            return heading
        elif section == "EDGES" and line.rstrip(", ").count(",") >= 2:
            self.network.passed_over.add("comment lines that are shaped like edges")
        return section

    def add_row(self, section: str, number: int, cells: list[str]) -> None:
        if section == "EDGES":
            self.rows.append((number, cells))
        elif section == "TYPE" and len(cells) == 1:
            self.kind = cells[0].upper()
        elif section == "LAYERS":
            self.layers.add(cells[0])
            self.network.directed |= "DIRECTED" in map(str.upper, cells[1:])
        elif section == "EDGE ATTRIBUTES":
            names_a_layer = len(cells) > 2
            self.attributes.append((cells[0], cells[1]) if names_a_layer else (None, cells[0]))
        elif section in ("ACTORS", "VERTICES", "NODES"):
            self.network.vertices[cells[0]] = None
            check_count("vertices", len(self.network.vertices))
        elif section not in _IRRELEVANT:
            could_hold_edges = section not in _PROSE and len(cells) > 1
            self.network.passed_over.add(section_name(f"#{section}"), number, could_hold_edges)


def parse_mpx(text: str) -> Network:
    """Returns the file's network. Without a `#TYPE`, the rows show whether it is multiplex or multilayer."""
    check_lines(text)
    contents = _Contents()
    section = "EDGES"
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            section = contents.add_marked_line(line, section)
        elif line.strip(", ") and not line.startswith("--"):
            contents.add_row(section, number, _cells(line, number))

    network = contents.network
    is_multilayer = contents.kind == "MULTILAYER"
    if not contents.kind and _looks_multilayer([cells for _, cells in contents.rows], contents.layers):
        is_multilayer = True
        network.notes.append("read as multilayer, with the columns actor, layer, actor, layer")
    _add_edges(network, contents.rows, is_multilayer, contents.attributes)
    return network


def _is_heading(line: str, section: str) -> bool:
    """Says whether a line that starts with `#` opens an unknown section. If not, it is a comment."""
    if _HEADING.fullmatch(line):
        return True
    return section != "EDGES" and not line.startswith("# ") and bool(_HEADING_OF_EDGES.fullmatch(line))


def _cells(line: str, number: int) -> list[str]:
    line = line.rstrip(", ")
    try:
        cells = next(csv.reader([line], skipinitialspace=True)) if '"' in line else line.split(",")
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    return [cell.strip() for cell in cells]


def _looks_multilayer(rows: list[list[str]], layers: set[str]) -> bool:
    """Says whether the rows are actor, layer, actor, layer, rather than actor, actor, layer and an attribute."""
    wide = [cells for cells in rows if len(cells) >= 4]
    if not wide:
        return False
    first = {cells[0] for cells in wide}
    second = {cells[1] for cells in wide}
    third = {cells[2] for cells in wide}
    fourth = {cells[3] for cells in wide}
    fits_multilayer = second | fourth <= layers
    fits_multiplex = third <= layers
    if fits_multilayer != fits_multiplex:
        return fits_multilayer
    if second & fourth and (second | fourth).isdisjoint(first | third):
        return True
    within_a_layer = sum(cells[1] == cells[3] for cells in wide)
    couplings = sum(cells[1] != cells[3] and cells[0] == cells[2] for cells in wide)
    return within_a_layer > (len(rows) - couplings) / 2


def _add_edges(network: Network, rows: list[Line], is_multilayer: bool, attributes: Attributes) -> None:
    """Adds an edge for each row. Of its attributes, only a cost is kept."""
    for number, cells in rows:
        source, target, layer, rest = _edge(cells, is_multilayer, number)
        names = [name for own, name in attributes if own == layer]
        names += [name for own, name in attributes if own is None]
        values = {name: value for name, value in zip(names, rest, strict=False) if "cost" in name.lower()}
        if len(rest) > len(values):
            network.passed_over.add("the edges' further attributes")
        network.edges.append((source, target, values | {"layer": layer}, number))
        network.vertices[source] = None
        network.vertices[target] = None
        check_count("vertices", len(network.vertices))


def _edge(cells: list[str], is_multilayer: bool, line: int) -> tuple[str, str, str, list[str]]:
    """Returns the source, the target, the layer, and the attributes' values."""
    shape = ["actor", "layer", "actor", "layer"] if is_multilayer else ["actor", "actor", "layer"]
    if len(cells) < len(shape) or not all(cells[: len(shape)]):
        kind = "multilayer" if is_multilayer else "multiplex"
        raise InputError(f"line {line}: a {kind} edge is written {','.join(shape)}; fill in what is missing")
    if not is_multilayer:
        return cells[0], cells[1], cells[2], cells[3:]
    if cells[1] != cells[3] and cells[0] != cells[2]:
        raise InputError(
            f"line {line}: the file is multilayer, and an edge between two layers has no single label; "
            "put it in one layer"
        )
    return cells[0], cells[2], cells[1], cells[4:]
