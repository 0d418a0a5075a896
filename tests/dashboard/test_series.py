"""How pages, reports and sites show several versions, engines and machines."""

import io
import zipfile

import pyarrow.parquet as parquet
import pytest

import mlgcp
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Chart, Private, Text
from mlgcp.dashboard.content.notes.arrivals import arrivals
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.db.views import save_view
from mlgcp.graphs.generators import generate
from tests.helpers import store, task
from tests.pages import blocks, chosen, from_a_colleague, own_runs, table, text, timed

pytestmark = pytest.mark.slow


@pytest.fixture
def edited(database, tmp_path):
    """Three versions, after which the user went back to the second."""
    second = own_runs(tmp_path, "pause = 'zqx short'\n", 1)
    store(database, *own_runs(tmp_path, "pause = 'zqx long'\n", 4))
    store(database, *second)
    store(database, *own_runs(tmp_path, "pause = 'zqx none'\n", 0.5, cut=60))
    store(database, *second)
    return database


def site_of(database):
    site = Site.of(load_catalog(database), [], "none")
    return site, dict(site.files(lambda done, total: None))


def test_the_versions_stand_in_order_and_any_two_open_with_their_code(edited):
    view = {"page": "compare", "chart": "versions"}
    rows = table(edited, "Versions of MINE", **view).rows
    assert [row.cells[0][6:] for row in rows] == ["", " (current)", " (previous)"]
    assert [row.cells[-4:] for row in rows] == [
        [pytest.approx(4), 20, 0, None],
        [pytest.approx(1), 20, 0, "wins"],
        [pytest.approx(0.5), 60, 0, "loses"],
    ]
    assert "MINE @current wins by finding cheaper cuts" in text(edited, **view)

    oldest, newest = rows[0].link["x"], rows[2].link["x"]
    assert "is 8.0× as fast" in text(edited, **view, x=newest, y=oldest)
    [changes] = blocks(edited, Private, **view, x=newest, y=oldest)
    assert changes.text.splitlines()[-2:] == ["-pause = 'zqx long'", "+pause = 'zqx none'"]


@pytest.mark.parametrize("suite", ["test", "*"])
def test_other_pages_show_only_the_current_version(edited, suite):
    selection = chosen(edited, suite=suite)
    assert [series.title for series in selection.series] == ["MINE"] and set(selection.runs.seconds) == {1}
    assert "@previous" not in report_html(selection, ["overview", "tables", "compare"]).partition("<main>")[2]


def test_a_suite_that_was_run_again_in_part_does_not_mix_versions(database, tmp_path):
    store(database, *own_runs(tmp_path, "# old", 4))
    store(database, *own_runs(tmp_path, "# new", 1, count=2))
    assert chosen(database).runs.seconds.tolist() == [1, 1]
    assert "Only current versions are shown. This hides 4 runs of MINE." in text(database)


def test_a_pair_of_versions_goes_into_a_report_and_a_site_without_its_code(edited):
    found = mlgcp.compare("mine", db=edited)
    view = View("compare", "test", chart="pair", x=found["first"], y=found["second"])
    save_view(edited, "edit", "", view.link)
    _, files = site_of(edited)
    for html in (report_html(chosen(edited, **vars(view))), files["views/edit.html"].decode()):
        assert found["verdict"] in html and "Where MINE @current gained most" in html
        assert "zqx" not in html.partition("<main>")[2]


def test_a_report_of_all_pages_has_an_earlier_version_only_if_it_is_made_from_that_pair(edited):
    store(edited, *timed("eac", 1))
    for page, has_pair in [("compare", True), ("tables", False)]:
        selection = chosen(edited, page=page, chart="pair", x="mine", y="mine@previous")
        html = report_html(selection, ["tables", "compare"]).partition("<main>")[2]
        assert "Quality of the cuts" in html and ("MINE @previous" in html) == has_pair


def test_the_instance_page_of_a_pair_has_the_runs_of_both_sides(edited):
    instance = {"page": "instance", "instance": task().graph.digest}
    assert len(table(edited, "Metrics", **instance).rows) == 1
    assert sorted(row.cells[2] for row in table(edited, "Metrics", **instance, chart="versions").rows) == [20, 60]


def test_with_one_model_the_overview_compares_the_engines(database):
    store(database, *timed("eac", 1), *timed("eac", 3, "cplex"))
    assert (
        "SCIP wins for EAC pruned: it solves 6 of 6 instances to optimality, as does CPLEX; it is 3.0× as fast"
        in text(database)
    )
    [chart] = blocks(database, Chart)
    assert chart.figure.data[0].text == ("SCIP<br>3.0×",)

    store(database, *timed("contract", 0.1, "native"))
    said = text(database, method=("eac", "contract"))
    assert "CONTRACT wins on both" in said and "SCIP wins for EAC pruned" in said


