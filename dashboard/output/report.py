"""Writes a view as one HTML file that needs no server and makes no request."""

from html import escape

import pandas as pd
from plotly.offline import get_plotlyjs

from mlgcp.analysis.pairs.chosen_pair import runs_beside
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import ALL_CHARTS, HEAD_TO_HEAD
from mlgcp.dashboard.content.blocks import Block, Text, has_chart
from mlgcp.dashboard.content.notes.provenance import filters_table, provenance_table, view_title
from mlgcp.dashboard.content.pages.registry import page_blocks, shown_on
from mlgcp.dashboard.output.document import blocks_html, page_html, scripts, styles
from mlgcp.db.schema import now

ALL_PAGES = ["overview", "paper", "tables", "compare", "instance", "methods"]
"""The pages that show a view's results."""

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def report_html(selection: Selection, pages: list[str] | None = None, title: str = "", note: str = "") -> str:
    """Returns the report of the view's own page, or of `pages` if they are given."""
    pages = pages or [selection.view.page]
    if len(pages) == 1:
        selection = shown_on(pages[0], selection)
    whole = _with_all_charts(selection)
    beside = runs_beside(selection) if selection.view.page == "compare" else selection.runs[:0]
    blocks: list[Block] = [Text(note)] if note else []
    for page in pages:
        if len(pages) > 1:
            blocks.append(Text(page.title(), "lead"))
        shown = [whole]
        if page == "compare" and len(beside):  # The link is to a pair whose runs the other charts do not have.
            shown = [selection] if len(pages) == 1 else [selection, whole]
        for one in shown:
            said = [block for block in blocks if isinstance(block, Text)]  # Pages share their notices.
            blocks += [block for block in page_blocks(one, page) if block not in said]
    runs = pd.concat([beside, *(shown_on(page, whole).runs for page in pages)]).drop_duplicates("id")
    blocks += [filters_table(selection), provenance_table(runs)]
    blocks.append(Text(f"In a dashboard: /{selection.view.link}", "small"))
    what = pages[0].title() if len(pages) == 1 else "Results"
    return document_html(title or f"{what} of {view_title(selection)}", blocks)


def _with_all_charts(selection: Selection) -> Selection:
    """Returns the selection for all its charts. The link's pair stays only if the filters show both its sides."""
    whole = selection.showing(chart=ALL_CHARTS, scope=selection.view.default_scope)
    names_a_pair = selection.view.x or selection.view.y
    if names_a_pair and len(runs_beside(selection.showing(page="compare", chart=HEAD_TO_HEAD))):
        return whole.showing(x=None, y=None)
    return whole


def document_html(title: str, blocks: list[Block]) -> str:
    blocks = [*blocks, Text(f"Written {now():%Y-%m-%d %H:%M} UTC by mlgcp.", "small")]
    head = f"<style>{styles()}</style>"
    if has_chart(blocks):
        head += f"<script>{get_plotlyjs()}</script>"
    head += f"<script>{scripts()}</script>"
    return page_html(title, head, f"<main><h1>{escape(title)}</h1>{blocks_html(blocks)}</main>", _POLICY)
