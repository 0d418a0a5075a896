"""Turns rows of cells into records, by telling titles, a header and a line of counts from the edges."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parts import COLUMNS_OPTION, SAMPLE_ROWS, Part, has_names, names_among, row_text
from mlgcp.graphs.formats.records import Cells, Records
from mlgcp.graphs.formats.tables.count_line import judge_first_row, without_first_row
from mlgcp.graphs.formats.tables.layout import Layout, find_layout, is_numbering
from mlgcp.text import counted

Line = tuple[int, list[str]]
"""A line's number and its cells."""


@dataclass(frozen=True)
class Grid:
    rows: Callable[[], Iterator[Line]]
    notes: list[str]
    delimiter: str = ""
    """The character between cells. It is empty for a spreadsheet."""
    layer_first: bool = False
    """Whether, without a header, the columns are as a rule layer, source, target and perhaps an edge weight."""
    columns_from: Callable[[int, int], list[Cells] | None] = lambda line, width: None
    """A quick way to all columns from a line on, if the rows are regular enough for it."""
    opening_comments: Sequence[list[str]] = ()
    """The cells of the comments above the first row. One is the header if it has the names that the user gave."""

    def records(self, wanted: list[str], has_header: bool | None = None) -> Records:
        """Returns a record for each edge.

        `wanted` are the columns that the user named. `has_header` is what the user said of the first row, if anything.
        """
        sample = [(line, _trimmed(cells)) for line, cells in islice(self.rows(), SAMPLE_ROWS)]
        if not sample:
            raise InputError("the file has no edges")
        header, width, skipped = self._chosen_layout(sample, wanted, has_header)
        notes = list(self.notes)
        above = skipped - 1 if header else skipped
        if above > 0:
            notes.append(f"set aside {counted(above, 'title line')}, or a count")
        if skipped >= len(sample):
            raise InputError("the file has a header but no edges")

        first_line, first_row = sample[skipped]
        columns = self.columns_from(first_line, width)
        if not columns:
            try:
                columns = self._columns(header, width, skipped)
            except InputError as error:
                if header or wanted:
                    raise
                # The file may be no table at all, but in a format that we do not know.
                raise OptionError(
                    f"{error}. The file begins “{row_text(sample[0][1])}”, with no header that mlgcp knows",
                    f". If it has one, give its names with {COLUMNS_OPTION}",
                ) from None
        columns = _only_edges(columns, header)
        if not header and not wanted and self.delimiter == "," and is_numbering(first_row):
            raise OptionError(
                "the first line could number the columns, as pandas does, or be an edge",
                ". Delete it if it is a header, or give --columns 1,2,3 if it is an edge",
            )
        if not header and has_header is None:
            is_count, remarks = judge_first_row(first_row, columns, is_confirmed=bool(wanted))
            notes += remarks
            if is_count:
                columns = without_first_row(columns)
                skipped += 1

        @cache
        def place(position: int) -> str:
            rows = islice(self.rows(), skipped, None)
            lines_of_edges = (line for line, cells in rows if not header or _trimmed(cells) != header)
            line = next(islice(lines_of_edges, position, None), "?")
            return f"line {line}"

        if is_numbering(header):
            notes.append("set aside the first line, which numbers the columns")
        names = header if header and not is_numbering(header) else [""] * width
        return Records(
            header=names,
            column=columns.__getitem__,
            place=place,
            notes=notes,
            usual_order=self._usual_order(header),
            decimal_comma=self.delimiter == ";",
        )

    def as_part(self, title: str) -> Part:
        return Part(title, [_trimmed(cells) for _, cells in islice(self.rows(), SAMPLE_ROWS)])

    def _chosen_layout(self, sample: list[Line], wanted: list[str], has_header: bool | None) -> Layout:
        """Returns the layout that the rows show, corrected by a header in a comment and by what the user said."""
        layout = find_layout([cells for _, cells in sample], names_among(wanted), self.delimiter)
        if commented := self._commented_header(wanted, layout.header):
            layout = Layout(commented, len(commented), skipped=0)
        _refuse_edges_above(layout.header, sample, layout.skipped)
        if has_header is None or has_header == bool(layout.header):
            return layout
        if has_header:
            _, first_row = sample[layout.skipped]
            return Layout(_padded(first_row, layout.width), layout.width, layout.skipped + 1)
        return Layout([], layout.width, layout.skipped - 1)

    def _usual_order(self, header: list[str]) -> tuple[int, int, int]:
        """Returns the positions of the source, the target and the label, for columns that have no names."""
        if header[:2] == ["", "0"]:  # pandas has written its index first.
            return 1, 2, 3
        if self.layer_first:
            return 1, 2, 0
        return 0, 1, 2

    def _commented_header(self, wanted: list[str], header: list[str]) -> list[str]:
        """Returns the last opening comment that has all the wanted names, unless the header has them."""
        if has_names(header, wanted):
            return []
        for cells in reversed(self.opening_comments):
            if has_names(cells, wanted):
                return _trimmed(cells)
        return []

    def _columns(self, header: list[str], width: int, skipped: int) -> list[Cells]:
        rows = [
            cells if len(cells) == width else self._fitted(cells, line, width, bool(header))
            for line, cells in islice(self.rows(), skipped, None)
        ]
        return [Cells.of([row[i] for row in rows]) for i in range(width)]

    def _fitted(self, cells: list[str], line: int, width: int, has_header: bool) -> list[str]:
        """Returns a row with `width` cells, or refuses it if a cell seems to be lost or split in two."""
        cells = _trimmed(cells)
        lacks_only_weight = self.layer_first and not has_header and {len(cells), width} == {3, 4}
        if len(cells) > width and self.delimiter and not lacks_only_weight:
            raise InputError(
                f"line {line}: {len(cells)} cells where {width} are expected; "
                "put quotes around a name or a number that holds the separator"
            )
        if len(cells) < width and self.delimiter == " " and width > 3 and not lacks_only_weight:
            raise InputError(f"line {line}: {len(cells)} cells where {width} are expected; fill in the missing one")
        return _padded(cells, width)


def _only_edges(columns: list[Cells], header: list[str]) -> list[Cells]:
    """Returns the columns without rows of blanks, and without the header, which comes again in joined files."""
    kept = ~np.all([column.where("") for column in columns], axis=0)
    if header:
        kept &= ~np.all([column.where(name) for column, name in zip(columns, header, strict=True)], axis=0)
    if not kept.any():
        raise InputError("the file has a header but no edges")
    return columns if kept.all() else [column.only(kept) for column in columns]


def _refuse_edges_above(header: list[str], sample: list[Line], skipped: int) -> None:
    """Refuses a row above the header whose two ends are vertices below it, as when the header was sorted in."""
    ends = vocabulary.find_ends(header)
    if not ends or skipped < 2:
        return
    vertices: set[str] = set()
    for _, cells in sample[skipped:]:
        vertices.update(cells[i] for i in ends if i < len(cells))
    vertices -= {"", *header}
    for line, cells in sample[: skipped - 1]:
        named = {cells[i] for i in ends if i < len(cells)}
        is_count = len(cells) < len(header) and all(map(str.isdecimal, cells))
        if len(named & vertices) == 2 and not is_count:
            raise InputError(
                f"line {line} looks like an edge, but stands above the header in line {sample[skipped - 1][0]}; "
                "move the header to the top, or delete that line"
            )


def _trimmed(cells: list[str]) -> list[str]:
    """Returns the cells without the blank ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _padded(cells: list[str], width: int) -> list[str]:
    """Returns exactly `width` cells, by adding blanks or dropping the last ones."""
    return (cells + [""] * width)[:width]
