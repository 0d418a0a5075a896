"""Splits text into rows of cells: it finds the delimiter, and handles quotes and comment lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice, takewhile

from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.records import Cells
from mlgcp.graphs.formats.tables.table import Grid, Line
from mlgcp.graphs.limits import check_count

_DELIMITERS = "\t;,| "
_COMMENT = re.compile(r"^[ \t]*(?:#|%|//).*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r' #( [^"\n]*)?$', re.MULTILINE)
_COLOUR = re.compile(r"#([0-9a-fA-F]{3}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})")
_SAMPLE = 200
_LARGE = 2**20
"""The number of characters from which Arrow's reader is worth its import."""


def split_text(text: str, notes: list[str]) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text):
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        head = text[: 2**17]
        uncommented = _COMMENT.sub("", head).strip()
        delimiter = _delimiter(uncommented or head)
    comments = _opening_comments(text, delimiter)
    text = _without_comments(text, delimiter, notes)
    rows = partial(_checked_rows, text, delimiter)
    return Grid(rows, notes, delimiter, columns_from=partial(_columns, text, delimiter), opening_comments=comments)


def _opening_comments(text: str, delimiter: str) -> list[list[str]]:
    """Returns the cells of each comment line above the first row."""
    lines = filter(str.strip, text[: 2**17].split("\n")[:_SAMPLE])
    return [_cells(line.lstrip("#%/ \t"), delimiter) for line in takewhile(_COMMENT.match, lines)]


def _delimiter(head: str) -> str:
    """Returns the delimiter that shows a known header, or else splits most rows alike into three cells or more."""

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [_cells(line, delimiter) for line in head.split("\n")[:_SAMPLE] if line.strip()]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        has_header = any(vocabulary.find_ends(row) and len(row) >= width for row in rows[:20])
        score = count if width >= 3 else count * (0.01 * (width - 1))
        # Names with spaces are common, so spaces delimit only where nothing else does nearly as well.
        if delimiter == " ":
            score *= 0.45
        return has_header and width > 1, score

    return max(_DELIMITERS, key=merit)


def _cells(line: str, delimiter: str) -> list[str]:
    """Returns the cells of one line, or none if it is blank or cannot be read."""
    try:
        _, cells = next(_rows(line, delimiter))
    except (InputError, StopIteration):
        return []
    return cells


def _without_comments(text: str, delimiter: str, notes: list[str]) -> str:
    """Blanks the comment lines. A name may start with `#` too, and a header is often commented out."""
    if not any(mark in text for mark in ("#", "%", "//")) or not _COMMENT.search(text):
        return text
    rest = _COMMENT.sub("", text)
    sample = [cells for _, cells in islice(_rows(rest, delimiter), _SAMPLE)]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 3
    has_header = any(map(vocabulary.is_header, sample[:20]))
    first_row = len(rest) - len(rest.lstrip())
    # A name that starts like a comment, but also stands later in some row, is a name.
    separator = re.escape(delimiter)
    marked = set(map(str.strip, re.findall(rf'[{separator}"]\s*([#%/][^{separator}"\n]*)', text)))
    lines = text.split("\n")
    doubtful = []
    for number, line in enumerate(lines):
        if not _COMMENT.match(line):
            continue
        cells = _cells(line, delimiter)
        shaped = _is_shaped_like_a_row(cells, width)
        if shaped and (cells[0] in marked or _COLOUR.fullmatch(cells[0])):
            continue
        bare = line.strip().lstrip("#%/ \t")
        names = _cells(bare, delimiter)
        if not has_header and number <= first_row and len(names) == width and vocabulary.is_header(names):
            lines[number] = bare
            has_header = True
            continue
        lines[number] = ""
        if shaped:
            doubtful.append(number + 1)
    if doubtful:
        cause = f"set aside {len(doubtful):,} comment line(s) shaped like edges, first line {doubtful[0]}"
        notes.append(Doubt(f"{cause}; to keep one, put its first cell in quotes"))
    return "\n".join(lines)


def _is_shaped_like_a_row(cells: list[str], width: int) -> bool:
    """Whether a comment line has a row's number of cells, and a name straight after its comment mark."""
    if len(cells) != width:
        return False
    name = cells[0].lstrip("#%/")
    return bool(name) and not name.startswith(" ")


def _checked_rows(text: str, delimiter: str) -> Iterator[Line]:
    for line, cells in _rows(text, delimiter):
        check_count("columns", len(cells))
        yield line, cells


def _rows(text: str, delimiter: str) -> Iterator[Line]:
    """Yields the rows that are not blank, each with the number of its first line."""
    if delimiter == " " and ("#" in text or "\t" in text):
        text = _TRAILING_COMMENT.sub("", text.replace("\t", " "))
    lines = (line[0] for line in re.finditer(r".*\n", text + "\n\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if reader.line_num > line and _swallowed_rows(record, delimiter):
                raise csv.Error
            cells = list(map(str.strip, record))
            if any(cells):
                if delimiter == " " and not cells[-1]:
                    cells.pop()
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a quote is never closed, or a cell is far too long; fix that line") from None


def _swallowed_rows(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines runs to the end of the file, or holds what look like rows."""
    if record[-1].endswith("\n\n"):
        return True
    in_a_row = max(2, len(record) - 1)
    for cell in record:
        later_lines = cell.split("\n")[1:]
        if any(line.count(delimiter) >= in_a_row for line in later_lines):
            return True
    return False


def _columns(text: str, delimiter: str, first_line: int, width: int) -> list[Cells] | None:
    """Reads the columns of a large, regular file with Arrow. Returns None wherever it might not agree with `_rows`."""
    if len(text) < _LARGE or not delimiter.isascii():
        return None
    has_padded_quotes = '"' in text and (f'{delimiter} "' in text or '\n "' in text)
    needs_cleaning = delimiter == " " and ("#" in text or "\t" in text)
    if has_padded_quotes or needs_cleaning:
        return None
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    body = text.split("\n", first_line - 1)[-1].strip("\n")
    names = list(map(str, range(width)))
    try:
        table = arrow_csv.read_csv(
            io.BytesIO(body.encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowException:
        return None
    if '"' in body and (len(table) != body.count("\n") + 1 or body.count('"') % 2):
        return None
    columns = []
    for cells in table.columns:
        encoded = cells.combine_chunks().dictionary_encode()
        if width == 3:
            check_count("vertices", len(encoded.dictionary))
        column = Cells(encoded.indices.to_numpy().astype("int64"), encoded.dictionary.to_pylist())
        if delimiter == " " and "" in column.values:
            return None
        stripped = list(map(str.strip, column.values))
        columns.append(column if stripped == column.values else column.mapped(stripped))
    return columns
