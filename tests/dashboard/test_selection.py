"""Comparisons are honest: nothing is pooled or left out without a word."""

from datetime import datetime

import pytest

from dashboard.content.blocks import Table, Text, flattened
from dashboard.content.pages import CONTENT, page_blocks
from dashboard.data.catalog import load_catalog
from dashboard.data.selection import select
from dashboard.data.view import View, from_link, from_parameters
from dashboard.output.report import report_html
from experiments.recorded import fill_if_empty
from tests.helpers import store, task


def chosen(database, **view):
    return select(load_catalog(database), View(**view))


def text_of(selection, page="overview"):
    return " ".join(block.text for block in flattened(page_blocks(selection, page)) if isinstance(block, Text))


def test_aggregates_use_shared_instances_and_failures_are_neither_solved_nor_timed_out(database):
    part2 = [{"seconds": 3}, {"status": "time_limit"}, {"status": "error"}, {"status": "too_large"}]
    store(database, *((task(i), {}) for i in range(5)), *((task(i, "part2"), how) for i, how in enumerate(part2)))
    selection = chosen(database)
    standings = next(block for block in page_blocks(selection, "overview") if isinstance(block, Table))
    assert [list(row.cells) for row in standings.rows] == [
        ["EAC", 2, 0, pytest.approx(1), 1, 0, 0],
        ["PART2", 1, 1, pytest.approx((4 * 11) ** 0.5 - 1), 6.5, 1, 1],
    ]
    assert "3 left out (PART2 lacks 3)" in text_of(selection)
    assert "EAC proves all, ahead of PART2 with 1" in text_of(selection)


def test_the_papers_columns(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 2, "root_bound": 1}
    store(database, (task(0), {"objective": 4, "lower_bound": 4, "root_bound": 3, "seconds": 2}), (task(1), late))
    store(database, (task(1, "part2", "cplex"), {"objective": 6, "lower_bound": 6}))
    [table] = [block for block in page_blocks(chosen(database, engine=("scip",)), "tables") if isinstance(block, Table)]
    # UB (4 + 6)/2, from any method; t (2 + 10)/2; gap (0 + 75)/2; gapr (25 + 50)/2
    assert table.rows[0].cells == [10, "md", 2, 5, 1, 6, 37.5, 37.5]


def test_engines_and_parameters_get_series_of_their_own(database):
    store(database, (task(), {}), (task(engine="cplex"), {}), (task(parameters={"a": 1}), {}))
    assert len(chosen(database).view.engine) == 1
    series = chosen(database, engine=("cplex", "scip")).series
    assert {one.title for one in series} == {"EAC on CPLEX", "EAC on SCIP", "EAC on SCIP [a=1]"}
    assert (len({one.colour for one in series}), len({one.dash for one in series})) == (1, 3)


def test_machines_are_pooled_only_on_request_and_with_a_warning(database):
    store(database, (task(), {}), (task(1), {"machine": "theirs", "origin": "imported"}))
    assert chosen(database).runs.origin.tolist() == ["local"]
    assert "2 machines are pooled" in text_of(chosen(database, machine=()))


def test_runs_count_as_they_stood_at_the_chosen_limit(database):
    trace = [{"seconds": 5, "lower": 1, "upper": 4}, {"seconds": 30, "lower": 2, "upper": 2}]
    store(
        database,
        (task(0, limit=60), {"seconds": 30, "trace": trace}),
        (task(1), {"status": "time_limit"}),
        (task(2), {}),
    )
    at_ten = chosen(database)
    assert at_ten.limit == 10
    assert at_ten.runs[["solved", "time"]].to_numpy().tolist() == [[False, 10], [False, 10], [True, 1]]
    assert at_ten.runs.gap.iloc[0] == 75
    assert "1 time-outs under a shorter limit are left out" in text_of(chosen(database, limit=60))


def test_a_link_holds_the_whole_view():
    view = View(
        "compare",
        "a&b=c #",
        n=(50,),
        density=(0.2,),
        method=("eac(prune=false)",),
        engine=(),
        limit=0.5,
        until=datetime(2026, 1, 2, 3, 4, 5, 6),
        x="EAC",
    )
    assert from_link(f"https://example.org/lab/{view.link}") == view
    view, problems = from_parameters("tables", {"n": ["fifty"], "colour": ["red"], "labels": ["12"]})
    assert view == View("tables", labels=(12,)) and len(problems) == 2


@pytest.mark.parametrize(
    ("view", "said"),
    [
        ({"suite": "gone"}, "no runs for suite: gone"),
        ({"method": ("eac", "magic")}, "no runs for methods: MAGIC"),
        ({"n": (77,)}, "No run matches"),
        ({"instance": "abc"}, "no runs on the instance abc"),
    ],
)
def test_what_a_link_names_in_vain_is_said(database, view, said):
    store(database, (task(), {}))
    assert said in text_of(chosen(database, **view), "instance")


@pytest.mark.parametrize(
    "runs", [[], [{"status": "error"}], [{"status": "time_limit", "objective": None, "trace": []}], [{}], [{}, {}]]
)
def test_every_page_copes_with_next_to_nothing(database, runs):
    store(database, *((task(method=method), how) for method, how in zip(["eac", "p3e"], runs, strict=False)))
    for instance in (None, task().graph.digest):
        assert "Where the runs come from" in report_html(chosen(database, instance=instance), list(CONTENT))
    assert ("make experiments" in text_of(chosen(database))) == (not runs)


def test_an_empty_database_opens_on_the_papers_36_groups(database):
    fill_if_empty(database)
    selection = chosen(database)
    tables = [block for block in page_blocks(selection, "tables") if isinstance(block, Table)]
    assert [one.title for one in selection.series] == ["PART2", "P3E", "EAC"]
    assert [(len(table.rows), sum(row.is_aside for row in table.rows)) for table in tables] == [(24, 12)] * 3
    assert ["copy error" in table.note for table in tables] == [False, True, True]
    assert "Recorded runs" in text_of(selection) and "10 s limit" in text_of(selection)
