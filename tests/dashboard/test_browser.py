"""The dashboard as its users meet it, in a real Chromium."""

import re
import signal
from dataclasses import replace
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from benchmarks.browser import settle
from mlgcp.analysis.views.view import PAGES
from mlgcp.dashboard.content.notes.progress import SILENT_SECONDS
from mlgcp.db.connection import writing
from mlgcp.db.instances import Instance
from mlgcp.db.runs import store_launch
from mlgcp.db.schema import now
from mlgcp.experiments.plan import Plan
from mlgcp.experiments.registration import register
from mlgcp.graphs.graph import LabeledGraph
from tests.dashboard.clicks import (
    choose,
    click_mark,
    copied_link,
    download,
    go_to,
    main,
    open_share,
    shared_file,
    toggle,
)
from tests.helpers import NASTY, mlgcp, slow_suite, sql, start, store, task
from tests.pages import own_runs, timed


def test_every_page_draws_and_a_filter_survives_moving_between_them(dashboard, visit):
    page = visit(dashboard)
    expect(main(page)).to_contain_text("These are recorded runs")
    toggle(page, "hd")
    expect(main(page)).to_contain_text("Based on 120 instances")
    signs = [
        "Who wins where",
        "The paper's conclusions",
        "no results for the tuned forms",
        "Performance profile",
        "Click a group",
        "Cached and missing",
        "spanning tree",
        "Or an example",
    ]
    for name, sign in [*zip(PAGES, signs, strict=True), (PAGES[0], "Based on 120 instances")]:
        go_to(page, name)
        expect(main(page)).to_contain_text(sign)
        assert not page.locator("[data-testid=stException], .katex-error").count()
        assert main(page).evaluate("main => main.scrollWidth <= main.clientWidth")
    assert "density=0.8" in page.url
    assert all(url.startswith((dashboard, "data:", "blob:")) for url in page.requests)


def expect_the_first_group_and_go_back(page, title):
    expect(page.get_by_role("link", name="All instances")).to_be_visible()
    expect(page.locator("h3").first).to_contain_text("n = 20, L = 5")
    settle(page)
    page.go_back()
    expect(page.locator(".mlgcp-page")).to_have_text(title)


def test_a_cell_of_a_table_leads_to_its_group_and_back(dashboard, visit):
    page = visit(f"{dashboard}tables?suite=small")
    page.locator(".mlgcp-table td").nth(5).click()
    expect_the_first_group_and_go_back(page, "Tables")


def test_a_cell_of_the_map_leads_to_its_group_and_from_there_to_each_instance_and_back(dashboard, visit):
    page = visit(f"{dashboard}?suite=small")
    click_mark(page, page.locator(".barlayer .point").first)
    expect_the_first_group_and_go_back(page, "Overview")
    page.go_forward()
    page.get_by_role("link", name=re.compile("#0$")).click()
    for heading in ("The cut of", "Bounds over time", "Provenance"):
        expect(main(page)).to_contain_text(heading)
    page.get_by_role("link", name="Next").click()
    expect(page.locator("h3").first).to_contain_text("#1")
    page.get_by_role("link", name="↑ Group").click()
    expect(page.locator("h3").first).to_contain_text("n = 20, L = 5")


def test_a_link_to_an_earlier_recording_leads_to_todays_where_as_published_chooses_the_papers_eac(dashboard, visit):
    page = visit(f"{dashboard}tables?suite=paper&machine=0c09a0f4-recorded&until=2026-12-24T17:21:00")
    expect(main(page)).to_contain_text("The runs of this link are not in this database.")
    page.get_by_role("link", name="Show this database's runs").click()
    expect(main(page)).to_contain_text("PART2 tuned")
    toggle(page, "As published")
    expect(main(page)).to_contain_text("copy error")
    expect(main(page)).to_contain_text("EAC as published")
    assert not page.get_by_role("columnheader", name=re.compile("pruned|tuned")).count()

    page = visit(f"{dashboard}paper")
    assert len(download(page, "Download the optima").read_text().splitlines()) == 1 + 720
    click_mark(page, page.locator(".barlayer .point").first)
    expect(main(page)).to_contain_text("EAC as published on SCIP (s)")


def test_a_point_leads_to_its_instance(dashboard, visit):
    page = visit(f"{dashboard}compare?suite=small&chart=pair")
    click_mark(page, page.locator(".scatterlayer .point").first)
    expect(main(page)).to_contain_text("Bounds over time")
    assert re.search(r"/instance\?suite=small.*instance=\w+", page.url)


