"""What every page says when runs are missing, and what its lists hold."""

import pytest

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.content.blocks import Chart, Text
from mlgcp.dashboard.content.pages.registry import CONTENT
from mlgcp.dashboard.content.tables.listing import instance_list
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.instances import Instance
from mlgcp.experiments.plan import Plan
from mlgcp.experiments.registration import register
from tests.helpers import store, task
from tests.pages import blocks, chosen, table, text, timed

pytestmark = pytest.mark.slow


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
    assert said in text(database, "instance", **view)


@pytest.mark.parametrize(
    "runs", [[], [{"status": "error"}], [{"status": "time_limit", "objective": None, "trace": []}], [{}], [{}, {}]]
)
def test_every_page_copes_with_next_to_nothing(database, runs):
    store(database, *((task(method=method), how) for method, how in zip(["eac", "p3e"], runs, strict=False)))
    for instance in (None, task().graph.digest):
        assert "Where the runs come from" in report_html(chosen(database, instance=instance), list(CONTENT))
    assert ("make experiments" in text(database)) == (not runs)


def test_a_list_that_is_cut_says_so_and_its_download_has_every_instance(database):
    store(database, *((task(i), {}) for i in range(5)))
    selection = chosen(database)
    table = instance_list(selection, selection.runs, "All", most=3)
    assert (len(table.rows), len(table.in_full().rows)) == (3, 5) and "slowest 3 of 5" in table.note


def test_an_instance_lists_every_run_and_says_how_many_are_drawn(database):
    store(database, *((task(method=method, seed=seed), {}) for method in ("eac", "part2") for seed in range(8)))
    view = {"page": "instance", "instance": task().graph.digest}
    assert len(table(database, "Metrics", **view).rows) == len(table(database, "Provenance", **view).rows) == 16
    bounds = blocks(database, Chart, **view)[-1]
    assert "Only 12 of the 16 runs are drawn" in bounds.note
    assert "The filters select 8 of the 16" in table(database, "Metrics", method=("eac",), **view).note


def test_provenance_says_that_a_tuned_run_had_a_warm_start(database):
    store(database, (task(method="eac(tuned=true)"), {}), (task(method="part2"), {}))
    rows = table(database, "Provenance", page="instance", instance=task().graph.digest).rows
    options = {row.cells[0]: [cell for cell in row.cells if "warm_start" in str(cell)] for row in rows}
    assert options == {"EAC tuned": ["tuned=true, warm_start=true"], "PART2 as published": ["warm_start=false"]}


def planned(database, tasks, suite="test"):
    register(Plan(suite, [Instance(one.graph, "random") for one in tasks], tasks), database)


def test_an_unfinished_suite_says_so_on_top_of_pages_reports_sites_and_exports(database):
    planned(database, [task(i, method) for i in range(8) for method in ("eac", "part2")])
    store(database, *timed("eac", 1), *timed("part2", 2))
    notice = "The suite test is unfinished: 12 of its 16 runs are done"
    assert blocks(database, Text)[0].text.startswith(notice)
    assert notice in blocks(database, Chart)[0].conditions and notice in report_html(chosen(database))
    site = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    about_runs = [path for path in site if path.endswith(".html") and path not in ("methods.html", "provenance.html")]
    assert [path for path in about_runs if notice.encode() not in site[path]] == []

    then = load_catalog(database).changed_at
    store(database, *((task(i, method), {}) for i in (6, 7) for method in ("eac", "part2")))
    assert "unfinished" not in text(database)
    assert notice in text(database, until=then)


def test_recorded_runs_do_not_finish_a_suite_that_is_shown_without_them(database):
    theirs = {"origin": "recorded", "machine": "theirs"}
    store(database, *((task(i), theirs) for i in range(3)))
    assert "unfinished" not in text(database)
    store(database, (task(0), {}))
    assert "unfinished: 1 of its 3 runs" in text(database)
    assert "unfinished" not in text(database, machine=("theirs-recorded",))
