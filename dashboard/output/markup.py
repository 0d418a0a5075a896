"""Writes text and tables as HTML, with every piece of text escaped."""

from collections.abc import Callable
from html import escape
from itertools import groupby
from pathlib import Path

from mlgcp.dashboard.content.blocks import (
    MOST_ROWS,
    Card,
    Cards,
    Changes,
    Chart,
    Command,
    Links,
    Table,
    TableRow,
    Text,
    Tile,
    Tiles,
    is_missing,
)

_ASSETS = Path(__file__).with_name("assets")
_LONGEST_PHRASE = 80
"""A column with a longer text keeps some width, or else a wide table would squeeze it to one word a line."""
_FEWEST_TO_SEARCH = 3
_PICTURES = ("svg", "png", "pdf")

Linker = Callable[[Changes], str | None]
"""A linker turns a click's changes into a URL, or into None if there is no page for them."""


def asset(*names: str) -> str:
    """Returns the text of these files in `assets/`, one after the other."""
    return "".join((_ASSETS / name).read_text("utf-8") for name in names)


def no_links(changes: Changes) -> None:
    """The linker of a report, which has only one view."""


def text_html(block: Text, linker: Linker = no_links) -> str:
    if block.style == "heading":
        return f'<h3 class="mlgcp-heading">{escape(block.text)}</h3>'
    action = ""
    if block.action:
        text, target = block.action
        action = f" {_link(text, target, linker)}".rstrip()
    return f'<p class="mlgcp-text mlgcp-{block.style}">{escape(block.text)}{action}</p>'


def table_html(table: Table, linker: Linker = no_links) -> str:
    """Returns the table and its note."""
    classes = _column_classes(table)
    head = _groups_html(table) + _titles_html(table, classes)
    shown = table.rows[:MOST_ROWS]
    body = "".join(_row_html(table, row, classes, linker) for row in shown)
    note = table.note
    if len(shown) < len(table.rows):
        note += f" The first {len(shown):,} of {len(table.rows):,} rows are shown. The download has all of them."
    note_html = text_html(Text(note.strip(), "small")) if note else ""
    html = f'<table aria-label="{escape(table.title)}"><thead>{head}</thead><tbody>{body}</tbody></table>'
    html = f'<div class="mlgcp-table">{html}</div>'
    if table.is_list:
        html = f'<div class="mlgcp-list">{_search_html(table.title, len(shown))}{html}</div>'
    return html + note_html


def _search_html(title: str, rows: int) -> str:
    """Returns the field that searches a list. assets/lists.js makes it work."""
    if rows < _FEWEST_TO_SEARCH:
        return ""
    field = f'<input type="search" placeholder="Search" aria-label="Search: {escape(title)}">'
    return f'<p class="mlgcp-search">{field} <output></output></p>'


def cards_html(block: Cards) -> str:
    cards = "".join(map(_card_html, block.cards))
    return f'<div class="mlgcp-cards">{cards}</div>{text_html(Text(block.note, "small"))}'


def _card_html(card: Card) -> str:
    rows = []
    if card.columns:
        rows.append("<td></td>" + "".join(f"<th>{escape(column)}</th>" for column in card.columns))
    for name, values in card.figures.items():
        rows.append(f'<th scope="row">{escape(name)}</th>' + "".join(f"<td>{escape(value)}</td>" for value in values))
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    remark = text_html(Text(card.remark, "small")) if card.remark else ""
    return (
        f'<div class="mlgcp-card" style="border-top-color:{card.colour}"><b>{escape(card.title)}</b>'
        f"{text_html(Text(card.about, 'small'))}<table>{table}</table>{remark}</div>"
    )


def links_html(block: Links, linker: Linker) -> str:
    links = [_link(text, changes, linker) for text, changes in block.links.items()]
    if not any(links):
        return ""
    return f'<p class="mlgcp-text mlgcp-links">{"".join(links)}</p>'


def command_html(block: Command, is_public: bool) -> str:
    text = escape(block.public_text if is_public else block.text)
    button = f'<button class="mlgcp-button" data-text="{text}">Copy</button>'
    return f'{text_html(Text(block.why, "small"))}<div class="mlgcp-command"><code>{text}</code>{button}</div>'


def tiles_html(block: Tiles, linker: Linker = no_links) -> str:
    cells = [f"<span>{escape(title)}</span>" for title in ("", *block.columns)]
    for title, tiles in block.rows.items():
        cells.append(f"<span>{escape(title)}</span>")
        cells += [_tile_html(tile, linker) for tile in tiles]
    grid = f'<div class="mlgcp-tiles" style="--columns:{len(block.columns)}">{"".join(cells)}</div>'
    return f'<div class="mlgcp-narrow"><b>{escape(block.title)}</b>{grid}</div>'