def test_back_undoes_one_page_or_one_filter_at_a_press(dashboard, visit):
    page = visit(f"{dashboard}?suite=small")
    toggle(page, "hd")
    expect(page).to_have_url(re.compile("density"))
    go_to(page, "tables")
    page.go_back()
    expect(page.locator(".mlgcp-page")).to_have_text("Overview")
    expect(page).to_have_url(re.compile("density"))
    settle(page)
    page.go_back()
    expect(main(page)).to_contain_text("Based on 92 instances")
    page.go_back()
    assert page.url == "about:blank"


@pytest.mark.parametrize("suite", ["paper", "default"])
def test_the_overview_fits_in_two_screens(dashboard, visit, tab, suite):
    tab.set_viewport_size({"width": 1440, "height": 900})
    page = visit(f"{dashboard}?suite={suite}")
    assert main(page).evaluate("main => main.scrollHeight") <= 1800


def test_the_list_of_instances_is_whole_and_can_be_searched_and_sorted(dashboard, visit):
    page = visit(f"{dashboard}instance")
    rows = page.locator(".mlgcp-list tbody tr:visible")
    expect(rows).to_have_count(36)
    page.get_by_role("link", name="List all 360 instances").click()
    expect(rows).to_have_count(360)
    page.get_by_role("searchbox").fill("hdgraph50_12")
    expect(rows).to_have_count(10)
    for falling in (False, True):
        page.get_by_role("button", name="Best known cut").click()
        costs = [int(text) for text in rows.locator("td:nth-child(3)").all_inner_texts()]
        assert costs == sorted(costs, reverse=falling) and min(costs) < 10 <= max(costs)


def test_on_a_phone_the_map_is_tiles_that_fit(dashboard, visit):
    page = visit(dashboard)
    page.set_viewport_size({"width": 390, "height": 800})
    # The recorded runs fill a map of 36 groups for each of the two engines.
    expect(page.locator(".mlgcp-tiles a:visible")).to_have_count(2 * 36)
    assert main(page).evaluate("main => main.scrollWidth <= main.clientWidth")


def test_tables_and_figures_download_and_the_report_needs_no_network(dashboard, visit, tmp_path):
    page = visit(f"{dashboard}tables")
    assert r"\toprule" in download(page, "LaTeX").read_text()
    assert download(page, "CSV").read_text("utf-8-sig").startswith("L,d,Graphs,UB,PART2 tuned O")
    assert len(shared_file(page, "Selected runs").read_text("utf-8-sig").splitlines()) > 720
    go_to(page, "compare")
    figure = download(page, "SVG").read_text()
    assert "Performance profile on CPLEX" in figure and "Methods: PART2 tuned, EAC tuned. Engine: CPLEX." in figure
    assert "measure how long" in re.sub("</tspan><tspan[^>]*>", " ", figure)
    page.get_by_role("button", name="PDF").first.click()
    expect(page.frame_locator(".mlgcp-print").locator("img[src^='data:image/svg']")).to_have_count(1)
    assert download(page, "PNG").read_bytes().startswith(b"\x89PNG")

    (file := tmp_path / "report.html").write_bytes(shared_file(page, "Report of this page").read_bytes())
    page.goto("about:blank")
    report = visit(file.as_uri(), lambda page: page.wait_for_selector(".main-svg"), new_tab=True)
    expect(report.locator(".js-plotly-plot")).to_have_count(13)
    expect(report).to_have_title(re.compile("^Compare of the suite paper: tuned forms on "))
    fits = "charts => charts.every(chart => chart.querySelector('.main-svg').clientWidth <= chart.clientWidth + 1)"
    assert report.locator(".js-plotly-plot").evaluate_all(fits)
    expect(report.locator("main")).to_contain_text("Where the runs come from")
    click_mark(report, report.locator(".mlgcp-pair .scatterlayer .point").first)
    assert [url for url in report.requests if not url.startswith("data:")] == [file.as_uri()]


