"""Reads the rows of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parts import names_among, no_choice
from mlgcp.graphs.formats.records import Unreadable
from mlgcp.graphs.formats.tables.table import Grid, Line
from mlgcp.graphs.limits import check_bytes, check_count
from mlgcp.graphs.names import composed
from mlgcp.text import listing

_MOST_COLUMNS = 256
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_FORMULA = Unreadable("is a formula that was never calculated; open the workbook in a spreadsheet, and save it")


def split_workbook(data: bytes, wanted: Sequence[str]) -> Grid:
    """Returns the only sheet with rows, or else the only one with the edges' columns, or the one named for edges."""
    tables = {name: Grid(rows.__iter__, []) for name, rows in _sheets(data).items()}
    if not tables:
        raise InputError("the workbook is empty")
    parts = {name: table.as_part(f"the sheet {name}") for name, table in tables.items()}
    headed = [name for name, part in parts.items() if part.has_edges(wanted)]
    candidates = headed if headed and names_among(wanted) else list(tables)
    named = [name for name in candidates if re.fullmatch("edges?|edgelist|links?", vocabulary.plain(name))]
    for names in (candidates, headed, named):
        if len(names) == 1:
            table = tables[names[0]]
            if others := listing(name for name in tables if name != names[0]):
                table.notes.append(f"used the sheet {names[0]}, and not {others}")
            return table
    cause = f"the edges could be on any of the sheets {listing(candidates)}"
    raise no_choice(cause, [parts[name] for name in candidates], ", or rename the right sheet to `edges`")


def _sheets(data: bytes) -> dict[str, list[Line]]:
    """Returns the rows of each sheet that has any, by the sheet's title."""
    import openpyxl  # Slow to import, and rarely needed.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
            with warnings.catch_warnings(action="ignore"):
                workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                sheets = {}
                for sheet in workbook.worksheets:
                    if rows := _rows(sheet, archive.read(sheet._worksheet_path)):
                        sheets[sheet.title] = rows
                return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a broken file.
        raise InputError(f"this is not a readable .xlsx workbook ({error}); save it again, or as CSV") from None


def _rows(sheet: Any, xml: bytes) -> list[Line]:
    """Returns the sheet's rows, without blank rows, comments, and blank columns on the left."""
    # openpyxl's quick reader knows neither merged cells nor uncalculated formulas, so those come from the XML.
    uncalculated = _uncalculated_cells(xml)
    merged = _merged_cells(xml)
    above: dict[int, tuple[str, int]] = {}  # By column, the text of the latest merged cell, and its last row.
    sheet.reset_dimensions()  # Some programs write wrong ones.
    rows = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_count("lines", number)
        cells = [_as_shown(cell) for cell in row[:_MOST_COLUMNS]]
        for column, last in merged.get(number, ()):
            if column < len(cells):
                above[column] = cells[column], last
        if any(cells):
            for column, (text, last) in above.items():
                if number <= last:
                    _set_cell(cells, column, text)
        for column in uncalculated.get(number, ()):
            _set_cell(cells, column, _FORMULA)
        if any(cells) and not _is_comment(cells):
            rows.append((number, cells))
    margin = min((_first_filled(cells) for _, cells in rows), default=0)
    return [(number, cells[margin:]) for number, cells in rows]


def _uncalculated_cells(xml: bytes) -> dict[int, list[int]]:
    """Returns, by row number, the positions of the cells that have a formula but no value."""
    from openpyxl.utils.cell import coordinate_to_tuple

    uncalculated = defaultdict(list)
    for name in _UNCALCULATED.findall(xml):
        row, column = coordinate_to_tuple(name.decode())
        uncalculated[row].append(column - 1)
    return uncalculated


def _merged_cells(xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """Returns, by the number of its first row, each merged cell's position in the row and its last row."""
    from openpyxl.utils.cell import range_boundaries

    merged = defaultdict(list)
    for name in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, _, bottom = range_boundaries(name.decode())
        merged[top].append((left - 1, bottom))
    return merged


def _set_cell(cells: list[str], column: int, text: str) -> None:
    """Sets a cell, and lengthens the row with blanks if it is too short."""
    if column < _MOST_COLUMNS:
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ") or (cells[0].startswith("#") and not any(cells[1:]))


def _first_filled(cells: list[str]) -> int:
    return next(position for position, cell in enumerate(cells) if cell)


def _as_shown(cell: Any) -> str:
    """Returns a cell's text. A whole number has no decimals, and keeps the leading zeros of its format."""
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"is the error {value}; fix that cell")
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
        return str(int(value)).zfill(digits)
    return composed(str(value).strip())
