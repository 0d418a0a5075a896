"""The paper's tables, from stored runs."""

import csv
import shlex
from dataclasses import replace
from datetime import datetime

import pytest

import mlgcp
from mlgcp.dashboard.content.blocks import Command, Table
from mlgcp.dashboard.output.table_formats import FORMATS, as_text, column_titles
from mlgcp.graphs.formats import read_graphs
from tests import helpers
from tests.helpers import store, task
from tests.pages import blocks, chosen, text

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
    assert "no results for the tuned forms" in text(database, "tables", method=methods[2:])


def test_tuned_part2_shows_no_root_gap_but_programs_keep_their_columns(database):
    figures = {"objective": 4, "lower_bound": 4}
    methods = {"part2(tuned=true)": 3, "eac": 1, "eac(prune=false)": 2}
    store(database, *((task(method=method), figures | {"root_bound": root}) for method, root in methods.items()))
    [table] = blocks(database, Table, "tables", method=tuple(methods))
    _, groups, _, row, note = as_text(table).splitlines()
    assert groups.replace("─", "").split() == ["PART2", "tuned", "EAC", "pruned", "EAC", "as", "published"]
    assert row.split()[7::4] == ["–", "75.0", "[50.0]"] and "root gap is not meaningful" in note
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
@pytest.mark.parametrize(
    ("status", "column", "solved"),
    [("error", "P3E as published errors", 0), ("too_large", "P3E as published not run", None)],
)
def test_a_method_without_a_result_stays_in_the_table_and_programs_keep_the_column_failed(
    database, methods, status, column, solved
):
    store(database, (task(), {}), (task(method="p3e"), {"status": status}))
    [table] = blocks(database, Table, "tables", method=methods)
    cells = dict(zip(column_titles(table), table.rows[0].cells, strict=True))
    assert (cells[column], cells.get("P3E as published O")) == (1, solved) and "fail" not in as_text(table).lower()
    [downloaded] = csv.DictReader(FORMATS["csv"](table).splitlines())
    assert downloaded["P3E failed"] == "1" and downloaded["of"] == downloaded["Graphs"]
    assert mlgcp.table(db=database, methods=methods)["P3E failed"].tolist() == [1]


def test_a_crash_leaves_its_graph_in_the_other_methods_figures(database):
    crash = task(1, "part2"), {"status": "error"}
    store(database, (task(0), {"seconds": 1}), (task(1), {"seconds": 5}), (task(0, "part2"), {"seconds": 2}), crash)
    [row] = mlgcp.table(db=database).to_dict("records")
    assert [row[name] for name in ("Graphs", "EAC O", "EAC t (s)", "PART2 O", "PART2 t (s)")] == [2, 2, 3, 1, 6]


@pytest.mark.parametrize(
    "view",
    [
        {"engine": ("cplex",)},
        {"suite": "published", "engine": ("scip",), "limit": 2.5, "n": (50,), "density": (0.2, 0.8)},
        {"suite": "small", "machine": (), "labels": (20,)},
        {"suite": "*", "engine": ("scip",), "n": (50,), "published": "show", "until": datetime(2026, 12, 31, 10)},
    ],
)
def test_the_command_on_the_page_prints_its_tables(recorded, view):
    [command] = [one for one in blocks(recorded, Command, "tables", **view) if one.text.startswith("mlgcp table")]
    printed = helpers.mlgcp(*shlex.split(command.text)[1:]).stdout
    suite = chosen(recorded, **view).view.suite
    shown = blocks(recorded, Table, "tables", **view)
    assert printed == "\n".join(as_text(replace(one, title=f"{one.title} (suite {suite})")) for one in shown)
    assert shown and str(recorded.parent) not in command.public_text


def test_a_latex_table_says_that_its_times_measure_the_proof_alone(recorded):
    first, *_ = blocks(recorded, Table, "tables")
    latex = FORMATS["latex"](first)
    assert "so the times measure how long" in latex and "root gap is not meaningful" in latex


def test_each_export_states_its_own_engine_and_latex_has_a_command_for_every_mark(recorded):
    tables = blocks(recorded, Table, "tables", suite="published", published="show")
    on_cplex = [table for table in tables if table.title.endswith("CPLEX")]
    for form in FORMATS.values():
        assert all("CPLEX. Time limit" in form(table) and "SCIP" not in form(table) for table in on_cplex)
    for page in ("overview", "paper", "methods"):
        tables += blocks(recorded, Table, page)
    latex = "".join(FORMATS["latex"](table) for table in tables)
    assert r"\S{}" in latex and "U+" not in latex


def test_the_page_explains_its_tables_once_and_each_download_does_so_again(recorded):
    tables = blocks(recorded, Table, "tables")
    assert len(tables) == 6 and not any(one.note for one in tables)
    for words in ("UB is the mean cost", "clear winner", "§ marks"):
        assert text(recorded, "tables").count(words) == 1
    assert all("UB is the mean cost" in as_text(one) for one in tables)
