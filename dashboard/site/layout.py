"""What surrounds the blocks on every page of a site."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from mlgcp.dashboard.output.document import page_html, scripts, styles, switch_html

# A page from a file has no origin, so `self` alone would not let it load its own assets.
_POLICY = (
    "default-src 'none'; script-src 'self' file: 'unsafe-eval'; style-src 'self' file: 'unsafe-inline'; "
    "img-src data: blob:"
)
_SITE_PAGES = {"All suites": "index.html", "Methods": "methods.html", "Provenance": "provenance.html"}


class Page(NamedTuple):
    path: str
    title: str
    body: str
    """The page's HTML below its title."""
    navigation: Sequence[str] = ()
    """The HTML of each row of links above its title."""
    has_chart: bool = False


def assets() -> dict[str, str]:
    """Returns, by path, the files that all pages share."""
    return {"assets/site.css": styles(), "assets/site.js": scripts(), "assets/plotly.js": get_plotlyjs()}


def html_of(page: Page) -> str:
    root = "../" * page.path.count("/")
    head = f'<link rel="stylesheet" href="{root}assets/site.css">'
    if page.has_chart:
        head += f'<script defer src="{root}assets/plotly.js"></script>'
    head += f'<script defer src="{root}assets/site.js"></script>'
    site = switch_html("mlgcp", {root + path: text for text, path in _SITE_PAGES.items()}, root + page.path)
    header = f"<header>{site}{''.join(page.navigation)}</header>"
    body = f"{header}<main><h1>{escape(page.title)}</h1>{page.body}</main>"
    return page_html(f"{page.title} · mlgcp", head, body, _POLICY)
