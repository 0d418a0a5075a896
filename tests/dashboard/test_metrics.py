"""Any metric, from a stored run to the files, the tables and the charts."""

import csv
import io
import logging

import pytest

import mlgcp as api
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.content.blocks import Chart, Choice
from mlgcp.dashboard.figures.scale import Scale
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.runs_file import selected_runs_csv
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.graphs.generators import generate
from mlgcp.solvers.results.metrics import METRICS, STORED, Metric
from tests.helpers import NASTY, mlgcp, store, task
from tests.pages import blocks, chosen, own_runs, table, text

ODD_NAMES = [*NASTY, "a,b", "seed", "Method", "'; DROP TABLE runs; --"]


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.removeprefix("\ufeff"))))


@pytest.fixture
def study(database):
    """EAC has a family and custom metrics, on three graphs of each of two sizes. PART2 has neither."""
    runs = []
    for n in (10, 12):
        for i in range(3):
            graph = generate("random", n, 10, 0.5, index=i)
            metrics = {"cuts.trees": n + i, "seconds.trees": 0.5, **dict.fromkeys(ODD_NAMES, -n)}
            times = {"seconds": 2, "build_seconds": 0.2, "callback_seconds": 0.8}
            runs.append((task(graph=graph), {"nodes": 10 * i, "metrics": metrics, **times}))
            runs.append((task(method="part2", graph=graph), {"nodes": n, "seconds": 4**i, "build_seconds": 0.7 * 4**i}))
    store(database, *runs)
    return database


def test_custom_metrics_survive_a_bundle(study, tmp_path):
    export_bundle(study, tmp_path / "runs.zip", RunFilter())
    import_bundle(tmp_path / "theirs.duckdb", tmp_path / "runs.zip")
    runs = api.runs(tmp_path / "theirs.duckdb")
    assert runs.metrics.tolist() == api.runs(study).metrics.tolist()
    assert runs.metrics[0] == {"cuts.trees": 10, "seconds.trees": 0.5, **dict.fromkeys(ODD_NAMES, -10)}
    assert runs.metrics[1] == {}


@pytest.mark.parametrize("metrics", [{"a": float("nan")}, {"a": None}, {"": 1}, {"a" * 201: 1}])
def test_a_bundle_with_a_metric_that_no_run_could_record_is_refused(database, tmp_path, metrics):
    store(database, (task(), {"metrics": metrics}))
    export_bundle(database, tmp_path / "runs.zip", RunFilter())
    with pytest.raises(api.InputError, match="the bundle is not valid: a metric"):
        import_bundle(tmp_path / "theirs.duckdb", tmp_path / "runs.zip")


def test_the_file_of_runs_has_every_metric_under_a_name_of_its_own(study):
    first, second, *_ = sorted(rows_of(selected_runs_csv(chosen(study)).decode())[:2], key=lambda row: row["method"])
    assert set(STORED) <= first.keys()
    assert (first["cuts.trees"], first["'=1+1"], first["seed"], first["metrics.seed"]) == ("10", "-10", "0", "-10")
    assert second["cuts.trees"] == ""


def test_a_run_that_was_still_going_at_the_limit_has_no_counts(study):
    rows = rows_of(selected_runs_csv(chosen(study, limit=1.5, method=("eac",))).decode())
    assert {(row["nodes"], row["cuts.trees"], row["callback_seconds"]) for row in rows} == {("", "", "")}


def test_the_instance_page_lists_them_as_text(study):
    digest = api.runs(study).instance[0]
    listed = table(study, "Families", page="instance", instance=digest)
    [row] = listed.rows
    values = dict(zip([column.title for column in listed.columns[1:]], row.cells[1:], strict=True))
    assert values == api.runs(study).metrics[0]
    for view in (
        {"page": "instance", "instance": digest},
        *({"page": "compare", "chart": c} for c in ("size", "pair")),
    ):
        html = report_html(chosen(study, **view, metric=NASTY[0]))
        assert "&lt;img src=x" in html and "<img src=x" not in html


def test_the_instance_page_shows_a_cost_in_full_and_a_root_bound_shortened(database):
    store(database, (task(), {"objective": 1000000.5, "lower_bound": 1000000.5, "root_bound": 2.9999999}))
    listed = table(database, "Metrics", page="instance", instance=task().graph.digest)
    texts = [column.text(cell) for column, cell in zip(listed.columns, listed.rows[0].cells, strict=True)]
    assert texts[2:5] == ["1,000,000.5", "1,000,000.5", "3"]


