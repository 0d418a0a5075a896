"""Reads files that start with two counts. The rows' shape tells a matrix, a hypergraph and an edge list apart.

The matrix is that of Cerulli et al. (2005): `n L`, then each graph's labels by pair of vertices, where L is no edge.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.families import numbered
from mlgcp.graphs.formats.hmetis import parse_hmetis
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count, check_lines

_HEADER = re.compile(r"\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]*(?:\n|$)")
_COMMENT = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)
Entries = NDArray[np.int64]


def read_counted(text: str, name: str) -> list[LabeledGraph] | Network | None:
    """Returns the graphs of a matrix file, or a hypergraph's network. Returns None for an edge list."""
    if not _HEADER.match(_COMMENT.sub("", text[:65536])):
        return None
    check_lines(text)
    if "#" in text or "%" in text:
        text = _COMMENT.sub("", text)
    header = _HEADER.match(text)
    if not header:
        return None
    n, labels = map(int, header.groups())
    lines = [line for line in text[header.end() :].split("\n") if line and not line.isspace()]
    widths = [len(line.split()) for line in lines[: min(max(2 * n, 4), 40_000)]]
    shape = _shape(n, widths) if len(widths) > 1 and n > 1 else None
    is_numeric = not text.encode().translate(None, b"0123456789 \t\n-")
    if len(lines) == n and is_numeric and shape in (None, "square") and _could_be_nets(lines, labels):
        if set(widths) != {3}:
            return None if set(widths) == {2} else parse_hmetis(text)
        if labels != n:
            raise InputError(
                "this could be a hypergraph, or an edge list below its counts. "
                "Give it the ending .hgr if it is a hypergraph, or else delete the first line"
            )
        return None
    is_short = (len(widths) > 1 or n < 2) and set(widths) in ({2}, {3})
    could_be_edge_list = (is_short or len(lines) == labels) and len(set(widths)) == 1
    if could_be_edge_list:
        is_matrix = shape is not None and is_numeric and (shape != "square" or _is_square(lines, n))
        if not is_matrix:
            return None
    return _matrices(text, header, shape, name)


def _shape(n: int, widths: list[int]) -> str | None:
    """Returns the name of the layout whose rows begin with these lengths, or None if there is none."""
    m = min(n, len(widths) + 1)
    shapes = {
        "upper": range(n - 1, 0, -1),
        "upper and one more": range(n, 0, -1),
        "lower": range(1, n),
        "lower and one more": range(1, n + 1),
        "square": [n] * m,
    }
    for name, rows in shapes.items():
        repeated = cycle(islice(rows, 2 * m))  # The next graph's rows follow those of the first.
        if widths == list(islice(repeated, len(widths))):
            return name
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


def _matrices(text: str, header: re.Match[str], shape: str | None, name: str) -> list[LabeledGraph]:
    n, label_count = map(int, header.groups())
    if n < 2:
        raise InputError(f"line 1: a cut needs at least two vertices, and the header says {n}")
    check_count("labels", label_count)
    pairs = n * (n - 1) // 2
    check_count("matrix entries", pairs)
    if shape == "square":
        size = n * n
    elif shape and "more" in shape:
        size = pairs + n
    else:
        size = pairs
    entries = _entries(text, header, shape)
    if len(entries) % size or not len(entries):
        raise InputError(
            f"line {_line(text, len(text.rstrip()))}: the matrix is cut off: graph {len(entries) // size} has "
            f"{len(entries) % size:,} of its {size:,} entries. Copy the file again, or correct its header"
        )
    count = len(entries) // size
    check_count("labels", label_count * count)
    check_count("vertices", n * count)

    u, v, by_pair, said = _by_pair(entries.reshape(count, size), n, label_count, shape)
    graphs = []
    for index, label in enumerate(by_pair):
        present = np.flatnonzero(label < label_count)
        check_count("edges", len(present))
        graph = numbered(n, label_count, np.array([u[present], v[present], label[present]]).T)
        graphs.append(replace(graph, name=f"{name}#{index}", notes=tuple(said)))
    return graphs


