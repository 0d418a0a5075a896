"""Text and tables as HTML, with every piece of text escaped."""

from collections.abc import Callable
from html import escape
from itertools import groupby
from pathlib import Path

from mlgcp.dashboard.content.blocks import Changes, Command, Links, Row, Table, Text, Tiles

ASSETS = Path(__file__).with_name("assets")
MOST_ROWS = 300

Linker = Callable[[Changes], str]
"""From a click's changes to its URL. The report has none, since it cannot change its view."""


def text_html(block: Text, linker: Linker | None = None) -> str:
    if block.style == "heading":
        return f'<h3 class="mlgcp-heading">{escape(block.text)}</h3>'
    action = ""
    if block.action and linker:
        action = f' <a href="{escape(linker(block.action[1]))}" target="_self">{escape(block.action[0])}</a>'
    return f'<p class="mlgcp-text mlgcp-{block.style}">{escape(block.text)}{action}</p>'


def table_html(table: Table, linker: Linker | None = None) -> str:
    head = ""
    if any(column.group for column in table.columns):
        spans = [(*key, len(list(same))) for key, same in groupby((c.group, c.colour) for c in table.columns)]
        head = "".join(
            f'<th colspan="{span}" class="{"group" * bool(group)}">{_swatch(colour)}{escape(group)}</th>'
            for group, colour, span in spans
        )
        head = f"<tr>{head}</tr>"
    classes = [
        "number" * bool(column.show) + " first" * (i > 0 and column.group != table.columns[i - 1].group)
        for i, column in enumerate(table.columns)
    ]
    titles = "".join(
        f'<th class="{kind}">{_swatch(column.colour * (not column.group))}{_helped(column.title, column.help)}</th>'
        for column, kind in zip(table.columns, classes, strict=True)
    )
    shown = table.rows[:MOST_ROWS] if linker else table.rows
    body = "".join(_row_html(table, row, classes, linker) for row in shown)
    note = table.note
    if len(shown) < len(table.rows):
        note += f" The first {len(shown)} of {len(table.rows):,} rows are shown; a download has them all."
    return (
        f'<div class="mlgcp-table"><table aria-label="{escape(table.title)}"><thead>{head}<tr>{titles}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>{text_html(Text(note.strip(), 'small')) if note else ''}"
    )


def links_html(block: Links, linker: Linker) -> str:
    links = (f'<a href="{escape(linker(to))}" target="_self">{escape(text)}</a>' for text, to in block.links.items())
    return f'<p class="mlgcp-text mlgcp-links">{"".join(links)}</p>'


def command_html(block: Command, is_public: bool) -> str:
    text = escape(block.public_text if is_public else block.text)
    button = f'<button class="mlgcp-button" data-text="{text}">Copy</button>'
    return f'{text_html(Text(block.why, "small"))}<div class="mlgcp-command"><code>{text}</code>{button}</div>'


def tiles_html(block: Tiles, linker: Linker | None = None) -> str:
    cells = [f"<span>{escape(title)}</span>" for title in ("", *block.columns)]
    for title, tiles in block.rows.items():
        cells.append(f"<span>{escape(title)}</span>")
        for tile in tiles:
            link = f' href="{escape(linker(tile.link))}" target="_self"' if tile and linker else ""
            style = f' style="background:{tile.colour}"' if tile else ""
            cells.append(f"<a{link}{style}>{'<br>'.join(map(escape, tile.lines if tile else ()))}</a>")
    grid = f'<div class="mlgcp-tiles" style="--columns:{len(block.columns)}">{"".join(cells)}</div>'
    return f'<div class="mlgcp-narrow"><b>{escape(block.title)}</b>{grid}</div>'


def figure_buttons_html(title: str) -> str:
    """assets/actions.js makes them save the chart beside them."""
    return "".join(
        f'<button class="mlgcp-button" data-save="{kind}" data-name="{escape(title)}">{kind.upper()}</button>'
        for kind in ("svg", "png", "pdf")
    )


def _row_html(table: Table, row: Row, classes: list[str], linker: Linker | None) -> str:
    url = escape(linker(row.link)) if linker and row.link is not None else None
    cells = []
    for i, (column, value) in enumerate(zip(table.columns, row.cells, strict=True)):
        text = column.text(value, row.is_aside) + row.marks.get(i, "")
        content = _swatch(row.colour) + _helped(text, row.help) if i == 0 else escape(text)
        content = f"<strong>{content}</strong>" if i in row.best else content
        if url:  # The whole row is clickable, but takes one stop of the Tab key.
            content = f'<a href="{url}" target="_self" tabindex="{-min(i, 1)}">{content or "&nbsp;"}</a>'
        cells.append(f'<td class="{classes[i]}{" timed-out" * (i in row.timed_out)}">{content}</td>')
    return f'<tr class="{"aside" * row.is_aside}{" linked" * bool(url)}">{"".join(cells)}</tr>'


def _helped(text: str, definition: str) -> str:
    return f'<abbr title="{escape(definition)}">{escape(text)}</abbr>' if definition else escape(text)


def _swatch(colour: str) -> str:
    return f'<span class="mlgcp-swatch" style="background:{colour}"></span>' if colour else ""
