"""Writes a table as text, CSV, Markdown or booktabs LaTeX. Users' names stay as typed in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Any

from rich.cells import cell_len

from mlgcp.dashboard.content.blocks import Table, is_missing, sentences, with_conditions_as_column
from mlgcp.graphs.costs import cost_text

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_LONGEST_LATEX_LINE = 120
"""A column with a longer text is wrapped."""


def as_csv(table: Table) -> str:
    """Returns the table as CSV, with numbers that are not rounded for display.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) else value
        if isinstance(value, Fraction):
            return cost_text(value)
        return "" if is_missing(value) else f"{value:.10g}"

    table = with_conditions_as_column(table.for_programs(table) if table.for_programs else table)
    text = io.StringIO()
    rows = [column_titles(table, keys=True)]
    for row in table.rows:
        rows.append([row.keys.get(position, value) for position, value in enumerate(row.cells)])
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def _caption_note(table: Table) -> str:
    return sentences(table.conditions, *table.legend, table.note)


def as_markdown(table: Table) -> str:
    rows = [
        [escape_markdown(title) for title in column_titles(table)],
        ["---:" if column.show else "---" for column in table.columns],
        *_cells(table, escape_markdown, best="**{}**", aside="*{}*"),
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    title = escape_markdown(table.title)
    note = escape_markdown(_caption_note(table))
    return f"**{title}**\n\n{body}\n\n{note}".rstrip() + "\n"


def as_text(table: Table) -> str:
    titles = [_printable(column.title) for column in table.columns]
    rows = [titles, *_cells(table, _printable, best="[{}]", aside="{}")]
    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    groups, widths = _groups_line(table, widths)
    lines = [_printable(table.title), groups]
    lines += [_aligned_line(table, row, widths) for row in rows]
    lines.append(_printable(_caption_note(table)))
    return "\n".join(line for line in lines if line) + "\n"


def _printable(text: str) -> str:
    """Returns the text with a space for each control character, which a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _groups_line(table: Table, widths: list[int]) -> tuple[str, list[int]]:
    """Returns the line that names the groups of columns, and the columns' widths, widened to fit those names."""
    widths = list(widths)
    heads = []
    for group, same in groupby(range(len(widths)), lambda i: _printable(table.columns[i].group)):
        positions = list(same)
        room = sum(widths[i] + 2 for i in positions) - 2
        spare = room - cell_len(group)
        if spare < 0:
            widths[positions[0]] -= spare
        if group and spare > 0:
            heads.append(f"{group} {'─' * (spare - 1)}")
        else:
            heads.append(group + " " * spare)
    return "  ".join(heads).rstrip(), widths


def _aligned_line(table: Table, row: list[str], widths: list[int]) -> str:
    """Returns a row as one line, with numbers aligned to the right and text to the left."""
    cells = []
    for cell, width, column in zip(row, widths, table.columns, strict=True):
        padding = " " * (width - cell_len(cell))
        cells.append(padding + cell if column.show else cell + padding)
    return "  ".join(cells).rstrip()


def as_latex(table: Table) -> str:
    """Returns the table as a LaTeX float that needs only the booktabs package."""
    caption = escape_latex(f"{table.title}. {_caption_note(table)}".strip())
    alignment = "".join(_latex_alignment(table, position) for position in range(len(table.columns)))
    titles = [escape_latex(column.title) for column in table.columns]
    rows = _cells(table, escape_latex, best=r"\textbf{{{}}}", aside=r"\textit{{{}}}")
    lines = [
        r"% Needs \usepackage{booktabs}. With \usepackage{graphicx} too, a wide table is scaled to fit.",
        r"\begin{table}[htbp]",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption}}}",
        r"\sbox0{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        *_latex_groups(table),
        _latex_row(titles),
        r"\midrule",
        *map(_latex_row, rows),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
        r"\usebox0",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _latex_alignment(table: Table, position: int) -> str:
    """Numbers stand at the right and words at the left. A column of whole paragraphs is wrapped."""
    column = table.columns[position]
    if column.show:
        return "r"
    longest = max((len(column.text(row.cells[position])) for row in table.rows), default=0)
    return r"p{0.55\linewidth}" if longest > _LONGEST_LATEX_LINE else "l"


