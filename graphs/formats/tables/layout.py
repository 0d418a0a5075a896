"""Finds a table's header, its width and its first edge, from a sample of its rows."""

import re
from collections import Counter
from itertools import chain
from typing import NamedTuple

from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parts import HEADER_WITHIN, has_names

_HAS_DIGIT = re.compile(r"\d").search


class Layout(NamedTuple):
    header: list[str]
    """It is empty if the table has none."""
    width: int
    skipped: int
    """The number of rows above the first edge, the header included."""


def find_layout(rows: list[list[str]], names: set[str], delimiter: str) -> Layout:
    """Returns the layout. `names` are the names among the columns that the user asked for."""
    widths = Counter(len(row) for row in reversed(rows))  # Of equally common widths, a later row's wins.
    [(width, _)] = widths.most_common(1)
    if layout := _by_named_header(rows, names, width, delimiter):
        return layout

    titles = 0
    while titles < len(rows) - 1 and _is_title(rows[titles], rows[titles + 1 :], width, delimiter):
        titles += 1
    first, *below = rows[titles:]
    if names or _is_pandas_header(first, below) or _is_only_row_without_digits(first, below):
        return Layout(first, len(first), skipped=titles + 1)
    # Further columns may be filled only here and there, but a fourth cell among threes is more likely a slip.
    if delimiter != " " and width != 3:
        width = max(len(row) for row in rows[titles:])
    return Layout([], width, skipped=titles)


def _by_named_header(rows: list[list[str]], names: set[str], width: int, delimiter: str) -> Layout | None:
    """Returns the layout whose header is the first row that has well-known names, or all the user's `names`."""
    for position, cells in enumerate(rows[:HEADER_WITHIN]):
        below = [row for row in rows[position + 1 :] if row != cells]
        is_known = _has_known_names(cells, below)
        may_be_users_header = bool(names) and position == 0
        if (is_known or may_be_users_header) and _rows_are_numbered(cells, below):
            cells = ["", *cells]
        # A title such as "Links from A to B" has known words too, but not the table's shape.
        has_the_shape = len(cells) == width or delimiter != " "
        has_users_names = bool(names) and has_names(cells, list(names))
        if (is_known and has_the_shape) or has_users_names:
            return Layout(cells, len(cells), skipped=position + 1)
    return None


def _has_known_names(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the cells are a header's words. Vertices may have such names, but then they come again below."""
    if not vocabulary.is_header(cells):
        return False
    names_a_label = bool(vocabulary.matching(vocabulary.LABEL, cells))
    return names_a_label or not _come_again(cells, below)


def _rows_are_numbered(header: list[str], below: list[list[str]]) -> bool:
    """Whether each row starts with a number of its own that has no column in the header, as R writes them."""
    numbers = {row[0] for row in below if len(row) == len(header) + 1 and row[0].isdecimal()}
    return len(below) > 1 and len(numbers) == len(below)


def _is_title(cells: list[str], below: list[list[str]], width: int, delimiter: str) -> bool:
    """Whether a row lacks the table's shape, and neither of its first two names comes again below."""
    filled = [cell for cell in cells if cell]
    is_too_short = len(filled) < 3 and width >= 3
    has_other_width = delimiter == " " and len(cells) != width
    return (is_too_short or has_other_width) and not _come_again(filled[:2], below)


def _is_pandas_header(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row numbers the columns, and cannot be an edge like those below it."""
    if not below or not is_numbering(first):
        return False
    starts_with_index = first[0] == ""
    return starts_with_index or not _come_again(first, below)


def is_numbering(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, which is how pandas heads columns that have no names."""
    numbers = cells[1:] if cells[:1] == [""] else cells
    return len(numbers) > 2 and numbers == [str(number) for number in range(len(numbers))]


def _is_only_row_without_digits(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row has no digit, while at least three rows follow that each have digits in two cells."""
    if len(below) < 3 or _HAS_DIGIT("".join(first)):
        return False
    for row in below:
        with_digits = [cell for cell in row if _HAS_DIGIT(cell)]
        if len(with_digits) < 2:
            return False
    return True


def _come_again(cells: list[str], below: list[list[str]]) -> bool:
    """Whether any of the cells is also in a row below."""
    return not set(cells).isdisjoint(chain.from_iterable(below))