def test_new_runs_arrive_while_a_suite_writes_and_a_link_still_shows_what_it_did(writable, visit, tmp_path):
    database, address = writable
    store(database, *((task(i, method), {"seconds": i + 1}) for i in range(3) for method in ("eac", "part2", "p3e")))
    page = visit(f"{address}compare?chart=size")
    choose(page, "Metric", "Nodes")
    expect(main(page)).to_contain_text("Nodes against size")
    link = copied_link(page)

    staying = visit(address, new_tab=True)
    watching = visit(f"{address}experiments")
    arguments = ["run", slow_suite(tmp_path, 400), "--workers", 1]
    runner = start(*arguments, "--db", database, log=tmp_path / "log")
    try:
        expect(main(watching)).to_contain_text(re.compile("Suite slow is running: [1-9]"))
        expect(main(staying)).to_contain_text("At the pace so far")
        expect(staying.get_by_role("link", name="Open the suite slow")).to_be_visible()
        runner.send_signal(signal.SIGINT)  # The suite is long, so that a slow browser cannot miss it.
        assert runner.wait(60) == 130
        [(done,)] = sql(database, "SELECT count(*) - 9 FROM runs")
        expect(main(watching)).to_contain_text(f"Suite slow was interrupted: {done} of 400")
    finally:
        runner.kill()
    store(database, *((task(3, method), {}) for method in ("eac", "part2", "p3e")))

    expect(main(staying)).to_contain_text("Based on 4 instances")
    assert "suite=test" in staying.url
    staying.close()
    shared = visit(link)
    for text in ("Nodes against size", "Based on 3 instances", f"without {done + 3} newer runs"):
        expect(main(shared)).to_contain_text(text)
    shared.get_by_role("link", name="Show them").click()
    expect(main(shared)).to_contain_text("Based on 4 instances")


def test_a_method_whose_first_run_arrives_late_takes_part_in_the_verdict(writable, visit):
    database, address = writable
    early = [*timed("part2", 2), *timed("p3e", 8)]
    late = timed("eac", 0.5)
    instances = [Instance(one.graph, "random") for one, _ in late]
    register(Plan("test", instances, [one for one, _ in [*early, *late]]), database)
    store(database, *early)
    page = visit(f"{address}?suite=test")
    expect(main(page)).to_contain_text("No run of EAC pruned has finished yet.")
    expect(main(page)).to_contain_text("PART2 as published wins")
    go_to(page, "tables")
    go_to(page, "overview")
    early_address = page.url

    store(database, *late)
    expect(main(page)).to_contain_text("EAC pruned wins")
    expect(main(visit(early_address))).to_contain_text("EAC pruned wins")


def test_back_and_forward_choose_nothing(dashboard, visit):
    page = visit(f"{dashboard}compare?suite=small&chart=pair")
    addresses = [page.url]
    for step in (
        lambda: toggle(page, "hd"),
        lambda: choose(page, "Suite", "planted"),
        lambda: toggle(page, "PART2 as published"),
    ):
        step()
        expect(page).not_to_have_url(addresses[-1])
        settle(page)
        addresses.append(page.url)
    assert addresses[1].endswith("?suite=small&density=0.8&chart=pair")

    # The second press comes before the page is drawn, while the browser still has the controls' earlier values.
    for presses, at in [(-1, 2), (-2, 0), (2, 2), (-1, 1), (2, 3), (-3, 0)]:
        for _ in range(abs(presses)):
            page.go_back() if presses < 0 else page.go_forward()
        suite = "small" if at < 2 else "planted"
        expect(page.locator(".mlgcp-page")).to_have_attribute("data-link", re.compile(f"suite={suite}&"))
        settle(page)
        assert page.url == addresses[at]
    page.evaluate("history.pushState({}, '', '/paper')")  # Streamlit does this when an earlier page is drawn late.
    assert page.url == addresses[0]
    go_to(page, "tables")
    assert page.url.endswith("tables?suite=small&chart=pair")


def test_an_open_page_notices_that_a_killed_runner_has_gone_silent(writable, visit):
    database, address = writable
    store(database, (task(), {}))
    page = visit(f"{address}experiments")
    launch = {"id": "a", "suite": "test", "state": "running", "total": 9, "done": 1, "failed": 0, "started_at": now()}
    with writing(database) as connection:  # Its last word was so long ago that it has only seconds left.
        store_launch(connection, launch)
        connection.execute("UPDATE launches SET seen_at = ?", [now() - timedelta(seconds=SILENT_SECONDS - 12)])
    expect(main(page)).to_contain_text("Suite test is running")
    expect(main(page)).to_contain_text("Suite test stopped responding")
    assert "is running" not in main(page).inner_text()


