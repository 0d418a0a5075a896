"""The Paper page, from invented runs and from the recorded ones."""

import csv
import io
import shlex
from pathlib import Path
from urllib.parse import unquote

import pytest

import mlgcp
from mlgcp.analysis.catalog import load_catalog
from mlgcp.dashboard.content.blocks import Chart, Command, Download, Table, Text
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.table_formats import as_csv
from mlgcp.dashboard.site.contents import Site
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import generate
from tests import helpers
from tests.helpers import store, task
from tests.pages import blocks, chosen, table, text

pytestmark = pytest.mark.slow

EAC = "eac(prune=false)"
OPTIMA = Path(__file__).parents[2] / "docs/optima.csv"


def on_each(graphs, method, **figures):
    return [(task(method=method, graph=graph), figures) for graph in graphs]


def verdicts(database, **view):
    return [row.cells[1:] for row in table(database, "The paper's conclusions", page="paper", **view).rows]


def test_only_the_published_forms_count_whatever_is_selected(database):
    graphs = [generate("random", 50, 12, 0.2, index=index) for index in range(6)]
    seconds = {"part2": 1, EAC: 2, "eac": 0.1, "part2(tuned=true)": 0.2, "eac(tuned=true)": 0.01}
    store(database, *(run for method, time in seconds.items() for run in on_each(graphs, method, seconds=time)))
    assert verdicts(database) == [
        ["cannot tell", "PART2 and EAC share only 1 of the paper's 36 groups."],
        ["does not hold", "With L ≤ 25 and ld, PART2 is 2.0× as fast as EAC."],
        ["cannot tell", "EAC and PART2 have no instance on which to compare this."],
        ["cannot tell", "P3E did not run as published."],
    ]
    said = text(database, "paper")
    assert "does not fully reproduce on SCIP: these runs refute 1" in said and "not on its own" in said
    assert "The winner is the paper's in 0 of the 1 group decided on both sides." in said
    assert [bars.text for bars in mlgcp.plot("paper-winners", db=database).data] == [
        ("EAC<br>10/10",),
        ("PART2 ≠<br>6/6",),
    ]


def test_a_root_gap_is_drawn_only_where_both_sides_measure_it_alike(database, data):
    def runs(file, method=EAC, count=10, last=None):
        graphs = read_graphs(data / "cerulli" / file)[:count]
        proved = {"objective": 4, "lower_bound": 4, "root_bound": 3}
        found = on_each(graphs, "contract", **proved) + on_each(graphs, method, **proved)
        return [*found[:-1], (found[-1][0], proved | (last or {}))]

    late = {"status": "time_limit", "objective": 8, "lower_bound": 2, "root_bound": 1}
    store(
        database,
        *runs("LDGraph50_12.txt"),
        *runs("MDGraph50_12.txt", last=late | {"nodes": 9}),
        *runs("HDGraph50_12.txt", last=late | {"nodes": 1}),  # Time ran out within the root node.
        *runs("LDGraph50_25.txt", count=9),
        *runs("MDGraph100_100.txt"),  # The paper's EAC proved only five.
        *runs("HDGraph100_125.txt", method="part2"),  # The paper's row is a copy.
    )
    _, points = mlgcp.plot("paper-gaps", db=database).data
    assert (points.name, points.y) == ("EAC on SCIP", (25, 30))
    assert points.hovertext == ("n = 50, L = 12, ld", "n = 50, L = 12, md") and points.x[0] == 6


def test_a_suite_without_the_published_forms_is_told_a_command_that_makes_them(database, tmp_path):
    (suite := tmp_path / "mine.toml").write_text(
        'methods = ["part2", "eac"]\nengines = ["scip"]\ntime_limit = 0.5\n'
        'instances = [{ generator = "random", vertices = 50, labels = 12, densities = "ld", count = 1 }]'
    )
    helpers.mlgcp("run", suite, "--db", database)
    assert f"have none of p3e and {EAC}" in text(database, "paper")
    assert not blocks(database, Chart, "paper")
    [command] = blocks(database, Command, "paper")
    helpers.mlgcp(*shlex.split(command.text)[1:])
    assert not blocks(database, Command, "paper") and blocks(database, Chart, "paper")


def test_a_suite_outside_the_papers_groups_is_pointed_to_the_suite_published(database):
    store(database, (task(method=EAC), {}), (task(method="part2"), {}))
    [command] = blocks(database, Command, "paper")
    assert command.public_text == "mlgcp run published --instances DIR"
    assert not blocks(database, Chart | Table, "paper")


def test_the_overview_does_not_judge_the_paper(recorded):
    assert [one.title for one in blocks(recorded, Table)] == ["Standings"]
    assert "≠" not in str([chart.figure for chart in blocks(recorded, Chart)])


def test_the_recorded_runs_reproduce_the_paper_on_one_machine(recorded):
    assert verdicts(recorded) == verdicts(recorded, suite="published")
    assert verdicts(recorded) == [
        ["holds", "PART2 proves 219 of 360, and EAC 143."],
        ["holds", "With L ≤ 25 and ld, EAC is 2.1× as fast as PART2."],
        ["holds", "EAC's root bound is 45% below the best cut, and PART2's 61%."],
        ["holds", "PART2 proves 120 of 120, and P3E 0."],
    ]
    assert "10 of the 14 groups decided on both sides; in 22 more" in text(recorded, "paper")
    assert "pooled" not in text(recorded, "paper")
    # The free CPLEX takes PART2 on four groups, and P3E on none.
    assert [verdict for verdict, _ in verdicts(recorded, engine=("cplex",))] == ["cannot tell"] * 4


def test_the_recorded_optima_agree_with_the_paper_but_for_two_rows(recorded):
    _, same, copied = mlgcp.plot("paper-optima", db=recorded).data
    assert len(same.x) == 34
    assert (copied.x, copied.y) == ((45.2, 93.8), pytest.approx((48.6, 99.4)))
    _, smallest = mlgcp.plot("paper-optima", db=recorded, vertices=50).data
    assert len(smallest.x) == 12


def test_the_table_of_optima_is_the_one_in_the_manual_and_has_all_720(recorded, data):
    [download] = blocks(recorded, Download, "paper")
    assert as_csv(download.table) == OPTIMA.read_text()
    ours = {row["instance"]: row["optimum"] for row in csv.DictReader(io.StringIO(OPTIMA.read_text()))}
    rows = csv.reader((data / "cerulli/optima.csv").read_text().split()[1:])
    known = {f"{Path(file).name.removesuffix('.gz')}#{index}": optimum for file, index, optimum in rows}
    assert len(ours) == 720
    assert [ours[name] == known[name] for name in ours.keys() & known.keys()] == [True] * (360 + 36)


def test_the_report_and_the_site_have_the_page_with_its_link_and_its_download(database, data):
    graphs = read_graphs(data / "cerulli/LDGraph50_12.txt")
    store(database, *on_each(graphs, "part2", seconds=2), *on_each(graphs, EAC), *on_each(graphs, "eac(tuned=true)"))
    [lead] = [block.text for block in blocks(database, Text, "paper") if block.style == "lead"]
    assert lead.endswith("The winner is the paper's in 1 of the 1 group decided on both sides.")
    site = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    for page in (report_html(chosen(database, page="paper")), site["suites/test/paper.html"].decode()):
        assert "1 of the 1 group" in page and 'href="https://arxiv.org/abs/1903.04319"' in page
        assert "LDGraph50_12.txt#9,50,12,ld," in unquote(page)
    assert b'href="paper.html"' in site["suites/test/index.html"]
