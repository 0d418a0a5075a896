"""Data of earlier versions keeps opening."""

from pathlib import Path

import duckdb
import pytest

from mlgcp.db import schema
from mlgcp.db.connection import writing
from mlgcp.db.merge import import_bundle
from tests.helpers import sql, store, task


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


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_bundle_of_an_earlier_release_still_opens(database, version):
    assert import_bundle(database, Path(__file__).with_name(f"version-{version}.zip"))[:3] == (2, 0, 0)
    assert sql(database, "SELECT method, objective, checked FROM runs ORDER BY 1") == [
        ("contract", 3.5, True),
        ("eac", 3.5, True),
    ]


@pytest.mark.parametrize("version", [1, 2])
def test_only_a_refusal_by_the_licence_is_migrated_as_one(database, version):
    refusal = "the model has 1,237 variables and 246 rows, and the free CPLEX takes 1,000 of each; use the scip engine"
    rows = [
        task().failed(refusal) | {"status": "too_large"},
        task().failed("P3E has a variable per vertex pair") | {"status": "too_large"},
        task().failed(f"ValueError: {refusal}"),
    ]
    with duckdb.connect(database) as old:
        schema.create(old, version)
        old.from_arrow(
            schema.as_table("runs", rows).drop_columns(["needs_licence", "cpu_seconds", "peak_mb", "metrics"])
        ).insert_into("runs")
    for _ in range(2):  # Read as it is, and then migrated.
        assert sql(database, "SELECT needs_licence FROM runs") == [(True,), (False,), (False,)]
        with writing(database):
            pass


def test_an_older_database_is_read_afresh_once_an_older_release_has_written_to_it(database):
    with duckdb.connect(database) as old:
        schema.create(old, 2)
    assert sql(database, "SELECT name FROM views") == []
    with duckdb.connect(database) as old:
        old.execute("INSERT INTO views VALUES ('mine', '', '', now())")
    assert sql(database, "SELECT name FROM views") == [("mine",)]