def _latex_row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_groups(table: Table) -> list[str]:
    """Returns the row that names the groups of columns and the rules under it, or nothing if there are no groups."""
    heads = []
    rules = []
    first = 1
    for group, same in groupby(column.group for column in table.columns):
        span = len(list(same))
        heads.append(rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(group)}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    if not rules:
        return []
    return [_latex_row(heads), " ".join(rules)]


FORMATS: dict[str, Callable[[Table], str]] = {
    "text": as_text,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}


DOWNLOADS = {"csv": ("CSV", "csv"), "markdown": ("Markdown", "md"), "latex": ("LaTeX", "tex")}
"""The formats that a page offers for a table, each with its title and its file's ending."""


def file_name(table: Table, form: str) -> str:
    _, ending = DOWNLOADS[form]
    stem = re.sub(r"\W+", "-", table.title).strip("-").lower()
    return f"{stem}.{ending}"


def file_content(table: Table, form: str) -> bytes:
    """Returns the download of a table, with all of its rows."""
    # Excel reads a CSV file as UTF-8 only if it has a byte-order mark.
    encoding = "utf-8-sig" if form == "csv" else "utf-8"
    return FORMATS[form](table.in_full()).encode(encoding)


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#:@!])", r"\\\1", " ".join(text.splitlines()))


_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # In braces, these cannot become an argument of the \\ that ends the row above, nor part of a ligature.
    **{character: f"{{{character}}}" for character in "[]*-'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "{'}",
    "−": "$-$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "“": "``",
    "”": "''",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "≈": r"$\approx$",
    "≠": r"$\neq$",
    "→": r"$\rightarrow$",
    "τ": r"$\tau$",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
    "§": r"\S{}",
    "…": r"\ldots{}",
}
_PDFLATEX_KNOWS = re.compile("[ -~ßøØæÆœŒłŁ]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")


def escape_latex(text: str) -> str:
    """Returns LaTeX that prints the text as typed.

    A character that pdfLaTeX lacks appears as itself in XeLaTeX and LuaLaTeX, and as its code point otherwise.
    """
    if re.fullmatch(r"-[\d.,]+", text):
        return f"$-${text[1:]}"
    return "".join(map(_latex_character, unicodedata.normalize("NFC", text)))


@cache
def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if unicodedata.category(character) == "Cc" or character.isspace():
        return " "
    if ord(character) < 0x180 and _PDFLATEX_KNOWS.fullmatch(unicodedata.normalize("NFD", character)):
        return character
    return rf"{{\ifdefined\Umathchar {character}\else U+{ord(character):04X}\fi}}"


def column_titles(table: Table, keys: bool = False) -> list[str]:
    """Returns each column's title after its group's name. With `keys`, their keys replace both."""
    titles = []
    for column in table.columns:
        name = column.key if keys and column.key else column.title
        group = column.group_key if keys and column.group_key else column.group
        titles.append(f"{group} {name}".strip())
    return titles


def _cells(table: Table, escape: Callable[[str], str], best: str, aside: str) -> list[list[str]]:
    """Returns the escaped text of every cell. `best` and `aside` are format strings that mark such cells."""
    rows = []
    for row in table.rows:
        cells = []
        for i, (column, value) in enumerate(zip(table.columns, row.cells, strict=True)):
            text = column.text(value, row.is_aside) + row.marks.get(i, "")
            if not text:
                cells.append("")
            elif i in row.best:
                cells.append(best.format(escape(text)))
            elif row.is_aside:
                cells.append(aside.format(escape(text)))
            else:
                cells.append(escape(text))
        rows.append(cells)
    return rows
