"""Selections of stored runs, and the blocks of their pages."""

from mlgcp.analysis.catalog import load_catalog
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View
from mlgcp.dashboard.content.blocks import Table, Text, flattened
from mlgcp.dashboard.content.pages import page_blocks
from tests.helpers import task


def chosen(database, **view):
    return select(load_catalog(database), View(**view))


def blocks(database, kind, page="overview", **view):
    return [block for block in flattened(page_blocks(chosen(database, **view), page)) if isinstance(block, kind)]


def text(database, page="overview", **view):
    return " ".join(block.text for block in blocks(database, Text, page, **view))


def table(database, title, **view):
    return next(block for block in blocks(database, Table, **view) if block.title.startswith(title))


def timed(method, seconds, engine="scip", count=6):
    """Runs for `store`: one method, equally fast on each of some graphs."""
    return [(task(i, method, engine), {"seconds": seconds}) for i in range(count)]