def _entries(text: str, header: re.Match[str], shape: str | None) -> Entries:
    """Returns all the numbers below the header, after checking that each is a label or means no edge."""
    n, label_count = map(int, header.groups())
    body = text[header.end() :].strip()
    if not shape:
        first_lines = body.split("\n")[: min(n, 50)][:-1]
        widths = {len(line.split()) for line in first_lines if line.strip()}
        if len(widths) > 1:
            raise InputError(
                "the rows' lengths fit no matrix: write a square or a triangle, or give an edge list --columns"
            )
    has_other_characters = bool(body.encode().translate(None, b"0123456789 \t\n"))
    if has_other_characters:
        # The only negative number allowed is a -1 that closes a row.
        closing = "|-1(?![ \t]*(\n|$))" if shape == "upper and one more" else "|-"
        not_a_label = re.compile(rf"[^0-9 \t\n-]\S*|-(?!1\b){closing}|(?<=\S)-")
        if bad := not_a_label.search(text, header.end()):
            raise InputError(f"line {_line(text, bad.start())}: {bad[0][:20]!r} is not a label from 0 to {label_count}")
    entries = np.fromstring(body, np.int64, sep=" ")
    too_high = np.flatnonzero(entries > label_count)
    if len(too_high):
        token = next(islice(re.finditer(r"\d+", text), too_high[0] + 2, None))  # The header has two numbers.
        raise InputError(
            f"line {_line(text, token.start())}: label {token[0][:20]} is out of range; "
            f"use 0 to {label_count - 1}, or {label_count} for no edge"
        )
    return entries


def _by_pair(entries: Entries, n: int, none: int, shape: str | None) -> tuple[Entries, Entries, Entries, list[str]]:
    """Returns the pairs' two ends, each graph's entry for each pair, and a note on any layout but the usual one."""
    u, v = np.tril_indices(n, -1) if shape and "lower" in shape else np.triu_indices(n, 1)
    if shape == "square":
        upper, lower = entries[:, u * n + v], entries[:, v * n + u]
        if not ((upper == lower).all() or (lower == none).all() or (upper == none).all()):
            raise InputError(
                "the square matrix is not symmetric; edges have no direction, so make its two halves agree"
            )
        return u, v, np.minimum(upper, lower), ["read as a full square matrix"]
    if shape and "more" in shape:
        how, rest = _without_extra_entries(entries, n, is_lower="lower" in shape)
        return u, v, rest, [f"read as a triangle {how}"]
    if shape == "lower" and n > 2:
        return u, v, entries, ["read as a lower triangle"]
    return u, v, entries, []


def _without_extra_entries(entries: Entries, n: int, is_lower: bool) -> tuple[str, Entries]:
    """Returns what the extra entry in each row of a triangle is, in words, and the entries without it.

    The extra entries are known by being all the same.
    """
    if is_lower:
        ends = np.cumsum(np.arange(1, n + 1))
        extras = {"with a diagonal": ends - 1}
    else:
        ends = np.cumsum(np.arange(n, 0, -1))
        extras = {"with a diagonal": np.r_[0, ends[:-1]], "whose rows have a closing entry": ends - 1}
    readings = []
    for how, positions in extras.items():
        if np.ptp(entries[:, positions]) == 0:
            readings.append((how, np.delete(entries, positions, axis=1)))
    if not readings or not all(np.array_equal(rest, readings[0][1]) for _, rest in readings):
        raise InputError(
            "each row of the triangle has one entry too many, and it is not clear which; delete the diagonal"
        )
    return readings[0]


def write_matrix(graphs: Sequence[LabeledGraph]) -> str:
    """Returns a matrix file of graphs of one size that have no parallel edges. Names become positions."""
    n = graphs[0].n
    label_count = len(graphs[0].labels)
    lines = [f"{n} {label_count}"]
    for graph in graphs:
        matrix = np.full((n, n), label_count)
        matrix[graph.edges[:, 0], graph.edges[:, 1]] = graph.edges[:, 2]
        lines += [" ".join(map(str, matrix[i, i + 1 :].tolist())) for i in range(n)]
    return "\n".join(lines) + "\n"


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
