"""Custom metrics of a single solve."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mlgcp
from mlgcp.solvers.results.metrics import METRICS, Metrics
from mlgcp.solvers.results.recording import LONGEST_NAME, MOST_METRICS
from tests.helpers import NASTY
from tests.solvers.own_models import SLOW, G


def answering(metrics):
    return mlgcp.solve(G, function=lambda graph: {"labels": graph.labels, "metrics": metrics}).metrics.custom


def test_the_last_value_counts_and_any_kind_of_number_will_do():
    def mine(graph):
        mlgcp.record("twice", 1)
        mlgcp.record("twice", np.int64(2))
        mlgcp.record("overruled", 1)
        return {"labels": graph.labels, "metrics": {"overruled": Fraction(1, 2), "decimal": Decimal("-1.5")}}

    assert mlgcp.solve(G, function=mine).metrics.custom == {"twice": 2, "overruled": 0.5, "decimal": -1.5}
    assert mlgcp.solve(G).metrics.custom == {}


def test_names_are_the_users_text():
    metrics = dict.fromkeys([*NASTY, "a,b", "Nodes", "x" * LONGEST_NAME], 1)
    assert answering(metrics) == metrics
    assert len(answering({str(i): i for i in range(MOST_METRICS)})) == MOST_METRICS


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 10**400, "3", None, True, [1], 1j, Decimal("sNaN")])
def test_what_is_no_finite_number_is_refused(value):
    with pytest.raises(mlgcp.InputError, match="the metric 'mine' must be a finite number"):
        answering({"mine": value})


@pytest.mark.parametrize(
    ("metrics", "says"),
    [
        *(({name: 1}, "is a built-in metric") for name in METRICS),
        *(({name: 1}, "must be one line of text") for name in ["", " ", "a\nb", "\x1b[2J", "\udcff", 3]),
        ({"x" * (LONGEST_NAME + 1): 1}, "may have 200 characters"),
        ({str(i): i for i in range(MOST_METRICS + 1)}, "may have 1,000 custom metrics"),
        ([1, 2], "should map each name to a number"),
    ],
)
def test_a_name_that_cannot_be_stored_is_refused(metrics, says):
    with pytest.raises(mlgcp.InputError, match=says):
        answering(metrics)


def test_a_familys_metric_cannot_be_overwritten():
    def mine(graph):
        mlgcp.record("cuts.trees", 0)
        return mlgcp.model(graph, "eac")

    with pytest.raises(mlgcp.InputError, match="a family of the model reports it"):
        mlgcp.solve(G, formulation=mine, engine="scip")


@pytest.mark.parametrize("engine", ["cplex", "scip"])
def test_the_separators_of_solves_in_two_threads_record_to_their_own_runs(engine):
    both_are_building = threading.Barrier(2, timeout=60)

    def solve(number):
        def mine(graph):
            both_are_building.wait()
            model = mlgcp.model(graph, "eac(tuned=true)")
            model.add_cuts("mine", lambda point: mlgcp.record("thread", number))
            return model

        return mlgcp.solve(SLOW, formulation=mine, engine=engine).metrics.custom["thread"]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, [1, 2])) == [1, 2]


def test_a_methods_own_thread_records_to_its_run_and_an_inner_solve_does_not():
    def mine(graph):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(mlgcp.record, "from a thread", 1).result()
        assert answering({"inner": 1}) == {"inner": 1}
        return graph.labels

    assert mlgcp.solve(G, function=mine).metrics.custom == {"from a thread": 1}


def test_recording_outside_a_run_is_not_ignored_in_silence(caplog):
    with caplog.at_level(logging.WARNING, "mlgcp"):
        mlgcp.solve(G, formulation=lambda graph: mlgcp.record("sized", 1) or mlgcp.model(graph))
        assert not caplog.records
        mlgcp.record("lost", 1)
    assert "'lost' is not stored" in caplog.text


def test_over_several_solves_work_adds_up_and_the_model_is_the_first():
    first = Metrics(nodes=1, variables=5, root_bound=2.0, custom={"cuts.mine": 3})
    later = Metrics(nodes=10, variables=6, root_bound=9.0, custom={"cuts.mine": 4})
    assert first.followed_by(later) == Metrics(nodes=11, variables=5, root_bound=2.0, custom={"cuts.mine": 7})
