"""The results that ship with the package."""

import shutil
from datetime import datetime

import pytest

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import from_link
from mlgcp.dashboard.content.pages.registry import page_blocks
from mlgcp.dashboard.output.report import report_html
from mlgcp.db.bundle import opened_bundle
from mlgcp.db.connection import reading, writing
from mlgcp.db.merge import import_bundle
from mlgcp.experiments import recorded as recorder
from mlgcp.experiments.attach import attach_graphs
from mlgcp.experiments.recorded import BUNDLE, fill_if_empty
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from tests.helpers import plan_of, sql, store, task
from tests.pages import chosen, from_a_colleague, text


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
def test_the_shipped_runs_are_from_one_machine_with_one_version_of_each_method(recorded):
    assert sql(recorded, "SELECT count(DISTINCT machine) FROM runs") == [(1,)]
    assert not sql(recorded, "FROM planned WHERE dropped_at IS NOT NULL") and not sql(recorded, "FROM replaced")
    shipped = sql(recorded, "SELECT DISTINCT method, method_version FROM runs WHERE method <> 'greedy' ORDER BY ALL")
    assert len(shipped) == len(dict(shipped)) > 10


def test_a_recording_is_refused_if_it_mixes_machines_or_versions(database, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "BUNDLE", tmp_path / "recorded.zip")
    store(database, (task(0), {}), (task(1), {"method_version": 99}))
    with pytest.raises(InputError, match="several versions of eac; delete"):
        recorder.write_recording(database)
    from_a_colleague(database, (task(2), {}))
    with pytest.raises(InputError, match=r"several machines .*beef1234"):
        recorder.write_recording(database)
    assert not recorder.BUNDLE.exists()


EARLIER_LINKS = [
    "?suite=paper&engine=cplex&engine=scip&limit=30&machine=0c09a0f4-recorded&until=2026-12-24T17:21:00&scope=all",
    "paper?suite=published&machine=db5f8925-recorded",
    "tables?suite=paper&engine=scip&limit=10&until=2026-12-20T09:00:00",
    "compare?suite=paper&chart=versions&x=eac@1&y=eac@2&machine=0c09a0f4-recorded&until=2026-12-24T17:21:00",
    "instance?suite=hard&instance=00ff&machine=0c09a0f4-recorded&until=2026-12-24T17:21:00",
]


@pytest.mark.slow
@pytest.mark.parametrize("link", EARLIER_LINKS)
def test_a_link_to_an_earlier_recording_says_that_its_runs_are_not_here_and_leads_to_todays(recorded, link):
    catalog = load_catalog(recorded)
    view = from_link(link)
    selection = select(catalog, view)
    [notice] = page_blocks(selection, view.page)
    assert notice.text.startswith("The runs of this link are not in this database.")
    assert "not in this database" in report_html(selection)
    _, changes = notice.action
    assert len(select(catalog, view.changed(**changes)).runs)


@pytest.mark.slow
def test_a_database_with_an_earlier_recording_keeps_it_and_its_links(database):
    earlier = {"origin": "recorded", "machine": "0c09a0f4", "finished_at": datetime(2026, 12, 20)}
    store(database, *((task(i), earlier) for i in range(6)), suite="planted")
    with writing(database) as connection:
        connection.execute("UPDATE planned SET origin = 'recorded', machine = '0c09a0f4'")
    link = {"suite": "planted", "machine": ("0c09a0f4-recorded",), "until": load_catalog(database).changed_at}
    fill_if_empty(database)
    assert len(sql(database, "FROM runs")) == 6
    import_bundle(database, BUNDLE)
    assert len(chosen(database, **link).runs) == 6 and "not in this database" not in text(database, **link)


def test_of_two_recordings_of_the_same_runs_the_later_is_shown(database):
    for machine, day in [("a", 20), ("b", 31), ("c", 10)]:
        recording = {"origin": "recorded", "finished_at": datetime(2026, 12, day)}
        from_a_colleague(database, (task(), recording), machine=machine)
    assert chosen(database, suite="*").view.machine == ("b-recorded",)


def test_a_recording_leaves_out_the_original_graphs(database, data, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "BUNDLE", tmp_path / "recorded.zip")
    original = read_graphs(data / "cerulli/LDGraph50_12.txt")[0]
    store(database, (task(), {}), (task(graph=original), {}))
    assert recorder.write_recording(database) == 2
    fill_if_empty(shown := tmp_path / "shown.duckdb")
    assert sql(shown, "SELECT hash FROM graphs") == [(task().graph.digest,)]
    assert len(sql(shown, "FROM runs")) == 2
