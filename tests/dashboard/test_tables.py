"""The paper's tables, from stored runs."""

import pytest

import mlgcp
from mlgcp.dashboard.content.blocks import Table
from mlgcp.dashboard.output.table_formats import FORMATS, as_text, column_titles
from mlgcp.graphs.formats import read_graphs
from tests.helpers import store, task
from tests.pages import blocks, text

pytestmark = pytest.mark.slow


def test_the_papers_columns(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 2, "root_bound": 1}
    store(database, (task(0), {"objective": 4, "lower_bound": 4, "root_bound": 3, "seconds": 2}), (task(1), late))
    store(database, (task(1, "part2", "cplex"), {"objective": 6, "lower_bound": 6}))
    [table] = blocks(database, Table, "tables", engine=("scip",))
    # UB (4 + 6)/2, from any method; t (2 + 10)/2; gap (0 + 75)/2; gapr (25 + 50)/2
    assert table.rows[0].cells == [10, "md", 2, 5, 1, 6, 37.5, 37.5]


def test_tables_say_when_ub_is_from_a_method_not_shown_and_mark_gapr_after_a_time_out(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 1, "root_bound": 1}
    store(database, (task(), late), (task(method="contract", engine="native"), {}))
    [table] = blocks(database, Table, "tables", method=("eac",))
    assert table.rows[0].marks == {3: " ‡", 7: " §"} and "other runs, of CONTRACT" in table.note
    assert "not the best known" in text(database, "instance", method=("eac",), instance=task().graph.digest)


def test_the_papers_rows_stand_under_the_published_forms_unless_asked_otherwise(database, data):
    graph = read_graphs(data / "cerulli/LDGraph50_12.txt")[0]
    methods = ("eac", "eac(prune=false)", "eac(tuned=true)")
    store(database, *((task(method=method, graph=graph), {}) for method in methods))

    def papers_gapr(method=methods, **view):
        [table] = blocks(database, Table, "tables", method=method, **view)
        return [row.cells[7::4] for row in table.rows if row.is_aside]

    assert papers_gapr() == [[None, 6, None]]
    assert papers_gapr(published="show") == [[6, 6, 6]]
    assert papers_gapr(published="hide") == papers_gapr(method=methods[2:]) == []
    assert "never ran the tuned forms" in text(database, "tables", method=methods[2:])


def test_tuned_part2_shows_no_root_gap_but_programs_keep_their_columns(database):
    figures = {"objective": 4, "lower_bound": 4}
    methods = {"part2(tuned=true)": 3, "eac": 1, "eac(prune=false)": 2}
    store(database, *((task(method=method), figures | {"root_bound": root}) for method, root in methods.items()))
    [table] = blocks(database, Table, "tables", method=tuple(methods))
    _, groups, _, row, note = as_text(table).splitlines()
    assert groups.replace("─", "").split() == ["PART2", "tuned", "EAC", "pruned", "EAC", "as", "published"]
    assert row.split()[7::4] == ["–", "75.0", "[50.0]"] and "does not measure their relaxation" in note
    frame = mlgcp.table(db=database)
    assert frame[["PART2 tuned gapr", "EAC gapr", "EAC (prune=false) gapr"]].to_numpy().tolist() == [[25, 75, 50]]


def test_a_heuristic_shows_its_mean_cost_and_programs_keep_its_columns(recorded):
    view = {"suite": "hard", "methods": "greedy", "vertices": 50}
    frame = mlgcp.table(db=recorded, **view)
    runs = mlgcp.runs(recorded).query("method == 'greedy' and vertices == 50")
    assert frame["GREEDY cost"].tolist() == [pytest.approx(runs.objective.mean())]
    assert frame[["GREEDY O", "GREEDY gap"]].isna().all(axis=None)
    [table] = blocks(recorded, Table, "tables", suite="hard", method=("greedy",), n=(50,))
    assert [column.title for column in table.columns if column.group] == ["cost", "t (s)"]


@pytest.mark.parametrize("methods", [("eac", "p3e"), ("p3e",)])
def test_a_method_whose_runs_all_failed_stays_in_the_table(database, methods):
    store(database, (task(), {}), (task(method="p3e"), {"status": "error"}))
    [table] = blocks(database, Table, "tables", method=methods)
    failed = dict(zip(column_titles(table), table.rows[0].cells, strict=True))["P3E failed"]
    assert failed == 1 and "Failed runs of P3E ended in an error" in table.note
    assert mlgcp.table(db=database, methods=methods)["P3E failed"].tolist() == [1]


def test_each_export_states_its_own_engine_and_latex_has_a_command_for_every_mark(recorded):
    tables = blocks(recorded, Table, "tables", suite="published", published="show")
    on_cplex = [table for table in tables if table.title.endswith("CPLEX")]
    for form in FORMATS.values():
        assert all("CPLEX. Time limit" in form(table) and "SCIP" not in form(table) for table in on_cplex)
    for page in ("overview", "paper", "methods"):
        tables += blocks(recorded, Table, page)
    latex = "".join(FORMATS["latex"](table) for table in tables)
    assert r"\S{}" in latex and "U+" not in latex
