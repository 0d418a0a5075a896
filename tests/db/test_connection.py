import duckdb
import pytest

from db import schema
from db.connection import DatabaseError, verify, writing
from db.queries import contradictions, load_runs
from db.runs import RunFilter, delete_runs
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
        assert delete_runs(connection, RunFilter()) == 1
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
