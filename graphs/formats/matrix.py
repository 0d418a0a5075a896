"""Files that start with two counts. The shape of the rows below tells a matrix, a hypergraph and an edge list apart.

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
    """None for an edge list."""
    if not _HEADER.match(_COMMENT.sub("", text[:65536])):
        return None
    check_lines(text)
    text = _COMMENT.sub("", text) if "#" in text or "%" in text else text
    if not (header := _HEADER.match(text)):
        return None
    n, labels = map(int, header.groups())
    lines = [line for line in text[header.end() :].split("\n") if line and not line.isspace()]
    widths = [len(line.split()) for line in lines[: 2 * min(n, 20_000)]]
    shape = _shape(n, widths) if len(widths) > 1 else None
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
    is_short = len(widths) > 1 and set(widths) in ({2}, {3})
    if (is_short or len(lines) == labels) and not (
        shape and is_numeric and (shape != "square" or _is_square(lines, n))
    ):
        return None if len(set(widths)) == 1 else _matrices(text, header, shape, name)
    return _matrices(text, header, shape, name)


def _shape(n: int, widths: list[int]) -> str | None:
    """Which layout the rows' lengths begin like."""
    m = min(n, len(widths) + 1)
    shapes = {
        "upper": range(n - 1, 0, -1),
        "upper and one more": range(n, 0, -1),
        "lower": range(1, n),
        "lower and one more": range(1, n + 1),
        "square": [n] * m,
    }
    return next(
        (name for name, rows in shapes.items() if widths == list(islice(cycle(islice(rows, 2 * m)), len(widths)))), None
    )


def _could_be_nets(lines: list[str], vertices: int) -> bool:
    rows = (line.split() for line in lines)
    return all(
        len(set(row)) == len(row) and all(p.isdecimal() and 0 < int(p[:19]) <= vertices for p in row) for row in rows
    )


def _is_square(lines: list[str], n: int) -> bool:
    rows = [line.split() for line in lines[:n]]
    return len(lines) % n == 0 and rows == [list(column) for column in zip(*rows, strict=False)]


def _matrices(text: str, header: re.Match[str], shape: str | None, name: str) -> list[LabeledGraph]:
    n, label_count = map(int, header.groups())
    if n < 2:
        raise InputError(f"line 1: a cut needs at least two vertices, and the header says {n}")
    check_count("labels", label_count)
    check_count("matrix entries", pairs := n * (n - 1) // 2)
    size = n * n if shape == "square" else pairs + n if shape and "more" in shape else pairs
    body = text[header.end() :].strip()
    if not shape and len({len(line.split()) for line in body.split("\n")[: min(n, 50)][:-1] if line.strip()}) > 1:
        raise InputError(
            "the rows' lengths fit no matrix: write a square or a triangle, or give an edge list --columns"
        )
    if body.encode().translate(None, b"0123456789 \t\n"):
        closing = "|-1(?![ \t]*(\n|$))" if shape == "upper and one more" else "|-"
        if bad := re.compile(rf"[^0-9 \t\n-]\S*|-(?!1\b){closing}|(?<=\S)-").search(text, header.end()):
            raise InputError(f"line {_line(text, bad.start())}: {bad[0][:20]!r} is not a label from 0 to {label_count}")
    entries = np.fromstring(body, np.int64, sep=" ")
    for position in np.flatnonzero(entries > label_count)[:1]:
        token = next(islice(re.finditer(r"\d+", text), position + 2, None))
        raise InputError(
            f"line {_line(text, token.start())}: label {token[0][:20]} is out of range; "
            f"use 0 to {label_count - 1}, or {label_count} for no edge"
        )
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


def _by_pair(entries: Entries, n: int, none: int, shape: str | None) -> tuple[Entries, Entries, Entries, list[str]]:
    """The pairs' two ends, each graph's entry for each pair, and a note on any layout but the usual one."""
    u, v = np.tril_indices(n, -1) if shape and "lower" in shape else np.triu_indices(n, 1)
    if shape == "square":
        upper, lower = entries[:, u * n + v], entries[:, v * n + u]
        if not ((upper == lower).all() or (lower == none).all() or (upper == none).all()):
            raise InputError(
                "the square matrix is not symmetric; edges have no direction, so make its two halves agree"
            )
        return u, v, np.minimum(upper, lower), ["read as a full square matrix"]
    if not shape or "more" not in shape:
        return u, v, entries, ["read as a lower triangle"] * (shape == "lower" and n > 2)
    ends = np.cumsum(np.arange(1, n + 1) if "lower" in shape else np.arange(n, 0, -1))
    extras = (
        {"with a diagonal": ends - 1}
        if "lower" in shape
        else {"with a diagonal": np.r_[0, ends[:-1]], "whose rows have a closing entry": ends - 1}
    )
    fitting = {how: np.delete(entries, at, axis=1) for how, at in extras.items() if np.ptp(entries[:, at]) == 0}
    if not fitting or not all(np.array_equal(one, next(iter(fitting.values()))) for one in fitting.values()):
        raise InputError(
            "each row of the triangle has one entry too many, and it is not clear which; delete the diagonal"
        )
    how, rest = next(iter(fitting.items()))
    return u, v, rest, [f"read as a triangle {how}"]


def write_matrix(graphs: Sequence[LabeledGraph]) -> str:
    """For graphs of one size with no parallel edges. Names become positions."""
    n, label_count = graphs[0].n, len(graphs[0].labels)
    lines = [f"{n} {label_count}"]
    for graph in graphs:
        matrix = np.full((n, n), label_count)
        matrix[graph.edges[:, 0], graph.edges[:, 1]] = graph.edges[:, 2]
        lines += [" ".join(map(str, matrix[i, i + 1 :].tolist())) for i in range(n)]
    return "\n".join(lines) + "\n"


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
