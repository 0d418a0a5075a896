"""Finished runs that wait outside the database."""

from mlgcp.db import schema, waiting_runs
from mlgcp.db.bundle import export_bundle
from mlgcp.db.cache import cached_runs
from mlgcp.db.run_filter import RunFilter
from mlgcp.db.runs import runs_table
from mlgcp.solvers.solve import solve
from tests.helpers import sql, store, task


def test_waiting_runs_serve_the_cache_and_are_exported_without_a_write(database, tmp_path):
    store(database, (task(), {"status": "error"}))
    waiting_runs.put_aside(database, runs_table([task().finished(solve(task().graph, task().variant))]), False)
    before = database.read_bytes()
    assert task().key in cached_runs(database, [task().planned], "any")
    assert export_bundle(database, tmp_path / "out.zip", RunFilter(status=["optimal"])) == 1
    assert database.read_bytes() == before


def test_runs_that_an_earlier_release_left_waiting_are_migrated(database):
    store(database, (task(), {"status": "error"}))
    refused = task().failed("the free CPLEX takes 1,000 of each") | {"status": "too_large"}
    waiting_runs.put_aside(
        database,
        schema.as_table("runs", [refused]).drop_columns(["needs_licence", "cpu_seconds", "peak_mb", "metrics"]),
        False,
    )
    waiting_runs.take_in(database)
    assert sql(database, "SELECT status, needs_licence FROM runs") == [("too_large", True)]


def test_waiting_runs_from_before_there_were_custom_metrics_are_stored(database):
    store(database, (task(), {"status": "error"}))
    runs = runs_table([task().finished(solve(task().graph, task().variant))])
    waiting_runs.put_aside(database, runs.drop_columns("metrics"), False)
    waiting_runs.take_in(database)
    assert sql(database, "SELECT status, metrics FROM runs") == [("optimal", None)]
