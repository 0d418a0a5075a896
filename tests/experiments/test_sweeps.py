"""`for` in a suite, and the example that builds on PART2."""

import json
import re
import shutil

import pytest

import mlgcp as api
from mlgcp.analysis.runs.forms import facts_of, method_order
from mlgcp.experiments.suite import suite_from_table
from mlgcp.experiments.task import Task
from mlgcp.graphs.errors import InputError
from mlgcp.places import ROOT
from mlgcp.solvers.methods import METHODS, Variant, stored_names
from mlgcp.solvers.methods.built_in import Formulation
from tests.helpers import mlgcp, task

GRAPHS = {"generator": "random", "vertices": 10, "labels": 10, "densities": "hd", "count": 1}
MINE = {"name": "mine", "function": "mine.py:f"}


@pytest.fixture
def variants(tmp_path):
    (tmp_path / "mine.py").write_text("def f(graph, **options): return graph.labels")

    def of(*methods):
        suite = suite_from_table({"name": "s", "methods": list(methods), "instances": [GRAPHS]}, tmp_path)
        return {method.variant.name: method.variant for method in suite.methods}

    return of


def test_a_sweep_is_the_product_of_its_lists_and_any_other_list_stays_one(variants):
    found = variants(MINE | {"weights": [1, 2], "for": {"most": [5, 20], "depth": [1, 2]}})
    assert list(found) == [f"mine(depth={depth} most={most})" for most in (5, 20) for depth in (1, 2)]
    assert found["mine(depth=2 most=5)"].options == {"weights": [1, 2], "most": 5, "depth": 2}


def test_a_built_in_method_keeps_its_usual_names(variants):
    found = variants({"name": "eac", "fractional": False, "for": {"prune": [True, False]}})
    assert list(found.values()) == [
        Variant.parse("eac(fractional=false)"),
        Variant.parse("eac(prune=false fractional=false)"),
    ]


def test_every_value_has_a_name_of_its_own_without_a_path(variants):
    values = [1, "1", 1.0, True, "true", "fast", "a b", [1, 2], {"k": 1}, "/home/me/a.bin", "/home/me/b.bin"]
    found = variants(MINE | {"for": {"v": values}})
    assert [json.dumps(variant.options["v"]) for variant in found.values()] == list(map(json.dumps, values))
    assert {"mine(v=fast)", 'mine(v="1")', "mine(v=[1,2])"} < found.keys()
    assert "home" not in " ".join(found)


@pytest.mark.parametrize("values", [[1, 5, 20, 100], [-10, -2, 0, 3], [1e-05, 0.001, 0.25, 0.5, 2], [[1, 9], [1, 10]]])
def test_results_sort_by_value(variants, values):
    names = list(variants(MINE | {"for": {"v": values}}))
    backwards = names[::-1]
    assert sorted(backwards, key=method_order) == names


def test_a_custom_option_named_tuned_makes_no_tuned_form():
    assert not facts_of("mine(tuned=true)").is_tuned


def test_the_sweeps_name_stands_for_its_methods_and_options_may_be_typed_in_any_order():
    known = ["eac", "eac(prune=false)", "mine(a=1 b=2)", "mine(a=1 b=3)", "mine2"]
    assert stored_names(["MINE", "eac"], known) == ["mine(a=1 b=2)", "mine(a=1 b=3)", "eac"]
    assert stored_names(["mine(b=3, a=1)"], known) == ["mine(a=1 b=3)"]


@pytest.mark.parametrize(
    ("method", "says"),
    [
        (MINE | {"for": [1, 2]}, "`for` is a table of lists"),
        (MINE | {"for": {}}, "`for` is a table of lists"),
        (MINE | {"for": {"most": 5}}, "most needs a list"),
        (MINE | {"for": {"most": []}}, "most needs a list"),
        (MINE | {"for": {"most": [1, 1]}}, "has a value twice"),
        (MINE | {"most": 1, "for": {"most": [2]}}, "both in `for` and beside it"),
        (MINE | {"for": {"max_vertices": [10]}}, "'max_vertices' is not one"),
        (MINE | {"for": {"seed": [1, 2]}}, "seed is set by the suite"),
        (MINE | {"for": {option: list(range(10)) for option in "abcd"}}, "10,000 methods, and the limit is 1,000"),
        ({"name": "mine", "command": ["true"], "for": {"most": [1]}}, "a command takes no options"),
        ({"name": "eac", "for": {"prun": [True]}}, "Did you mean 'prune'"),
    ],
)
def test_a_wrong_sweep_is_refused(variants, method, says):
    with pytest.raises(InputError, match=re.escape(says)):
        variants(method)


def test_a_custom_formulation_runs_again_once_a_built_in_one_has_changed(variants, monkeypatch):
    [variant] = variants({"name": "mine", "formulation": "mine.py:f"}).values()
    before = Task(task().graph, variant, "scip", 1).key
    monkeypatch.setitem(METHODS, "part", Formulation(METHODS["part"].formulation, version=99))
    assert Task(task().graph, variant, "scip", 1).key != before


@pytest.mark.slow
def test_the_manuals_example_sweeps_its_cuts_and_prints_the_ablation_table(tmp_path, database):
    manual = (ROOT / "docs/own-methods.md").read_text("utf-8")
    code = (ROOT / "examples/closure.py").read_text("utf-8")
    suite = (ROOT / "examples/closure.toml").read_text("utf-8")
    assert code.partition("\n\n")[2] in manual and suite.partition("\n")[2] in manual
    shutil.copy(ROOT / "examples/closure.py", tmp_path)
    (tmp_path / "closure.toml").write_text(suite.replace("count = 10", "count = 5"))
    summary = mlgcp("run", tmp_path / "closure.toml", "--db", database).stdout
    names = ["closure(most=1)", "closure(most=5)", "closure(most=20)"]
    assert list(dict.fromkeys(re.findall(r"closure\(most=\d+\)", summary))) == names

    table = api.table(db=database, by="method", metrics="solved,nodes,cuts.closure")
    for _, rows in table.groupby("Engine"):
        assert rows.Method.tolist() == ["part2(tuned=true)", *names]
        assert (rows.solved == 5).all()
        assert (rows.nodes[1:] < rows.nodes.iloc[0]).all() and (rows["cuts.closure"][1:] > 0).all()
    assert (api.runs(database).groupby("instance").objective.nunique() == 1).all()

    (tmp_path / "closure.toml").write_text(suite.replace("count = 10", "count = 5").replace("[1, 5, 20]", "[5, 9]"))
    planned = mlgcp(
        "run", tmp_path / "closure.toml", "--methods", "closure", "--engine", "scip", "--dry-run", "--db", database
    )
    assert "10 runs: 5 cached, 5 would run" in planned.stdout
