"""From rows of cells to records: which lines are titles, a header or a count, and which are edges."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.records import Column, Records

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Table:
    rows: Callable[[], Iterator[Row]]
    notes: list[str]
    delimiter: str = ""
    """Empty for a spreadsheet."""
    layer_first: bool = False
    """Without a header, the columns are as a rule layer, source, target and perhaps an edge weight."""
    columns_from: Callable[[int, int], list[Column] | None] = lambda line, width: None
    """A quick way to all columns from a line on, if the rows are regular enough for it."""
    opening_comments: Sequence[list[str]] = ()
    """The cells of the comments above the first row. One is the header if it has the names that the user gave."""

    def records(self, wanted: list[str], has_header: bool | None = None) -> Records:
        """`wanted` are the columns that the user named. With `has_header` they say what the first row is."""
        sample = [(line, _trimmed(cells)) for line, cells in islice(self.rows(), 500)]
        if not sample:
            raise InputError("the file has no edges")
        header, width, skipped = _layout([cells for _, cells in sample], wanted, self.delimiter)
        if commented := self._commented_header(wanted, header):
            header = commented
            width = len(commented)
            skipped = 0
        _refuse_edges_above(header, sample, skipped)
        if has_header is not None and has_header != bool(header):
            header, skipped = (
                ((sample[skipped][1] + [""] * width)[:width], skipped + 1) if has_header else ([], skipped - 1)
            )
        notes = list(self.notes)
        above = skipped - bool(header)
        if above > 0:
            lines = "line" if above == 1 else "lines"
            notes.append(f"set aside {above} title {lines}, or a count")
        if skipped >= len(sample):
            raise InputError("the file has a header but no edges")
        columns = self.columns_from(sample[skipped][0], width) or self._columns(header, width, skipped)

        # Rows of blanks, and the header again in files that were joined.
        kept = ~np.all([column.where("") for column in columns], axis=0)
        if header:
            kept &= ~np.all([column.where(name) for column, name in zip(columns, header, strict=True)], axis=0)
        columns = columns if kept.all() else [column.only(kept) for column in columns]
        if not kept.any():
            raise InputError("the file has a header but no edges")
        if not header and not wanted and self.delimiter == "," and _is_numbering(sample[skipped][1]):
            raise InputError(
                "the first line could number the columns, as pandas does, or be an edge. "
                "Delete it if it is a header, or give --columns 1,2,3 if it is an edge"
            )
        if not header and has_header is None and _is_a_count(sample[skipped][1], columns, bool(wanted)):
            notes.append("set aside the first line, which counts the vertices and edges")
            columns, skipped = [column.only(np.arange(kept.sum()) > 0) for column in columns], skipped + 1

        @cache
        def place(position: int) -> str:
            edges = (
                line for line, cells in islice(self.rows(), skipped, None) if not header or _trimmed(cells) != header
            )
            return f"line {next(islice(edges, position, None), '?')}"

        if _is_numbering(header):
            notes.append("set aside the first line, which numbers the columns")
        order = (1, 2, 3) if header[:2] == ["", "0"] else (1, 2, 0) if self.layer_first else (0, 1, 2)
        names = header if header and not _is_numbering(header) else [""] * width
        return Records(names, columns.__getitem__, place, notes, usual_order=order, decimal_comma=self.delimiter == ";")

    def _commented_header(self, wanted: list[str], header: list[str]) -> list[str]:
        """Returns the last opening comment that has all the wanted names, unless the header has them."""
        names = {name.casefold() for name in wanted if not name.isdecimal()}
        if names <= set(map(str.casefold, header)):
            return []
        for cells in reversed(self.opening_comments):
            if names <= set(map(str.casefold, cells)):
                return _trimmed(cells)
        return []

    def _columns(self, header: list[str], width: int, skipped: int) -> list[Column]:
        rows = [
            cells if len(cells) == width else self._fitted(cells, line, width, bool(header))
            for line, cells in islice(self.rows(), skipped, None)
        ]
        return [Column.of([row[i] for row in rows]) for i in range(width)]

    def _fitted(self, cells: list[str], line: int, width: int, has_header: bool) -> list[str]:
        cells = _trimmed(cells)
        lacks_only_weight = self.layer_first and not has_header and {len(cells), width} == {3, 4}
        if len(cells) > width and self.delimiter and not lacks_only_weight:
            raise InputError(
                f"line {line}: {len(cells)} cells where {width} are expected; "
                "put quotes around a name or a number that holds the separator"
            )
        if len(cells) < width and self.delimiter == " " and width > 3 and not lacks_only_weight:
            raise InputError(f"line {line}: {len(cells)} cells where {width} are expected; fill in the missing one")
        return (cells + [""] * width)[:width]


def _refuse_edges_above(header: list[str], sample: list[Row], skipped: int) -> None:
    """Refuses a row above the header whose two ends are vertices below it, as when the header was sorted in."""
    ends = vocabulary.find_ends(header)
    if not ends or skipped < 2:
        return
    vertices = {cells[i] for _, cells in sample[skipped:] for i in ends if i < len(cells)} - {"", *header}
    for line, cells in sample[: skipped - 1]:
        named = {cells[i] for i in ends if i < len(cells)}
        is_count = len(cells) < len(header) and all(map(str.isdecimal, cells))
        if len(named & vertices) == 2 and not is_count:
            raise InputError(
                f"line {line} looks like an edge, but stands above the header in line {sample[skipped - 1][0]}; "
                "move the header to the top, or delete that line"
            )


def _layout(sample: list[list[str]], wanted: list[str], delimiter: str) -> tuple[list[str], int, int]:
    """The header, if there is one; the number of columns; and how many rows stand above the first edge."""
    names = {name.casefold() for name in wanted if not name.isdecimal()}
    width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
    for position, cells in enumerate(sample[:_HEADER_WITHIN]):
        later = [row for row in sample[position + 1 :] if row != cells]
        below = {cell for row in later for cell in row}
        known = vocabulary.is_header(cells) and (
            vocabulary.matching(vocabulary.LABEL, cells) or below.isdisjoint(cells)
        )
        # R names the rows, but not their column.
        numbers = {row[0] for row in later if len(row) == len(cells) + 1 and row[0].isdecimal()}
        if len(numbers) == len(later) > 1 and (known or (names and position == 0)):
            cells = ["", *cells]
        # A title such as "Links from A to B" has known words too, but not the table's shape.
        if (known and (len(cells) == width or delimiter != " ")) or (names and names <= set(map(str.casefold, cells))):
            return cells, len(cells), position + 1

    skipped = 0
    while skipped < len(sample) - 1 and _is_title(sample[skipped], sample[skipped + 1 :], width, delimiter):
        skipped += 1
    first, rest = sample[skipped], sample[skipped + 1 :]
    is_pandas = _is_numbering(first) and rest and (not first[0] or not any(set(first) & set(row) for row in rest))
    if names or is_pandas or (len(rest) >= 3 and _only_row_without_digits(first, rest)):
        return first, len(first), skipped + 1
    # Further columns may be filled only here and there, but a fourth cell among threes is more likely a slip.
    return [], width if delimiter == " " or width == 3 else max(map(len, sample[skipped:])), skipped


def _is_numbering(cells: list[str]) -> bool:
    """As pandas heads columns that have no names."""
    numbers = cells[1:] if cells[:1] == [""] else cells
    return len(numbers) > 2 and numbers == list(map(str, range(len(numbers))))


def _is_a_count(first: list[str], columns: list[Column], is_confirmed: bool) -> bool:
    """Whether the first row is the numbers of vertices and edges, and perhaps of labels, of the rows below."""
    edges = len(columns[0].codes) - 1
    if not 2 <= len(first) <= 3 or not all(map(str.isdecimal, first)) or str(edges) not in first or edges < 3:
        return False
    rest = [set(column.only(np.arange(edges + 1) > 0).values) for column in columns[:3]]
    for vertices in (rest[0] | rest[1], rest[1] | rest[-1]):
        highest = max((int(name) for name in vertices if name.isdecimal() and len(name) < 12), default=0)
        counts = {str(len(vertices)), str(highest), str(highest + 1)}
        if (first[0] in counts and str(edges) in first[1:]) or (len(first) == 2 and first[1] in counts):
            if len(first) == 2 or not vertices.issuperset(first[:2]) or first[0] == first[1]:
                return True
            if not is_confirmed and first[2] in (str(len(rest[-1])), str(edges)):
                raise InputError(
                    "the first line could count the vertices, edges and labels, or be an edge. "
                    "Delete it if it is a count, or give --columns 1,2,3 if it is an edge"
                )
    return False


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _is_title(cells: list[str], below: list[list[str]], width: int, delimiter: str) -> bool:
    filled = list(filter(None, cells))
    misshapen = len(filled) < 3 <= width or (delimiter == " " and len(cells) != width)
    return misshapen and not any(cell in row for row in below for cell in filled[:2])


def _only_row_without_digits(first: list[str], rest: list[list[str]]) -> bool:
    has_digit = re.compile(r"\d").search
    return not has_digit("".join(first)) and all(sum(bool(has_digit(cell)) for cell in row) >= 2 for row in rest)
