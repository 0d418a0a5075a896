"""What surrounds the blocks on every page of a site."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Command
from mlgcp.dashboard.content.pages.registry import page_content
from mlgcp.dashboard.output.document import page_html, scripts, styles, switch_html

# A page from a file has no origin, so `self` alone would not let it load its own assets.
_POLICY = (
    "default-src 'none'; script-src 'self' file: 'unsafe-eval'; style-src 'self' file: 'unsafe-inline'; "
    "img-src data: blob:"
)
_SITE_PAGES = {"Home": "index.html", "Methods": "methods.html", "Provenance": "provenance.html"}


class Page(NamedTuple):
    path: str
    title: str
    body: str
    """The page's HTML below its title."""
    navigation: Sequence[str] = ()
    """The HTML of each row of links above its title. If there are any, the site's own links go below the page."""
    has_chart: bool = False


def results_blocks(selection: Selection, page: str) -> list[Block]:
    """Returns a page of the dashboard without its commands, which only the owner of the database can use."""
    return [block for block in page_content(selection, page) if not isinstance(block, Command)]


def assets() -> dict[str, str]:
    """Returns, by path, the files that all pages share."""
    return {"assets/site.css": styles(), "assets/site.js": scripts(), "assets/plotly.js": get_plotlyjs()}


def html_of(page: Page) -> str:
    root = "../" * page.path.count("/")
    head = f'<link rel="stylesheet" href="{root}assets/site.css">'
    if page.has_chart:
        head += f'<script defer src="{root}assets/plotly.js"></script>'
    head += f'<script defer src="{root}assets/site.js"></script>'
    site = switch_html("", {root + path: text for text, path in _SITE_PAGES.items()}, root + page.path)
    body = f"<header>{''.join(page.navigation) or site}</header><main><h1>{escape(page.title)}</h1>{page.body}</main>"
    if page.navigation:
        body += f"<footer>{site}</footer>"
    return page_html(f"{page.title} · mlgcp", head, body, _POLICY)
