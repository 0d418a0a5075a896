import subprocess
import sys

import duckdb
import pytest

import mlgcp
from mlgcp.db import schema, waiting_runs
from mlgcp.db.bundle import export_bundle
from mlgcp.db.cache import cached_runs
from mlgcp.db.connection import DatabaseError, verify, writing
from mlgcp.db.queries import contradictions, load_runs
from mlgcp.db.run_filter import RunFilter, delete_runs
from mlgcp.solvers.solve import solve
from tests.helpers import sql, store, task


def newer(path):
    with duckdb.connect(path) as connection:
        connection.execute("UPDATE meta SET version = 99")


def foreign(path):
    path.unlink()
    with duckdb.connect(path) as connection:
        connection.execute("CREATE TABLE accounts (id INTEGER)")


def scrambled(path):
    content = path.read_bytes()
    path.write_bytes(content[:20_000] + bytes(byte ^ 1 for byte in content[20_000:]))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("a,b\n1,2\n"), "not a database"),
        (lambda path: path.write_bytes(path.read_bytes()[:15_000]), "damaged"),
        (scrambled, "damaged"),
        (newer, "newer release"),
        (foreign, "not an mlgcp database"),
    ],
)
def test_an_unusable_file_is_named_and_left_untouched(database, spoil, cause):
    store(database, (task(), {}))
    spoil(database)
    before = database.read_bytes()
    with pytest.raises(DatabaseError, match=cause):
        verify(database)
    assert database.read_bytes() == before


def test_an_older_database_reads_unchanged_and_migrates_on_the_first_write(database, monkeypatch):
    store(database, (task(), {}))
    before, version = database.read_bytes(), schema.current_version()
    monkeypatch.setattr(
        schema, "MIGRATIONS", [*schema.MIGRATIONS, "ALTER TABLE runs ADD COLUMN joules DOUBLE DEFAULT 7"]
    )
    assert sql(database, "SELECT joules FROM runs") == [(7,)]
    assert database.read_bytes() == before
    with writing(database):
        pass
    with duckdb.connect(database, read_only=True) as connection:
        assert connection.execute("SELECT version, joules FROM meta, runs").fetchall() == [(version + 1, 7)]


def test_a_failed_write_changes_nothing(database):
    store(database, (task(), {}))
    with pytest.raises(ZeroDivisionError), writing(database) as connection:
        assert delete_runs(connection, RunFilter()) == (1, 0)
        raise ZeroDivisionError
    assert len(load_runs(database)) == 1


def test_reading_creates_no_file(database):
    assert load_runs(database).empty
    assert not database.exists()


def test_a_bound_above_another_runs_cut_is_a_contradiction(database):
    store(database, (task(), {}), (task(1), {}))
    assert not contradictions(database)
    store(database, (task(method="part2"), {"status": "time_limit", "objective": 99, "lower_bound": 50}))
    [text] = contradictions(database).values()
    assert "part2 on scip claims a lower bound of 50, but eac on scip found a checked cut" in text


def test_the_log_of_a_deleted_database_does_not_block_a_new_one(database):
    store(database, (task(), {}))
    with duckdb.connect(database) as connection:
        connection.execute("PRAGMA disable_checkpoint_on_shutdown; CREATE TABLE extra AS FROM runs; DELETE FROM runs")
    database.unlink()
    assert list(database.parent.glob("*.wal"))
    store(database, (task(1), {}))
    assert len(load_runs(database)) == 1


def test_waiting_runs_serve_the_cache_and_are_exported_without_a_write(database, tmp_path):
    store(database, (task(), {"status": "error"}))
    waiting_runs.put_aside(
        database, schema.as_table("runs", [task().finished(solve(task().graph, task().variant))]), False
    )
    before = database.read_bytes()
    assert task().key in cached_runs(database, [task().planned], "any")
    assert export_bundle(database, tmp_path / "out.zip", RunFilter(status=["optimal"])) == 1
    assert database.read_bytes() == before


def is_locked(database):
    """Asks another process, since a process never conflicts with its own lock."""
    code = "import duckdb, sys; duckdb.connect(sys.argv[1])"
    return subprocess.run([sys.executable, "-c", code, database], capture_output=True).returncode != 0


@pytest.mark.slow
@pytest.mark.parametrize("how", ["connected", "read-only", "attached"])
def test_a_notebook_that_holds_the_database_gets_its_runs_and_keeps_its_lock(database, how):
    store(database, (task(), {}), (task(1), {}))
    with duckdb.connect(":memory:" if how == "attached" else database, read_only=how == "read-only") as own:
        if how == "attached":
            own.execute(f"ATTACH '{database}' AS results; USE results")
        if how != "read-only":
            own.execute("UPDATE runs SET nodes = 77")
            assert mlgcp.runs(database).nodes.tolist() == [77, 77]
        assert len(mlgcp.runs(database)) == 2
        with pytest.raises(DatabaseError, match="close that connection"):
            store(database, (task(2), {}))
        assert is_locked(database)
    assert not is_locked(database)
