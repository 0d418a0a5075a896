"""Suites, tables and charts from Python."""

import csv
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import mlgcp
from tests import helpers

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("study")]

ROOT = Path(__file__).parents[2]


@pytest.mark.needs("cplex")
def test_the_manuals_study_runs_in_a_real_notebook(tmp_path, monkeypatch):
    cells = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.outputs]
    html = " ".join(data.get("text/html", "") for data in shown)
    runs = mlgcp.runs(tmp_path / "study.duckdb")
    assert set(runs.status) == {"optimal"} and runs.groupby("instance").objective.nunique().max() == 1
    assert f'<progress value="{len(runs)}" max="{len(runs)}">' in html
    assert "Cut off" in html and "Vertices" in html
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) == 2
    assert (tmp_path / "profile.html").exists()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    from examples.docplex_eac import docplex_eac

    database = tmp_path_factory.mktemp("study") / "results.duckdb"
    suite = {
        "instances": mlgcp.generate(vertices=[10, 12], labels=10, density="md", count=2),
        "methods": ("eac", "eac(tuned=true)", {"name": "mine", "formulation": docplex_eac}),
        "engines": "all",
    }
    return database, suite, mlgcp.run(suite, db=database, progress=False)


@pytest.mark.needs("cplex")
def test_a_dictionary_of_graphs_runs_once_and_a_docplex_model_only_on_cplex(study):
    database, suite, runs = study
    assert (len(runs), set(runs.status), set(runs.family)) == (20, {"optimal"}, {"random"})
    assert set(runs.engine[runs.method == "mine"]) == {"cplex"}
    assert mlgcp.run(suite, db=database).id.tolist() == runs.id.tolist()
    with pytest.raises(mlgcp.InputError, match="mine runs only on cplex"):
        mlgcp.run(suite, db=database, engine="scip")


@pytest.mark.needs("cplex")
def test_the_table_has_the_command_lines_figures(study):
    database, _, runs = study
    table = mlgcp.table(db=database, engine="CPLEX", methods=["eac", "mine"])
    assert (table.n.tolist(), table["MINE O"].tolist()) == ([10, 12], [2, 2])
    assert table.UB.tolist() == runs.groupby("vertices").objective.mean().tolist()
    printed = helpers.mlgcp("table", "--db", database, "--engine", "cplex", "--methods", "eac,mine", "--format", "csv")
    assert table.pop("of").tolist() == table.Graphs.tolist() == [2, 2]
    titles, *rows = csv.reader(printed.stdout.splitlines())
    assert titles == [*table.columns, "Conditions", "of"] and [row[-1] for row in rows] == ["2", "2"]


@pytest.mark.needs("cplex")
def test_a_wrong_name_lists_the_right_ones(study):
    database, *_ = study
    for arguments, hint in [({"chart": "profil"}, "profile"), ({"suite": "stud"}, "study"), ({"metrik": 1}, "metric")]:
        with pytest.raises(mlgcp.InputError, match=hint):
            mlgcp.plot(db=database, **arguments)


def test_drawing_refuses_the_result_of_another_graph_and_summaries_keep_names_as_text():
    graph = mlgcp.LabeledGraph.build(["<img>", "v"], ["<script>"], [(0, 1, 0)], name="<b>")
    result = mlgcp.solve(graph)
    assert len(mlgcp.draw(graph, result).data) == len(mlgcp.draw(graph).data) > 0
    for html in (graph._repr_html_(), result._repr_html_()):
        assert "&lt;script&gt;" in html and "<script>" not in html and "<img>" not in html
    with pytest.raises(mlgcp.InputError, match="not a cut of this graph"):
        mlgcp.draw(mlgcp.generate(vertices=10, count=1, density="hd")[0], result)
