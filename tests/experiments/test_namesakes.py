"""Files of the same name in different folders."""

import pytest

import mlgcp
from mlgcp.graphs.formats.edge_list import write_edge_list
from tests.helpers import task

pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path, database, monkeypatch):
    """Runs CONTRACT on some files, whose graphs are all of one size."""
    for index, folder in enumerate([".", "data/east", "data/west"]):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / "net.csv").write_text(write_edge_list(task(index).graph))
    monkeypatch.chdir(tmp_path)

    def run(instances, suite="study"):
        settings = {"name": suite, "methods": ["contract"], "instances": instances}
        return sorted(mlgcp.run(settings, db=database, workers=1, progress=False).name)

    return run


def test_they_get_their_folders_and_a_row_each(run, database):
    assert run(["data/east/net.csv"]) == ["net.csv"]
    assert run(["data", "net.csv"]) == ["east/net.csv", "net.csv", "west/net.csv"]
    table = mlgcp.table(db=database)
    assert sorted(table.Instance) == ["east/net.csv", "net.csv", "west/net.csv"] and set(table.Graphs) == {1}


def test_from_different_suites_they_are_told_apart_where_they_meet(run, database):
    run(["data/east"], suite="east")
    run(["data/west"], suite="west")
    assert mlgcp.table(db=database).Instance.tolist() == ["net.csv", "net.csv"]
    hashes = mlgcp.runs(database).instance
    assert set(mlgcp.table(db=database, suite="*").Instance) == {f"net.csv ({digest[:6]})" for digest in hashes}


def test_one_file_with_several_sources_stays_one_row(run, database):
    run([{"path": "net.csv", "source": source, "target": "0"} for source in "12"])
    assert mlgcp.table(db=database)[["Instance", "Graphs"]].to_numpy().tolist() == [["net.csv", 2]]
