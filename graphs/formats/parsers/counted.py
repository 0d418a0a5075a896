"""Tells apart the files that start with two counts: a matrix, a hypergraph and an edge list."""

import re
from itertools import cycle, islice

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.hmetis import parse_hmetis
from mlgcp.graphs.formats.parsers.matrix import Shape, read_matrices
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.graph import LabeledGraph

_HEADER = re.compile(r"\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]*(?:\n|$)")
_COMMENT = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)


def read_counted(text: str, name: str) -> list[LabeledGraph] | Network | None:
    """Returns the graphs of a matrix file, or a hypergraph's network. Returns None for an edge list.

    The two counts are vertices and labels in a matrix, nets and vertices in a hypergraph, and vertices and edges in
    an edge list.
    """
    if not _HEADER.match(_COMMENT.sub("", text[:65536])):
        return None
    if "#" in text or "%" in text:
        text = _COMMENT.sub("", text)
    header = _HEADER.match(text)
    if not header:
        return None
    body = _Body(text, header)
    if body.could_be_hypergraph():
        return parse_hmetis(text) if body.is_hypergraph() else None
    if body.could_be_edge_list() and not body.is_surely_matrix():
        return None
    return read_matrices(text, header, body.shape, name)


class _Body:
    """The lines below the two counts, and what they could be."""

    def __init__(self, text: str, header: re.Match[str]) -> None:
        self.first_count, self.second_count = map(int, header.groups())
        self.lines = [line for line in text[header.end() :].split("\n") if line and not line.isspace()]
        self.is_numeric = not text.encode().translate(None, b"0123456789 \t\n-")
        sample_size = min(max(2 * self.first_count, 4), 40_000)
        widths = [len(line.split()) for line in self.lines[:sample_size]]
        self.widths = set(widths)
        self.shape = _shape(self.first_count, widths)

    def could_be_hypergraph(self) -> bool:
        if len(self.lines) != self.first_count or not self.is_numeric:
            return False
        return self.shape in (None, Shape.SQUARE) and _could_be_nets(self.lines, self.second_count)

    def is_hypergraph(self) -> bool:
        """Whether lines that could be nets cannot be edges. Raises `InputError` if nothing tells which they are."""
        if self.widths == {2}:
            return False
        if self.widths != {3}:
            return True
        if self.second_count == len(self.lines):
            return False  # The second count is that of the edges.
        raise InputError(
            "this could be a hypergraph, or an edge list below its counts. "
            "Give it the ending .hgr if it is a hypergraph, or else delete the first line"
        )

    def could_be_edge_list(self) -> bool:
        if len(self.widths) != 1:
            return False
        if len(self.lines) == self.second_count:
            return True
        could_be_one_line_matrix = len(self.lines) == 1 and self.first_count >= 2
        return self.widths in ({2}, {3}) and not could_be_one_line_matrix

    def is_surely_matrix(self) -> bool:
        if self.shape is None or not self.is_numeric:
            return False
        return self.shape != Shape.SQUARE or _is_square(self.lines, self.first_count)


def _shape(n: int, widths: list[int]) -> Shape | None:
    """Returns the layout whose rows begin with these lengths, or None if there is none."""
    if n < 2 or len(widths) < 2:
        return None
    m = min(n, len(widths) + 1)
    row_lengths = {
        Shape.UPPER: range(n - 1, 0, -1),
        Shape.PADDED_UPPER: range(n, 0, -1),
        Shape.LOWER: range(1, n),
        Shape.PADDED_LOWER: range(1, n + 1),
        Shape.SQUARE: [n] * m,
    }
    for shape, rows in row_lengths.items():
        repeated = cycle(islice(rows, 2 * m))  # The next graph's rows follow those of the first.
        if widths == list(islice(repeated, len(widths))):
            return shape
    return None


def _could_be_nets(lines: list[str], vertices: int) -> bool:
    """Whether every line lists distinct vertices, numbered from 1."""
    for line in lines:
        pins = line.split()
        if len(set(pins)) < len(pins):
            return False
        if not all(pin.isdecimal() and 0 < int(pin[:19]) <= vertices for pin in pins):
            return False
    return True


def _is_square(lines: list[str], n: int) -> bool:
    """Whether the lines are a whole number of symmetric n × n matrices, with one number all along their diagonals."""
    if len(lines) % n:
        return False
    diagonal: set[str] = set()
    for first in range(0, len(lines), n):
        rows = [line.split() for line in lines[first : first + n]]
        if rows != [list(column) for column in zip(*rows, strict=False)]:
            return False
        diagonal.update(rows[i][i] for i in range(n))
    return len(diagonal) == 1
