"""The Paper page, from invented runs and from the recorded ones."""

import csv
import io
import shlex
from pathlib import Path
from urllib.parse import unquote

import pytest

import mlgcp
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.content.blocks import Chart, Command, Download, Table, Text
from mlgcp.dashboard.output.report import report_html
from mlgcp.dashboard.output.table_formats import as_csv, as_latex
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
    best, few_labels, degrades, relaxation, far_behind = verdicts(database)
    speed = "PART2 and EAC both solve 6, and PART2 is 2.0× as fast (95% confidence interval 2.00 to 2.00)."
    assert best == [
        "cannot tell",
        f"Of 6 instances with n = 50, {speed} That is only 1 of the 36 groups in which the paper ran both. "
        "P3E did not run as published.",
    ]
    assert few_labels[0] == "does not hold"
    assert "Against PART2, EAC wins 0 of the 5 groups and loses 1. In 4 groups, there are fewer" in few_labels[1]
    assert degrades[0] == "cannot tell" and "From low to high density, EAC did not run at both ends." in degrades[1]
    assert relaxation == [
        "cannot tell",
        "On no instance did both EAC and PART2 report a finished root node. P3E did not run as published.",
    ]
    assert far_behind == ["cannot tell", "P3E did not run as published."]
    said = text(database, "paper")
    assert "5 conclusions, 1 does not hold and 4 cannot be decided" in said and "not its actual instances" in said
    assert "one model is clearly best both here and in the paper. It is the same model in 0." in said
    assert [bars.text for bars in mlgcp.plot("paper-winners", db=database).data] == [
        ("EAC<br>10/10",),
        ("PART2 ≠<br>6/6",),
    ]


def test_the_verdicts_name_only_the_engine_and_the_instances_that_they_rest_on(database):
    graphs = [generate("random", 50, 12, 0.2, index=index) for index in range(6)]
    refused = {"status": "too_large", "needs_licence": True}
    on_cplex = [(task(method=EAC, engine="cplex", graph=graph), {}) for graph in graphs]
    on_cplex += [(task(method="part2", engine="cplex", graph=graph), refused) for graph in graphs]
    store(database, *on_each(graphs, "part2"), *on_each(graphs, EAC), *on_each(graphs[:2], "p3e"), *on_cplex)
    said = text(database, "paper", engine=())
    assert "PART2 ran on 6, P3E ran on 2 and EAC ran on 6. Engine: SCIP. Time limit" in said
    assert "Results on CPLEX: of the paper's 5 conclusions, 5 cannot be decided from these runs." in said
    assert "The size limit of the free CPLEX rules out PART2 on 6 instances." in said
    _, few_labels, *_, far_behind = verdicts(database, engine=())
    assert few_labels[0] == "cannot tell" and "EAC wins 0 of the 5 groups and ties in 1." in few_labels[1]
    assert far_behind[0] == "cannot tell" and "A verdict needs at least 5 instances." in far_behind[1]
    conclusions = table(database, "The paper's conclusions", page="paper", engine=())
    assert conclusions.columns[1].title == "On SCIP"
    assert as_csv(conclusions).startswith("The paper finds,Here,The figure")
    assert r"\begin{tabular}{llp{0.55\linewidth}}" in as_latex(conclusions)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(4, "EAC falls behind at n = 200"), (2, "EAC has no clear lead at n = 200"), (1, "EAC also leads at n = 200")],
)
def test_the_page_says_whether_eacs_lead_reaches_the_largest_size(database, seconds, words):
    graphs = [generate("random", 200, 50, 0.2, index=index) for index in range(5)]
    store(database, *on_each(graphs, "part2", seconds=2), *on_each(graphs, EAC, seconds=seconds))
    assert words in verdicts(database)[1][1]


def test_the_future_work_compares_the_forms_at_one_limit_and_on_the_same_instances(database):
    graphs = [generate("random", 50, 12, 0.2, index=index) for index in range(6)]
    solved = {"objective": 4, "lower_bound": 4}
    in_the_root = {"status": "time_limit", "objective": 4, "root_bound": 0, "nodes": 1}
    slow = solved | {"seconds": 20, "root_bound": 2, "nodes": 9, "trace": [{"seconds": 1, "lower": 2, "upper": 4}]}
    store(
        database,
        *on_each(graphs[:4], EAC, **solved, root_bound=1),
        *on_each(graphs[4:5], EAC, **in_the_root),
        *((task(method="eac(tuned=true)", graph=graph, limit=30), slow) for graph in graphs),
        *on_each(graphs, "eacg", **solved, root_bound=4),
        *on_each(graphs, "part2", **solved, root_bound=1),
        *on_each(graphs, "part2t", **solved, root_bound=3),
    )
    [chart] = [chart for chart in blocks(database, Chart, "paper") if "EAC-G" in chart.title]
    assert [(bars["name"], bars["x"], bars["y"]) for bars in chart.plot.data] == [
        ("EAC as published", ["n = 50<br>4 instances"], [75]),
        ("EAC tuned", ["n = 50<br>4 instances"], [50]),
        ("EAC-G", ["n = 50<br>4 instances"], [0]),
        ("EAC as published", ["n = 50<br>5 instances"], [4]),
        ("EAC tuned", ["n = 50<br>5 instances"], [0]),
        ("EAC-G", ["n = 50<br>5 instances"], [5]),
    ]
    assert "Time limit: 10 s" in chart.conditions
    last = blocks(database, Text, "paper")[-1].text
    assert "from 75% to 25%, over the 6 instances" in last and "A lead under 1.2× counts as a tie." in last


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
    assert f"has no runs of p3e and {EAC}" in text(database, "paper")
    assert not blocks(database, Chart, "paper")
    [command] = blocks(database, Command, "paper")
    helpers.mlgcp(*shlex.split(command.text)[1:])
    assert not blocks(database, Command, "paper") and blocks(database, Chart, "paper")
    assert f"This chart needs runs of {EAC}, eac(tuned=true) and eacg" in text(database, "paper")


