"""Reads and writes matrices of labels.

The matrix is that of Cerulli et al. (2005): `n L`, then each graph's labels by pair of vertices, where L is no edge.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.families import numbered
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count

Entries = NDArray[np.int64]


class Shape(Enum):
    """How a matrix is laid out. A padded triangle has one more entry in each row, such as the diagonal's."""

    UPPER = auto()
    PADDED_UPPER = auto()
    LOWER = auto()
    PADDED_LOWER = auto()
    SQUARE = auto()


_PADDED = (Shape.PADDED_UPPER, Shape.PADDED_LOWER)
_LOWER = (Shape.LOWER, Shape.PADDED_LOWER)


def read_matrices(text: str, header: re.Match[str], shape: Shape | None, name: str) -> list[LabeledGraph]:
    """Returns the graphs below the `header`, which is the match of the two counts."""
    n, label_count = map(int, header.groups())
    if n < 2:
        raise InputError(f"line 1: a cut needs at least two vertices, and the header says {n}")
    check_count("labels", label_count)
    pairs = n * (n - 1) // 2
    check_count("matrix entries", pairs)
    if shape == Shape.SQUARE:
        size = n * n
    elif shape in _PADDED:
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


def _entries(text: str, header: re.Match[str], shape: Shape | None) -> Entries:
    """Returns all the numbers below the header, after checking that each is a label or means no edge."""
    n, label_count = map(int, header.groups())
    body = text[header.end() :].strip()
    if not shape:
        first_lines = body.split("\n")[: min(n, 50)][:-1]
        widths = {len(line.split()) for line in first_lines if line.strip()}
        if len(widths) > 1:
            raise OptionError(
                "the rows' lengths fit no matrix", ": write a square or a triangle, or give an edge list --columns"
            )
    has_other_characters = bool(body.encode().translate(None, b"0123456789 \t\n"))
    if has_other_characters:
        # The only negative number allowed is a -1 that closes a row.
        closing = "|-1(?![ \t]*(\n|$))" if shape == Shape.PADDED_UPPER else "|-"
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


def _by_pair(entries: Entries, n: int, none: int, shape: Shape | None) -> tuple[Entries, Entries, Entries, list[str]]:
    """Returns the pairs' two ends, each graph's entry for each pair, and a note on any layout but the usual one."""
    u, v = np.tril_indices(n, -1) if shape in _LOWER else np.triu_indices(n, 1)
    if shape == Shape.SQUARE:
        upper, lower = entries[:, u * n + v], entries[:, v * n + u]
        if not ((upper == lower).all() or (lower == none).all() or (upper == none).all()):
            raise InputError(
                "the square matrix is not symmetric; edges have no direction, so make its two halves agree"
            )
        return u, v, np.minimum(upper, lower), ["read as a full square matrix"]
    if shape in _PADDED:
        how, rest = _without_extra_entries(entries, n, is_lower=shape in _LOWER)
        return u, v, rest, [f"read as a triangle {how}"]
    if shape == Shape.LOWER and n > 2:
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