def store_nasty_names(database):
    ring = [(i, (i + 1) % 5, i) for i in range(5)]
    graphs = [replace(LabeledGraph.build(NASTY, NASTY, ring, [i + 1] * 5), name=name) for i, name in enumerate(NASTY)]
    runs = [(task(method=method, graph=graph), {}) for graph in graphs for method in ("eac", "part2")]
    failure = task(method="p3e", graph=graphs[0]), {"status": "error", "message": "no /home/someone/lib.so"}
    store(database, *runs, failure, suite=NASTY[0], family=NASTY[1])
    return graphs


def test_users_names_stay_text_in_pages_charts_views_and_reports(writable, visit, tmp_path):
    database, address = writable
    nasty = store_nasty_names(database)
    page = visit(f"{address}tables")
    expect(main(page)).to_contain_text(f"Family {NASTY[1]}")
    assert set(NASTY) <= set(page.locator("td").all_inner_texts())
    page = visit(f"{address}instance?instance={nasty[0].digest}")
    assert set(NASTY) <= set(page.locator(".textpoint").all_text_contents())

    open_share(page)
    page.get_by_role("textbox", name="Name").fill(NASTY[0])
    page.get_by_role("textbox", name="Note").fill(NASTY[1])
    page.get_by_role("button", name="Save this view").click()
    expect(page.get_by_test_id("stPopoverBody").get_by_role("link", name=NASTY[0])).to_be_visible()
    assert not page.locator("img[src=x]").count()
    mlgcp("report", tmp_path / "r.html", "--view", NASTY[0], "--db", database)
    report = visit((tmp_path / "r.html").as_uri(), lambda page: page.wait_for_selector(".textpoint"), new_tab=True)
    expect(report.locator("h1")).to_have_text(NASTY[0])
    assert set(NASTY) <= set(report.locator(".textpoint").all_text_contents())
    assert not report.locator("img").count()


def test_a_read_only_dashboard_offers_no_write_and_shows_no_path(writable, read_only, visit):
    database = writable.database
    graphs = store_nasty_names(database)
    before = database.read_bytes()
    expect(main(visit(read_only))).to_contain_text(f"These results are shared by {NASTY[0]}")
    for link in (f"instance?instance={graphs[0].digest}", "experiments?method=p3e"):
        expect(main(visit(writable.address + link))).to_contain_text("no …/lib.so")
        page = visit(read_only + link)
        expect(main(page)).to_contain_text("the cause is not shared")
        files = [download(page, "CSV", -1 if "experiments" in link else 0), shared_file(page, "Report of this page")]
        for content in [page.content(), *(file.read_text("utf-8") for file in files)]:
            assert "the cause is not shared" in content and "lib.so" not in content
    assert not page.locator("input[type=file]").count()
    open_share(page)
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("No view is saved yet.")
    assert not page.get_by_role("button", name=re.compile("Save this view|Site of")).count()
    page = visit(f"{read_only}solve")
    expect(main(page)).to_contain_text("read-only")
    assert not page.locator("input").count()
    assert database.read_bytes() == before
    database.write_text("damaged")
    page = visit(read_only)
    expect(main(page)).to_have_text(re.compile(r"^\s*The results cannot be read just now"))
    assert database.parent.name not in page.content()


def test_two_versions_open_with_their_code_and_logs_but_not_for_a_visitor(writable, read_only, visit, tmp_path):
    database, address = writable
    for number, seconds in enumerate([4, 2, 1]):
        store(database, *own_runs(tmp_path, f"text = '{NASTY[0]} {number}'", seconds, log=f"{NASTY[1]} {number}"))
    page = visit(address)
    page.get_by_role("link", name="Did the last edit help?").click()
    expect(main(page)).to_contain_text("MINE @current is 2.0× as fast")
    settle(page)
    oldest = page.locator(".mlgcp-table td").first.inner_text()
    choose(page, "Against", f"MINE @{oldest}")
    expect(main(page)).to_contain_text("MINE @current is 4.0× as fast")
    expect(main(page)).to_contain_text(f"-text = '{NASTY[0]} 0'")
    settle(page)
    link = copied_link(page)
    page.keyboard.press("Escape")
    page.get_by_role("link", name=re.compile("#5$")).click()
    page.get_by_text(f"Log of MINE @{oldest}").click()
    expect(page.get_by_text(f"{NASTY[1]} 0")).to_be_visible()
    instance = page.url
    expect(main(visit(link.replace(address, read_only)))).to_contain_text("MINE @current is 4.0× as fast")
    assert "text = " not in main(page).inner_text()
    expect(main(visit(instance.replace(address, read_only)))).to_contain_text("Provenance")
    assert "Log of" not in main(page).inner_text() and NASTY[1] not in page.content()
