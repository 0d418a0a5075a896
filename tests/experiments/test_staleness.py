"""Whatever can change a run's result also changes its place in the cache."""

import shutil

import networkx as nx
import numpy as np
import pytest

import mlgcp
from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.experiments.supervisor import Supervisor
from mlgcp.experiments.task import Task
from mlgcp.graphs.graph import LabeledGraph
from tests import helpers


def planted():
    return mlgcp.generate("planted", vertices=16, labels=12, density="hd", count=1)[0]


def task_of(entry, folder):
    return Task(planted(), SuiteMethod.from_setting({"name": "mine", **entry}, folder).variant, "native", 10)


@pytest.mark.parametrize(
    ("entry", "edited"),
    [
        ({"command": ["{python}", "wrap.py", "./solver", "{graph}"]}, "solver"),
        ({"command": ["{python}", "wrap.py", "solver"]}, "solver"),
        ({"command": ["{python}", "wrap.py", "--solver=./solver"]}, "solver"),
        ({"command": ["sh", "-c", "./solver {graph} | cat"]}, "solver"),
        ({"command": ["nice", "on-the-path", "x" * 5000]}, "bin/on-the-path"),
        ({"command": ["./solver"], "depends_on": "lib/table.bin"}, "lib/table.bin"),
        ({"function": "wrap.py:f", "depends_on": ["lib"]}, "lib/table.bin"),
        ({"formulation": "wrap.py:f", "depends_on": ["solver", "**/*.bin"]}, "lib/table.bin"),
    ],
)
def test_the_key_follows_each_file_of_a_method_and_not_their_folder(tmp_path, monkeypatch, entry, edited):
    folder = tmp_path / "first"
    for name in ("wrap.py", "solver", "bin/on-the-path", "lib/table.bin", "notes.txt"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("# one")
    for name in ("solver", "bin/on-the-path"):
        (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(folder / "bin"), prepend=":")
    key = task_of(entry, folder).key

    (folder / "notes.txt").write_text("# two")
    (folder / "lib/__pycache__").mkdir()
    (folder / "lib/__pycache__/x.pyc").write_text("")
    assert task_of(entry, shutil.copytree(folder, tmp_path / "moved")).key == key
    (folder / edited).write_text("# two")
    assert task_of(entry, folder).key != key


@pytest.mark.parametrize(("names", "cause"), [(["gone.py"], "no such file"), (3, "list of files")])
def test_a_dependency_that_is_not_there_is_named(tmp_path, names, cause):
    with pytest.raises(mlgcp.InputError, match=cause):
        task_of({"command": ["true"], "depends_on": names}, tmp_path)


@pytest.mark.slow
def test_a_worker_that_outlives_an_edit_runs_the_new_module_and_refuses_the_old_task(tmp_path):
    (tmp_path / "mine.py").write_text("import helper\ndef f(graph, time_limit, seed): return helper.cut(graph)")
    entry = {"function": "mine.py:f", "depends_on": ["helper.py"]}
    supervisor = Supervisor()
    try:
        (tmp_path / "helper.py").write_text("def cut(graph): return graph.labels")
        first = task_of(entry, tmp_path)
        assert supervisor.run(first)["objective"] == 12
        (tmp_path / "helper.py").write_text("def cut(graph): return graph.labels[1:]")
        assert "helper.py is missing here, or has changed" in supervisor.run(first)["message"]
        assert supervisor.run(task_of(entry, tmp_path))["objective"] == 11
    finally:
        supervisor.close()


@pytest.mark.slow
def test_an_edit_in_place_counts_and_the_api_uses_the_command_lines_database(database, monkeypatch):
    monkeypatch.setenv("MLGCP_DB", str(database))
    graph = planted()
    suite = {"instances": [graph], "methods": ["contract"]}
    assert mlgcp.solve(graph).objective == mlgcp.run(suite, progress=False).objective.item() == 4
    graph.costs[:] = 7
    runs = mlgcp.run(suite, progress=False)
    assert mlgcp.solve(graph).objective == runs.objective.item() == 28
    assert runs.instance.item() == graph.digest
    assert len(mlgcp.runs()) == len(mlgcp.runs(database)) == 2
    assert mlgcp.table().UB.tolist() == [28]


def test_edited_edges_and_long_costs_count_and_a_bad_edit_is_refused():
    graph = LabeledGraph.build("abc", "xyz", [(0, 1, 0), (1, 2, 1), (0, 2, 2)], [10**18 + 1, 2, 3])
    assert mlgcp.solve(graph).objective == 5
    graph.costs[0] = 1
    assert mlgcp.solve(graph).objective == mlgcp.cuts(graph).cuts[0].cost == 3
    graph.edges[0] = (1, 0, 2)
    assert mlgcp.solve(graph).labels == mlgcp.solve(graph, "eac").labels == ("z",)
    graph.edges[0, 0] = 3
    with pytest.raises(mlgcp.InputError, match="does not have"):
        mlgcp.solve(graph)
    graph.costs[0] = np.nan
    with pytest.raises(mlgcp.InputError, match="costs run from 0"):
        mlgcp.solve(graph)


ALIKE = [(1, "1", {"label": 2}), ("1", 3, {"label": "2"}), (3, 1, {"label": "x"})]


def exchanged(database):
    export_bundle(database, database.with_name("runs.zip"), RunFilter())
    return import_bundle(database.with_name("theirs.duckdb"), database.with_name("runs.zip"))


@pytest.mark.slow
def test_names_that_read_alike_stay_apart_in_a_bundle(database):
    runs = mlgcp.run({"instances": [nx.Graph(ALIKE)], "methods": ["contract"]}, db=database, progress=False)
    assert runs.objective.item() == 2
    assert exchanged(database)[:3] == (1, 0, 0)
    stored = mlgcp.runs(database.with_name("theirs.duckdb"))
    assert stored.checked.item() and len(set(stored.cut.item())) == 2


def test_such_a_graph_from_an_earlier_release_is_imported_with_its_cut_unchecked(database):
    graph = LabeledGraph.build([1, "1", 3], "xy", [(0, 1, 0), (1, 2, 1)]).between(1, "1")
    helpers.store(database, (helpers.task(graph=graph), {}))
    assert exchanged(database)[:3] == (1, 0, 1)