def test_a_new_built_in_metric_needs_only_its_entry(database, monkeypatch):
    monkeypatch.setitem(METRICS, "restarts", Metric("Restarts", "How often the engine began again."))
    STORED.append("restarts")
    try:
        store(database, (task(), {"restarts": 7}), (task(method="part2"), {}))
        assert api.table(db=database, by="method", metrics="restarts").restarts.tolist()[1] == 7
        assert api.plot("size", db=database, metric="restarts").data[-1].y == (7,)
        assert [row["restarts"] for row in rows_of(selected_runs_csv(chosen(database)).decode())] == ["", "7"]
        listed = table(database, "Metrics", page="instance", instance=task().graph.digest)
        assert (listed.columns[-1].title, listed.rows[-1].cells[-1]) == ("Restarts", 7)
    finally:
        STORED.remove("restarts")


@pytest.mark.slow
def test_every_built_in_metric_is_in_the_glossary_the_tables_and_both_charts(study):
    defined = {tuple(row.cells) for row in table(study, "Metrics", page="methods").rows}
    assert {(metric.title, metric.definition) for metric in METRICS.values()} <= defined
    assert list(api.table(db=study, by="method", metrics=list(METRICS)).columns[4:]) == list(METRICS)
    for chart in ("size", "pair"):
        [choice] = [one for one in blocks(study, Choice, "compare", chart=chart) if one.name == "metric"]
        assert choice.options.keys() == {*METRICS, "cuts.trees", "seconds.trees", *ODD_NAMES} - {"seconds"}
        assert len(set(choice.options.values())) == len(choice.options)
        for metric in METRICS:
            assert "no metric" not in text(study, "compare", chart=chart, metric=metric)


def test_a_table_by_method_has_the_chosen_columns(study):
    frame = api.table(db=study, by="method", metrics="solved,time,seconds,nodes,cuts.trees,a,b,Method")
    assert list(frame.columns[:4]) == ["Suite", "Method", "Engine", "Graphs"]
    part2, eac = frame.drop(columns=["Suite", "Engine"]).astype(object).fillna("none").to_numpy().tolist()
    assert part2 == ["part2", 6, 6, pytest.approx(4), 7, 11, "none", "none", "none"]
    assert eac == ["eac", 6, 6, pytest.approx(2), 2, 10, 12, -11, -11]
    printed = mlgcp(
        "table", "--by", "method", "--metrics", "nodes, cuts.trees", "--format", "csv", "--db", study
    ).stdout
    assert [(row["Method"], row["nodes"], row["cuts.trees"]) for row in rows_of(printed)][1] == ("eac", "10", "12")


def test_a_table_by_group_has_them_for_each_method(study):
    frame = api.table(db=study, metrics=["nodes", "cuts.trees"])
    assert list(frame.columns[-4:]) == ["PART2 nodes", "PART2 cuts.trees", "EAC nodes", "EAC cuts.trees"]
    assert frame[["n", "PART2 nodes", "EAC cuts.trees"]].to_numpy().tolist() == [[10, 10, 11], [12, 12, 13]]
    latex = mlgcp("table", "--metrics", "50%_a&b", "--format", "latex", "--db", study).stdout
    assert r"50\%\_a\&b" in latex


def test_the_rows_by_method_share_their_instances_and_say_what_is_behind_a_figure(database):
    runs = [(task(i), {"nodes": 100 if i == 9 else 1}) for i in range(10)]
    runs += [(task(i, "part2"), {"nodes": 5, "status": "time_limit" if i else "error"}) for i in range(9)]
    store(database, *runs, (task(0, "p3e"), {"nodes": 7}))
    frame = api.table(db=database, by="method", metrics="nodes")
    assert frame[["Graphs", "nodes"]].to_numpy().tolist() == [[9, 5], [1, 7], [9, 1]]
    printed = mlgcp("table", "--by", "method", "--metrics", "nodes", "--db", database).stdout
    assert "5.0 † ‡" in printed and "P3E as published *" in printed
    for words in (
        "runs of PART2 as published timed out",
        "left out of nodes of PART2 as published",
        "p3e are for a different set of graphs",
    ):
        assert words in frame.attrs["conditions"]["test"]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"metrics": "nodes,cuts.tree"}, "Did you mean 'cuts.trees'"),
        ({"by": "engine"}, "group, method"),
        ({"published": True, "by": "method"}, "only to the default table"),
    ],
)
def test_a_table_that_cannot_be_made_is_refused(study, options, says):
    with pytest.raises(api.InputError, match=says):
        api.table(db=study, **options)


def test_the_charts_show_a_custom_metric(study):
    [by_vertices] = [one for one in api.plot("size", db=study, metric="a,b").data if one.xaxis == "x" and one.y]
    assert by_vertices.y == (-10, -12)
    points = api.plot("pair", db=study, metric="nodes", x="eac", y="part2").data[1:]
    assert sorted(pair for one in points for pair in zip(one.x, one.y, strict=True))[-2:] == [(20, 10), (20, 12)]


