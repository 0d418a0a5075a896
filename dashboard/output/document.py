"""Blocks as a plain HTML page. A report is one such page, and a published site is many."""

from collections.abc import Mapping, Sequence
from html import escape
from urllib.parse import quote

from latex2mathml.converter import convert
from plotly.io.json import to_json_plotly

from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Cards,
    Chart,
    Choice,
    Command,
    Download,
    Links,
    Mathematics,
    Progress,
    Table,
    Text,
)
from mlgcp.dashboard.figures.style import CONFIG
from mlgcp.dashboard.output import markup
from mlgcp.dashboard.output.markup import ASSETS, Linker, no_links
from mlgcp.dashboard.output.table_formats import as_csv


def styles() -> str:
    return "".join((ASSETS / name).read_text("utf-8") for name in ("style.css", "report.css"))


def scripts() -> str:
    """Returns our own scripts. They come after plotly.js on a page that has charts."""
    return "".join((ASSETS / name).read_text("utf-8") for name in ("actions.js", "charts.js"))


def page_html(title: str, head: str, body: str, policy: str) -> str:
    """Returns a whole page. `head` and `body` are HTML, and `policy` says what the page may load."""
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}"><title>{escape(title)}</title>'
        f"{head}</head><body>{body}</body></html>"
    )


def blocks_html(blocks: Sequence[Block], linker: Linker = no_links) -> str:
    return "".join(_html(block, linker) for block in blocks)


def _html(block: Block, linker: Linker) -> str:
    match block:
        case Text():
            return markup.text_html(block, linker)
        case Table():
            heading = markup.text_html(Text(block.title, "heading"))
            return f"<section>{heading}{markup.table_html(block, linker)}</section>"
        case Chart():
            return _chart_html(block, linker)
        case Cards():
            return f"<section>{markup.cards_html(block)}</section>"
        case Mathematics():
            return convert(rf"\begin{{array}}{{llll}}{block.rows}\end{{array}}", display="block")
        case Choice():
            return _choice_html(block, linker)
        case Command():
            return f"<section>{markup.command_html(block, is_public=True)}</section>"
        case Download():
            return _download_html(block)
        case Links():
            return markup.links_html(block, linker)
        case Progress():
            return markup.text_html(Text(block.text))
        case Beside() if all(isinstance(inner, Choice) for inner in block.blocks):
            return blocks_html(block.blocks, linker)
        case Beside():
            return f'<div class="beside">{blocks_html(block.blocks, linker)}</div>'


def switch_html(title: str, options: Mapping[str, str], current: str | None) -> str:
    """Returns a row of links, given as the text for each URL. The one with the URL `current` is marked."""
    links = []
    for url, text in options.items():
        marker = ' aria-current="page"' if url == current else ""
        links.append(f'<a href="{escape(url)}"{marker}>{escape(text)}</a>')
    label = f"<span>{escape(title)}</span>" if title else ""
    return f'<nav class="switch">{label}{"".join(links)}</nav>'


def _choice_html(choice: Choice, linker: Linker) -> str:
    """Returns the options that have pages as links, or else says which one is shown."""
    urls = {value: linker({choice.name: value}) for value in choice.options}
    options = {url: choice.options[value] for value, url in urls.items() if url}
    if len(options) > 1:
        return switch_html(choice.title, options, urls[choice.value])
    return markup.text_html(Text(f"{choice.title}: {choice.options[choice.value]}", "small"))


def _download_html(download: Download) -> str:
    """Returns a link that holds the file, so that a report stays one file."""
    url = f"data:text/csv;charset=utf-8,{quote(as_csv(download.table), safe=',')}"
    link = f'<a href="{url}" download="{escape(download.file_name)}">{escape(download.label)}</a>'
    return f'<p class="mlgcp-text">{link}</p>'


def _chart_html(chart: Chart, linker: Linker) -> str:
    """Returns the chart as data, which assets/charts.js draws."""
    links = _click_links(chart, linker)
    content = {**chart.figure.to_plotly_json(), "config": CONFIG, "links": links}
    # Plotly's encoder escapes < and /, so that no name can end the script element.
    data = f'<script type="application/json">{to_json_plotly(content)}</script>'
    body = f'<div class="mlgcp-chart" style="height:{chart.figure.layout.height:d}px"></div>{data}'
    if chart.narrow:
        tiles = "".join(markup.tiles_html(tiles, linker) for tiles in chart.narrow)
        body = f'<div class="mlgcp-wide">{body}</div>{tiles}'
    heading = markup.text_html(Text(chart.title, "heading")) + markup.figure_buttons_html(chart.title)
    note = f"{chart.note} {chart.on_click}" if links else chart.note
    return f'<section><div class="mlgcp-title">{heading}</div>{body}{markup.text_html(Text(note, "small"))}</section>'


def _click_links(chart: Chart, linker: Linker) -> dict[str, str]:
    """Returns the URL for each instance's hash that a click on the chart can give."""
    if not chart.on_click:
        return {}
    links = {}
    for trace in chart.figure.data:
        for digest, *_ in () if trace.customdata is None else trace.customdata:
            if url := linker({"page": "instance", "instance": None, "group": None, chart.leads_to: digest}):
                links[digest] = url
    return links
