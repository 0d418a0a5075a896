"""Recognises a file in which several edge lists follow one another, each below its counts."""

import re
from collections.abc import Iterator
from itertools import islice

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.tables.table import Line

_CELL = re.compile(r"[^\s,;]+")


def refuse_joined_graphs(text: str, has_columns: bool) -> None:
    """Refuses the text if lines that count vertices and edges divide the whole of it into several graphs."""
    for edges_at in (1, 0):
        starts = _starts(text, edges_at, has_columns)
        if len(starts) > 1:
            raise InputError(
                f"the file holds {len(starts):,} graphs, each below its counts, and the second begins at "
                f"line {starts[1]}; save each graph in a file of its own"
            )


def _starts(text: str, edges_at: int, has_columns: bool) -> list[int]:
    """Returns each graph's first line, or nothing unless the counts fit. `edges_at` says which one counts edges."""
    rows = _rows(text)
    starts: list[int] = []
    widths: set[int] = set()
    for line, counts in rows:
        if not all(count.isdecimal() and len(count) < 10 for count in counts) or len(counts) > 3:
            return []
        if len(counts) == 1:
            if starts or line > 1:
                return []
            continue  # The first line may count the graphs.
        edges = int(counts[edges_at])
        vertices = int(counts[1 - edges_at])
        names: set[str] = set()
        found = 0
        for _, cells in islice(rows, edges):
            widths.add(len(cells))
            if len(widths) > 1 or len(cells) < 2:
                return []
            names.update(cells[:2])
            found += 1
        if found < max(edges, 1):
            return []
        # Counts that are shaped like an edge need more evidence, and the user may say that they are one.
        if len(counts) in widths and (has_columns or edges < 3 or len(names) != vertices):
            return []
        starts.append(line)
    return starts


def _rows(text: str) -> Iterator[Line]:
    """Yields the lines that are neither blank nor comments, without splitting the whole text beforehand."""
    for number, line in enumerate(re.finditer(r".*\n?", text), 1):
        cells = _CELL.findall(line[0])
        if cells and not cells[0].startswith(("#", "%", "//")):
            yield number, cells
