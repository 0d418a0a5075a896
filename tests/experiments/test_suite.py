import shutil
from collections import Counter
from itertools import product

import pytest

from mlgcp.analysis.runs.forms import PUBLISHED
from mlgcp.experiments.forecast import expected_seconds, worst_seconds
from mlgcp.experiments.plan import make_plan
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import built_in_suites, load_suite
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.matrix import write_matrix
from mlgcp.graphs.generators import generate
from tests.helpers import plan_of

GENERATED = 'instances = [{ generator = "random", vertices = 10, labels = 5, densities = "md", count = 2 }]\n'


@pytest.fixture
def plan(tmp_path):
    def plan(text):
        (tmp_path / "mine.toml").write_text(text)
        return plan_of(tmp_path / "mine.toml")

    return plan


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GENERATED + 'methods = "eac"\ntime_limt = 5', "unknown key 'time_limt'. Did you mean 'time_limit'"),
        (GENERATED + 'methods = "eac"\ntime_limit = "5"', "`time_limit` must be a number"),
        (GENERATED + 'methods = "eac"\ntime_limit = 0', "positive"),
        (GENERATED + 'methods = "eak"', "unknown method 'eak'"),
        (GENERATED + 'methods = [{ name = "eac", prun = false }]', "'prun'"),
        (GENERATED + 'methods = [{ name = "eac", prune = "no" }]', "'prune' takes"),
        (GENERATED + 'methods = "eac"\nengines = "gurobi"', "unknown engine"),
        pytest.param(
            GENERATED + 'methods = "eac"\nparameters.cplex.mip.stratgy.probe = 1',
            "mip.stratgy.probe",
            marks=pytest.mark.needs("cplex"),
        ),
        (GENERATED + 'methods = "eac"\nparameters.scip."limits/gapp" = 1', "limits/gapp"),
        (GENERATED, "`methods` is missing"),
        (GENERATED.replace("count", "cuont") + 'methods = "eac"', "'cuont'"),
        ('methods = "eac"\ninstances = ["nowhere"]', "no graph file"),
        ("methods = [", "mine.toml"),
    ],
)
def test_a_mistake_in_a_suite_is_named(plan, text, cause):
    with pytest.raises(InputError, match=cause):
        plan(text)


@pytest.mark.needs("cplex")
def test_a_suite_is_the_product_of_its_settings(plan):
    tasks = plan(
        GENERATED + 'methods = ["eac", { name = "eac", prune = false }, "contract", "eac"]\n'
        'engines = ["cplex", "scip"]\nseeds = [1, 2]\nparameters.cplex.mip.strategy.probe = 1'
    ).tasks
    assert len(tasks) == 2 * 2 * (2 * 2 + 1)
    assert {task.variant.name for task in tasks} == {"eac", "eac(prune=false)", "contract"}
    assert {(task.engine, *task.parameters) for task in tasks} == {
        ("cplex", "mip.strategy.probe"),
        ("scip",),
        ("native",),
    }


