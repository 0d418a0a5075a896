import json
import zipfile

import pytest

from mlgcp.db import bundle, schema
from mlgcp.db.bundle import export_bundle
from mlgcp.db.connection import writing
from mlgcp.db.instances import Instance, load_graph, store_instances
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.graphs.errors import InputError
from tests.helpers import sql, store, task

pytestmark = pytest.mark.slow


@pytest.fixture
def exported(tmp_path):
    def exported(*runs, graphs="all", which=None, family="random"):
        store(tmp_path / "theirs.duckdb", *runs, family=family)
        export_bundle(tmp_path / "theirs.duckdb", tmp_path / "runs.zip", which or RunFilter(), graphs)
        return tmp_path / "runs.zip"

    return exported


def test_runs_arrive_whole_and_twice_is_the_same_as_once(database, exported, tmp_path):
    file = exported((task(), {"machine": "theirs", "cpu": "Z80"}), (task(1), {"status": "error", "message": "why"}))
    assert import_bundle(database, file)[:3] == (2, 0, 0)
    assert import_bundle(database, file)[:3] == (0, 2, 0)
    for query in (
        "SELECT * EXCLUDE (origin, checked) FROM runs",
        "FROM instances",
        "SELECT * EXCLUDE (origin) FROM planned",
        "FROM graphs",
    ):
        assert sql(database, f"{query} ORDER BY 1, 2") == sql(tmp_path / "theirs.duckdb", f"{query} ORDER BY 1, 2")
    assert sql(database, "SELECT origin, checked FROM runs WHERE cpu = 'Z80'") == [("imported", True)]


def test_a_filter_takes_only_its_runs_and_their_instances(database, exported):
    import_bundle(database, exported((task(), {}), (task(1, "part2"), {}), which=RunFilter(method=["part2"])))
    assert sql(database, "SELECT method, (SELECT count(*) FROM instances) FROM runs") == [("part2", 1)]


def test_cuts_are_checked_when_their_graph_arrives(database, exported):
    file = exported((task(), {}), (task(method="part2"), {"cut": []}), graphs="none")
    assert import_bundle(database, file).unchecked == 2
    assert load_graph(database, task().graph.digest) is None
    with writing(database) as connection:
        store_instances(connection, [Instance(task().graph)])
    assert sql(database, "SELECT status, checked FROM runs ORDER BY method") == [("optimal", True), ("error", False)]


@pytest.mark.parametrize("graphs", ["all", "none"])
@pytest.mark.parametrize("lie", [{"cut": []}, {"objective": 0.5, "lower_bound": 0.5}])
def test_a_wrong_cut_refuses_the_whole_bundle(database, exported, graphs, lie):
    store(database, (task(method="p3e"), {}))
    before = database.read_bytes()
    with pytest.raises(InputError, match="fails the check"):
        import_bundle(database, exported((task(1), {}), (task(), lie), graphs=graphs))
    assert database.read_bytes() == before


def test_a_bundle_cannot_pass_a_graph_off_as_an_original(database, exported):
    import_bundle(database, exported((task(), {}), family="cerulli"))
    assert sql(database, "SELECT family FROM instances") == [("file",)]


def rewrite(file, name, change):
    with zipfile.ZipFile(file) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, change(content) if member == name else content)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda file, _: file.write_bytes(file.read_bytes()[:-200]), "truncated"),
        (lambda file, _: rewrite(file, "manifest.json", lambda _: "[]"), "not an mlgcp bundle"),
        (
            lambda file, _: rewrite(file, "manifest.json", lambda m: json.dumps(json.loads(m) | {"version": 99})),
            "newer",
        ),
        (lambda file, _: rewrite(file, "runs.parquet", lambda content: content[1:]), "checksum"),
        (lambda _, patch: patch.setattr(bundle, "MAX_BYTES", 1000), "too large"),
        (lambda _, patch: patch.setattr(bundle, "MAX_ROWS", 0), "too large"),
        (lambda file, _: file.unlink(), "No such file"),
    ],
)
def test_a_bad_bundle_is_refused_with_the_cause(database, exported, monkeypatch, spoil, cause):
    file = exported((task(), {}))
    spoil(file, monkeypatch)
    with pytest.raises(InputError, match=cause):
        import_bundle(database, file)
    assert not database.exists()


def test_an_older_bundle_goes_through_the_migrations(database, exported, monkeypatch):
    file = exported((task(), {}))
    monkeypatch.setattr(
        schema, "MIGRATIONS", [*schema.MIGRATIONS, "ALTER TABLE runs ADD COLUMN joules DOUBLE DEFAULT 7"]
    )
    import_bundle(database, file)
    assert sql(database, "SELECT joules FROM runs") == [(7,)]
