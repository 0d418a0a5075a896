"""Edit, run and compare, at the command line."""

import json
import re
import shlex

import pytest

import mlgcp as api
from tests.helpers import mlgcp, plan_of, sql

pytestmark = pytest.mark.slow

GRAPHS = 'instances = [{ generator = "planted", vertices = 12, labels = 12, densities = "hd", count = 6 }]\n'
EVERYTHING = "def f(graph, time_limit, seed):\n    return graph.labels\n"
OPTIMAL = "import mlgcp\ndef f(graph, time_limit, seed):\n    return mlgcp.solve(graph).labels\n"


def test_a_run_after_an_edit_ends_with_a_line_against_the_previous_version(tmp_path, database):
    (suite := tmp_path / "s.toml").write_text(f'methods = [{{ name = "mine", function = "mine.py:f" }}]\n{GRAPHS}')

    def run(code):
        (tmp_path / "mine.py").write_text(code)
        return mlgcp("run", suite, "--db", database, "--workers", 1).stdout

    assert "previous" not in run(OPTIMAL)
    *_, line, more = run(EVERYTHING).splitlines()
    assert line.startswith("Against the previous version: MINE @previous wins by finding cheaper cuts.")
    _, *command = shlex.split(re.search("`(.*)`", more)[1])
    assert "Where MINE @current lost most" in mlgcp(*command).stdout
    found = json.loads(mlgcp(*command, "--json").stdout)
    assert found == api.compare("mine", db=database) and found["worse_cuts"] == 6

    back = run(OPTIMAL)
    assert "0 run now, 6 cached" in back and "MINE @current wins by finding cheaper cuts." in back
    assert "previous" not in run(OPTIMAL)

    mlgcp("delete", "--suite", "s", "--yes", "--db", database)
    assert sql(database, "SELECT text FROM sources") == [(EVERYTHING,)]


@pytest.mark.needs("cplex")
def test_several_settings_run_side_by_side_and_one_that_leaves_is_named(tmp_path, database):
    suite = tmp_path / "s.toml"
    head = f'methods = ["eac"]\nengines = ["cplex"]\n{GRAPHS}'
    suite.write_text(f"{head}[[parameters.cplex]]\n[[parameters.cplex]]\nmip.strategy.probe = 3")
    summary = mlgcp("run", suite, "--db", database, "--workers", 1).stdout
    assert "12 run now" in summary and "cplex [mip.strategy.probe=3]" in summary
    assert api.compare("eac@default", "eac@mip.strategy.probe=3", db=database)["proved"] == [6, 6]

    suite.write_text(f"{head}[parameters.cplex]\nmip.strategy.probe = 3")
    again = mlgcp("run", suite, "--db", database)
    assert "0 run now, 6 cached" in again.stdout
    assert "CPLEX's setting default is no longer in the suite 's', which drops 6 runs" in again.stderr
    assert api.compare("eac", "eac@default", db=database)["first"] == "eac@mip.strategy.probe=3"


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("[[parameters.cplex]]\n[[parameters.cplex]]\nmip.strategy.prob = 3", "mip.strategy.prob"),
        ("[[parameters.cplex]]\nlogs = true", "`logs` is for the whole suite"),
        ("parameters.cplex = []", "empty list"),
        ("parameters.cplex = [3]", "`parameters` must be"),
    ],
)
@pytest.mark.needs("cplex")
def test_each_setting_is_checked_before_anything_runs(tmp_path, settings, cause):
    (suite := tmp_path / "s.toml").write_text(f'methods = ["eac"]\nengines = ["cplex"]\n{GRAPHS}{settings}')
    with pytest.raises(api.InputError, match=cause):
        plan_of(suite)


@pytest.mark.needs("cplex")
def test_each_setting_runs_once_under_each_seed_and_only_on_its_engine(tmp_path):
    (suite := tmp_path / "s.toml").write_text(
        f'methods = ["eac", "contract"]\nengines = "all"\nseeds = [0, 1]\n{GRAPHS}'
        'parameters.scip = [{}, { "separating/maxroundsroot" = 5 }, {}]'
    )
    tasks = plan_of(suite).tasks
    assert len(tasks) == 4 * 2 * 6
    assert {task.series for task in tasks} == {
        ("contract", "native", "{}"),
        ("eac", "cplex", "{}"),
        ("eac", "scip", "{}"),
        ("eac", "scip", '{"separating/maxroundsroot": 5}'),
    }
