"""The results that ship with the package."""

import json
import shutil
import zipfile

import pytest

from mlgcp.db.merge import import_bundle
from mlgcp.db.schema import current_version
from mlgcp.experiments.attach import attach_graphs
from mlgcp.experiments.recorded import BUNDLE, fill_if_empty
from tests.helpers import plan_of, sql


def test_the_recorded_runs_hold_no_original_graph_and_serve_no_suite(database):
    fill_if_empty(database)
    assert sql(database, "SELECT count(*) FROM graphs JOIN instances USING (hash) WHERE family = 'cerulli'") == [(0,)]
    assert sql(database, "SELECT DISTINCT origin FROM runs") == [("recorded",)]
    assert not plan_of("quick").cached(database)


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
def test_the_shipped_bundle_loads_as_an_import_with_every_check_would_store_it(database, tmp_path):
    fill_if_empty(database)
    import_bundle(tmp_path / "checked.duckdb", BUNDLE)
    for query in (
        "SELECT id, checked FROM runs ORDER BY id",
        "SELECT id, dropped_at IS NULL FROM planned ORDER BY id",
        "FROM instances ORDER BY hash",
    ):
        assert sql(database, query) == sql(tmp_path / "checked.duckdb", query)


@pytest.mark.slow
def test_the_recorded_refusals_are_marked_as_the_licences(recorded):
    found = sql(recorded, "SELECT DISTINCT needs_licence, status = 'too_large' FROM runs ORDER BY ALL")
    assert found == [(False, False), (True, True)]


def test_the_shipped_bundle_is_of_the_current_version_since_it_is_loaded_without_migration():
    with zipfile.ZipFile(BUNDLE) as archive:
        assert json.loads(archive.read("manifest.json"))["version"] == current_version()
