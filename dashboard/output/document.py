"""Blocks as a plain HTML page. A report is one such page, and a published site is many."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any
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
    Pair,
    Private,
    Progress,
    Table,
    Text,
    public,
    sentences,
    without,
)
from mlgcp.dashboard.figures.style import CONFIG
from mlgcp.dashboard.output import markup
from mlgcp.dashboard.output.markup import Linker, asset, no_links
from mlgcp.dashboard.output.table_formats import DOWNLOADS, file_content, file_name

_UNKNOWN_PAIR = Text("The link names a pair that is not on this page. Showing the default pair instead.", "warning")
# Each pair's downloads would make a page several times as large.
_ONLY_THE_FIRST_PAIR = Text(
    "Table downloads, and the chart of a heuristic's cuts, are available only for the default pair.",
    "small",
)


def styles() -> str:
    return asset("style.css", "report.css")


def scripts() -> str:
    """Returns our own scripts. They come after plotly.js on a page that has charts."""
    return asset("actions.js", "lists.js", "charts.js", "pairs.js")


def page_html(title: str, head: str, body: str, policy: str) -> str:
    """Returns a whole page. `head` and `body` are HTML, and `policy` says what the page may load."""
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}"><title>{escape(title)}</title>'
        f"{head}</head><body>{body}</body></html>"
    )


def blocks_html(blocks: Sequence[Block], linker: Linker = no_links) -> str:
    return "".join(_html(block, linker) for block in public(blocks))


def _html(block: Block, linker: Linker) -> str:
    match block:
        case Text():
            return markup.text_html(block, linker)
        case Table():
            return _table_html(block, linker)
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
            return f'<p class="mlgcp-text">{_file_link(block.label, block.file_name, block.table, "csv")}</p>'
        case Links():
            return markup.links_html(block, linker)
        case Progress():
            return markup.text_html(Text(block.text))
        case Private():
            return ""
        case Pair():
            return _pair_html(block, linker)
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
    """Returns the options that have pages as links, or nothing if that leaves no choice."""
    urls = {value: linker({choice.name: value}) for value in choice.options}
    options = {url: choice.options[value] for value, url in urls.items() if url}
    if len(options) > 1:
        return switch_html(choice.title, options, urls[choice.value])
    return ""


def _table_html(table: Table, linker: Linker) -> str:
    """Returns the table with its downloads. A list is for a spreadsheet and may be long, so it has only CSV."""
    links = []
    for form in ["csv"] if table.is_list else DOWNLOADS:
        title, _ = DOWNLOADS[form]
        links.append(_file_link(title, file_name(table, form), table, form))
    heading = markup.text_html(Text(table.title, "heading")) + "".join(links)
    return f'<section><div class="mlgcp-title">{heading}</div>{markup.table_html(table, linker)}</section>'


def _file_link(text: str, name: str, table: Table, form: str) -> str:
    """Returns a link that holds the file, so that a report stays one file."""
    url = f"data:text/plain;charset=utf-8,{quote(file_content(table, form), safe=' ,=:{}()|')}"
    return f'<a class="mlgcp-button" href="{url}" download="{escape(name)}">{escape(text)}</a>'


def _chart_html(chart: Chart, linker: Linker) -> str:
    """Returns the chart as data, which assets/charts.js draws."""
    links = _click_links(chart, _drawn_instances(chart), linker) if chart.leads_to else {}
    data = data_html({"data": chart.plot.data, "layout": chart.plot.layout, "config": CONFIG, "links": links})
    body = f'<div class="mlgcp-chart" style="height:{chart.plot.layout["height"]:d}px"></div>{data}'
    if chart.narrow:
        tiles = "".join(markup.tiles_html(tiles, linker) for tiles in chart.narrow)
        body = f'<div class="mlgcp-wide">{body}</div>{tiles}'
    if note := sentences(chart.note, chart.on_click if links else ""):
        body += markup.text_html(Text(note, "small"))
    return f"<section>{markup.chart_title_html(chart)}{body}</section>"


def _drawn_instances(chart: Chart) -> list[str]:
    return [digest for trace in chart.plot.data for digest, *_ in trace.get("customdata", ())]


def data_html(content: dict[str, Any]) -> str:
    # Plotly's encoder escapes < and /, so that no name can end the script element.
    return f'<script type="application/json">{to_json_plotly(content)}</script>'


def _click_links(chart: Chart, digests: Iterable[str], linker: Linker) -> dict[str, str]:
    """Returns the URL that a click on the chart leads to, for each of these instances that has one."""
    assert chart.leads_to
    links = {}
    for digest in digests:
        if url := linker({"page": "instance", "instance": None, "group": None, chart.leads_to: digest}):
            links[digest] = url
    return links


def _pair_html(pair: Pair, linker: Linker) -> str:
    """Returns Head to head, with the lists by which assets/pairs.js changes the pair."""
    points, others = pair.every_pair()
    drawn = set(_drawn_instances(pair.chart))  # The chart has the links of these itself.
    further = [digest for digest, _ in points["instances"] if digest not in drawn]
    data = points | {"links": _click_links(pair.chart, further, linker)}
    data["pairs"] = [{"names": one.names, "verdict": one.verdict, "caption": one.caption} for one in others]
    horizontal, vertical = pair.names
    lists = f"{_select_html('horizontal', pair, horizontal)} against {_select_html('vertical', pair, vertical)}"
    changing = blocks_html([pair.verdict, pair.chart], linker)
    details = blocks_html(without(pair.blocks, lambda block: block is pair.verdict or block is pair.chart), linker)
    unknown = f'<div class="mlgcp-unknown-pair" hidden>{markup.text_html(_UNKNOWN_PAIR)}</div>'
    body = f'{unknown}<div>{lists}</div>{changing}<div class="mlgcp-details">{details}</div>'
    body += '<div class="mlgcp-details" hidden></div>'
    for one in others:
        tables = "".join(_without_downloads(block, linker) for block in [*one.tables, _ONLY_THE_FIRST_PAIR])
        body += f"<template>{tables}</template>"
    return f'<div class="mlgcp-pair">{body}{data_html(data)}</div>'


def _without_downloads(block: Block, linker: Linker) -> str:
    match block:
        case Table():
            heading = markup.text_html(Text(block.title, "heading"))
            return f"<section>{heading}{markup.table_html(block, linker)}</section>"
        case Beside():
            return f'<div class="beside">{"".join(_without_downloads(inner, linker) for inner in block.blocks)}</div>'
        case _:
            return _html(block, linker)


def _select_html(axis: str, pair: Pair, chosen: str) -> str:
    items = []
    for name, title in pair.options.items():
        marker = " selected" if name == chosen else ""
        items.append(f'<option value="{escape(name)}"{marker}>{escape(title)}</option>')
    return f'<select aria-label="Head to head: {axis}" autocomplete="off">{"".join(items)}</select>'