def chart_title_html(chart: Chart) -> str:
    """Returns the chart's heading, with the buttons that save it. assets/actions.js makes them work."""
    buttons = [f'<button class="mlgcp-button" data-save="{kind}">{kind.upper()}</button>' for kind in _PICTURES]
    about = f'data-name="{escape(chart.title)}" data-conditions="{escape(chart.caption)}"'
    return f'<div class="mlgcp-title" {about}>{text_html(Text(chart.title, "heading"))}{"".join(buttons)}</div>'


def _link(text: str, target: Changes | str, linker: Linker) -> str:
    if isinstance(target, str):
        return f'<a href="{escape(target)}" target="_blank" rel="noopener">{escape(text)}</a>'
    url = linker(target)
    return f'<a href="{escape(url)}" target="_self">{escape(text)}</a>' if url else ""


def _tile_html(tile: Tile | None, linker: Linker) -> str:
    if tile is None:
        return "<a></a>"
    url = linker(tile.link)
    link = f' href="{escape(url)}" target="_self"' if url else ""
    lines = "<br>".join(map(escape, tile.lines))
    return f'<a{link} style="background:{tile.colour}">{lines}</a>'


def _column_classes(table: Table) -> list[str]:
    """Returns each column's CSS classes: `words` or `prose` unless it holds numbers, and `first` if it starts a group.

    Most cells hold numbers, so a page is smaller if those need no class.
    """
    classes = []
    for i, column in enumerate(table.columns):
        names = "" if column.show else "words"
        if not column.show and any(len(str(row.cells[i])) > _LONGEST_PHRASE for row in table.rows[:MOST_ROWS]):
            names += " prose"
        if i > 0 and column.group != table.columns[i - 1].group:
            names += " first"
        classes.append(names)
    return classes


def _groups_html(table: Table) -> str:
    """Returns the header row that names the groups of columns, or nothing if there are no groups."""
    if not any(column.group for column in table.columns):
        return ""
    cells = []
    for (group, colour), columns in groupby(table.columns, key=lambda column: (column.group, column.colour)):
        span = len(list(columns))
        kind = "group" if group else ""
        cells.append(f'<th colspan="{span}" class="{kind}">{_swatch(colour)}{escape(group)}</th>')
    return f"<tr>{''.join(cells)}</tr>"


def _titles_html(table: Table, classes: list[str]) -> str:
    cells = []
    for column, kind in zip(table.columns, classes, strict=True):
        swatch = "" if column.group else _swatch(column.colour)  # A group shows its colour in the row above.
        title = swatch + _helped(column.title, column.help)
        if table.is_list:
            title = f'<button class="mlgcp-sort">{title}</button>'
        cells.append(f"<th{_class(kind)}>{title}</th>")
    return f"<tr>{''.join(cells)}</tr>"


def _row_html(table: Table, row: TableRow, classes: list[str], linker: Linker) -> str:
    """Returns the row. Its link is in its first cell, and assets/actions.js lets a click on any cell follow it."""
    url = None if row.link is None else linker(row.link)
    cells = []
    for i, (column, value) in enumerate(zip(table.columns, row.cells, strict=True)):
        text = column.text(value, row.is_aside) + row.marks.get(i, "")
        content = _swatch(row.colour) + _helped(text, row.help) if i == 0 else escape(text)
        if i in row.best:
            content = f"<strong>{content}</strong>"
        if url and i == 0:
            content = f'<a href="{escape(url)}" target="_self">{content or "&nbsp;"}</a>'
        cell_classes = f"{classes[i]} timed-out" if i in row.timed_out else classes[i]
        is_sorted_by_value = table.is_list and isinstance(value, int | float) and not is_missing(value)
        number = f' data-value="{value:.10g}"' if is_sorted_by_value else ""
        cells.append(f"<td{_class(cell_classes)}{number}>{content}</td>")
    row_classes = "aside" if row.is_aside else ""
    if url:
        row_classes += " linked"
    return f"<tr{_class(row_classes)}>{''.join(cells)}</tr>"


def _class(names: str) -> str:
    return f' class="{names.strip()}"' if names else ""


def _helped(text: str, definition: str) -> str:
    """Returns the text as HTML that shows its definition, if it has one, when the pointer is over it."""
    return f'<abbr title="{escape(definition)}">{escape(text)}</abbr>' if definition else escape(text)


def _swatch(colour: str) -> str:
    return f'<span class="mlgcp-swatch" style="background:{colour}"></span>' if colour else ""
