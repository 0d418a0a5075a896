"""What each chart of the registry shows."""

import re
from datetime import datetime
from pathlib import Path

import pytest

import mlgcp
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.content.blocks import Chart, Choice, Download, flattened
from mlgcp.dashboard.content.charts import registry as charts
from mlgcp.dashboard.content.charts.instance_charts import with_coarse_trace
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.single_chart import single_chart
from mlgcp.dashboard.site.contents import Site
from mlgcp.graphs.generators import generate
from tests.helpers import store, task
from tests.pages import blocks, chosen, own_runs, table, text, timed

pytestmark = pytest.mark.slow


def test_compare_opens_on_the_whole_range_but_an_older_link_on_what_it_showed(database):
    larger = generate("random", 12, 10, 0.5)
    store(database, (task(), {}), (task(method="p3e"), {}), (task(graph=larger), {}))
    assert "Based on 2 instances" in text(database, "compare")
    assert "P3E as published did not run on 1 instance with n = 12" in text(database, "compare")
    assert "Based on the 1 of 2 instances that" in text(database, "compare", until=datetime(2999, 1, 1))


def panels(database):
    """Returns each panel's curves, by its title and the size along its axis."""
    [chart] = blocks(database, Chart, "compare", chart="size")
    layout = chart.plot.layout
    found = {}
    for trace in chart.plot.data:
        number = trace["xaxis"].removeprefix("x")
        title = layout["annotations"][int(number or 1) - 1]["text"].removeprefix("<b>").removesuffix("</b>")
        curves = found.setdefault((title, layout[f"xaxis{number}"]["title"]["text"]), {})
        curves[trace["name"]] = list(zip(trace["x"], trace["y"], strict=True))
    return found


def test_against_size_holds_the_vertices_still_and_keeps_families_apart(database):
    seconds = {(10, 5): 1, (10, 12): 4, (20, 10): 9, (20, 25): 16}
    store(database, *((task(graph=generate("random", *size, 0.5)), {"seconds": s}) for size, s in seconds.items()))
    store(database, (task(graph=generate("planted", 14, 8, 0.8)), {"seconds": 7}), family="planted")
    assert panels(database) == {
        ("random", "Vertices"): {"EAC pruned": [(10, 2), (20, 12)]},
        ("planted", "Vertices"): {"EAC pruned": [(14, 7)]},
        ("n = 10, random", "Labels"): {"EAC pruned": [(5, 1), (12, 4)]},
        ("n = 20, random", "Labels"): {"EAC pruned": [(10, 9), (25, 16)]},
    }


def test_against_size_has_no_point_where_a_method_ran_only_a_part(database):
    dense, larger = generate("random", 10, 10, 0.8), generate("random", 12, 10, 0.5)
    runs = [*timed("eac", 1, count=1), *timed("p3e", 2, count=1)]
    store(database, *runs, (task(graph=dense), {"seconds": 4}), (task(graph=larger), {"seconds": 9}))
    assert panels(database) == {
        ("", "Vertices"): {"EAC pruned": [(10, 2), (12, 9)]},
        ("n = 10", "Density"): {"P3E as published": [(0.5, 2)], "EAC pruned": [(0.5, 1), (0.8, 4)]},
    }


@pytest.mark.parametrize("key", ["profile", "time"])
def test_a_chart_that_takes_the_fastest_method_never_pools_the_engines(database, key):
    store(database, *timed("eac", 1), *timed("part2", 2), *timed("eac", 8, "cplex"), *timed("part2", 4, "cplex"))
    on_cplex, on_scip = blocks(database, Chart, "compare", chart=key)
    first_steps = {trace["name"]: trace["x"][1] for trace in on_cplex.plot.data}
    expected = {
        "profile": {"PART2 as published": 1, "EAC pruned": 2},
        "time": {"PART2 as published": 4, "EAC pruned": 8, "Virtual best": 4},
    }
    assert first_steps == expected[key]
    assert "Engine: CPLEX." in on_cplex.conditions and "Engine: SCIP." in on_scip.conditions


