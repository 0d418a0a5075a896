"""The matrix format of Cerulli et al. (2005): `n L`, then each graph's strict upper triangle; L is no edge."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from graphs.errors import InputError
from graphs.graph import LabeledGraph
from graphs.limits import check_count

_HEADER = re.compile(r"\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]*(?:\n|$)")
_COMMENT = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)


def looks_like_matrix(text: str) -> bool:
    """Two numbers, and then lines that shorten, unlike those of an edge list."""
    head = _COMMENT.sub("", text[:65536])
    if not (header := _HEADER.match(head)):
        return False
    widths = [len(line.split()) for line in head[header.end() :].split("\n") if line.strip()][:4]
    return len(widths) < 2 or set(widths) not in ({2}, {3})


def read_matrix(text: str, name: str) -> list[LabeledGraph]:
    text = _COMMENT.sub("", text) if "#" in text or "%" in text else text
    header = _HEADER.match(text)
    if header is None:
        raise InputError("line 1: a matrix file starts with the numbers of vertices and labels")
    n, label_count = map(int, header.groups())
    if n < 2:
        raise InputError(f"line 1: a cut needs at least two vertices, and the header says {n}")
    size = n * (n - 1) // 2
    check_count("labels", label_count)
    check_count("matrix entries", size)

    body = text[header.end() :].strip()
    if body.encode().translate(None, b"0123456789 \t\n"):
        bad = re.compile(r"[^0-9 \t\n][^ \t\n]*").search(text, header.end())
        assert bad is not None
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

    vertices, labels = list(map(str, range(n))), list(map(str, range(label_count)))
    u, v = np.triu_indices(n, 1)
    graphs = []
    for index, label in enumerate(entries.reshape(count, size)):
        present = label < label_count
        edges = np.column_stack([u[present], v[present], label[present]])
        graphs.append(LabeledGraph.build(vertices, labels, edges, name=f"{name}#{index}"))
    return graphs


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
