"""Selections of stored runs, and the blocks of their pages."""

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Table, Text, flattened
from mlgcp.dashboard.content.pages.registry import page_blocks
from mlgcp.db.bundle import export_bundle
from mlgcp.db.connection import writing
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.experiments.task import Task
from tests.helpers import store, task


def chosen(database, **view):
    return select(load_catalog(database), View(**view))


def blocks(database, kind, page="overview", **view):
    return [
        block for block in flattened(page_blocks(chosen(database, page=page, **view), page)) if isinstance(block, kind)
    ]


def text(database, page="overview", **view):
    return " ".join(block.text for block in blocks(database, Text, page, **view))


def table(database, title, **view):
    return next(block for block in blocks(database, Table, **view) if block.title.startswith(title))


def timed(method, seconds, engine="scip", count=6):
    """Runs for `store`: one method, equally fast on each of some graphs."""
    return [(task(i, method, engine), {"seconds": seconds}) for i in range(count)]


def own_runs(folder, code, seconds, cut=20, count=6, limit=10.0, **changes):
    """Runs for `store` of the own method `mine`, whose file has this text. It claims no bound."""
    (folder / "mine.py").write_text(code)
    variant = SuiteMethod.from_setting({"name": "mine", "function": "mine.py:f"}, folder).variant
    figures = {"status": "feasible", "seconds": seconds, "objective": cut, "lower_bound": 0} | changes
    return [(Task(task(i).graph, variant, "native", limit), figures) for i in range(count)]


def from_a_colleague(database, *runs, machine="beef1234", suite="test"):
    """Imports these runs as if another machine had made them. Returns what the import did."""
    theirs = database.with_name(f"{machine}.duckdb")
    store(theirs, *((one, changes | {"machine": machine, "cpu": "Their CPU"}) for one, changes in runs), suite=suite)
    with writing(theirs) as connection:
        connection.execute("UPDATE planned SET machine = ?", [machine])
    export_bundle(theirs, theirs.with_suffix(".zip"), RunFilter())
    return import_bundle(database, theirs.with_suffix(".zip"))