def test_cut_quality_compares_on_the_same_instances_and_names_who_ran_too_few(recorded):
    view = {"page": "compare", "chart": "quality"}
    rows = table(recorded, "Quality", suite="hard", **view).rows
    assert {row.cells[1] for row in rows} == {42} and not any("P3E" in row.cells[0] for row in rows)
    said = text(recorded, suite="hard", **view)
    assert "left out: P3E tuned on CPLEX (3) and P3E tuned on SCIP (33)" in said and "measure how long" not in said
    assert "so the times measure how long" in text(recorded, suite="paper", **view)


@pytest.mark.parametrize("key", charts.CHARTS)
def test_a_site_gets_the_figure_that_plotly_would_make_and_each_states_its_conditions(recorded, database, key):
    """A site writes a figure unchecked, so shorthand such as `xaxis_title` would be lost there in silence."""
    view = {"instance": generate("random", 20, 10, 0.5).digest, "suite": "small"}
    selection = chosen(recorded, **(view if key in ("cut", "bounds") else {}))
    if key == "versions":  # The recording has one version of each method.
        store(database, *own_runs(database.parent, "def f(graph): return []", 1))
        store(database, *own_runs(database.parent, "def f(graph): return ()", 2))
        selection = chosen(database)
    chart = next(block for block in flattened(charts.CHARTS[key].blocks(selection)) if isinstance(block, Chart))
    checked = chart.figure.to_plotly_json()
    assert key_paths(chart.plot.layout) <= key_paths(checked["layout"])
    for written, trace in zip(chart.plot.data, checked["data"], strict=True):
        assert key_paths(written) <= key_paths(trace)
    stated = single_chart(selection, key).layout.title.subtitle.text.replace("<br>", " ")
    assert ("the paper's instances" if key == "paper-optima" else "Time limit: ") in stated


