"""Splitting text into rows of cells: the delimiter, quotes, and comment lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from graphs.errors import InputError
from graphs.formats import headers
from graphs.formats.edge_list import Row, Table
from graphs.limits import check_count

_DELIMITERS = "\t;,| "
_COMMENT = re.compile(r"^[ \t]*(?:#|%|//).*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r' #( [^"\n]*)?$', re.MULTILINE)
_COLOUR = re.compile(r"#([0-9a-fA-F]{3}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})")
_SAMPLE = 200


def split_text(text: str, notes: list[str]) -> Table:
    check_count("lines", text.count("\n"))
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        head = text[: 2**17]
        delimiter = _delimiter(_COMMENT.sub("", head).strip() or head)
    text = _without_comments(text, delimiter, notes)
    return Table(partial(_rows, text, delimiter), notes, delimiter)


def _delimiter(head: str) -> str:
    """The one that shows a known header, or else that splits most rows alike into three cells or more."""

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [_cells(line, delimiter) for line in head.split("\n")[:_SAMPLE] if line.strip()]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        has_header = any(headers.find_ends(row) and len(row) >= width for row in rows[:20])
        # Names with spaces are common, so spaces delimit only where nothing else does nearly as well.
        return has_header and width > 1, count * (width >= 3 or 0.01 * (width - 1)) * (0.45 if delimiter == " " else 1)

    return max(_DELIMITERS, key=merit)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(_rows(line, delimiter), (0, []))[1]
    except InputError:
        return []


def _without_comments(text: str, delimiter: str, notes: list[str]) -> str:
    """Blanks the comment lines. A name may start with `#` too, and a header is often commented out."""
    if not _COMMENT.search(text):
        return text
    rest = _COMMENT.sub("", text)
    sample = [cells for _, cells in islice(_rows(rest, delimiter), _SAMPLE)]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 3
    has_header = any(map(headers.is_header, sample[:20]))
    first_row = len(rest) - len(rest.lstrip())
    marked = set(map(str.strip, re.findall(rf'[{re.escape(delimiter)}"]\s*([#%/][^{re.escape(delimiter)}"\n]*)', text)))
    lines, doubtful = text.split("\n"), []
    for number, line in enumerate(lines):
        if not _COMMENT.match(line):
            continue
        cells, bare = _cells(line, delimiter), line.strip().lstrip("#%/ \t")
        shaped = len(cells) == width and cells[0].strip("#%/") and not cells[0].lstrip("#%/").startswith(" ")
        if shaped and (cells[0] in marked or _COLOUR.fullmatch(cells[0])):
            continue
        names = _cells(bare, delimiter)
        if not has_header and number <= first_row and len(names) == width and headers.is_header(names):
            lines[number], has_header = bare, True
            continue
        lines[number] = ""
        doubtful += [number + 1] if shaped else []
    if doubtful:
        notes.append(
            f"set aside {len(doubtful):,} comment line(s) shaped like edges, first line {doubtful[0]}; "
            "to keep one, put its first cell in quotes"
        )
    return "\n".join(lines)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Rows that are not blank, each with its first line's number."""
    if delimiter == " ":
        text = _TRAILING_COMMENT.sub("", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if reader.line_num > line and _swallowed_rows(record, delimiter):
                raise csv.Error
            cells = list(map(str.strip, record))
            if any(cells):
                yield line, cells[:-1] if delimiter == " " and not cells[-1] else cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a quote is never closed, or a cell is far too long; mend that line") from None


def _swallowed_rows(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines runs to the end of the file, or holds what look like rows."""
    later_lines = [line for cell in record for line in cell.split("\n")[1:]]
    return record[-1].endswith("\n\n") or any(line.count(delimiter) >= max(2, len(record) - 1) for line in later_lines)