def test_a_heuristics_metric_has_a_chart_against_size(database, tmp_path):
    store(database, *own_runs(tmp_path, "", 1, metrics={"moves": 3}))
    assert api.plot("size", db=database, metric="moves").data[0].y == (3,)


@pytest.mark.parametrize("chart", ["size", "pair", "profile"])
def test_plot_refuses_an_unknown_metric_and_lists_the_choices(study, chart):
    with pytest.raises(api.InputError, match=r"unknown metric 'nonsense'.* Choose from: time, .*nodes.*cuts\.trees"):
        api.plot(chart, db=study, metric="nonsense")


def test_a_metric_that_is_not_shown_is_not_passed_over_in_silence(study, caplog):
    assert "no metric nonsense, so time is shown" in text(study, "compare", chart="size", metric="nonsense")
    with caplog.at_level(logging.WARNING, "mlgcp"):
        api.plot("profile", db=study, metric="nodes")
    assert "takes no metric" in caplog.text


def test_the_breakdown_has_each_part_of_the_time(study):
    shares = {bar.name: bar.x for bar in api.plot("breakdown", db=study).data}
    assert shares == {
        "Building": (70, 10),
        "Separating trees": (0, 25),
        "Other callback work": (0, 15),
        "Engine or search": (30, 50),
    }
    [chart] = blocks(study, Chart, "compare", chart="breakdown")
    assert chart.plot.data[0]["y"] == ["PART2 as published: 7 s", "EAC pruned: 2 s"]
    assert "not timed separately" not in chart.note


def test_the_breakdown_names_a_series_whose_separation_was_not_timed(database):
    figures = {"callback_seconds": 0.5, "lazy_rows": 3, "user_cuts": 0}
    timed = figures | {"metrics": {"lazy.triangles": 3, "seconds.triangles": 0.1}}
    store(database, (task(), figures), (task(method="p3e"), timed))
    [chart] = blocks(database, Chart, "compare", chart="breakdown")
    assert "For runs of EAC pruned it includes the separation" in chart.note


def test_zero_has_a_place_on_a_wide_axis_and_negative_values_get_a_linear_one():
    wide = Scale.of([0, 1, 5000])
    assert (wide.axis["type"], wide.axis["ticktext"][:2]) == ("log", ["0", "1"])
    assert wide.places([0, 1]).tolist() == wide.axis["tickvals"][:2]
    assert [Scale.of(values).axis["type"] for values in ([0, 3], [-1, 5000], [0], [1e308])] == ["linear"] * 4


@pytest.mark.slow
def test_a_site_has_a_custom_methods_metrics(database, tmp_path):
    store(database, *own_runs(tmp_path, "", 1, metrics={"../moves": 3}), *((task(i), {}) for i in range(6)))
    files = dict(Site.of(load_catalog(database), [], "none").files(lambda *_: None))
    [page] = [path for path in files if "size-moves" in path and "published" in path]
    assert ".." not in page and page.rpartition("/")[2].encode() in files[page.partition("-moves")[0] + ".html"]
    assert b"../moves" in files["suites/test/runs.csv"]
    import_bundle(tmp_path / "theirs.duckdb", io.BytesIO(files["suites/test/runs.zip"]))
    assert {"../moves": 3} in api.runs(tmp_path / "theirs.duckdb").metrics.tolist()


@pytest.mark.slow
def test_a_function_and_a_command_store_their_metrics_through_a_worker(database, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import mlgcp\ndef f(graph, value, **_):\n    mlgcp.record('mine', value)\n    return graph.labels\n"
    )
    (tmp_path / "program.py").write_text(
        "import json\nprint(json.dumps({'metrics': {'mine': 1, 'early': 2}}))\n"
        "print(json.dumps({'labels': list(range(10)), 'metrics': {'mine': 3}}))\n"
    )
    methods = [
        {"name": "f", "function": f"{tmp_path}/mine.py:f", "for": {"value": [4, float("inf")]}},
        {"name": "program", "command": ["{python}", f"{tmp_path}/program.py"]},
    ]
    runs = api.run({"methods": methods, "instances": [task().graph]}, db=database, progress=False).set_index("method")
    assert runs.metrics.to_dict() == {
        "f(value=4)": {"mine": 4},
        "f(value=Infinity)": {},
        "program": {"mine": 3, "early": 2},
    }
    assert "must be a finite number, not inf (mine.py, line 3)" in runs.message["f(value=Infinity)"]