def key_paths(value):
    if not isinstance(value, dict):
        return set()
    return {(key, *path) for key, inner in value.items() for path in {(), *key_paths(inner)}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Three graphs. EAC proves them in 1, 2 and 4 s. PART2 takes 2 and 1 s, and then times out with a costlier cut."""

    def run(index, method, seconds, root_bound=4, objective=4, **changes):
        lower = changes.get("lower_bound", 4)
        trace = [
            {"seconds": seconds / 2, "lower": 0, "upper": objective},
            {"seconds": seconds, "lower": lower, "upper": objective},
        ]
        figures = {"seconds": seconds, "objective": objective, "lower_bound": lower, "root_bound": root_bound}
        return task(index, method), figures | {"nodes": 10 * seconds, "trace": trace} | changes

    database = tmp_path_factory.mktemp("charts") / "results.duckdb"
    store(
        database,
        *(run(index, "eac", seconds, root_bound=3) for index, seconds in enumerate([1, 2, 4])),
        run(0, "part2", 2, root_bound=1),
        run(1, "part2", 1, root_bound=2),
        run(2, "part2", 10, root_bound=0, objective=5, lower_bound=2, status="time_limit"),
        *(run(index, "eac(tuned=true)", seconds) for index, seconds in enumerate([0.25, 0.5, 1])),
    )
    return database


def plot(study, key, **view):
    return mlgcp.plot(key, db=study, **{"methods": ["eac", "part2"]} | view)


def points(trace):
    return [(round(float(x), 2), round(float(y), 2)) for x, y in zip(trace.x, trace.y, strict=True)]


STEPS = {
    "profile": {"PART2 as published": [(1, 33.33), (2, 66.67)], "EAC pruned": [(1, 66.67), (2, 100)]},
    "time": {
        "PART2 as published": [(1, 1), (2, 2)],
        "EAC pruned": [(1, 1), (2, 2), (4, 3)],
        "Virtual best": [(1, 2), (4, 3)],
    },
    "quality": {"PART2 as published": [(0, 66.67), (25, 100)], "EAC pruned": [(0, 100)]},
    "reached": {"PART2 as published": [(0.5, 33.33), (1, 66.67)], "EAC pruned": [(0.5, 33.33), (1, 66.67), (2, 100)]},
    # The gap is 1 until a run ends, so the integral is its time.
    "integral": {
        "PART2 as published": [(1, 33.33), (2, 66.67), (10, 100)],
        "EAC pruned": [(1, 33.33), (2, 66.67), (4, 100)],
    },
}


@pytest.mark.parametrize("key", STEPS)
def test_a_curve_steps_up_where_its_runs_are(study, key):
    # The first and the last point only stretch the curve across the axis.
    assert {trace.name: points(trace)[1:-1] for trace in plot(study, key).data} == STEPS[key]


def test_winners_says_only_who_led_on_three_graphs(study):
    assert plot(study, "winners").data[0].text == ("EAC pruned led<br>≥ 1.4×",)
    assert plot(study, "winners", methods=["eac", "eac(tuned=true)"]).data[0].text == ("EAC tuned led<br>4.0×",)


def test_winners_says_which_engine_it_shows_if_there_are_two(database):
    store(database, *timed("eac", 1), *timed("part2", 2), *timed("eac", 4, "cplex"), *timed("part2", 1, "cplex"))
    figure = mlgcp.plot("winners", db=database)
    assert (figure.layout.title.text, figure.data[0].text) == (
        "Who wins where on CPLEX",
        ("PART2 as published<br>4.0×",),
    )


def test_pair_has_each_instances_two_times(study):
    _, *kinds = plot(study, "pair", x="EAC", y="PART2").data
    found = {trace.name: points(trace) for trace in kinds}
    assert found == {"EAC pruned faster": [(1, 2)], "PART2 as published faster": [(2, 1)], "a timeout": [(4, 10)]}


def test_root_has_each_methods_gaps_to_the_best_cut(study):
    found = {box.name: box.lowerfence + box.median + box.upperfence for box in plot(study, "root").data}
    assert found == {"PART2 as published": (50, 75, 100), "EAC pruned": (25, 25, 25)}


@pytest.mark.parametrize(("metric", "part2", "eac"), [("time", 20 ** (1 / 3), 2), ("nodes", 130 / 3, 70 / 3)])
def test_size_has_the_typical_time_or_the_mean_count(study, metric, part2, eac):
    by_vertices = {trace.name: trace.y[0] for trace in plot(study, "size", metric=metric).data if trace.xaxis == "x"}
    assert by_vertices == pytest.approx({"PART2 as published": part2, "EAC pruned": eac}, rel=1e-4)


def test_tuning_has_the_proofs_and_the_gain(study):
    gains = plot(study, "tuning").data[0]
    assert (gains.name, gains.y, gains.marker.symbol) == ("EAC pruned", (4,), ("circle-open",))
    [numbers] = blocks(study, Download, "compare", chart="tuning", method=("eac",))
    [row] = numbers.table.rows
    assert row.cells[4:] == ["EAC pruned", "SCIP", 3, 3, 3, pytest.approx(4), "exact", None, None]


def test_a_gain_over_time_outs_is_drawn_as_a_lower_bound(database):
    store(database, *((task(i), {"status": "time_limit"}) for i in range(6)), *timed("eac(tuned=true)", 1))
    gains = mlgcp.plot("tuning", db=database).data[0]
    assert (gains.y, gains.marker.symbol) == ((10,), ("triangle-up",)) and "≥ 10×" in gains.customdata[0][1]


def test_bounds_has_both_bounds_of_each_run(study):
    found = [(trace.name, points(trace)) for trace in plot(study, "bounds", instance=task(2).graph.digest).data]
    assert found == [
        ("PART2 as published", [(5, 0), (10, 2)]),
        ("PART2 as published", [(5, 5), (10, 5)]),
        ("EAC pruned", [(2, 0), (4, 4)]),
        ("EAC pruned", [(2, 4), (4, 4)]),
    ]


def test_a_sites_coarse_bounds_keep_every_better_cut_and_the_last_point():
    bounds = [(0, None), (1, 80), (1.1, 80), (1.2, 50), (1.5, 50), (2.2, 50), (2.3, 50), (2.4, 50)]
    trace = [{"seconds": at, "lower": lower, "upper": upper} for at, (lower, upper) in enumerate(bounds)]
    assert [point["seconds"] for point in with_coarse_trace({"trace": trace})["trace"]] == [0, 1, 3, 5, 7]


def test_cut_draws_the_stored_cut(study):
    graph = task(0).graph
    result = mlgcp.solve(graph)
    drawn = [trace.name for trace in plot(study, "cut", instance=graph.digest).data]
    assert {f"label {label}" for label in result.labels} == {name for name in drawn if str(name).startswith("label")}


@pytest.mark.parametrize(
    ("key", "view", "cause"),
    [
        ("pair", {"methods": "eac", "metric": "nodes"}, "pair needs two methods"),
        ("cut", {}, "instance="),
        ("bounds", {"instance": "abc"}, "a graph that has stored runs"),
        ("profile", {"vertices": 77}, "no runs for vertices: 77"),
        ("tuning", {"methods": "part2"}, "No instance here was run by a model both as published and tuned"),
    ],
)
def test_a_chart_that_does_not_apply_is_refused_and_no_other_takes_its_place(study, key, view, cause):
    with pytest.raises(mlgcp.InputError, match=cause):
        plot(study, key, **view)


def test_the_architecture_pages_chart_appears_everywhere(study, monkeypatch):
    section = (Path(__file__).parents[2] / "docs/architecture.md").read_text("utf-8").partition("## Adding a chart")[2]
    function, line = re.findall(r"```\w+\n(.*?)```", section.partition("\n## ")[0], re.DOTALL)
    names = dict(vars(charts))
    exec(f"{function}\nadded = {{{line}}}", names)
    monkeypatch.setitem(charts.CHARTS, "nodes", names["added"]["nodes"])

    figure = plot(study, "nodes")
    assert sorted(points(figure.data[1])) == [(10, 1), (20, 2), (40, 4)] and figure.layout.xaxis.title.text == "Nodes"
    assert [chart.title for chart in blocks(study, Chart, "compare", chart="nodes")] == ["Time against nodes"]
    assert "Time against nodes" in report_html(chosen(study), ["compare"])
    site = dict(Site.of(load_catalog(study), [], "none").files(lambda done, total: None))
    assert b"Time against nodes" in site["suites/test/published-all-nodes.html"]
    assert b'href="published-all-nodes.html"' in site["suites/test/published-all-profile.html"]


def test_tuning_is_measured_from_the_published_eac_where_that_ran(database):
    store(database, *timed("eac", 2), *timed("eac(prune=false)", 8), *timed("eac(tuned=true)", 1))
    gains, _ = mlgcp.plot("tuning", db=database).data
    assert (gains.name, gains.y) == ("EAC as published", (8,))


@pytest.mark.parametrize(("x", "y"), [("EAC", "EAC (prune=false)"), ("EAC pruned", "EAC as published")])
def test_a_link_names_each_eac_as_it_always_did_and_plot_takes_titles_too(database, x, y):
    store(database, *timed("part2", 1), *timed("eac", 2), *timed("eac(prune=false)", 8))
    [chart] = blocks(database, Chart, "compare", chart="pair", x=x, y=y)
    assert chart.title == "EAC pruned against EAC as published"
    assert [choice.value for choice in blocks(database, Choice, "compare", chart="pair", x=x, y=y)][1:] == [
        "EAC",
        "EAC (prune=false)",
        "time",
    ]


@pytest.mark.parametrize(
    ("chart", "suite", "notes"),
    [
        ("root", "paper", ["root gap is not meaningful"]),
        ("profile", "paper", ["so the times measure how long", "Dolan and Moré"]),
        ("winners", "paper", ["so the times measure how long", "With ≥, it is a lower bound"]),
        ("paper-winners", "published", ["≠ marks a group", "† marks a row", "3,600 s of CPLEX 12.4"]),
        ("paper-gaps", "published", ["3,600 s of CPLEX 12.4"]),
    ],
)
def test_a_saved_figure_has_the_notes_that_the_screen_has(recorded, chart, suite, notes):
    caption = mlgcp.plot(chart, db=recorded, suite=suite).layout.title.subtitle.text.replace("<br>", " ")
    assert [note for note in notes if note not in caption] == []


def test_the_chart_of_tuning_names_each_group(recorded):
    layout = mlgcp.plot("tuning", db=recorded, suite="paper", engine="scip", vertices=50).layout
    assert layout.xaxis.ticktext[:2] == ("L = 12, ld", "L = 12, md") and len(layout.xaxis.ticktext) == 12
    assert [title.text for title in layout.annotations] == ["<b>n = 50</b>"]
