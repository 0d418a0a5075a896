"""Comparisons are honest: nothing is pooled or left out without a word."""

from datetime import datetime
from unittest.mock import ANY

import pytest

from mlgcp.analysis.catalog import load_catalog
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View, from_link, from_parameters
from mlgcp.dashboard.content.blocks import Chart, Table, Text, flattened
from mlgcp.dashboard.content.pages import CONTENT, page_blocks
from mlgcp.dashboard.output.report import report_html
from mlgcp.experiments.recorded import fill_if_empty
from mlgcp.graphs.generators import generate
from tests.helpers import sql, store, task

pytestmark = pytest.mark.slow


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
        ["EAC", 2, 0, pytest.approx(1), 1, ANY, 0, 0, 0],
        ["PART2", 1, 1, pytest.approx(30**0.5), 6.5, ANY, 0, 1, 1],
        ["Virtual best", 2, 0, pytest.approx(1), 1, None, None, None, None],
    ]
    assert "3 left out. PART2 has no result on 3, at n = 10" in text_of(selection)
    assert "it proves 2 of 2 instances, against 1 for PART2" in text_of(selection)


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


def test_an_empty_database_opens_on_the_papers_36_groups_and_links_to_earlier_recordings_still_work(database):
    fill_if_empty(database)
    selection = chosen(database)
    assert (selection.view.engine, selection.limit) == (("cplex", "scip"), 30)
    tables = [block for block in page_blocks(selection, "tables") if isinstance(block, Table)]
    assert [(len(table.rows), sum(row.is_aside for row in table.rows)) for table in tables] == [(24, 12)] * 6
    assert ["copy error" in table.note for table in tables] == [False, True, True] * 2
    assert "Recorded runs" in text_of(selection) and "30 s limit" in text_of(selection)
    on_scip = chosen(database, engine=("scip",))
    assert [one.title for one in on_scip.series] == ["PART2 tuned", "P3E tuned", "EAC tuned"]
    proved = on_scip.runs.groupby("series").solved.sum().tolist()
    assert all(ours > papers for ours, papers in zip(proved, [343, 119, 249], strict=True))

    def linked(release, **view):
        [(then,)] = sql(database, f"""SELECT max(finished_at) FROM runs WHERE versions LIKE '%"mlgcp": "{release}"%'""")
        runs = chosen(database, until=then, **view).runs
        return len(runs), runs.solved.sum()

    assert linked("0.1.0", suite="paper", engine=("scip",), limit=10) == (840, 461)
    assert linked("0.2.0", suite="paper", engine=("scip",), limit=30) == (960, 917)
    assert linked("0.2.0", suite="default", engine=("cplex",), limit=60) == (276, 276)


def blocks_of(kind, selection, page):
    return [block for block in flattened(page_blocks(selection, page)) if isinstance(block, kind)]


def test_tables_say_when_ub_is_from_a_method_not_shown_and_mark_gapr_after_a_time_out(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 1, "root_bound": 1}
    store(database, (task(), late), (task(method="contract", engine="native"), {}))
    [table] = blocks_of(Table, chosen(database, method=("eac",)), "tables")
    assert table.rows[0].marks == {3: " ‡", 7: " §"} and "other runs, of CONTRACT" in table.note
    assert "not the best known" in text_of(chosen(database, method=("eac",), instance=task().graph.digest), "instance")


def test_tuned_forms_lead_once_they_have_run_as_much_and_their_gain_is_shown(database):
    store(database, *((task(i, m), {"seconds": 8}) for i in range(2) for m in ("eac", "part2")))
    tuned = [(task(i, f"{m}(tuned=true)"), {"seconds": 2}) for i in range(2) for m in ("eac", "part2")]
    store(database, *tuned[:2])
    assert [one.title for one in chosen(database).series] == ["PART2", "EAC"]
    store(database, *tuned[2:])
    assert [one.title for one in chosen(database).series] == ["PART2 tuned", "EAC tuned"]
    assert "PART2 tuned and EAC tuned tie on SCIP" in text_of(chosen(database))
    [table] = blocks_of(Table, chosen(database, chart="tuning"), "compare")
    assert table.rows[0].cells[4:] == ["2 → 2", pytest.approx(4)] * 2


def test_compare_opens_on_the_whole_range_but_an_older_link_on_what_it_showed(database):
    larger = generate("random", 12, 10, 0.5)
    store(database, (task(), {}), (task(method="p3e"), {}), (task(graph=larger), {}))
    assert "Based on the 2 instances" in text_of(chosen(database), "compare")
    assert "P3E has no result on 1, at n = 12" in text_of(chosen(database), "compare")
    assert "Based on the 1 instance that" in text_of(chosen(database, until=datetime(2999, 1, 1)), "compare")


def test_a_win_with_few_instances_or_with_some_unproved_is_paler(database):
    def colour(count, unproved):
        database.unlink(missing_ok=True)
        late = {"status": "time_limit"}
        fast = [(task(i), late if i < unproved else {}) for i in range(count)]
        store(database, *fast, *((task(i, "part2"), late) for i in range(count)))
        return blocks_of(Chart, chosen(database), "overview")[0].narrow[0].rows["L = 10"][0].colour

    assert colour(2, unproved=0) == colour(8, unproved=1) > colour(8, unproved=0)


def test_a_download_of_the_instance_list_has_every_instance(database):
    store(database, *((task(i), {}) for i in range(103)))
    [table] = blocks_of(Table, chosen(database), "instance")
    assert (len(table.rows), len(table.whole().rows)) == (100, 103)
