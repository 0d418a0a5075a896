"""Any two series, as `mlgcp.compare` names and judges them."""

import shlex
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import mlgcp
from mlgcp.analysis.views.view import from_link
from mlgcp.dashboard.content.blocks import Text
from mlgcp.solvers.methods import METHODS
from tests.helpers import store, task
from tests.pages import blocks, chosen, from_a_colleague, own_runs, table, text, timed

PROBE = {"mip.strategy.probe": 3}


def under(setting, seconds):
    return [(task(i, engine="cplex", parameters=setting), {"seconds": seconds}) for i in range(6)]


def refusal(database, *names):
    with pytest.raises(mlgcp.InputError) as error:
        mlgcp.compare(*names, db=database)
    return str(error.value)


def test_the_figures_are_the_firsts_on_the_instances_that_both_ran(database):
    slow = [(task(i, engine="cplex"), {"seconds": 2.0 + i}) for i in range(6)]
    store(database, *slow, *timed("eac", 2, count=8), *timed("p3e", 1, count=2))
    found = mlgcp.compare("EAC@cplex", "eac@SCIP", db=database)
    assert (found["first"], found["second"], found["winner"]) == ("eac@cplex", "eac@scip", "eac@scip")
    assert (found["instances"], found["proved"], found["better_cuts"], found["worse_cuts"]) == (6, [6, 6], 0, 0)
    assert found["ratio"] == pytest.approx(2 / 5040 ** (1 / 6))
    paired = stats.ttest_rel(np.log([2] * 6), np.log(range(2, 8)))
    assert found["interval"] == pytest.approx(np.exp(paired.confidence_interval()))
    assert found["gained"] == [] and [lost["seconds"][0] for lost in found["lost"]] == [7, 6, 5, 4, 3]


def test_a_side_that_fits_several_series_is_refused_with_names_that_can_be_pasted(database):
    store(database, *under({}, 1), *under(PROBE, 2), *under(PROBE | {"emphasis.mip": 1}, 4), *timed("eac", 8))
    store(database, *timed("part2(tuned=true)", 1), *timed("part2(tuned=true)", 1, "cplex"))
    _, *names = refusal(database, "eac", "part2(tuned=true)@scip").splitlines()
    ratios = [mlgcp.compare("part2(tuned=true)@scip", *shlex.split(name), db=database)["ratio"] for name in names]
    assert sorted(ratios) == pytest.approx([1, 2, 4, 8])
    assert "\n  'part2(tuned=true)@cplex'" in refusal(database, "part2(tuned=true)", "eac@scip")
    for typed, ratio in [
        ("mip.strategy.probe=3.0", 2),
        ("emphasis.mip=1", 4),
        ("emphasis.mip=1,mip.strategy.probe=3", 4),
    ]:
        assert mlgcp.compare("eac@cplex@default", f"eac@{typed}", db=database)["ratio"] == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["eca", "eac"], "Did you mean 'eac'"),
        (["part2", "eac"], "no runs of part2"),
        (["eac@gurobi", "eac"], "match eac@gurobi"),
        (["eac@", "p3e"], "match eac@"),
        (["eac"], "no previous version"),
        (["eac", "eac@scip"], "both names refer"),
        (["eac", "p3e"], "no run of p3e has a result"),
    ],
)
def test_a_pair_that_cannot_be_compared_is_refused_with_the_cause(database, names, cause):
    store(database, *timed("eac", 1), (task(method="p3e"), {"status": "too_large"}))
    assert cause in refusal(database, *names)


