"""Tells a table's first line that counts its vertices and edges from a first edge."""

import numpy as np

from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.errors import OptionError
from mlgcp.graphs.formats.records import Cells

_FEWEST_FOR_A_NEAR_COUNT = 6
"""Among fewer edges, any two small numbers are near the counts."""


def judge_first_row(first: list[str], columns: list[Cells], is_confirmed: bool) -> tuple[bool, list[str]]:
    """Returns whether the first row is a count, and the notes on that. The user may have confirmed the columns."""
    if _is_a_count(first, columns, is_confirmed):
        return True, ["set aside the first line, which counts the vertices and edges"]
    numbering = _numbering(first, columns)
    if numbering is None:
        return False, []
    highest, vertex_counts = numbering
    rows = len(columns[0].codes) - 1
    if _is_a_wrong_count(first, rows, vertex_counts, highest):
        cause = (
            f"set aside the first line as a count of {first[0]} vertices and {first[1]} edges, but it does not match "
            f"the {rows:,} edges below it, so some may be missing; if it is an edge, move it down"
        )
        return True, [Doubt(cause)]
    if not is_confirmed and _may_be_a_wrong_count(first, rows, vertex_counts):
        cause = "took the first line as an edge, but its numbers are nearly the counts of the vertices and edges"
        return False, [Doubt(f"{cause}; delete it if it is a count, or move it down if it is an edge")]
    return False, []


def _is_a_count(first: list[str], columns: list[Cells], is_confirmed: bool) -> bool:
    """Whether the first row is the numbers of vertices and edges, and perhaps of labels, of the rows below.

    If it could as well be an edge, the file is refused, unless the user has confirmed its columns.
    """
    edges = len(columns[0].codes) - 1
    if not 2 <= len(first) <= 3 or not all(map(str.isdecimal, first)) or str(edges) not in first or edges < 3:
        return False
    below = without_first_row(columns[:3])
    readings = _readings([set(column.values) for column in below])
    return any(_counts(first, below, vertices, labels, is_confirmed) for vertices, labels in readings)


def _is_a_wrong_count(first: list[str], rows: int, vertex_counts: set[int], highest: int) -> bool:
    """Whether the first row counts the vertices and edges below it, though not exactly, and cannot be an edge.

    As an edge it would lead to a vertex that is otherwise unknown, and whose number is out of line with the others.
    """
    vertices, edges = map(int, first[:2])
    is_plausible = any(_is_near(vertices, count) for count in vertex_counts) or _is_near(edges, rows)
    return is_plausible and edges > highest + 1 and vertices >= highest / 2


def _may_be_a_wrong_count(first: list[str], rows: int, vertex_counts: set[int]) -> bool:
    """Whether one of the first row's numbers is a right count and the other nearly so. It could still be an edge."""
    if rows < _FEWEST_FOR_A_NEAR_COUNT:
        return False
    vertices, edges = map(int, first[:2])
    if vertices in vertex_counts:
        return 0 < abs(edges - rows) <= 2
    return edges == rows and any(abs(vertices - count) <= 2 for count in vertex_counts)


def _numbering(first: list[str], columns: list[Cells]) -> tuple[int, set[int]] | None:
    """Returns the highest vertex below the first row, and the counts of vertices that would be right.

    It is None unless the first row is two or three numbers, and the vertices are numbered with few gaps.
    """
    if not 2 <= len(first) <= 3 or not all(map(_is_small_number, first)) or len(columns[0].codes) < 4:
        return None
    below = without_first_row(columns[:3])
    names, _ = _readings([set(column.values) for column in below])[-1]
    if not all(map(_is_small_number, names)):
        return None
    highest = max(map(int, names))
    if highest > 2 * len(names):
        return None
    return highest, {len(names), highest + 1 if "0" in names else highest}


def _is_small_number(text: str) -> bool:
    return text.isdecimal() and len(text) < 12


def _is_near(one: int, other: int) -> bool:
    return abs(one - other) <= max(1, other / 10)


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
    highest = max((int(name) for name in vertices if _is_small_number(name)), default=0)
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
