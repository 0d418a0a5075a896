"""The .mpx format of the multinet library. Actors are the vertices, and layers the labels."""

import csv

from graphs.errors import InputError
from graphs.formats.attributed import Edge, Network

_ATTRIBUTES = {f"{kind} ATTRIBUTES" for kind in ("ACTOR", "NODE", "VERTEX", "EDGE")}
_SECTIONS = {"VERSION", "TYPE", "LAYERS", "ACTORS", "VERTICES", "NODES", "EDGES", *_ATTRIBUTES}


def parse_mpx(text: str) -> Network:
    network, section, multilayer = Network(), "EDGES", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            heading = " ".join(line[1:].upper().replace(",", " ").split())
            multilayer |= heading == "TYPE MULTILAYER"
            section = heading if heading in _SECTIONS else section
            continue
        if not line.strip(", ") or line.startswith("--"):
            continue
        cells = [cell.strip() for cell in _split(line, number)]
        if section == "TYPE":
            multilayer = cells[0].lower() == "multilayer"
        elif section == "LAYERS":
            network.directed |= "DIRECTED" in map(str.upper, cells[1:])
        elif section in ("ACTORS", "VERTICES", "NODES"):
            network.vertices[cells[0]] = None
        elif section == "EDGES":
            edge = _edge(cells, multilayer, number)
            network.edges.append(edge)
            network.vertices[edge.source] = network.vertices[edge.target] = None
    return network


def _split(line: str, number: int) -> list[str]:
    try:
        return next(csv.reader([line], skipinitialspace=True)) if '"' in line else line.split(",")
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def _edge(cells: list[str], multilayer: bool, line: int) -> Edge:
    shape = ["actor", "layer", "actor", "layer"] if multilayer else ["actor", "actor", "layer"]
    if len(cells) < len(shape) or not all(cells[: len(shape)]):
        raise InputError(f"line {line}: an edge is written {','.join(shape)}; fill in what is missing")
    if not multilayer:
        return Edge(cells[0], cells[1], {"layer": cells[2]}, line)
    if cells[1] != cells[3] and cells[0] != cells[2]:
        raise InputError(f"line {line}: an edge between two layers has no single label; put it in one layer")
    return Edge(cells[0], cells[2], {"layer": cells[1]}, line)