def test_a_colleagues_runs_are_announced_and_stand_beside_ones_own(database):
    store(database, *timed("eac", 1))
    merged = from_a_colleague(database, *timed("eac", 4), *timed("part2", 2))
    [arrival] = arrivals(load_catalog(database), merged.new_runs)
    assert arrival.text.startswith("Suite test: 12 runs of PART2 as published, EAC pruned, from Their CPU")
    assert set(chosen(database, **vars(arrival.view)).runs.id) == set(merged.new_runs)

    [notice] = blocks(database, Text)[:1]
    assert notice.text.startswith("The Machine filter hides 12 imported runs, from Their CPU")
    times = {row.cells[0]: row.cells[3] for row in table(database, "Standings", **notice.action[1]).rows}
    expected = {"EAC pruned @own": 1, "PART2 as published @beef1234": 2, "EAC pruned @beef1234": 4, "Virtual best": 1}
    assert times == pytest.approx(expected)


def test_machines_that_shared_the_work_stay_one_series(database):
    store(database, *timed("eac", 1)[:3])
    from_a_colleague(database, *timed("eac", 4)[3:])
    selection = chosen(database, machine=())
    assert [series.title for series in selection.series] == ["EAC pruned"] and len(selection.runs) == 6
    assert "Times from 2 machines are pooled" in text(database, machine=())


def test_a_bundle_from_four_nodes_shows_all_its_graphs_even_beside_a_colleague_who_repeated_some(database):
    runs = [(task(i, method), {}) for i in range(8) for method in ("eac", "part2")]
    on_nodes = [(one, {"machine": f"node{at % 4}"}) for at, (one, _) in enumerate(runs)]
    store(theirs := database.with_name("cluster.duckdb"), *on_nodes)
    export_bundle(theirs, bundle := io.BytesIO(), RunFilter())
    import_bundle(database, bundle)
    for _ in range(2):
        selection = chosen(database)
        assert [series.title for series in selection.series] == ["PART2 as published", "EAC pruned"] and len(
            selection.runs
        ) == 16
        assert mlgcp.table(db=database).Graphs.tolist() == [8]
        assert mlgcp.compare("eac", "part2", db=database)["instances"] == 8
        assert "The site has 16 runs" in site_of(database)[0].contents_text
        from_a_colleague(database, *runs[:6], machine="laptop")


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ({}, "The Machine filter hides every run of P3E as published."),
        ({"engine": ("scip",)}, "The Engine filter hides every run of PART2 as published."),
        ({"engine": (), "n": (12,)}, "The Vertices filter hides every run of EAC pruned."),
    ],
)
def test_the_filter_that_hides_a_chosen_method_is_named(database, view, words):
    store(database, (task(), {}), (task(method="part2", engine="cplex", graph=generate("random", 12, 10, 0.5)), {}))
    from_a_colleague(database, *timed("p3e", 1, count=1))
    assert words in text(database, method=("eac", "part2", "p3e"), **view)


def test_a_sites_downloads_have_only_the_runs_that_its_pages_show(database):
    store(database, *timed("eac", 1))
    from_a_colleague(database, *timed("eac", 4), *timed("part2", 2))
    site, files = site_of(database)
    assert not any(b"beef1234" in content or b"Their CPU" in content for content in files.values())
    bundle = zipfile.ZipFile(io.BytesIO(files["suites/test/runs.zip"]))
    assert parquet.read_table(io.BytesIO(bundle.read("runs.parquet")))["seconds"].to_pylist() == [1] * 6
    assert "The site has 6 runs" in site.contents_text and "It leaves out 12 runs" in site.contents_text

    save_view(database, "theirs", "", "?suite=test&machine=beef1234")
    site, files = site_of(database)
    assert b"Their CPU" in files["views/theirs.html"] and "leaves out" not in site.contents_text


def test_a_link_to_a_hidden_series_says_which_is_shown_instead(database):
    store(database, *timed("part2", 1), *timed("eac", 2), *timed("p3e(tuned=true)", 3))
    said = text(database, "compare", chart="pair", method=("part2", "eac"), x="PART2", y="P3E tuned")
    assert "The link asks for P3E tuned, which is hidden" in said and "Showing EAC pruned instead." in said