@pytest.mark.parametrize("suites", [("test", "test"), ("short", "long")])
def test_the_longer_time_limit_is_cut_to_the_shorter_even_if_the_other_never_timed_out(database, suites):
    store(database, *((task(i, limit=2.0), {}) for i in range(6)), suite=suites[0])
    store(database, *timed("part2", 8), suite=suites[1])
    found = mlgcp.compare("eac", "part2", db=database)
    assert (found["time_limit"], found["proved"], found["ratio_is"]) == (2, [6, 0], "at least")
    assert found["ratio"] == pytest.approx(2)
    assert found["notes"] == ["Their time limits were 2 s and 10 s, so both are compared at 2 s."]
    on_page = [block.text for block in blocks(database, Text, "compare", suite="*", chart="pair", x="EAC", y="PART2")]
    assert found["verdict"] in on_page and found["notes"][0] in on_page


@pytest.mark.parametrize(
    ("seconds", "cut", "winner", "words"),
    [
        (0.1, 20, "first", "MINE @current wins on speed."),
        (0.1, 58, "second", "more expensive on 6 of 6 instances and cheaper on none, and costs 2.90× as much"),
        (4.0, 15, "first", "MINE @current wins by finding cheaper cuts."),
        (0.41, 20, None, "It is a tie."),
    ],
)
def test_a_heuristic_is_judged_on_its_cuts_first(database, tmp_path, seconds, cut, winner, words):
    store(database, *own_runs(tmp_path, "# old", 0.4))
    store(database, *own_runs(tmp_path, "# new", seconds, cut))
    found = mlgcp.compare("mine", db=database)
    assert found["winner"] == found.get(winner) and words in found["verdict"]
    assert (found["ratio"], found["ratio_is"]) == (pytest.approx(0.4 / seconds), "exact")


@pytest.mark.parametrize(("count", "cut", "loses"), [(5, 58, True), (5, 21, False), (6, 21, True), (4, 58, False)])
def test_dearer_cuts_lose_if_they_are_many_or_much_dearer(database, tmp_path, count, cut, loses):
    store(database, *own_runs(tmp_path, "# old", 4, count=count))
    store(database, *own_runs(tmp_path, "# new", 1, cut, count))
    found = mlgcp.compare("mine", db=database)
    assert found["winner"] == (found["second"] if loses else None)


def test_a_heuristic_that_ran_under_two_limits_is_compared_under_its_rivals(database, tmp_path):
    store(database, *own_runs(tmp_path, "# old", 9, cut=20))
    store(database, *own_runs(tmp_path, "# old", 0.9, cut=30, limit=1.0))
    store(database, *own_runs(tmp_path, "# new", 9, cut=25))
    found = mlgcp.compare("MINE @current", "MINE @previous", db=database)
    assert (found["time_limit"], found["worse_cuts"], found["notes"]) == (10, 6, [])


def test_speed_does_not_win_for_a_few_dearer_cuts_nor_for_lost_proofs(database, tmp_path):
    store(database, *own_runs(tmp_path, "# old", 4))
    store(database, *own_runs(tmp_path, "# new", 1)[1:], *own_runs(tmp_path, "# new", 1, cut=21)[:1])
    found = mlgcp.compare("mine", db=database)
    assert (found["winner"], found["worse_cuts"], found["lost"][0]["cuts"]) == (None, 1, [21, 20])

    exact = timed("eac", 4)
    optima = [mlgcp.solve(one.graph).objective for one, _ in exact]
    store(database, *exact, *(own_runs(tmp_path, "# best", 1, cut)[i] for i, cut in enumerate(optima)))
    assert "EAC pruned wins by solving more instances" in mlgcp.compare("mine", "eac", db=database)["verdict"]


def test_a_version_with_false_proofs_wins_nothing_and_going_back_ends_the_contradiction(database, tmp_path):
    honest = own_runs(tmp_path, "# honest", 1)
    store(database, *timed("eac", 1), *honest)
    store(database, *own_runs(tmp_path, "# wrong", 0.1, status="optimal", lower_bound=20))
    found = mlgcp.compare("mine", db=database)
    assert (
        found["winner"] is None
        and "reports a lower bound above the cost of a known cut on 6 instances" in found["verdict"]
    )
    assert any(block.style == "error" for block in blocks(database, Text))
    store(database, *honest)
    assert not any(block.style == "error" for block in blocks(database, Text))


