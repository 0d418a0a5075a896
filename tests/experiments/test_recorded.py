"""The results that ship with the package."""

import shutil

import pytest

from mlgcp.db.bundle import opened_bundle
from mlgcp.db.connection import reading
from mlgcp.db.merge import import_bundle
from mlgcp.experiments import recorded as recorder
from mlgcp.experiments.attach import attach_graphs
from mlgcp.experiments.plan import Plan
from mlgcp.experiments.recorded import BUNDLE, fill_if_empty
from mlgcp.graphs.formats import read_graphs
from tests.helpers import plan_of, sql, store, task
from tests.pages import from_a_colleague


def test_the_recorded_runs_hold_no_original_graph_and_serve_no_suite(recorded):
    assert sql(recorded, "SELECT count(*) FROM graphs JOIN instances USING (hash) WHERE family = 'cerulli'") == [(0,)]
    assert sql(recorded, "SELECT DISTINCT origin FROM runs") == [("recorded",)]
    assert not plan_of("quick").cached(recorded)


def test_the_recorded_optima_are_right_and_their_graphs_attach(database, data, tmp_path):
    import_bundle(database, BUNDLE)
    joined = "runs JOIN instances ON instance = hash WHERE family = 'cerulli'"
    proved = set(sql(database, f"SELECT name, objective FROM {joined} AND status = 'optimal' AND vertices <= 200"))
    rows = (line.split(",") for line in (data / "cerulli/optima.csv").read_text().split()[1:])
    assert len(proved) == 360
    assert proved <= {(f"{file}#{index}", int(optimum)) for file, index, optimum in rows}
    shutil.copy(data / "cerulli/MDGraph50_25.txt", tmp_path / "renamed.txt")
    assert attach_graphs([tmp_path / "renamed.txt"], database) == 10
    checked = f"SELECT DISTINCT checked FROM {joined} AND objective > 0 AND name LIKE 'MDGraph50_25%'"
    assert sql(database, checked) == [(True,)]


@pytest.mark.slow
def test_the_shipped_bundle_loads_as_an_import_with_every_check_would_store_it(recorded, tmp_path):
    import_bundle(tmp_path / "checked.duckdb", BUNDLE)
    for query in (
        "SELECT id, checked FROM runs ORDER BY id",
        "SELECT id, dropped_at IS NULL FROM planned ORDER BY id",
        "FROM instances ORDER BY hash",
    ):
        assert sql(recorded, query) == sql(tmp_path / "checked.duckdb", query)


@pytest.mark.slow
def test_the_recorded_refusals_are_marked_as_the_licences(recorded):
    found = sql(recorded, "SELECT DISTINCT needs_licence, status = 'too_large' FROM runs ORDER BY ALL")
    assert found == [(False, False), (True, True)]


@pytest.mark.slow
def test_the_shipped_bundle_needs_no_migration_since_it_is_loaded_without_one(recorded):
    with opened_bundle(BUNDLE) as migrated, reading(recorded) as loaded:
        for query in ("SELECT * EXCLUDE (checked) FROM runs ORDER BY id", "FROM planned ORDER BY id"):
            assert migrated.sql(query).to_arrow_table() == loaded.sql(query).to_arrow_table()


@pytest.mark.slow
def test_a_recording_keeps_this_machines_runs_and_replaces_those_of_another(database, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(recorder, "BUNDLE", tmp_path / "recorded.zip")
    store(database, (task(0), {}))
    from_a_colleague(database, (task(1), {}), suite="theirs")
    recorder.finish(database)
    assert "Wrote 2 runs" in capsys.readouterr().out

    recording = tmp_path / "recording.duckdb"
    recorder.begin(recording)
    plan = Plan("test", [], [task(0), task(1)])
    assert list(plan.cached(recording)) == [task(0).key]
    assert sql(recording, "SELECT suite FROM planned WHERE dropped_at IS NULL") == [("test",)]

    store(recording, (task(2), {}))
    recorder.begin(recording)  # A recording that resumes keeps what it has.
    recorder.finish(recording)
    fill_if_empty(shown := tmp_path / "shown.duckdb")
    assert sql(shown, "SELECT origin, count(*) FROM runs GROUP BY ALL") == [("recorded", 3)]
    assert sql(shown, "SELECT count(*) FROM graphs") == [(3,)]


def test_a_recording_leaves_out_the_original_graphs(database, data, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "BUNDLE", tmp_path / "recorded.zip")
    original = read_graphs(data / "cerulli/LDGraph50_12.txt")[0]
    store(database, (task(), {}), (task(graph=original), {}))
    recorder.finish(database)
    fill_if_empty(shown := tmp_path / "shown.duckdb")
    assert sql(shown, "SELECT hash FROM graphs") == [(task().graph.digest,)]
    assert len(sql(shown, "FROM runs")) == 2
