"""Random histories of overlapping suites, against a plain model of what each suite's table must show.

The commands are the real ones. Only the solves are invented, so that a limit of 1 s always times out.
"""

import random
import shlex
import zipfile
from contextlib import contextmanager
from functools import cache
from itertools import count, product
from pathlib import Path

import duckdb
import pytest
from typer.testing import CliRunner

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.user_input import each_suite
from mlgcp.analysis.views.view import View
from mlgcp.cli import app
from mlgcp.dashboard.content.notes.commands import missing_commands
from mlgcp.db import schema
from mlgcp.db.connection import writing
from mlgcp.experiments import plan, runner
from mlgcp.experiments.pools import Finished
from mlgcp.graphs.generators import generate
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve
from tests.helpers import sql, store, task
from tests.pages import text

pytestmark = pytest.mark.slow

NEEDS = 2.0
"""Seconds, for every solve."""

_ACTIONS = ["edit", "edit", "add", "force", "delete", "export", "import", "round trip", "round trip"]


@cache
def answer(n):
    return solve(generate("random", n, 5, 0.8), Variant.of("contract"))


@pytest.fixture
def command(database, monkeypatch):
    serial = count()

    @contextmanager
    def invented_pool(tasks, workers):
        finished = Finished()
        for one in tasks:
            late = {"status": "time_limit", "lower_bound": 0.5} if one.time_limit < NEEDS else {}
            row = one.finished(answer(one.graph.n)) | late
            finished.put(row | {"seconds": min(NEEDS, one.time_limit), "nodes": next(serial)})
        yield finished

    def command(*arguments, status=0):
        done = CliRunner().invoke(app, [*map(str, arguments), "--db", str(database)], catch_exceptions=False)
        assert done.exit_code == status
        return done.output

    monkeypatch.setattr(runner, "local_pool", invented_pool)
    return command


def write_suite(path, sizes, methods, limit, seeds=(0,)):
    path.write_text(
        f"methods = {list(methods)}\nengines = 'scip'\ntime_limit = {limit!r}\nseeds = {list(seeds)}\n"
        f"[[instances]]\ngenerator = 'random'\nvertices = {list(sizes)}\nlabels = 5\ndensities = 'hd'\ncount = 1"
    )
    return path


def shown(database, suite, catalog=None):
    """By (n, method, seed): whether it is proved, as `mlgcp table --suite` has it."""
    [selection] = each_suite(catalog or load_catalog(database), View(suite=suite))
    return {(run.vertices, run.method, run.seed): run.solved for run in selection.runs.itertuples()}


@pytest.mark.parametrize("seed", range(2))
def test_a_suite_is_the_runs_that_it_asked_for(command, database, tmp_path, seed):
    rng, limits = random.Random(seed), {"a": 1, "b": 5, "c": 5}
    files, asked, added = {}, {}, {}
    stored, bundles = set(), []  # A run is (n, method, seed, limit).

    def some(items):
        return sorted(rng.sample(items, rng.randint(1, 2)))

    def runs_of(name):
        return {(*run, limits[name]) for run in asked.get(name, ())}

    for step in range(12):
        name, action = rng.choice("abc"), rng.choice(_ACTIONS)
        if action == "edit" or name not in files:
            action, files[name] = "edit", (some([6, 7, 8]), some(["eac", "part2"]), some([0, 1]))
            write_suite(tmp_path / f"{name}.toml", files[name][0], files[name][1], limits[name], files[name][2])
        sizes, methods, seeds = files[name]
        if action in ("edit", "add", "force"):
            n = rng.choice(sizes)
            options = {"edit": [], "add": ["--methods", "p3e", "--vertices", n], "force": ["--force"]}[action]
            command("run", tmp_path / f"{name}.toml", *options)
            new = set(product([n], ["p3e"], seeds) if action == "add" else product(sizes, methods, seeds))
            added[name] = {run for run in added.get(name, ()) if run[0] in sizes and run[2] in seeds}
            added[name] |= new if action == "add" else set()
            asked[name] = (asked.get(name, set()) if action == "add" else set()) | new | added[name]
            stored |= {(*run, limits[name]) for run in new}
        elif action == "delete" and name in asked:
            others = set().union(*(runs_of(other) for other in asked if other != name))
            assert f"Kept {len(runs_of(name) & others)} " in command("delete", "--suite", name, "--yes")
            stored -= runs_of(name) - others
            del asked[name], added[name]
        elif action == "export" and name in asked:
            command("export", tmp_path / f"{step}.zip", "--suite", name)
            bundles.append((tmp_path / f"{step}.zip", name))
        elif action == "import" and (usable := [bundle for bundle, owner in bundles if owner in asked]):
            command("import", rng.choice(usable))  # All its runs are here, or have been replaced.
        elif action == "round trip" and name in asked:
            command("export", tmp_path / f"{step}.zip", "--suite", name)
            command("delete", "--suite", name, "--yes")
            command("import", tmp_path / f"{step}.zip")
        if action in ("delete", "round trip"):  # An older bundle would bring back what its suite has dropped since.
            bundles.clear()

        rows = sql(database, "SELECT vertices, method, seed, time_limit FROM runs JOIN instances ON instance = hash")
        assert sorted(rows) == sorted(stored), (step, action)
        catalog = load_catalog(database)
        for suite in limits:
            expected = dict.fromkeys(asked.get(suite, ()), limits[suite] > NEEDS)
            assert shown(database, suite, catalog) == expected, (step, action, suite)


