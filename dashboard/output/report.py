"""Writes a view as one HTML file that needs no server and makes no request."""

from dataclasses import replace
from html import escape

from latex2mathml.converter import convert
from plotly.io import to_html
from plotly.offline import get_plotlyjs

from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Cards,
    Chart,
    Choice,
    Command,
    Links,
    Mathematics,
    Progress,
    Table,
    Text,
    flattened,
)
from mlgcp.dashboard.content.pages import page_blocks
from mlgcp.dashboard.content.provenance import filters_table, provenance_table
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.view import ALL_CHARTS, View
from mlgcp.dashboard.figures.style import CONFIG
from mlgcp.dashboard.output.markup import (
    ASSETS,
    cards_html,
    command_html,
    figure_buttons_html,
    table_html,
    text_html,
    tiles_html,
)
from mlgcp.db.schema import now

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def report_html(selection: Selection, pages: list[str] | None = None, title: str = "", note: str = "") -> str:
    """Returns the report of the view's own page, or of `pages` if they are given."""
    pages = pages or [selection.view.page]
    filters = replace(selection.filters, view=_with_all_charts(selection.view))
    whole = replace(selection, filters=filters)
    blocks: list[Block] = [Text(note)] if note else []
    for page in pages:
        said = [block for block in blocks if isinstance(block, Text)]  # Pages share their notices.
        blocks += [block for block in page_blocks(whole, page) if block not in said]
    blocks += [filters_table(selection), provenance_table(selection)]
    blocks.append(Text(f"In a dashboard: /{selection.view.link}", "small"))
    return document_html(title or f"mlgcp: {', '.join(pages)}", blocks)


def _with_all_charts(view: View) -> View:
    return replace(view, chart=ALL_CHARTS, scope=view.default_scope)


def document_html(title: str, blocks: list[Block]) -> str:
    blocks = [*blocks, Text(f"Written {now():%Y-%m-%d %H:%M} UTC by mlgcp.", "small")]
    styles = "".join((ASSETS / name).read_text("utf-8") for name in ("style.css", "report.css"))
    scripts = []
    if any(isinstance(block, Chart) for block in flattened(blocks)):
        scripts.append(get_plotlyjs())
    scripts.append((ASSETS / "actions.js").read_text("utf-8"))
    script_tags = "".join(f"<script>{script}</script>" for script in scripts)
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><title>{escape(title)}</title>'
        f"<style>{styles}</style>{script_tags}</head>"
        f"<body><main><h1>{escape(title)}</h1>{''.join(map(_html, blocks))}</main></body></html>"
    )


def _html(block: Block) -> str:
    match block:
        case Text():
            return text_html(block)
        case Table():
            return f"<section>{text_html(Text(block.title, 'heading'))}{table_html(block)}</section>"
        case Chart():
            return _chart_html(block)
        case Cards():
            return f"<section>{cards_html(block)}</section>"
        case Mathematics():
            return convert(rf"\begin{{array}}{{llll}}{block.rows}\end{{array}}", display="block")
        case Choice():
            return text_html(Text(f"{block.title}: {block.options[block.value]}", "small"))
        case Command():
            return f"<section>{command_html(block, is_public=True)}</section>"
        case Links():
            return ""
        case Progress():
            return text_html(Text(block.text))
        case Beside():
            return f'<div class="beside">{"".join(map(_html, block.blocks))}</div>'


def _chart_html(chart: Chart) -> str:
    figure = chart.figure.update_layout(template="plotly_white")
    height = f"{figure.layout.height}px"
    body = to_html(figure, CONFIG, include_plotlyjs=False, full_html=False, default_height=height)
    if chart.narrow:
        tiles = "".join(map(tiles_html, chart.narrow))
        body = f'<div class="mlgcp-wide">{body}</div>{tiles}'
    heading = text_html(Text(chart.title, "heading")) + figure_buttons_html(chart.title)
    note = text_html(Text(chart.note, "small"))
    return f'<section><div class="mlgcp-title">{heading}</div>{body}{note}</section>'