def test_failures_are_named_and_a_version_that_only_failed_is_not_the_previous_one(database, tmp_path):
    store(database, *own_runs(tmp_path, "# good", 4, count=8))
    store(database, *own_runs(tmp_path, "# broken", 1, count=8, status="error"))
    store(database, *own_runs(tmp_path, "# fast", 1), *own_runs(tmp_path, "# fast", 1, count=8, status="error")[6:])
    found = mlgcp.compare("mine", db=database)
    assert (found["instances"], found["failed"], found["winner"]) == (8, [2, 0], None)
    assert found["ratio"] == pytest.approx(4 / 10 ** (2 / 8))
    assert "MINE @current ended in an error on 2 instances, which counts as unsolved." in found["verdict"]


def test_a_version_that_crashes_on_half_of_the_graphs_loses(database, tmp_path):
    store(database, *own_runs(tmp_path, "# good", 4, count=12))
    crashes = own_runs(tmp_path, "# fast", 0.01, count=12, status="error")[6:]
    store(database, *own_runs(tmp_path, "# fast", 0.01), *crashes)
    found = mlgcp.compare("mine", db=database)
    assert (found["instances"], found["winner"]) == (12, found["second"])
    assert "error" in table(database, "Where MINE @current lost", page="compare", chart="versions").rows[0].cells


def test_a_model_that_is_too_large_has_not_run_and_has_not_failed(database):
    refused = [(task(i, "p3e"), {"status": "too_large"}) for i in (6, 7)]
    store(database, *timed("eac", 2, count=8), *timed("p3e", 1), *refused)
    found = mlgcp.compare("p3e", "eac", db=database)
    assert (found["instances"], found["failed"], found["winner"]) == (6, [2, 0], "p3e")
    assert (
        "P3E as published has too large a model for 2 instances" in found["verdict"] and "fail" not in found["verdict"]
    )


def test_different_seeds_are_named(database):
    def seeded(method, *seeds):
        return [(task(i, method, seed=seed), {}) for i in range(6) for seed in seeds]

    store(database, *seeded("eac", 0), *seeded("part2", 1, 2), *seeded("p3e", 1, 2))
    [note] = mlgcp.compare("eac", "part2", db=database)["notes"]
    assert note.startswith("On 6 instances they ran with different seeds (EAC pruned: 0; PART2 as published: 1, 2)")
    assert mlgcp.compare("p3e", "part2", db=database)["notes"] == []
    assert "different seeds" in text(database) and "different seeds" not in text(database, method=("p3e", "part2"))


@pytest.mark.parametrize(("cpu_seconds", "winner"), [(1.0, None), (1.39, "eac"), (None, "eac")])
def test_a_win_on_speed_needs_the_cpu_times_to_confirm_it(database, cpu_seconds, winner):
    idle = [(task(i), {"seconds": 1.0, "cpu_seconds": 1.0}) for i in range(6)]
    busy = [(task(i, "part2"), {"seconds": 1.4, "cpu_seconds": cpu_seconds}) for i in range(6)]
    store(database, *idle, *busy)
    found = mlgcp.compare("eac", "part2", db=database)
    assert (found["winner"], found["ratio"]) == (winner, pytest.approx(1.4))
    for words in (found["verdict"], text(database)):
        assert ("EAC pruned wins" in words) == bool(winner)
        assert ("the CPU times do not confirm that lead (their ratio is 1.00)" in words) == (not winner)


def test_the_current_version_is_the_same_for_pages_and_for_compare(database, monkeypatch):
    """The new version has run on one engine only, so the other engine has no current runs."""
    monkeypatch.setitem(METHODS, "eac", replace(METHODS["eac"], version=1))
    store(database, *timed("eac", 6), *timed("eac", 3, "cplex"))
    monkeypatch.setitem(METHODS, "eac", replace(METHODS["eac"], version=2))
    store(database, *timed("eac", 1, "cplex"))
    assert set(chosen(database, engine=()).runs.seconds) == {1}
    assert mlgcp.compare("eac@current", "eac@scip", db=database)["ratio"] == pytest.approx(6)
    assert "EAC pruned on SCIP @previous" in mlgcp.compare("eac@cplex", "eac@scip", db=database)["verdict"]


