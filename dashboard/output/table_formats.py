"""A table as text, CSV, Markdown or booktabs LaTeX. Users' names stay as typed in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from itertools import groupby
from typing import Any

from rich.cells import cell_len

from mlgcp.dashboard.content.blocks import Table, is_missing
from mlgcp.graphs.costs import cost_text


def as_csv(table: Table) -> str:
    """Numbers are not rounded for display. Text that a spreadsheet would run as a formula gets an apostrophe."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f"'{value}" if re.match(r"\s*[=+\-@]|[\t\r]", value) else value
        if isinstance(value, Fraction):
            return cost_text(value)
        return "" if is_missing(value) else f"{value:.10g}"

    text = io.StringIO()
    rows = [_titles(table, keys=True), *(list(row.cells) for row in table.rows)]
    if table.question:
        rows = _with_question(rows, table.question)
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def _with_question(rows: list[list[Any]], question: str) -> list[list[Any]]:
    """Returns the rows with a last column that states the question once, since CSV has no caption."""
    titles, *body = rows
    first, *others = body or [[None] * len(titles)]
    return [[*titles, "Question"], [*first, question], *([*row, None] for row in others)]


def _caption_note(table: Table) -> str:
    return f"{table.question} {table.note}".strip()


def as_markdown(table: Table) -> str:
    rows = [
        [escape_markdown(title) for title in _titles(table)],
        ["---:" if column.show else "---" for column in table.columns],
        *_cells(table, escape_markdown, "**{}**", "*{}*"),
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{escape_markdown(table.title)}**\n\n{body}\n\n{escape_markdown(_caption_note(table))}".rstrip() + "\n"


def as_text(table: Table) -> str:
    def shown(text: str) -> str:
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)

    rows = [[shown(column.title) for column in table.columns], *_cells(table, shown, "[{}]", "{}")]
    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    heads = []
    for group, same in groupby(range(len(widths)), lambda i: shown(table.columns[i].group)):
        positions = list(same)
        spare = sum(widths[i] + 2 for i in positions) - 2 - cell_len(group)
        widths[positions[0]] += max(0, -spare)
        heads.append(f"{group} {'─' * (spare - 1)}" if group and spare > 0 else group + " " * spare)
    lines = [
        "  ".join(
            " " * (width - cell_len(cell)) + cell if column.show else cell + " " * (width - cell_len(cell))
            for cell, width, column in zip(row, widths, table.columns, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join(filter(None, [shown(table.title), "  ".join(heads).rstrip(), *lines, shown(table.note)])) + "\n"


def as_latex(table: Table) -> str:
    """Needs only the booktabs package."""
    head, rules, first = [], [], 1
    for group, same in groupby(column.group for column in table.columns):
        span = len(list(same))
        head.append(rf"\multicolumn{{{span}}}{{c}}{{{escape_latex(group)}}}")
        rules += [rf"\cmidrule(lr){{{first}-{first + span - 1}}}"] if group else []
        first += span
    body = [" & ".join(row) + r" \\" for row in _cells(table, escape_latex, r"\textbf{{{}}}", r"\textit{{{}}}")]
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}[htbp]",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{escape_latex(f'{table.title}. {_caption_note(table)}'.strip())}}}",
        rf"\begin{{tabular}}{{{''.join('r' if column.show else 'l' for column in table.columns)}}}",
        r"\toprule",
        *([" & ".join(head) + r" \\", " ".join(rules)] if rules else []),
        " & ".join(escape_latex(column.title) for column in table.columns) + r" \\",
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


FORMATS: dict[str, Callable[[Table], str]] = {
    "text": as_text,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}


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
    "†": r"\dag{}",
    "…": r"\ldots{}",
}
_PDFLATEX_KNOWS = re.compile("[ -~ßøØæÆœŒłŁ]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")


def escape_latex(text: str) -> str:
    """A character that pdfLaTeX lacks appears as itself in XeLaTeX and LuaLaTeX, and as its code point otherwise."""

    def escaped(character: str) -> str:
        if character in _LATEX:
            return _LATEX[character]
        if unicodedata.category(character) == "Cc" or character.isspace():
            return " "
        if ord(character) < 0x180 and _PDFLATEX_KNOWS.fullmatch(unicodedata.normalize("NFD", character)):
            return character
        return rf"{{\ifdefined\Umathchar {character}\else U+{ord(character):04X}\fi}}"

    if re.fullmatch(r"-[\d.,]+", text):
        return f"$-${text[1:]}"
    return "".join(map(escaped, unicodedata.normalize("NFC", text)))


def _titles(table: Table, keys: bool = False) -> list[str]:
    return [f"{column.group} {(keys and column.key) or column.title}".strip() for column in table.columns]


def _cells(table: Table, escape: Callable[[str], str], best: str, aside: str) -> list[list[str]]:
    def cell(text: str, style: str) -> str:
        return style.format(escape(text)) if text else ""

    return [
        [
            cell(
                column.text(value, row.is_aside) + row.marks.get(i, ""),
                best if i in row.best else aside if row.is_aside else "{}",
            )
            for i, (column, value) in enumerate(zip(table.columns, row.cells, strict=True))
        ]
        for row in table.rows
    ]
