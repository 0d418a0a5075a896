"""`compare --metric`."""

import json

import pytest

import mlgcp as api
from tests.helpers import mlgcp, store, task


@pytest.fixture
def compare(database):
    def of(metric, first, second):
        """Stores a run of EAC for each of the first changes, and one of PART2 for each of the second."""
        runs = [(task(i, "eac"), changes) for i, changes in enumerate(first)]
        runs += [(task(i, "part2"), changes) for i, changes in enumerate(second)]
        store(database, *runs)
        return api.compare("eac", "part2", db=database, metric=metric)

    return of


def each(name, values, **others):
    return [{name: value, **others} for value in values]


def custom(values):
    return [{"metrics": {"mine": value}} for value in values]


def test_fewer_nodes_win_whatever_the_times_are(compare, database):
    answer = compare("nodes", each("nodes", [10, 20, 30, 40, 50], seconds=9), each("nodes", [20, 80, 60, 160, 100]))
    assert (answer["metric"], answer["winner"], answer["lower"], answer["values"]) == ("nodes", "eac", "eac", [30, 84])
    assert answer["ratio"] == pytest.approx(2**1.4)
    assert answer["interval"] == pytest.approx([1.647, 4.228], abs=0.001)
    assert answer["gained"][0]["values"] in ([20, 80], [40, 160]) and not answer["lost"]
    assert "metric=nodes" in answer["link"]
    assert api.compare("eac", "part2", db=database)["winner"] == "part2"
    assert (
        json.loads(mlgcp("compare", "eac", "part2", "--metric", "Nodes", "--json", "--db", database).stdout) == answer
    )
    assert "EAC pruned wins on nodes" in mlgcp("compare", "eac", "part2", "--metric", "nodes", "--db", database).stdout


def test_a_run_that_timed_out_does_not_win_by_its_few_nodes(compare):
    first = [*each("nodes", [10] * 6), *each("nodes", [1] * 2, status="time_limit")]
    answer = compare("nodes", first, each("nodes", [20] * 8))
    assert (answer["instances"], answer["compared"], answer["ratio"]) == (8, 6, pytest.approx(2))
    assert answer["winner"] is None and "leaves out 2 instances" in answer["verdict"]


def test_a_higher_root_bound_wins_also_by_a_little_and_after_time_outs(compare):
    answer = compare("root_bound", each("root_bound", [0.4] * 5), each("root_bound", [0.42] * 5, status="time_limit"))
    assert (answer["winner"], answer["lower"], answer["compared"]) == ("part2", "eac", 5)


@pytest.mark.parametrize(
    ("metric", "first", "second"),
    [
        ("nodes", each("nodes", [1] * 4), each("nodes", [100] * 4)),
        ("nodes", each("nodes", [0] * 6), each("nodes", [0] * 6)),
        ("nodes", each("nodes", [1, 100] * 3), each("nodes", [90, 2] * 3)),
        ("root_bound", each("root_bound", [1] * 6), each("root_bound", [1 + 1e-7] * 6)),
        ("peak_mb", each("peak_mb", [100] * 6), each("peak_mb", [110] * 6)),
        ("solved", [{}] * 5, each("status", ["time_limit"] * 5)),
        ("build_seconds", each("build_seconds", [0.1] * 6), each("build_seconds", [0.3] * 6, seconds=3, cpu_seconds=1)),
        ("seconds", each("seconds", [1] * 6), each("seconds", [3] * 6, cpu_seconds=1)),
    ],
    ids=["too few", "zeros", "chance", "last digits", "noise", "sign test", "a busy machine", "busy, by seconds"],
)
def test_no_winner_without_evidence(compare, metric, first, second):
    assert compare(metric, first, second)["winner"] is None


def test_zeros_are_shifted_and_the_verdict_says_so(compare):
    answer = compare("nodes", each("nodes", [0] * 5), each("nodes", [9] * 5))
    assert answer["ratio"] == pytest.approx(10) and "with 1 added to each" in answer["verdict"]


def test_a_custom_metric_has_a_lower_series_but_no_winner(compare):
    answer = compare("mine", custom([8] * 5), custom([2] * 5))
    assert (answer["lower"], answer["winner"], answer["ratio"]) == ("part2", None, pytest.approx(0.25))


def test_negative_values_have_no_ratio(compare):
    answer = compare("mine", custom([-5, -6, -7, -5, -6]), custom([1, 0, 1, 2, 0]))
    assert (answer["lower"], answer["ratio"], answer["interval"]) == ("eac", None, None)


def test_a_metric_that_a_series_lacks_is_refused(compare, database):
    with pytest.raises(api.InputError, match="The runs of PART2 as published have no value of mine"):
        compare("mine", custom([1] * 5), [{}] * 5)
    refusal = mlgcp("compare", "eac", "part2", "--metric", "nonsense", "--db", database, status=2).stderr
    assert "Choose from: time, " in refusal and refusal.strip().endswith("cuts, mine")
