"""The Solve page as its users meet it, in a real Chromium."""

import json

from playwright.sync_api import expect

from benchmarks.browser import settle
from mlgcp.db.bundle import export_bundle
from mlgcp.db.run_filter import RunFilter
from tests.dashboard.clicks import (
    choose,
    download,
    go_to,
    main,
)
from tests.helpers import OWN_DATA, sql, store, task


def separate(page, source, target):
    page.get_by_text("Options: source and target").click()
    choose(page, "Source (optional)", source)
    expect(main(page)).to_contain_text("Choose both")
    choose(page, "Target (optional)", target)


def test_solving_an_upload_comparing_keeping_and_importing(writable, visit, tmp_path):
    database, address = writable
    store(database, (task(), {}))
    (file := tmp_path / "mine.csv").write_text("x,0,a,b\nx,0,b,c\ny,0,c,a\n=1+1,0,c,d\nz,0,e,f\n")
    page = visit(f"{address}solve")
    page.locator("input[type=file]").set_input_files(file)
    for role, column in (("Source", 3), ("Target", 4), ("Label", 1)):
        choose(page, f"{role} column", f"column {column}")
        settle(page)
    expect(main(page)).to_contain_text("components have sizes 4, 2")
    page.get_by_text("Solve its largest component").click()
    settle(page)
    separate(page, "a", "d")
    expect(main(page)).to_contain_text("Remove: 1 label, namely =1+1")
    go_to(page, "methods")
    go_to(page, "solve")
    expect(main(page)).to_contain_text("Remove: 1 label, namely =1+1")
    assert "Cut off: 1 of 4 vertices, namely d" in download(page, "as a report").read_text()
    assert json.loads(download(page, "as JSON").read_text())["side"] == ["d"]
    main(page).get_by_role("button", name="Compare", exact=True).click()
    expect(main(page)).to_contain_text("Bounds over time")
    expect(page.get_by_role("cell", name="PART2 tuned")).to_be_visible()
    assert len(sql(database, "FROM runs")) == 1
    page.get_by_role("button", name="Keep these runs").click()
    page.get_by_role("link", name="Open them").click()
    expect(main(page)).to_contain_text("The cut separates a from d")

    store(tmp_path / "theirs.duckdb", (task(7), {}))
    export_bundle(tmp_path / "theirs.duckdb", tmp_path / "theirs.zip", RunFilter())
    go_to(page, "experiments")
    page.locator("input[type=file]").set_input_files(tmp_path / "theirs.zip")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(main(page)).to_contain_text("Imported 1 runs")
    page.get_by_role("link", name="Open them").click()
    expect(main(page)).to_contain_text("Based on 2 instances")
    assert len(sql(database, "FROM runs")) == 5


def test_typed_columns_pick_an_uploads_list_and_the_answer_speaks_of_direction(dashboard, visit, tmp_path):
    cables = [{"near": u, "far": v, "duct": u + v} for u, v in ("ab", "bc", "ca")]
    (file := tmp_path / "grid.json").write_text(
        json.dumps({"directed": True, "sites": [{"uid": "a"}], "cables": cables})
    )
    page = visit(f"{dashboard}solve")
    page.locator("input[type=file]").set_input_files(file)
    expect(main(page)).to_contain_text('the list "cables": near, far, duct')
    page.get_by_label("The edges' columns").fill("near,far,duct")
    page.keyboard.press("Enter")
    expect(main(page)).to_contain_text("Remove: 2 labels")
    settle(page)
    separate(page, "a", "c")
    expect(main(page)).to_contain_text("direction was ignored")


def test_failure_analysis_follows_a_chosen_row_and_a_protected_label(dashboard, visit):
    page = visit(f"{dashboard}solve")
    choose(page, "Or an example", "An invented valley, where links share ducts")
    expect(main(page)).to_contain_text("Other cheapest cuts (2)")
    expect(page.get_by_role("combobox", name="Protected labels")).to_be_hidden()
    page.get_by_text("Options: source and target").click()
    page.get_by_text("Search the worst case").click()
    expect(main(page)).to_contain_text("Sites lost by budget")
    settle(page)
    grid = page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 18, "y": 52}, delay=100)
    expect(main(page)).to_contain_text("Without north bridge, south bridge")
    settle(page)
    assert "The labels in most cuts" in download(page, "one HTML file").read_text()
    page.get_by_role("combobox", name="Protected labels").scroll_into_view_if_needed()
    settle(page)
    page.get_by_role("combobox", name="Protected labels").click()
    page.keyboard.type("north")
    page.get_by_role("option", name="north bridge", exact=True).click()
    expect(main(page)).to_contain_text("Without Elmet–Kelso, Holt–Ilsham, south bridge")
    page.keyboard.press("Escape")
    settle(page)
    for button in ("as a report", "one HTML file", "Download this list", "CSV"):
        assert "Protected: north bridge." in download(page, button).read_text(), button
    assert json.loads(download(page, "as JSON").read_text())["protect"] == ["north bridge"]


def test_solve_names_its_own_controls_and_no_option(dashboard, visit, tmp_path):
    page = visit(f"{dashboard}solve")
    files = {
        "choose the columns below": "1,2,3,4,5\n2,3,3,4,5\n3,1,4,4,5\n",
        "“Links with no label”": "source,target,label\na,b,x\nb,c,\n",
        "name its columns below": "3 2\n0 1 1\n1\n0 1\n",
    }
    for number, (said, content) in enumerate(files.items()):
        (file := tmp_path / f"{number}.txt").write_text(content)
        page.locator("input[type=file]").set_input_files(file)
        expect(main(page)).to_contain_text(said)
        assert "--" not in main(page).inner_text()


def test_a_doubt_is_a_warning_beside_the_answer_and_its_control_settles_it(dashboard, visit):
    page = visit(f"{dashboard}solve")
    warning = page.locator(".st-key-answer .mlgcp-warning")
    for name, said, control, option in [
        ("two_ducts_in_a_cell.csv", "took 'd1; d2' in line 2", "Split a cell into several labels", "At semicolons"),
        ("a_row_for_each_duct.csv", "both have 'L1' under Link", "Link id", "Link"),
        ("two_duct_columns.csv", "Duct 2 seems to hold labels", "More labels in", "Duct 2"),
    ]:
        page.locator("input[type=file]").set_input_files(OWN_DATA / "inputs" / name)
        expect(warning).to_contain_text(said)
        expect(warning).to_contain_text(control)
        expect(main(page)).to_contain_text("Remove: 2 labels")
        settle(page)
        assert "--" not in main(page).inner_text()
        assert said in json.loads(download(page, "as JSON").read_text())["notes"][0]
        choose(page, control, option)
        expect(main(page)).to_contain_text("Remove: 1 label, namely d2")
        expect(warning).to_have_count(0)


def test_the_budget_follows_the_file_and_a_download_waits_for_a_slow_browser(dashboard, visit, tmp_path):
    page = visit(f"{dashboard}solve")
    for cost, budget in ((1, "3"), (50, "150")):
        (file := tmp_path / f"{cost}.csv").write_text(f"from,to,duct,cost\na,b,x,{cost}\nb,c,y,{cost}\nc,a,z,{cost}")
        page.locator("input[type=file]").set_input_files(file)
        if cost == 1:
            page.get_by_text("Search the worst case").click()
        expect(page.get_by_role("textbox", name="Budget")).to_have_value(budget)
    settle(page)
    with page.expect_download() as pending:
        page.get_by_role("button", name="Download this list").click()
    page.wait_for_timeout(5000)  # The page polls the server twice in this time.
    assert page.request.get(pending.value.url).ok
