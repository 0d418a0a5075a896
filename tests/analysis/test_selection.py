"""Comparisons are honest: nothing is pooled or left out without a word."""

import pytest

from mlgcp.dashboard.content.blocks import Download, Table
from mlgcp.experiments.recorded import fill_if_empty
from tests.helpers import store, task
from tests.pages import blocks, chosen, text

pytestmark = pytest.mark.slow


def test_engines_and_parameters_get_series_of_their_own(database):
    store(database, (task(), {}), (task(engine="cplex"), {}), (task(parameters={"a": 1}), {}))
    series = chosen(database).series
    assert {one.name for one in series} == {"EAC on CPLEX", "EAC on SCIP", "EAC on SCIP [a=1]"}
    assert [one.repeat for one in series] == [0, 1, 2]


def test_machines_are_pooled_only_on_request_and_with_a_warning(database):
    store(database, (task(), {}), (task(1), {"machine": "theirs", "origin": "imported"}))
    assert chosen(database).runs.origin.tolist() == ["local"]
    assert "2 machines are pooled" in text(database, machine=())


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
    assert "This leaves out 1 timeout under a shorter limit" in text(database, limit=60)


def test_an_empty_database_opens_on_the_papers_36_groups(database):
    fill_if_empty(database)
    selection = chosen(database)
    assert (selection.view.engine, selection.limit) == (("cplex", "scip"), 30)
    tables = blocks(database, Table, "tables", published="show")
    assert [(len(table.rows), sum(row.is_aside for row in table.rows)) for table in tables] == [(24, 12)] * 6
    assert ["copy error" in table.note for table in tables] == [False, True, True] * 2
    assert "These are recorded runs" in text(database) and "time limit 30 s" in text(database)
    on_scip = chosen(database, engine=("scip",))
    assert [one.title for one in on_scip.series] == ["PART2 tuned", "P3E tuned", "EAC tuned"]
    proved = on_scip.runs.groupby("series").solved.sum().tolist()
    assert all(ours > papers for ours, papers in zip(proved, [343, 119, 249], strict=True))


def test_tuned_forms_lead_once_they_have_run_as_much_and_their_gain_is_shown(database):
    store(database, *((task(i, m), {"seconds": 8}) for i in range(2) for m in ("eac", "part2")))
    tuned = [(task(i, f"{m}(tuned=true)"), {"seconds": 2}) for i in range(2) for m in ("eac", "part2")]
    store(database, *tuned[:2])
    assert [one.title for one in chosen(database).series] == ["PART2 as published", "EAC pruned"]
    store(database, *tuned[2:])
    assert [one.title for one in chosen(database).series] == ["PART2 tuned", "EAC tuned"]
    assert "too few instances to name a winner on SCIP: PART2 tuned solves 2" in text(database)
    [numbers] = blocks(database, Download, "compare", chart="tuning")
    assert [row.cells[7:10] for row in numbers.table.rows] == [[2, 2, pytest.approx(4)]] * 2
