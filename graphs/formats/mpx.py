"""The .mpx format of the multinet library. Actors are the vertices, and layers the labels."""

import csv
import re

from graphs.errors import InputError
from graphs.formats.network import Network
from graphs.limits import check_count, check_lines

_ATTRIBUTES = {f"{kind} ATTRIBUTES" for kind in ("ACTOR", "NODE", "VERTEX", "EDGE")}
_SECTIONS = {"VERSION", "TYPE", "LAYERS", "ACTORS", "VERTICES", "NODES", "EDGES", *_ATTRIBUTES}


def parse_mpx(text: str) -> Network:
    check_lines(text)
    network, section, multilayer = Network(), "EDGES", False
    declared: list[tuple[str | None, str]] = []
    """Each edge attribute's layer, if it has one, and its name."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            heading = " ".join(line[1:].upper().replace(",", " ").split())
            multilayer |= heading == "TYPE MULTILAYER"
            if heading in _SECTIONS:
                section = heading
            elif re.fullmatch(r"#(\w+|[A-Z_ ]*[A-Z]{2}[A-Z_ ]*),*", line):  # Anything else is a comment.
                section = ""
                network.notes.append(f"set aside the section {line} at line {number}")
            continue
        if not line.strip(", ") or line.startswith("--"):
            continue
        cells = [cell.strip() for cell in _split(line.rstrip(", "), number)]
        if section == "TYPE":
            multilayer = cells[0].lower() == "multilayer"
        elif section == "LAYERS":
            network.directed |= "DIRECTED" in map(str.upper, cells[1:])
        elif section == "EDGE ATTRIBUTES":
            declared.append((cells[0], cells[1]) if len(cells) > 2 else (None, cells[0]))
        elif section in ("ACTORS", "VERTICES", "NODES"):
            network.vertices[cells[0]] = None
        elif section == "EDGES":
            source, target, layer, rest = _edge(cells, multilayer, number)
            names = [name for own, name in declared if own == layer] + [name for own, name in declared if own is None]
            values = {name: value for name, value in zip(names, rest, strict=False) if "cost" in name.lower()}
            network.edges.append((source, target, values | {"layer": layer}, number))
            network.vertices[source] = network.vertices[target] = None
        check_count("vertices", len(network.vertices))
    return network


def _split(line: str, number: int) -> list[str]:
    try:
        return next(csv.reader([line], skipinitialspace=True)) if '"' in line else line.split(",")
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def _edge(cells: list[str], multilayer: bool, line: int) -> tuple[str, str, str, list[str]]:
    """Source, target, layer, and the attributes' values."""
    shape = ["actor", "layer", "actor", "layer"] if multilayer else ["actor", "actor", "layer"]
    if len(cells) < len(shape) or not all(cells[: len(shape)]):
        raise InputError(f"line {line}: an edge is written {','.join(shape)}; fill in what is missing")
    if not multilayer:
        return cells[0], cells[1], cells[2], cells[3:]
    if cells[1] != cells[3] and cells[0] != cells[2]:
        raise InputError(f"line {line}: an edge between two layers has no single label; put it in one layer")
    return cells[0], cells[2], cells[1], cells[4:]