def test_a_bundle_restores_a_deleted_suite_but_not_a_replaced_run(command, database, tmp_path):
    suite = write_suite(tmp_path / "a.toml", [6, 7], ["eac"], 5)
    command("run", suite)
    command("export", tmp_path / "old.zip")
    command("run", suite, "--force", "--time-limit", 9)
    assert "Imported 0 runs" in command("import", tmp_path / "old.zip")
    assert sql(database, "SELECT nodes FROM runs ORDER BY 1") == [(2,), (3,)]
    command("export", tmp_path / "new.zip")
    command("delete", "--suite", "A", "--yes")
    for bundle, nodes in [("old.zip", [(0,), (1,)]), ("new.zip", [(2,), (3,)]), ("old.zip", [(2,), (3,)])]:
        command("import", tmp_path / bundle)
        assert sql(database, "SELECT nodes FROM runs ORDER BY 1") == nodes
        assert len(shown(database, "a")) == 2


def test_a_round_trip_keeps_the_runs_that_another_suite_shares(command, database, tmp_path):
    command("run", write_suite(tmp_path / "a.toml", [6, 7, 8], ["eac"], 5))
    command("run", write_suite(tmp_path / "b.toml", [6, 7], ["eac"], 5))
    table = command("table", "--suite", "a", "--format", "csv")
    command("export", tmp_path / "a.zip", "--suite", "a")
    command("delete", "--suite", "a", "--yes")
    command("import", tmp_path / "a.zip")
    assert len(shown(database, "a")) == 3
    assert command("table", "--suite", "a", "--format", "csv") == table


def test_another_file_of_the_same_name_says_how_many_runs_left_the_suite(command, tmp_path, caplog):
    (tmp_path / "other").mkdir()
    command("run", write_suite(tmp_path / "a.toml", [6, 7, 8], ["eac"], 5))
    command("run", write_suite(tmp_path / "a.toml", [6, 7, 8, 9], ["eac"], 5))
    assert "takes it over" not in caplog.text
    command("run", write_suite(tmp_path / "other/a.toml", [6], ["eac"], 5))
    assert f"came from {tmp_path / 'a.toml'}, and this file now replaces it, which drops 3 runs" in caplog.text


def test_an_interrupted_force_is_finished_by_resume(command, database, tmp_path, caplog):
    suite = write_suite(tmp_path / "a.toml", [6, 7, 8], ["eac"], "none")
    command("run", suite)
    command("run", suite, "--force", "--vertices", 6)
    with writing(database) as connection:  # As Ctrl-C leaves it.
        connection.execute("UPDATE planned SET redo = key IN (SELECT key FROM runs WHERE nodes < 3)")
    command("run", suite)
    assert "2 runs left to repeat" in caplog.text
    assert "2 run now" in command("run", suite, "--force", "--resume")
    assert "0 run now" in command("run", suite, "--resume")
    assert sql(database, "SELECT nodes FROM runs ORDER BY 1") == [(3,), (4,), (5,)]


