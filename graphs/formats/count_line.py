"""Tells a table's first line that counts its vertices and edges from a first edge."""

import numpy as np

from mlgcp.graphs.errors import OptionError
from mlgcp.graphs.formats.records import Cells


def is_a_count(first: list[str], columns: list[Cells], is_confirmed: bool) -> bool:
    """Whether the first row is the numbers of vertices and edges, and perhaps of labels, of the rows below.

    If it could as well be an edge, the file is refused, unless the user has confirmed its columns.
    """
    edges = len(columns[0].codes) - 1
    if not 2 <= len(first) <= 3 or not all(map(str.isdecimal, first)) or str(edges) not in first or edges < 3:
        return False
    below = without_first_row(columns[:3])
    readings = _readings([set(column.values) for column in below])
    return any(_counts(first, below, vertices, labels, is_confirmed) for vertices, labels in readings)


def _counts(first: list[str], below: list[Cells], vertices: set[str], labels: set[str], is_confirmed: bool) -> bool:
    """Whether the first row counts the rows below it, if these are their vertices and labels."""
    edges = len(below[0].codes)
    declared = _declared_vertices(first, vertices, edges)
    if declared is None:
        return False
    could_be_an_edge = len(first) == len(below) and first[0] != first[1] and str(edges) in vertices
    if not could_be_an_edge:
        return True

    counts_labels = len(first) == 2 or first[2] in (str(len(labels)), str(edges)) or first[2] not in labels
    if declared in vertices and not counts_labels:
        return False
    is_exact = declared == first[0] == str(len(vertices)) and counts_labels
    if is_exact and (declared not in vertices or (len(first) == 2 and _is_unlike_the_edges(first, below))):
        return True
    if is_confirmed:
        return False
    remedy = "give --columns 1,2,3" if len(first) == 3 else "move it to the end"
    raise OptionError(
        "the first line could count the vertices and edges, or be an edge",
        f". Delete it if it is a count, or {remedy} if it is an edge",
    )


def _readings(names: list[set[str]]) -> list[tuple[set[str], set[str]]]:
    """Returns the ways to take the columns' names as vertices and labels.

    The label is last. It may also be first, if the other two columns have more names in common.
    """
    if len(names) == 2:
        return [(names[0] | names[1], set())]
    first, middle, last = names
    readings = [(first | middle, last)]
    if len(middle & last) / len(middle | last) > 2 * len(first & middle) / len(first | middle):
        readings.append((middle | last, first))
    return readings


def _is_unlike_the_edges(first: list[str], below: list[Cells]) -> bool:
    """Whether the two numbers are an edge that comes again, or the only row with the higher number first."""
    sources, targets = ([column.values[code] for code in column.codes] for column in below)
    pairs = list(zip(sources, targets, strict=True))
    if (first[0], first[1]) in pairs or (first[1], first[0]) in pairs:
        return True
    return all((len(source), source) < (len(target), target) for source, target in pairs)


def _declared_vertices(first: list[str], vertices: set[str], edges: int) -> str | None:
    """Returns the cell that counts the vertices, if another cell counts the edges. Some vertices may have no edge."""
    highest = max((int(name) for name in vertices if name.isdecimal() and len(name) < 12), default=0)
    counts = {str(len(vertices)), str(highest + 1)}
    if "0" not in vertices:
        counts.add(str(highest))
    if first[0] in counts and str(edges) in first[1:]:
        return first[0]
    if len(first) == 2 and first[0] == str(edges) and first[1] in counts:
        return first[1]
    return None


def without_first_row(columns: list[Cells]) -> list[Cells]:
    is_later = np.arange(len(columns[0].codes)) > 0
    return [column.only(is_later) for column in columns]
