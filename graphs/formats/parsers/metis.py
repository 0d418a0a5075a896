"""Recognises a METIS graph, which has no labels, and could otherwise pass for a hypergraph or an edge list."""

import re

from mlgcp.graphs.errors import InputError

_SUFFIXES = (".graph", ".metis")

_HEADER = re.compile(r"(?:\s*+%.*\n)*+\s*(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n")
_COMMENT = re.compile(r"^%.*\n", re.MULTILINE)
_SAMPLE = 1000


def refuse_metis(text: str, suffix: str) -> None:
    """Refuses a text that has its numbers of vertices and edges, and then a line of neighbours for each vertex."""
    header = _HEADER.match(text)
    if not header:
        return
    vertices = int(header[1])
    body = _COMMENT.sub("", text[header.end() :])
    # A vertex without neighbours has a blank line.
    if not body.rstrip().count("\n") < vertices <= body.count("\n") + 1:
        return
    lines = body.split("\n", vertices)[:vertices]
    could_be_edge_list = int(header[2]) == vertices
    if (suffix in _SUFFIXES and not could_be_edge_list) or _are_neighbours(lines, header):
        raise InputError(
            "this is a METIS graph, with no labels, which mlgcp does not read; write it as source,target,label. "
            "If it is an hMETIS hypergraph, give it the ending .hgr"
        )


def _are_neighbours(lines: list[str], header: re.Match[str]) -> bool:
    """Whether the first vertices are listed by each of their own neighbours."""
    if len(lines) == 3 and all(len(line.split(maxsplit=2)) == 2 for line in lines):
        return False  # A triangle is the same graph as an edge list.
    has_sizes, has_vertex_weights, has_edge_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
    first_neighbour = has_sizes + (int(header[4] or 1) if has_vertex_weights else 0)
    step = 2 if has_edge_weights else 1

    def neighbours(vertex: int) -> list[str]:
        return lines[vertex - 1].split()[first_neighbour::step]

    checked = 0
    for vertex in range(1, len(lines) + 1):
        for other in neighbours(vertex):
            is_vertex = other.isdecimal() and len(other) < 10 and 1 <= int(other) <= len(lines)
            if not is_vertex or int(other) == vertex or str(vertex) not in neighbours(int(other)):
                return False
            checked += 1
            if checked == _SAMPLE:
                return True
    return checked > 0 and checked == 2 * int(header[2])