def test_a_link_keeps_showing_the_suite_as_it_was(command, database, tmp_path):
    command("run", write_suite(tmp_path / "a.toml", [6], ["eac"], 1))
    then = load_catalog(database).changed_at
    command("run", write_suite(tmp_path / "a.toml", [7], ["eac"], 5))
    for until, n in [(then, 6), (None, 7)]:
        [selection] = each_suite(load_catalog(database), View(suite="a", until=until))
        assert selection.runs.vertices.tolist() == [n]


def test_a_link_outlasts_a_move_of_the_suites_file(command, database, tmp_path):
    command("run", write_suite(tmp_path / "a.toml", [6], ["eac"], 5))
    then = load_catalog(database).changed_at
    (tmp_path / "moved").mkdir()
    command("run", write_suite(tmp_path / "moved/a.toml", [6], ["eac"], 5))
    [selection] = each_suite(load_catalog(database), View(suite="a", until=then))
    assert len(selection.runs) == 1


def test_a_link_says_that_forced_runs_have_replaced_its_own(command, database, tmp_path):
    suite = write_suite(tmp_path / "a.toml", [6, 7], ["eac"], 5)
    command("run", suite)
    then = load_catalog(database).changed_at
    command("run", suite, "--force", "--vertices", 6)
    assert "1 of the newer runs replaced earlier ones" in text(database, until=then)


@pytest.mark.needs("cplex")
def test_a_suite_keeps_its_runs_when_auto_comes_to_mean_another_engine(command, database, tmp_path, monkeypatch):
    def run(engine, sizes, named="auto"):
        monkeypatch.setattr(plan, "auto_engine", lambda models: engine)
        suite = write_suite(tmp_path / "a.toml", sizes, ["eac"], 5)
        suite.write_text(suite.read_text().replace("'scip'", repr(named)))
        command("run", suite)
        [selection] = each_suite(load_catalog(database), View(suite="a"))
        assert selection.filters.pending.empty
        return sorted(zip(selection.runs.engine, selection.runs.vertices, strict=True))

    run("scip", [6, 7, 8])
    with writing(database) as connection:  # A run that SCIP never made is not asked for any longer.
        connection.execute("DELETE FROM runs WHERE instance IN (SELECT hash FROM instances WHERE vertices = 8)")
    assert run("cplex", [6, 7, 8]) == [("cplex", 6), ("cplex", 7), ("cplex", 8), ("scip", 6), ("scip", 7)]
    assert run("cplex", [6]) == [("cplex", 6), ("scip", 6)]
    assert run("cplex", [6], named="cplex") == [("cplex", 6)]


def test_filters_ignore_case_and_name_the_valid_values(command, database):
    store(database, (task(), {}))
    assert "1 runs match" in command("delete", "--methods", "EAC", "--engine", "SCIP", "--status", "Optimal")
    with pytest.raises(ValueError, match="Choose from: optimal, feasible, time_limit"):
        command("delete", "--status", "timeout")


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_database_of_an_earlier_release_keeps_its_runs_and_suites(command, database, tmp_path, version):
    fixture = Path(__file__).parents[1] / f"db/version-{version}.zip"
    with zipfile.ZipFile(fixture) as bundle, duckdb.connect(database) as old:
        schema.create(old, version)
        for table in ("instances", "graphs", "runs", "planned"):
            old.execute(
                f"INSERT INTO {table} BY NAME FROM read_parquet(?)", [bundle.extract(f"{table}.parquet", tmp_path)]
            )
        runs, [(suite,)] = (
            old.sql("FROM runs ORDER BY id").fetchall(),
            old.sql("SELECT DISTINCT suite FROM planned").fetchall(),
        )
    added = (False, None, None, None) if version < 3 else (None,)
    for _ in range(2):  # Read as it is, and then migrated.
        assert sql(database, "FROM runs ORDER BY id") == [(*run, *added) for run in runs]
        assert len(shown(database, suite)) == len(runs) == 2
        with writing(database):
            pass


def test_the_command_that_a_page_offers_makes_the_missing_runs(command, database, tmp_path):
    command("run", write_suite(tmp_path / "my suite.toml", [6, 7], ["eac", "part2"], 5))
    command("delete", "--methods", "part2", "--yes")
    [offered] = missing_commands(load_catalog(database))
    assert "2 run now" in command(*shlex.split(offered.text)[1:])
    assert str(tmp_path) not in offered.public_text and not missing_commands(load_catalog(database))
