"""The rows of an Excel workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

from graphs.errors import InputError, listing
from graphs.formats import headers
from graphs.formats.edge_list import Row, Table
from graphs.limits import check_bytes, check_count
from graphs.names import composed

_MOST_COLUMNS = 256


def split_workbook(data: bytes) -> Table:
    """The only sheet with rows, or else the only one with a known header, or else the one named for edges."""
    sheets = _sheets(data)
    if not sheets:
        raise InputError("the workbook is empty")
    headed = [name for name, rows in sheets.items() if any(headers.find_ends(cells) for _, cells in rows[:30])]
    named = [name for name in sheets if re.fullmatch("edges?|edgelist|links?", headers.plain(name))]
    for names in (list(sheets), headed, named):
        if len(names) == 1:
            rows = sheets[names[0]]
            return Table(rows.__iter__, [f"used the sheet {names[0]}"] if len(sheets) > 1 else [])
    raise InputError(f"the edges could be on any of the sheets {listing(sheets)}; rename the right one to `edges`")


def _sheets(data: bytes) -> dict[str, list[Row]]:
    import openpyxl  # Slow to import, and rarely needed.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: rows for sheet in workbook.worksheets if (rows := _rows(sheet))}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a broken file.
        raise InputError(f"this is not a readable .xlsx workbook ({error}); save it again, or as CSV") from None


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some programs write wrong ones.
    rows = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_count("lines", number)
        cells = [_as_shown(cell) for cell in row[:_MOST_COLUMNS]]
        if any(cells) and not (cells[0].startswith("# ") or (cells[0].startswith("#") and not any(cells[1:]))):
            rows.append((number, cells))
    margin = min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    return [(number, cells[margin:]) for number, cells in rows]


def _as_shown(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return composed(str(value).strip())
