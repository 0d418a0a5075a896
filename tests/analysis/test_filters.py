"""The registry of filters, and their defaults."""

from dataclasses import dataclass, fields
from typing import get_origin

import pytest

from mlgcp.analysis.pairs.chosen_pair import choose_pair
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.filters import FILTERS, Filter
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.connection import writing
from tests.helpers import store, task
from tests.pages import chosen, own_runs, text, timed

pytestmark = pytest.mark.slow


def not_run_yet(database, condition):
    with writing(database) as connection:
        connection.execute(f"DELETE FROM runs WHERE {condition}; UPDATE meta SET revision = uuid()")


def test_every_filter_is_a_field_of_the_view_and_every_list_in_a_link_is_a_filter():
    kinds = {field.name: field.type for field in fields(View)}
    lists = {name for name, kind in kinds.items() if tuple in map(get_origin, [kind, *getattr(kind, "__args__", ())])}
    assert lists | {"suite", "limit"} == FILTERS.keys()


def test_a_new_filter_needs_only_its_entry_and_its_field(database, tmp_path, monkeypatch):
    @dataclass(frozen=True)
    class WithInstances(View):
        graph: tuple[str, ...] = ()

    monkeypatch.setitem(FILTERS, "graph", Filter("Graph", "instance"))
    store(database, *own_runs(tmp_path, "# old", 4))
    store(database, *own_runs(tmp_path, "# new", 1))
    wanted = tuple(task(i).graph.digest for i in range(2))
    selection = select(load_catalog(database), WithInstances(graph=wanted))
    assert len(selection.runs) == 2 and len(selection.filters.options["graph"]) == 6
    assert [len(series.runs) for series in choose_pair(selection).series] == [2, 2]
    assert f"graph {wanted[0]}" in export_conditions(selection)


def test_the_default_methods_and_engines_are_those_of_the_plan(database):
    methods = ["part2", "eac", "part2(tuned=true)", "eac(tuned=true)"]
    store(database, *((task(0, method, engine), {}) for method in methods for engine in ("cplex", "scip")))
    whole = chosen(database).view
    assert (whole.method, whole.engine) == (tuple(methods[2:]), ("cplex", "scip"))

    not_run_yet(database, "engine = 'cplex' OR method = 'eac(tuned=true)'")
    assert chosen(database).view == whole
    said = text(database)
    assert "3 of its 8 runs are done" in said and "No run of EAC tuned has finished yet." in said
    assert "has no runs for" not in said and "filter hides" not in said
    assert "The Vertices filter hides every run of PART2 tuned." in text(database, n=(12,))

    not_run_yet(database, "true")
    store(database, (task(1), {}), suite="other")
    assert chosen(database, suite="test").view.method == whole.method
    assert "There is nothing to show yet." in text(database, suite="test")


def test_pages_and_suites_choose_the_same_run_of_a_key(database):
    store(database, (task(limit=10), {"seconds": 2}), suite="short")
    store(database, (task(limit=60), {"seconds": 3}), suite="long")
    for suite, limit, seconds in [("short", 10, 2), ("long", 60, 3)]:
        assert chosen(database, suite=suite).runs.seconds.tolist() == [seconds]
        assert chosen(database, suite="*", limit=limit).runs.seconds.tolist() == [seconds]


def test_a_link_that_hides_some_of_ones_own_machines_says_so(database):
    store(database, *((one, {"machine": f"node{i % 2}"}) for i, (one, _) in enumerate(timed("eac", 1))))
    assert "The Machine filter hides 3 runs" in text(database, machine=("node0",))


def test_a_suite_whose_default_methods_have_not_run_can_still_be_published(database):
    store(database, *((task(0, method), {}) for method in ["part2", "eac", "part2(tuned=true)", "eac(tuned=true)"]))
    not_run_yet(database, "method LIKE '%tuned%'")
    assert "There is nothing to show yet." in text(database)
    files = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    assert b"PART2 as published solves 1 of 1" in files["index.html"]
