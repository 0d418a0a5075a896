"""A marker is planted in every field that a user can fill, and sought in all that can be shared."""

import io
import json
import zipfile
from urllib.parse import quote

import pyarrow.parquet as parquet
import pytest

import mlgcp
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View, from_link
from mlgcp.dashboard.content.pages.registry import CONTENT
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.runs_file import selected_runs_csv
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.db.views import save_view
from mlgcp.graphs.formats.edge_list import write_edge_list
from tests import helpers

MARKER = "zqx"
CODE = """
def everything(graph, **options): return print("zqx was printed") or graph.labels  # zqx is in the code
def raises(graph, **options): open(options["weights"])
def tells(graph, **options): raise ValueError("the password is secret")
"""


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """Returns a database in which the suite `shown` has only dear cuts, and the suite `zqx` has the optimum."""
    folder = tmp_path_factory.mktemp("privacy") / "Jane zqx Doe" / "O'zqx Client"
    (folder / "zqx data").mkdir(parents=True)
    [graph] = mlgcp.generate("planted", vertices=16, labels=12, density="hd", count=1)
    (folder / "zqx data/net.csv").write_text(write_edge_list(graph))
    (folder / "zqx.py").write_text(CODE)
    (folder / "zqx.sh").write_text('echo "cannot read $1" >&2; exit 3')
    path = json.dumps(str(folder / "w.bin"))
    (folder / "zqx.toml").write_text(f"""
        name = "shown"
        description = "The graphs of /home/zqx/net.csv"
        engines = ["cplex"]
        methods = [
            "part2", "eac",
            {{ name = "a", function = "zqx.py:everything", weights = {path}, depends_on = "zqx.sh", restarts = 20 }},
            {{ name = "b", function = "zqx.py:everything", m = {{ at = ["zqx/a", 'C:\\zqx', "~zqx"], {path} = 1 }} }},
            {{ name = "c", function = "zqx.py:raises", weights = {path} }},
            {{ name = "d", function = "zqx.py:tells" }},
            {{ name = "e", command = ["sh", "zqx.sh", {path}] }},
        ]
        instances = [{{ path = "net.csv", family = "/home/zqx/family" }}]
        [parameters.cplex]
        workdir = {json.dumps(str(folder))}
        dettimelimit = 0.001
    """)
    database = folder / "zqx.duckdb"
    mlgcp.run(folder / "zqx.toml", instances=folder / "zqx data", db=database, workers=1, progress=False)
    stored = mlgcp.read(folder / "zqx data/net.csv")
    hidden = helpers.task(method="contract", engine="native", graph=stored), {"method": "zqx-method"}
    helpers.store(database, hidden, suite=MARKER, family="file")
    helpers.store(database, (helpers.task(), {}), suite=MARKER, family=MARKER)

    old_title = quote(f"EAC [dettimelimit=0.001, workdir={folder}]")
    save_view(database, "pair", f"From {folder}/notes.txt", f"compare?suite=shown&chart=pair&y={old_title}")
    save_view(database, "one", "", f"instance?suite=shown&instance={stored.digest}")
    save_view(database, "none", "", f"instance?suite=shown&method=p3e&instance={stored.digest}")
    save_view(database, "zqx of all", MARKER, "tables?suite=*&method=zqx-method")
    save_view(database, "zqx alone", MARKER, f"tables?suite={MARKER}")
    return database


def texts_in(name, content):
    """Yields the file's text, and for a bundle that of each of its tables."""
    if name.endswith(".zip"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        for member in archive.namelist():
            yield from texts_in(f"{name}/{member}", archive.read(member))
    elif name.endswith(".parquet"):
        yield name, str(parquet.read_table(io.BytesIO(content)).to_pylist())
    elif not name.endswith("plotly.js"):
        yield name, name + content.decode()


def leaks(texts):
    found = []
    for name, text in texts.items():
        if (at := text.lower().find(MARKER)) >= 0:
            found.append((name, text[max(0, at - 60) : at + 60]))
    return found


@pytest.mark.slow
@pytest.mark.xdist_group("privacy")
@pytest.mark.needs("cplex")
def test_no_marker_reaches_a_site(planted, tmp_path):
    files = dict(Site.of(load_catalog(planted), ["shown"], "all").files(lambda done, total: None))
    texts = dict(pair for name, content in files.items() for pair in texts_in(name, content))
    assert leaks(texts) == []
    assert not any("secret" in text for text in texts.values())
    assert sorted(name for name in files if name.startswith("views/")) == [
        f"views/{name}.html" for name in ("none", "one", "pair")
    ]
    assert "restarts=20" in texts["methods.html"] and "workdir=path-" in texts["views/one.html"]
    assert "The best known cut costs 12" in texts["views/one.html"]
    assert "mlgcp run SUITE.toml --instances DIR" in texts["suites/shown/data.html"]
    assert "ask its author" in texts["suites/shown/data.html"]

    theirs = tmp_path / "theirs.duckdb"
    assert import_bundle(theirs, io.BytesIO(files["suites/shown/runs.zip"]))[:3] == (7, 0, 0)
    assert mlgcp.table(db=theirs, suite="shown").UB.tolist() == [12]
    assert mlgcp.table(db=planted, suite="shown").UB.tolist() == [4]


@pytest.mark.slow
@pytest.mark.xdist_group("privacy")
@pytest.mark.needs("cplex")
def test_no_path_reaches_a_report_or_a_visitors_download(planted):
    runs = mlgcp.runs(planted)
    mine = runs[runs.suites.map(lambda suites: "shown" in suites)]
    selection = select(load_catalog(planted), View(suite="shown", instance=mine.instance.iloc[0]))
    export_bundle(planted, bundle := io.BytesIO(), RunFilter(suite=["shown"]), "none", is_public=True)
    texts = dict(texts_in("runs.zip", bundle.getvalue()))
    texts["csv"] = selected_runs_csv(selection).decode()
    texts["report"] = report_html(selection, list(CONTENT)).partition("<main>")[2]
    assert not any(word in text for word in ("Jane", "Client") for text in texts.values())

    [[link]] = helpers.sql(planted, "SELECT link FROM views WHERE name = 'pair'")
    linked = select(load_catalog(planted), from_link(link))
    assert linked.view.y in [series.name for series in linked.series]


@pytest.mark.slow
@pytest.mark.xdist_group("privacy")
@pytest.mark.needs("cplex")
def test_no_log_and_no_code_reaches_a_bundle_or_a_report(planted):
    private = helpers.sql(planted, "SELECT text FROM logs UNION ALL SELECT text FROM sources")
    words = ["zqx was printed", "zqx is in the code", "Traceback"]
    assert all(word in str(private) for word in words)
    export_bundle(planted, bundle := io.BytesIO(), RunFilter())
    texts = dict(texts_in("runs.zip", bundle.getvalue()))
    selection = select(load_catalog(planted), View(suite="shown", instance=mlgcp.runs(planted).instance.iloc[0]))
    texts["report"] = report_html(selection, list(CONTENT))
    assert not any(word in text for word in words for text in texts.values())


def test_a_site_says_that_a_result_is_disputed_without_saying_by_whom(database):
    helpers.store(database, (helpers.task(), {}), suite="shown")
    liar = helpers.task(method="part2"), {"status": "time_limit", "lower_bound": 9, "objective": 9, "method": MARKER}
    helpers.store(database, liar, suite="other")
    files = dict(Site.of(load_catalog(database), ["shown"], "none").files(lambda done, total: None))
    page = files["suites/shown/index.html"].decode()
    assert "Contradiction on" in page and MARKER not in page.lower()
