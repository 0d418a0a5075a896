import csv
import io
import json
import os
import re
import subprocess
from importlib import metadata

import pytest

import mlgcp as api
from mlgcp.solvers.engines import load_engine
from tests.helpers import COMMAND, in_a_process, mlgcp, sql, store, task
from tests.pages import timed

pytestmark = pytest.mark.slow


@pytest.fixture
def network(tmp_path):
    (tmp_path / "net.csv").write_text("from,to,duct\nNA,007,x\n007,b,y\nb,NA,y\nb,c,1e3\nc,007,1e3\nd,e,x\n")
    return tmp_path / "net.csv"


def test_solve_prints_one_json_line_for_each_graph_in_order(tmp_path):
    [file] = mlgcp(
        "generate", tmp_path, "--family", "planted", "--vertices", 12, "--labels", 12, "--density", "hd", "--count", 3
    ).stdout.split()
    lines = [json.loads(line) for line in mlgcp("solve", file, "--json", "--method", "eac").stdout.splitlines()]
    assert [line["instance"][-2:] for line in lines] == ["#0", "#1", "#2"]
    assert {"method", "engine", "status", "objective", "lower_bound", "labels", "side", "seconds"} <= lines[0].keys()
    assert lines[2]["objective"] == api.solve(api.read(file, index=2)).objective == len(lines[2]["labels"])


def test_a_disconnected_graph_gets_zero_its_sizes_and_an_offer(network):
    done = in_a_process("solve", network)
    assert "The answer is 0" in done.stdout and "sizes 4, 2" in done.stdout
    assert "--largest-component" in done.stderr and "duct as label" in done.stderr
    answer = json.loads(
        mlgcp("solve", network, "--largest-component", "--source", "NA", "--target", "c", "--json").stdout
    )
    assert (answer["method"], answer["labels"], answer["side"]) == ("contract", ["1e3"], ["c"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve missing.csv", "No such file"),
        ("solve {} --method simplex", "unknown method"),
        ("solve {} --source NA", "both a source and a target"),
        ("solve {} --source NA --target na", "Did you mean 'NA'"),
        ("solve {} --index 1", "index from 0 to 0"),
        ("solve {} --time-limit -1", "positive"),
        ("run paper --db {}.duckdb", "github.com/rmeloca"),
        ("run quick --db {}", "not a database"),
        ("table --db {}.duckdb", "no database"),
        ("import {} --db {}.duckdb", "not a zip"),
    ],
)
def test_bad_input_exits_2_with_one_line(network, arguments, cause):
    done = mlgcp(*(word.format(network) for word in arguments.split()), status=2)
    assert cause in done.stderr and len(done.stderr.splitlines()) == 1 and not done.stdout


def test_a_real_process_ends_in_the_same_way_on_bad_input():
    done = in_a_process("solve", "missing.csv", status=2)
    assert "No such file" in done.stderr and len(done.stderr.splitlines()) == 1 and not done.stdout


def test_a_suite_from_dry_run_to_table_bundle_and_deletion(tmp_path, database):
    (suite := tmp_path / "mine.toml").write_text(
        'methods = ["eac", "contract"]\ntime_limit = 30\n'
        'instances = [{ generator = "random", vertices = 10, labels = 5, densities = "md", count = 2 }]'
    )
    db = ["--db", database]
    dry = mlgcp("run", suite, "--dry-run", "--workers", 2, *db).stdout
    assert "0 cached, 4 would run" in dry and "about a minute on 2 workers" in dry and not database.exists()
    assert "4 run now" in mlgcp("run", suite, *db).stdout
    assert "0 run now" in mlgcp("run", suite, *db).stdout
    before = set(sql(database, "SELECT id FROM runs"))
    assert "2 run now" in mlgcp("run", suite, "--force", "--methods", "contract", *db).stdout
    after = set(sql(database, "SELECT id FROM runs"))
    assert (len(after), len(after & before)) == (4, 2)

    [row] = csv.DictReader(io.StringIO(mlgcp("table", "--format", "csv", *db).stdout))
    assert (row["Suite"], row["n"], row["EAC O"], row["CONTRACT O"]) == ("mine", "10", "2", "2")
    mlgcp("export", tmp_path / "out.zip", "--methods", "eac", *db)
    assert "Nothing was deleted" in mlgcp("delete", "--methods", "eac", *db).stderr
    assert "Deleted 2" in mlgcp("delete", "--methods", "eac", "--yes", *db).stderr
    assert "Imported 2" in mlgcp("import", tmp_path / "out.zip", *db).stderr
    assert set(sql(database, "SELECT id FROM runs")) == after


