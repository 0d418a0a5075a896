"""`mlgcp publish`: the files, and the site in a real browser."""

import io
import json
import re
import shutil
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urldefrag

import pytest
from playwright.sync_api import expect

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.site.addresses import slug
from mlgcp.dashboard.site.contents import Site
from mlgcp.dashboard.site.folder import write_folder
from mlgcp.db.merge import import_bundle
from mlgcp.db.views import save_view
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from tests.dashboard.clicks import click_mark, shared_file
from tests.helpers import NASTY, mlgcp, sql, store, task

pytestmark = pytest.mark.slow

NASTY_SUITE = "../<b>Ünï</b> #1?"
SECRET = LabeledGraph.build(["secret-site", "b", "c"], ["x", "y"], [(0, 1, 0), (1, 2, 1)], name="secret-network")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A database with three suites, and the site of two of them."""
    folder = tmp_path_factory.mktemp("published")
    database = folder / "results.duckdb"
    seconds = {"eac": 4, "part2": 8, "eac(tuned=true)": 2, "part2(tuned=true)": 1}
    runs = [
        (task(i, method, engine), {"seconds": time + i / 10 + (engine == "scip")})
        for i in range(2)
        for method, time in seconds.items()
        for engine in ("cplex", "scip")
    ]
    store(database, *runs, suite="main")
    ring = LabeledGraph.build(NASTY, NASTY, [(i, (i + 1) % 5, i) for i in range(5)], name="</script>" + NASTY[0])
    failure = task(method="p3e", graph=ring), {"status": "error", "message": "no /home/someone/lib.so"}
    store(database, (task(graph=ring), {}), failure, suite=NASTY_SUITE, family=NASTY[1])
    store(database, (task(graph=SECRET), {}), suite="private", family="file")
    save_view(database, NASTY[0], NASTY[1], "tables?suite=main&engine=scip", 5)
    save_view(database, "secret-view", "", "?suite=private", 5)
    options = ["--owner", NASTY[0], "--db", database]
    said = mlgcp("publish", folder / "lab/site", "--suite", "main", "--suite", NASTY_SUITE, *options).stderr
    return database, folder / "lab/site", said


@contextmanager
def on_a_web_space(folder):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def drawn(page):
    page.wait_for_function("[...document.querySelectorAll('.mlgcp-chart')].every(c => c.querySelector('.main-svg'))")


def test_every_link_leads_to_a_page_with_its_own_title(published, tab):
    """The browser parses each page without showing it, since loading plotly.js takes most of a second."""
    _, site, _ = published
    facts_of_a_page = """([html, address]) => {
        const page = new DOMParser().parseFromString(html, 'text/html');
        const links = [...page.querySelectorAll('a[href]')].map(a => new URL(a.getAttribute('href'), address).href);
        return [page.title, page.querySelectorAll('img').length, links];
    }"""

    def file_at(address):
        return site / address.removeprefix(site.as_uri() + "/")

    waiting = {(site / "index.html").as_uri()}
    titles = {}
    while waiting:
        address = waiting.pop()
        titles[address], images, links = tab.evaluate(facts_of_a_page, [file_at(address).read_text("utf-8"), address])
        assert not images
        links = {urldefrag(url).url for url in links if not url.startswith("data:")}
        links.discard("https://arxiv.org/abs/1903.04319")
        downloads = {url for url in links if not url.endswith(".html")}
        assert all(file_at(url).is_file() for url in downloads)
        waiting |= links - downloads - titles.keys()
    assert set(titles) == {file.as_uri() for file in site.rglob("*.html")}
    assert len(set(titles.values())) == len(titles) > 50


def test_charts_are_drawn_from_a_file_with_no_request_to_the_network(published, visit):
    _, site, _ = published
    [nasty_group] = site.glob(f"suites/{slug(NASTY_SUITE)}/*-n5-l5-*.html")
    for file in (site / "suites/main/tuned-cplex-pair.html", site / "suites/main/index.html", nasty_group):
        page = visit(file.as_uri(), drawn)
        assert page.locator(".main-svg").count() > 0
        assert all(url.startswith((site.as_uri(), "data:")) for url in page.requests)
    expect(page.locator("h3").last).to_have_text(f"Bounds over time on </script>{NASTY[0]}")
    # A group's page holds the styles of its charts only once.
    looks = page.evaluate("document.querySelector('.mlgcp-chart').data.map(t => [t.name, t.line.shape, t.line.width])")
    assert looks == [["EAC pruned", "hv", 2.5], ["EAC pruned", "hv", 1.2]]
    expect(page.locator(".ytitle").first).to_have_text("Cost")


def test_under_a_sub_path_a_cell_leads_to_its_group_and_the_numbers_are_the_dashboards(published, visit, writable):
    database, site, _ = published
    shutil.copy(database, writable.database)

    def numbers(page):
        page.wait_for_load_state()
        drawn(page)
        return page.locator(".mlgcp-lead, .mlgcp-card td, .mlgcp-table td").all_text_contents()

    with on_a_web_space(site.parents[1]) as root:
        page = visit(f"{root}lab/site/index.html", drawn)
        page.get_by_role("link", name="main", exact=True).click()
        on_the_site = {"?suite=main": numbers(page)}
        page.get_by_role("link", name="Untuned").click()
        page.get_by_role("link", name="SCIP", exact=True).click()
        link = "?suite=main&method=part2&method=eac&engine=scip"
        on_the_site[link] = numbers(page)
        click_mark(page, page.locator(".barlayer .point").first)
        expect(page.locator("h1")).to_contain_text("n = 10, L = 10, md")
        expect(page.locator(".js-plotly-plot")).to_have_count(2)
        page.go_back()
        page.get_by_role("link", name="Tables").click()
        on_the_site[f"tables{link}"] = numbers(page)
        assert all(url.startswith((f"{root}lab/site/", "data:")) for url in page.requests)

        for address, expected in on_the_site.items():
            page = visit(writable.address + address)
            assert numbers(page) == expected and len(expected) > 10


def test_the_dashboard_offers_the_site_of_a_suite(writable, visit):
    store(writable.database, (task(), {}), (task(engine="cplex"), {}))
    page = visit(f"{writable.address}tables")
    with zipfile.ZipFile(shared_file(page, "Site of this suite")) as archive:
        assert "mlgcp-site/suites/test/published-scip-tables.html" in archive.namelist()


def test_the_front_page_has_the_problem_the_author_and_the_main_suites_map(published, visit):
    _, site, _ = published
    page = visit((site / "index.html").as_uri(), drawn)
    for words in (f"By {NASTY[0]}", "Six towns", "arXiv:1903.04319", "Who wins where on CPLEX", NASTY_SUITE):
        expect(page.locator("main")).to_contain_text(words)
    click_mark(page, page.locator(".barlayer .point").first)
    expect(page.locator("h1")).to_contain_text("n = 10, L = 10, md")


def test_a_reader_chooses_the_pair_and_downloads_a_table(published, visit):
    _, site, _ = published
    page = visit((site / "suites/main/all-cplex-pair.html").as_uri(), drawn)
    page.get_by_label("horizontal").select_option(label="PART2 as published")
    page.get_by_label("vertical").select_option(label="EAC pruned")
    assert page.url.endswith("#x=PART2&y=EAC")
    page.reload()
    drawn(page)
    titles = [
        "PART2 as published against EAC pruned",
        "On the instances that both ran",
        "Where PART2 as published lost most",
    ]
    expect(page.locator("h3:visible")).to_have_text(titles)
    assert page.locator("td:visible").all_inner_texts()[:5] == ["PART2 as published", "v1", "2", "2", "8.05"]
    expect(page.locator(".mlgcp-body")).to_contain_text("EAC pruned is 2.0× as fast")
    drawn_points = page.evaluate("document.querySelector('.mlgcp-chart').data.slice(1).map(t => [t.name, t.x, t.y])")
    assert drawn_points == [
        ["PART2 as published faster", [], []],
        ["EAC pruned faster", [8, 8.1], [4, 4.1]],
        ["a timeout", [], []],
    ]
    assert "Methods: PART2 as published, EAC pruned. Engine: CPLEX." in saved(
        page, page.get_by_role("button", name="SVG")
    )
    page.evaluate("location.hash = 'x=PART2&y=GONE'")
    expect(page.get_by_text("names a pair that is not on this page")).to_be_visible()
    expect(page.get_by_role("link", name="LaTeX").first).to_be_visible()

    page.get_by_role("link", name="Tables").click()
    assert saved(page, page.get_by_role("link", name="CSV")).startswith("L,d,Graphs,UB,PART2 O")
    assert r"\toprule" in saved(page, page.get_by_role("link", name="LaTeX"))


def saved(page, control):
    with page.expect_download() as pending:
        control.click()
    return pending.value.path().read_text("utf-8-sig")


def test_on_a_phone_the_navigation_takes_two_rows(published, visit):
    _, site, _ = published
    page = visit((site / "suites/main/tuned-all-overview.html").as_uri(), drawn)
    page.set_viewport_size({"width": 390, "height": 800})
    assert len(set(page.locator("header a").evaluate_all("all => all.map(link => link.offsetTop)"))) == 2
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_site_describes_each_suite_and_names_no_control_that_it_lacks(recorded, database, tmp_path):
    shutil.copy(recorded, database)
    (file := tmp_path / "mine.toml").write_text(
        'description = "Rings <b>only</b>"\nmethods = ["contract"]\n'
        'instances = [{ generator = "random", vertices = 10, labels = 5, densities = "md", count = 1 }]'
    )
    mlgcp("run", file, "--db", database)
    site = dict(Site.of(load_catalog(database), ["planted", "mine"], "none").files(lambda done, total: None))
    assert b"Rings &lt;b&gt;only" in site["index.html"] and b"Suite planted: Graphs of the paper" in site["index.html"]
    pages = b"".join(content for path, content in site.items() if path.endswith(".html"))
    for words in (b"make experiments", b"sidebar", b">Horizontal axis", b">Instances: All instances"):
        assert words not in pages


@pytest.mark.xdist_group("browser")  # That worker has the site.
def test_the_site_gives_away_no_other_suite_no_graph_and_no_path(published, tmp_path):
    database, site, said = published
    pages = [file for file in site.rglob("*") if file.is_file() and file.name != "plotly.js"]
    everything = b"".join(file.read_bytes() for file in pages)
    for word in ("secret", "private", "/home/someone", str(database.parent), "127.0.0.1"):
        assert word.encode() not in everything, word
    assert "The graphs are left out" in said and "labels and vertices of each cut" in said
    assert all(re.fullmatch(r"[a-z0-9_./-]+", str(file.relative_to(site))) for file in pages)
    assert [file.name for file in site.rglob("*") if file.stat().st_size > 2**20] == ["plotly.js"]

    assert import_bundle(tmp_path / "theirs.duckdb", site / "suites/main/runs.zip").added == 16
    assert sql(tmp_path / "theirs.duckdb", "FROM graphs") == []
    assert len((site / "suites/main/runs.csv").read_text("utf-8-sig").splitlines()) == 17
    with_graphs = dict(Site.of(load_catalog(database), ["private"], "all").files(lambda done, total: None))
    import_bundle(tmp_path / "theirs.duckdb", io.BytesIO(with_graphs["suites/private/runs.zip"]))
    assert len(sql(tmp_path / "theirs.duckdb", "FROM graphs")) == 1


def test_addresses_outlast_new_runs(database):
    def addresses():
        return {path for path, _ in Site.of(load_catalog(database), [], "none").files(lambda done, total: None)}

    store(database, (task(), {}))
    before = addresses()
    store(database, (task(1, "part2(tuned=true)", "cplex"), {}), (task(engine="cplex"), {}), (task(graph=SECRET), {}))
    assert before < addresses()


def test_publishing_again_warns_of_lost_pages_and_its_advice_brings_them_back(database, tmp_path):
    def publish(*options):
        said = mlgcp("publish", tmp_path / "site", "--db", database, *options).stderr
        return said, set((tmp_path / "site").rglob("*.html"))

    recorded = [
        (task(method=method, graph=graph), {"origin": "recorded"})
        for graph in (None, SECRET)
        for method in ("eac", "part2")
    ]
    store(database, *recorded)
    store(database, (task(1), {}), suite="other")
    said, before = publish()
    assert "Warning" not in said

    store(database, (task(), {}))
    said, after = publish("--suite", "test")
    assert f"lacks {len(before - after)} of the earlier one's {len(before)} pages" in said
    advice = re.search(r"publish again and add (.*)\.", said)[1]
    assert advice == "--suite other --include recorded"
    said, after = publish("--suite", "test", *advice.split())
    assert before <= after and "Warning" not in said


def test_a_saved_views_note_keeps_its_words_and_urls(database):
    store(database, (task(), {}))
    note = "As in https://arxiv.org/abs/1903.04319, EAC/PART2 is 3/4 on {}net.csv, and/or less"
    save_view(database, "ours", note.format("/home/someone/"), "?suite=test")
    site = Site.of(load_catalog(database), [], "none")
    files = dict(site.files(lambda done, total: None))
    assert all(note.format("…/") in files[page].decode() for page in ("index.html", "views/ours.html"))
    assert "A local path was shortened in the notes of: ours." in site.contents_text


@pytest.mark.parametrize(
    ("methods", "title", "has_pruned"),
    [
        (["part2", "eac"], "untuned", True),
        (["part2", "eac", "eac(prune=false)"], "as published", False),
        (["eac", "eac(prune=false)"], "untuned", True),  # The published form alone would have no Head to head.
    ],
)
def test_a_suite_with_the_pruned_eac_keeps_its_addresses_but_not_the_papers_name(database, methods, title, has_pruned):
    store(database, *((task(method=method), {}) for method in methods))
    site = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    page = site["suites/test/published-all-pair.html"].decode()
    assert f"<h1>Head to head: suite test, {title}</h1>" in page
    assert ("EAC pruned" in page) == has_pruned


def test_names_that_differ_get_files_that_differ():
    names = ["a b", "a-b", "A-b", "a/b", "..", "", "日本", "中国", "x" * 300, "x" * 301]
    assert len({slug(name) for name in names}) == len(names)


def test_only_an_earlier_site_is_replaced_and_an_interruption_leaves_it_whole(tmp_path):
    site = tmp_path / "site"
    write_folder(site, [("index.html", b"first"), ("old/page.html", b"")])

    def interrupted():
        yield "index.html", b"second"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_folder(site, interrupted())
    assert (site / "index.html").read_text() == "first" and list(tmp_path.iterdir()) == [site]

    (site / "old/thesis.tex").write_text("mine")
    with pytest.raises(InputError, match=r"holds old/thesis\.tex"):
        write_folder(site, [("index.html", b"third")])
    (site / "old/thesis.tex").unlink()
    write_folder(site, [("index.html", b"fourth")])
    assert json.loads((site / "mlgcp-site.json").read_text())["files"] == sorted(file.name for file in site.iterdir())
    with pytest.raises(InputError, match="not part of a site"):
        write_folder(tmp_path, [])