def test_a_suite_outside_the_papers_groups_is_pointed_to_the_suite_published(database):
    store(database, (task(method=EAC), {}), (task(method="part2"), {}))
    [command] = blocks(database, Command, "paper")
    assert command.public_text == "mlgcp run published --instances DIR"
    assert not blocks(database, Chart | Table, "paper")


def test_the_overview_does_not_judge_the_paper(recorded):
    assert [one.title for one in blocks(recorded, Table)] == ["Standings"]
    assert "≠" not in str([chart.figure for chart in blocks(recorded, Chart)])


def test_the_recorded_runs_give_the_verdicts_and_figures_of_the_manual(recorded):
    found = verdicts(recorded)
    assert found == verdicts(recorded, suite="published")
    assert [verdict for verdict, _ in found] == ["holds", "in part", "holds", "in part", "holds"]
    figures = [
        "PART2 solves 238 and EAC 182",
        "EAC wins 4 of the 5 groups and ties in 1",
        "EAC solves goes from 81 to 20, out of 90",
        "PART2 has the tighter bound on 76 of the 287 instances",
        "EAC solves 102 and P3E none",
    ]
    for expected, (_, figure) in zip(figures, found, strict=True):
        assert expected in figure and "PART2" in figure and "P3E" in figure
    assert "EAC falls behind at n = 200" in found[1][1]
    said = text(recorded, "paper")
    assert "In 18 of 36 groups" in said and "the same model in 17" in said and "from 50% to 13%" in said
    assert "pooled" not in said and "CPLEX, SCIP" not in said
    solved = [bars.y for bars in mlgcp.plot("paper-future", db=recorded).data[3:]]
    assert solved == [(103, 57, 18), (120, 117, 76), (120, 120, 120)]


def test_the_recorded_verdicts_on_cplex_say_that_its_licence_leaves_them_open(recorded):
    # The free CPLEX takes PART2 on four groups, and P3E on none.
    found = verdicts(recorded, engine=("cplex",))
    assert [verdict for verdict, _ in found] == ["cannot tell", "cannot tell", "holds", "cannot tell", "cannot tell"]
    refusal = "The size limit of the free CPLEX rules out PART2 on 320 instances and P3E on 120 instances."
    assert [figure.count(refusal) for _, figure in found] == [1, 1, 0, 1, 1]
    assert "PART2 ran on 40 and EAC ran on 360. Engine: CPLEX." in text(recorded, "paper", engine=("cplex",))


def test_each_groups_root_gaps_are_those_of_the_tables_page_and_give_the_verdicts_counts(recorded):
    groups = table(recorded, "Each group on SCIP", page="paper")
    rows = list(csv.DictReader(io.StringIO(as_csv(groups))))
    gaps = mlgcp.table(db=recorded, suite="published", engine="scip", methods=["part2", EAC]).to_dict("records")
    against_part2 = "Root gap (%), EAC and PART2"
    solved_by_both = 0
    for row, in_tables in zip(rows, gaps, strict=True):
        if row["Solved PART2"] == row["Solved EAC"] == "10":
            solved_by_both += 1
            assert float(row[f"{against_part2} PART2"]) == pytest.approx(in_tables["PART2 gapr"], abs=0.05)
            assert float(row[f"{against_part2} EAC"]) == pytest.approx(in_tables["EAC (prune=false) gapr"], abs=0.05)
    assert solved_by_both > 10

    eac, part2 = (at for at, column in enumerate(groups.columns) if column.group == against_part2 and not column.help)
    smaller = sum(eac in row.best for row in groups.rows)
    larger = sum(part2 in row.best for row in groups.rows)
    figure = verdicts(recorded)[3][1]
    assert f"smaller than PART2's in {smaller} of the 36 groups" in figure and f"larger in {larger}" in figure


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
    assert lead.endswith("clearly best both here and in the paper. It is the same model in 1.")
    site = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    for page in (report_html(chosen(database, page="paper")), site["suites/test/paper.html"].decode()):
        assert "the same model in 1." in page and 'href="https://arxiv.org/abs/1903.04319"' in page
        assert "LDGraph50_12.txt#9,50,12,ld," in unquote(page)
    assert b'href="paper.html"' in site["suites/test/index.html"]