def test_a_raised_version_of_a_built_in_method_is_compared_like_an_edit(database, monkeypatch):
    monkeypatch.setitem(METHODS, "eac", replace(METHODS["eac"], version=1))
    store(database, *timed("eac", 6))
    monkeypatch.setitem(METHODS, "eac", replace(METHODS["eac"], version=2))
    store(database, *timed("eac", 2))
    found = mlgcp.compare("eac", db=database)
    assert (found["first"], found["second"], found["ratio"]) == ("eac@v2", "eac@v1", pytest.approx(3))
    assert mlgcp.compare("eac@1", "eac@current", db=database)["ratio"] == pytest.approx(1 / 3)


def test_versions_in_two_suites_are_compared_too(database, tmp_path):
    store(database, *own_runs(tmp_path, "# old", 4), suite="monday")
    store(database, *own_runs(tmp_path, "# new", 1), suite="tuesday")
    assert mlgcp.compare("mine", db=database)["ratio"] == pytest.approx(4)
    with pytest.raises(mlgcp.InputError, match="no previous version in the suite tuesday"):
        mlgcp.compare("mine", db=database, suite="tuesday")


def test_a_side_means_ones_own_machine_unless_it_names_another(database, tmp_path):
    store(database, *timed("eac", 1), *timed("part2", 2), *own_runs(tmp_path, "# mine", 1))
    from_a_colleague(database, *timed("eac", 4), *own_runs(tmp_path, "# theirs", 1, cut=1, count=1))
    assert mlgcp.compare("eac", "part2", db=database)["notes"] == []
    found = mlgcp.compare("eac", "eac@beef", db=database)
    assert (found["second"], found["ratio"]) == ("eac@beef1234", pytest.approx(4))
    assert "different machines" in found["notes"][0]
    assert "no previous version" in refusal(database, "mine")  # A colleague's code is no earlier version of one's own.

    view = from_link(found["link"])
    assert found["verdict"] in [block.text for block in blocks(database, Text, **vars(view))]


def test_two_nodes_of_a_cluster_are_one_series_unless_a_side_names_one(database):
    nodes = [(task(i), {"machine": f"abcd000{i % 2}"}) for i in range(6)]
    store(database, *nodes, *timed("part2", 2))
    assert mlgcp.compare("eac", "part2", db=database)["instances"] == 6
    assert mlgcp.compare("eac@abcd0001", "part2", db=database)["instances"] == 3


def test_a_machines_whole_name_does_not_also_stand_for_a_longer_one(database):
    nodes = [(task(i), {"machine": "Node1" if i < 2 else "Node10"}) for i in range(6)]
    store(database, *nodes, *timed("part2", 2))
    assert mlgcp.compare("eac@node1", "part2", db=database)["instances"] == 2


@pytest.mark.parametrize(
    ("name", "seconds"),
    [
        ("EAC on SCIP", 1),
        ("EAC pruned on CPLEX", 2),
        ("EAC on CPLEX [mip.strategy.probe=3]", 4),
        ("eac@cplex@default", 2),
    ],
)
def test_a_link_may_have_any_released_name_of_a_series(database, name, seconds):
    store(database, *timed("eac", 1), *under({}, 2), *under(PROBE, 4), *timed("part2", 8))
    view = {"page": "compare", "chart": "pair", "engine": (), "x": name, "y": "PART2 on SCIP"}
    first, second = table(database, "On the instances", **view).rows
    assert (first.cells[4], second.cells[4]) == pytest.approx((seconds, 8))
    assert "takes its place" not in text(database, **view)