def test_a_contradiction_is_shouted_and_fails_the_run(tmp_path, database):
    store(database, (task(), {"status": "time_limit", "objective": 99, "lower_bound": 50}))
    (suite := tmp_path / "mine.toml").write_text(
        'methods = "contract"\n'
        'instances = [{ generator = "random", vertices = 10, labels = 10, densities = "md", count = 1 }]'
    )
    assert "Contradiction on" in mlgcp("run", suite, "--db", database, status=1).stderr


def test_without_cplex_everything_runs_on_scip(tmp_path, network):
    (tmp_path / "cplex.py").write_text("raise ImportError('no wheel for this platform')")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True, text=True, cwd=tmp_path)

    assert "CPLEX:   not installed" in run("doctor").stdout
    solved = run("solve", network, "--largest-component", "--method", "eac", "--json")
    assert json.loads(solved.stdout)["engine"] == "scip"
    planned = run("run", "default", "--vertices", "30", "--dry-run")
    assert "scip" in planned.stdout and "cplex" not in planned.stdout
    for done in (solved, planned):
        [line] = [line for line in done.stderr.splitlines() if "CPLEX" in line]
        assert "CPLEX is not installed" in line and ("pip install cplex" in line or "Python 3.11 to" in line)


@pytest.mark.needs("cplex")
def test_doctor_names_the_engines_and_the_edition():
    report = mlgcp("doctor").stdout
    assert "SCIP:" in report
    assert "full edition" in report or ("community edition" in report and "config --upgrade" in report)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    store(tmp_path / "x.duckdb", (task(), {}))
    mlgcp("export", "~/out.zip", "--db=~/x.duckdb")
    assert (tmp_path / "out.zip").exists()


@pytest.mark.needs("cplex")
def test_a_run_ends_with_who_won_and_one_calm_line_for_what_the_licence_refused(tmp_path, database):
    (suite := tmp_path / "both.toml").write_text(
        'methods = ["part2(tuned=true)", "p3e(tuned=true)"]\nengines = "all"\n'
        'instances = [{ generator = "random", vertices = 50, labels = 12, densities = "ld", count = 2 }]'
    )
    is_free = load_engine("cplex").edition() == "community"
    for _ in ("run now", "cached"):
        lines = mlgcp("run", suite, "--db", database).stdout.splitlines()
        refusals = [line for line in lines if "free CPLEX" in line]
        assert len(refusals) == is_free
        assert all("2 runs of p3e(tuned=true)" in line and "mlgcp doctor" in line for line in refusals)
        assert lines[lines.index("Who wins on SCIP:") + 1].startswith("  n = 50: There are too few instances")
        assert ("Who wins on CPLEX:" in lines) != is_free
        assert f"mlgcp dashboard --db {database}" in lines[-1]


def test_the_version_is_the_packages():
    assert in_a_process("--version").stdout == f"mlgcp {metadata.version('mlgcp')}\n"


def test_all_pages_adds_the_other_pages_of_the_same_view(tmp_path, database):
    store(database, *timed("eac", 1), *timed("part2", 2), *timed("p3e", 4))
    signs = ["Who wins where", "Performance profile", "All instances", "no spanning tree"]

    def report(*options):
        mlgcp("report", tmp_path / "r.html", "--link", "overview?method=eac&method=part2", *options, "--db", database)
        return (tmp_path / "r.html").read_text("utf-8").rpartition("<main")[2]

    one_page = report()
    assert [sign in one_page for sign in signs] == [True, False, False, False]
    whole = report("--all-pages")
    assert all(sign in whole for sign in signs)
    assert "2.0× as fast" in whole and "4.0×" not in whole


def test_the_help_lists_each_command_once_under_its_task():
    printed = mlgcp("--help").stdout
    headings = re.findall(r"^(\w.*):$", printed, re.MULTILINE)
    assert headings[1:3] == ["Run experiments and view the results", "Share results"]
    commands = re.findall(r"^  ([a-z]+)  +\w.*[^.]\.$", printed, re.MULTILINE)
    assert commands[0] == "run" and len(commands) == len(set(commands)) == 19