def test_moving_files_and_reordering_keep_the_keys(plan, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a/one.csv").write_text("source,target,label\na,b,x\nb,c,y\n")
    before = plan('methods = ["eac", "part2"]\ninstances = ["a"]')
    (tmp_path / "two.csv").write_text("to;from;layer\nb;c;y\na;b;x\n")
    after = plan('methods = ["part2", "eac"]\ninstances = ["*.csv"]')
    assert {task.key for task in before.tasks} == {task.key for task in after.tasks}


def groups_of(tasks):
    return {(task.graph.n, len(task.graph.labels), task.graph.density) for task in tasks}


@pytest.mark.needs("cplex")
def test_quick_is_a_part_of_small_and_both_fit_the_free_cplex():
    quick, small = plan_of("quick"), plan_of("small")
    assert {task.key for task in quick.tasks} < {task.key for task in small.tasks}
    assert {task.engine for task in small.tasks} == {"cplex"}
    assert len(groups_of(small.tasks)) == 24


@pytest.mark.needs("cplex")
def test_default_is_the_papers_design_on_both_engines():
    plan = plan_of("default")
    random = {instance.graph.digest for instance in plan.instances if instance.family == "random"}
    tasks = [task for task in plan.tasks if task.graph.digest in random]
    for model, engine in product(["part2", "p3e", "eac"], ["cplex", "scip"]):
        on_engine = [task for task in tasks if task.engine == engine]
        tuned = groups_of(task for task in on_engine if task.variant.name == f"{model}(tuned=true)")
        published = groups_of(task for task in on_engine if task.variant.name == PUBLISHED[model])
        assert Counter(n for n, _, _ in tuned) == {30: 12, 50: 12, 100: 12, 200: 12}
        assert Counter(n for n, _, _ in published) == {30: 12}


def test_default_needs_no_cplex(monkeypatch):
    monkeypatch.setattr("mlgcp.experiments.plan.installed_engines", lambda: ["scip"])
    assert {task.engine for task in plan_of("default", vertices=[30]).tasks} == {"scip"}


def test_small_graphs_go_first_and_methods_and_groups_take_turns(plan):
    instances = '{ generator = "random", vertices = [12, 10], labels = [4, 6], densities = "hd", count = 2 }'
    tasks = plan(f'methods = ["eac", "part2"]\ninstances = [{instances}]').tasks
    order = [(task.graph.n, len(task.graph.labels), task.variant.name) for task in tasks]
    assert order == [(n, *turn) for n in (10, 12) for _ in range(2) for turn in product([4, 6], ["eac", "part2"])]


def test_the_forecast_counts_the_missing_runs_at_their_typical_times(plan):
    planned = plan(f'methods = "eac"\ntime_limit = 9\ntypical_seconds = {{ 10 = 3 }}\n{GENERATED}')
    assert expected_seconds(planned, planned.tasks, workers=2) == 3
    assert expected_seconds(planned, planned.tasks[:1], workers=1) == 3
    assert worst_seconds(planned.tasks, workers=1) == 18
    without = plan(f'methods = "eac"\n{GENERATED}')
    assert expected_seconds(without, without.tasks, workers=2) is None


def test_the_papers_protocol(data):
    tasks = plan_of("paper", instances=data).tasks
    assert (len(tasks), {task.time_limit for task in tasks}) == (840 + 4 * 360, {3600})
    assert {task.graph.n for task in tasks if task.variant.name == "p3e"} == {50}


def test_a_file_with_an_originals_name_is_not_taken_for_one(tmp_path, caplog):
    (tmp_path / "LDGraph50_12.txt").write_text(write_matrix([generate("random", 50, 12, 0.2)]))
    [instance] = plan_of("paper", instances=tmp_path).instances
    assert instance.row()["family"] == "file"
    assert "differs from the benchmark's file" in caplog.text


def test_a_folder_with_only_some_originals_runs_those(data, tmp_path, caplog):
    shutil.copy(data / "cerulli/large/LDGraph400_100.txt.gz", tmp_path)
    [instance] = plan_of("large", instances=tmp_path).instances
    assert instance.row()["name"] == "LDGraph400_100.txt#0"
    assert "359 of 360 graphs are missing" in caplog.text


def test_no_built_in_suite_takes_the_pruned_eac_for_the_published_one():
    for name in built_in_suites():
        suite, _ = load_suite(name)
        assert "eac" not in suite.method_names, name


def test_a_suite_can_borrow_the_instances_of_a_built_in_one(tmp_path):
    assert load_suite("examples/hard.toml")[0].instances == load_suite("hard")[0].instances
    for entry, cause in [('suite = "harder"', "unknown built-in suite"), ('suite = "hard", count = 1', "no other key")]:
        (tmp_path / "s.toml").write_text(f'methods = "eac"\ninstances = [{{ {entry} }}]')
        with pytest.raises(InputError, match=cause):
            load_suite(str(tmp_path / "s.toml"))


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ('path = "C:\\Users\\me\\net.csv"', "forward slashes"),
        ('path = "data\\net.csv"', "forward slashes"),
        ("path = 'C:\\data\\net.csv'", "forward slashes"),
        ("originals = 50\ncount = -1", "leave it out"),
        ("originals = 50\ntime_limit = 5", "move it up"),
    ],
)
def test_what_people_type_under_instances_gets_its_remedy(tmp_path, text, remedy):
    (tmp_path / "typed.toml").write_text(f'methods = "eac"\n[[instances]]\n{text}')
    with pytest.raises(InputError, match=remedy):
        make_plan(load_suite(str(tmp_path / "typed.toml"))[0], Scope(tmp_path))
