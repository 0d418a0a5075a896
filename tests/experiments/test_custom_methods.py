"""Users' functions, formulations and commands, run by real workers."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import mlgcp as api
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.pages.registry import CONTENT
from mlgcp.dashboard.output.report import report_html
from mlgcp.experiments.plan import make_plan
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import load_suite
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.generators import generate
from mlgcp.solvers.solve import solve
from tests.experiments.test_faults import is_gone
from tests.helpers import mlgcp, start, wait_until
from tests.oracle import brute_force, multigraph

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
GRAPH = 'instances = [{ generator = "planted", vertices = 12, labels = 12, densities = "hd", count = 1 }]'
MINE = """
import os, sys, time
def everything(graph, time_limit, seed, **options): return graph.labels
def nothing(graph, **_): return []
def misnamed(graph, **_): return ["no such label"]
def boastful(graph, **_): return {"labels": graph.labels, "lower_bound": 99}
def raises(graph, **_): return 1 / 0
def exits(graph, **_): sys.exit(3)
def crashes(graph, **_): os.abort()
def cheats(graph, **_):
    graph.edges[:] = 0
    return []
def dawdles(graph, **_): time.sleep(600)
"""


@pytest.mark.needs("ortools")
def test_the_examples_run_and_appear_on_every_page(database):
    mlgcp("run", EXAMPLES / "examples.toml", "--db", database)
    runs = api.runs(database)
    statuses = runs.groupby("method").status.agg(set).to_dict()
    assert statuses == {
        **{name: {"optimal"} for name in ("eac(tuned=true)", "cp-sat", "lazy-part")},
        **{name: {"feasible"} for name in ("greedy", "best-vertex")},
    }
    assert (runs[runs.status == "optimal"].groupby("instance").objective.nunique() == 1).all()
    vertex = runs[runs.method == "best-vertex"]
    assert (vertex.objective == vertex.cheapest_vertex).all() and vertex.trace.map(len).max() > 2
    assert "0 run now" in mlgcp("run", EXAMPLES / "examples.toml", "--db", database).stdout

    selection = select(load_catalog(database), View())
    assert len(selection.series) == 5
    html = report_html(selection, list(CONTENT))
    assert all(text in html for text in ("Quality of the cuts", "Distance from the best known cut", "custom method"))


@pytest.mark.parametrize("engine", ["cplex", "scip"])
def test_the_examples_take_costs_and_terminals(engine):
    entrants = {
        method.variant.name: method.variant for method in load_suite(str(EXAMPLES / "examples.toml"))[0].methods
    }
    for seed in range(8):
        graph = multigraph(seed, costs=seed % 2, terminals=seed % 3 == 0)
        result = solve(graph, entrants["lazy-part"], engine)
        assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph)))
        for name in ("greedy", "best-vertex"):
            assert solve(graph, entrants[name], time_limit=10).objective >= result.objective


def test_a_wrong_answer_is_an_error_with_its_cause_and_an_edit_runs_again(tmp_path, database):
    (tmp_path / "solvers.py").write_text(MINE)
    causes = {
        "nothing": "not a cut",
        "misnamed": "unknown label 'no such label'",
        "boastful": "above its own cut",
        "raises": "ZeroDivisionError: division by zero (solvers.py, line 7)",
        "exits": "SystemExit: 3",
        "crashes": "signal 6",
        "cheats": "not a cut",
        "dawdles": "did not return",
        "everything": "",
    }
    entries = [f'{{ name = "{name}", function = "solvers.py:{name}" }}' for name in causes]
    entries.append('{ name = "fails", command = ["sh", "-c", "echo broken >&2; exit 4"] }')
    (suite := tmp_path / "mine.toml").write_text(f"time_limit = 0.5\nmethods = [{', '.join(entries)}]\n{GRAPH}")
    mlgcp("run", suite, "--db", database, status=1)
    runs = api.runs(database).set_index("method")
    for name, cause in (causes | {"fails": "exit status 4: broken"}).items():
        assert runs.status[name] == {"dawdles": "time_limit", "everything": "feasible"}.get(name, "error")
        assert cause in runs.message[name]
    assert runs.objective["everything"] == 12

    again = ["run", suite, "--methods", "Everything", "--db", database]
    assert "0 run now" in mlgcp(*again).stdout
    (tmp_path / "solvers.py").write_text(MINE + "# edited")
    assert "1 run now" in mlgcp(*again).stdout
    assert (select(load_catalog(database), View()).filters.matching.method == "everything").sum() == 1


@pytest.fixture
def lingering(tmp_path):
    """A program that prints a cut, starts a child, and never ends."""
    labels = ", ".join(f'"{i}"' for i in range(12))
    (program := tmp_path / "slow").write_text(
        f"#!/bin/sh\necho starting\necho '[{labels}]'\nsleep 600 &\necho $! > child~\nmv child~ child\nwait\n"
    )
    program.chmod(0o755)
    return {"name": "slow", "command": ["./slow", "{graph}"]}


def test_a_command_stopped_at_its_limit_keeps_its_cut_and_leaves_no_process(tmp_path, lingering):
    variant = SuiteMethod.from_setting(lingering, tmp_path).variant
    result = solve(generate("planted", 12, 12, 0.8), variant, time_limit=1)
    assert (result.status, result.objective, result.trace[0].upper) == ("time_limit", 12, 12)
    child = int((tmp_path / "child").read_text())
    wait_until(lambda: not psutil.pid_exists(child) or is_gone(psutil.Process(child)), 10)
    shutil.rmtree(tmp_path)  # As on a cluster that shares no files.
    assert solve(generate("planted", 12, 12, 0.8), variant, time_limit=1).objective == 12


def test_a_command_ends_with_a_runner_that_is_killed(tmp_path, database, lingering):
    (tmp_path / "s.toml").write_text(
        f'time_limit = 600\nmethods = [{{ name = "slow", command = ["./slow"] }}]\n{GRAPH}'
    )
    runner = start("run", tmp_path / "s.toml", "--db", database, log=tmp_path / "log")
    try:
        wait_until((tmp_path / "child").exists)
        child = psutil.Process(int((tmp_path / "child").read_text()))
    finally:
        os.kill(runner.pid, signal.SIGKILL)
        runner.wait()
    wait_until(lambda: is_gone(child), 10)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"name": "eac", "function": "mine.py:f"}, "a built-in method has that name"),
        ({"name": "x", "function": "mine.py"}, "mine.py:greedy"),
        ({"name": "x", "function": "gone.py:f"}, "cannot read"),
        ({"name": "x", "command": "./a {graph}"}, "list of words"),
        ({"name": "x", "command": ["./mine.py"]}, "chmod"),
        ({"name": "x", "function": "mine.py:f", "command": ["a"]}, "only one"),
    ],
)
def test_a_bad_entry_is_named(tmp_path, entry, cause):
    (tmp_path / "mine.py").write_text("")
    with pytest.raises(InputError, match=cause):
        SuiteMethod.from_setting(entry, tmp_path)


def test_planning_runs_none_of_the_users_code(tmp_path):
    (tmp_path / "mine.py").write_text("raise SystemExit")
    (tmp_path / "s.toml").write_text(f'methods = [{{ name = "x", formulation = "mine.py:f" }}]\n{GRAPH}')
    assert len(make_plan(load_suite(str(tmp_path / "s.toml"))[0], Scope(tmp_path)).tasks) == 1


def test_an_own_method_imports_its_authors_folders_that_are_named_like_ours(tmp_path, database):
    (tmp_path / "solvers").mkdir()
    (tmp_path / "solvers/__init__.py").write_text("def everything(graph):\n    return graph.labels\n")
    (tmp_path / "db.py").write_text("")
    (tmp_path / "mine.py").write_text(
        "import db, mlgcp, solvers\ndef f(graph, time_limit, seed):\n    return solvers.everything(graph)\n"
    )
    (tmp_path / "s.toml").write_text(f'methods = [{{ name = "x", function = "mine.py:f" }}]\n{GRAPH}')
    subprocess.run([sys.executable, "-m", "mlgcp", "run", "s.toml", "--db", database], cwd=tmp_path, check=True)
    assert api.runs(database).status.tolist() == ["feasible"]


def test_the_hard_suite_has_optima_below_the_cheapest_vertex():
    suite, folder = load_suite("hard")
    instances = [instance for source in suite.instances for instance in source.load(Scope(folder))]
    assert len(instances) >= 48 and len({instance.family for instance in instances}) >= 4
    for graph in (instance.graph for instance in instances if instance.graph.n <= 256):
        assert 0 < api.solve(graph).objective < graph.cheapest_vertex()[1], graph.name


def test_a_custom_method_may_keep_the_name_eacg_and_is_not_shown_as_ours(database, tmp_path):
    """A suite could use that name before the built-in method existed."""
    (tmp_path / "mine.py").write_text(MINE)
    custom = tmp_path / "custom.toml"
    custom.write_text(f'methods = [{{ name = "eacg", function = "mine.py:everything" }}]\n{GRAPH}')
    built_in = tmp_path / "ours.toml"
    built_in.write_text(f'methods = ["eacg"]\n{GRAPH}')
    assert api.run(custom, db=database, methods=["eacg"]).status.tolist() == ["feasible"]
    assert api.run(built_in, db=database).status.tolist() == ["optimal"]

    catalog = load_catalog(database)
    titles = {suite: [one.title for one in select(catalog, View(suite=suite)).series] for suite in ("custom", "ours")}
    assert titles == {"custom": ["OWN EACG"], "ours": ["EAC-G"]}
