import errno
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import mlgcp
from mlgcp.db.connection import BusyError, DatabaseError, reading, verify, writing
from mlgcp.db.host_lock import is_open_here
from mlgcp.db.queries import load_runs
from mlgcp.db.run_filter import RunFilter, delete_runs
from tests.helpers import store, task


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


def test_a_failed_write_changes_nothing(database):
    store(database, (task(), {}))
    with pytest.raises(ZeroDivisionError), writing(database) as connection:
        assert delete_runs(connection, RunFilter()) == (1, 0)
        raise ZeroDivisionError
    assert len(load_runs(database)) == 1


def test_reading_creates_no_file(database):
    assert load_runs(database).empty
    assert not database.exists()


def test_the_log_of_a_deleted_database_does_not_block_a_new_one(database):
    store(database, (task(), {}))
    with duckdb.connect(database) as connection:
        connection.execute("PRAGMA disable_checkpoint_on_shutdown; CREATE TABLE extra AS FROM runs; DELETE FROM runs")
    database.unlink()
    assert list(database.parent.glob("*.wal"))
    store(database, (task(1), {}))
    assert len(load_runs(database)) == 1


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


@pytest.mark.parametrize("name", ["it's; here.duckdb", "md:cloud", "a?b=1#c.csv"])
def test_any_name_is_a_file_that_is_closed_afterwards(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    store(Path(name), (task(), {}))
    with reading(Path(name)) as connection:
        unfinished = connection.execute("FROM range(1000000), runs")
        assert unfinished.fetchone()
    assert [file.name for file in tmp_path.iterdir()] == [name]
    assert not is_open_here(Path(name))


def test_a_damaged_file_does_not_spoil_the_next_one(database, tmp_path):
    store(database, (task(), {}))
    scrambled(database)
    with pytest.raises(DatabaseError), writing(database) as connection:
        connection.execute("UPDATE runs SET nodes = 1")
    assert not is_open_here(database)
    store(tmp_path / "other.duckdb", (task(), {}))
    assert len(load_runs(tmp_path / "other.duckdb")) == 1


def test_ctrl_c_while_the_file_is_being_closed_leaves_it_unlocked(database, monkeypatch):
    store(database, (task(), {}))

    def interrupted(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), reading(database) as connection:
        monkeypatch.setattr(type(connection), "execute", interrupted)
    monkeypatch.undo()
    assert not is_open_here(database)
    assert len(load_runs(database)) == 1


@pytest.mark.parametrize("exists", [False, True])
def test_a_file_system_without_locks_is_named_at_once(database, monkeypatch, exists):
    """No such file system can be mounted here, so DuckDB and Python refuse as they do on one."""

    def duckdb_refuses(*_):
        raise duckdb.IOException(f'IO Error: Could not set lock on file "{database}": No locks available.')

    def python_refuses(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    if exists:
        store(database, (task(), {}))
    monkeypatch.setattr("mlgcp.db.connection.attached", duckdb_refuses)
    monkeypatch.setattr("fcntl.lockf", python_refuses)
    with pytest.raises(DatabaseError, match="has no file locks") as refusal, writing(database, timeout=5):
        pass
    assert not isinstance(refusal.value, BusyError)
