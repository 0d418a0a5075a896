"""A run's cache key."""

import hashlib
import json
from dataclasses import replace

import pytest

from mlgcp.solvers.results.result import LicenceError, TooLargeError
from mlgcp.solvers.solve import solve
from tests.helpers import task


@pytest.mark.needs("cplex")
def test_the_key_holds_what_decides_a_result_and_nothing_else():
    base = task()
    assert base.key == task(graph=replace(base.graph, name="moved"), limit=99).key
    others = [task(1), task(method="eac(prune=false)"), task(engine="cplex"), task(seed=1), task(parameters={"a": 1})]
    assert len({base.key, *(other.key for other in others)}) == 6


def test_keys_on_unit_costs_are_as_released_and_those_with_costs_are_not():
    def released_key(one):
        identity = one.identity() | {"options": '{"fractional": true, "prune": true, "warm_start": false}'}
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:24]

    priced = task(graph=task().graph.with_costs({"0": 2}))
    assert task().key == released_key(task())
    assert priced.key != released_key(priced)


@pytest.mark.needs("cplex")
def test_a_refusal_by_the_licence_is_stored_as_a_fact_whatever_its_words(monkeypatch):
    def row_when_refused(error):
        def refuse(*_):
            raise error

        monkeypatch.setattr("mlgcp.solvers.engines.cplex.check_size", refuse)
        refused = task(engine="cplex")
        return refused.finished(solve(refused.graph, refused.variant, "cplex"))

    solve(task().graph, task().variant, "cplex")  # The warm-up must not be refused.
    assert row_when_refused(LicenceError("reworded"))["needs_licence"]
    assert not row_when_refused(TooLargeError("the free CPLEX takes no costs like these"))["needs_licence"]
