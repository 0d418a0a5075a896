"""The Overview's verdicts, from stored runs."""

from datetime import timedelta

import pytest

from mlgcp.analysis.catalog import load_catalog
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View
from mlgcp.dashboard.content.blocks import Cards, Chart, Progress, Table, Text, flattened
from mlgcp.dashboard.content.pages import page_blocks
from mlgcp.dashboard.content.progress import running_suites
from mlgcp.db.connection import writing
from mlgcp.db.runs import store_launch
from mlgcp.db.schema import now
from mlgcp.experiments.recorded import fill_if_empty
from mlgcp.graphs.generators import generate
from tests.helpers import store, task

pytestmark = pytest.mark.slow


def blocks(database, kind, page="overview", **view):
    found = flattened(page_blocks(select(load_catalog(database), View(**view)), page))
    return [block for block in found if isinstance(block, kind)]


def text(database, page="overview", **view):
    return " ".join(block.text for block in blocks(database, Text, page, **view))


def table(database, title, **view):
    return next(block for block in blocks(database, Table, **view) if block.title.startswith(title))


def timed(method, seconds, engine="scip", count=6):
    return [(task(i, method, engine), {"seconds": seconds}) for i in range(count)]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    database = tmp_path_factory.mktemp("recorded") / "results.duckdb"
    fill_if_empty(database)
    return database


def test_each_engine_has_its_map_and_a_reversed_ranking_is_said(database):
    runs = [*timed("eac", 1), *timed("part2", 2), *timed("eac", 4, "cplex"), *timed("part2", 1, "cplex")]
    refusal = {"status": "too_large", "needs_licence": True}
    store(database, *runs, *((task(i, "p3e", "cplex"), refusal) for i in range(6)))
    assert [chart.title for chart in blocks(database, Chart)] == ["Who wins where on CPLEX", "Who wins where on SCIP"]
    assert "PART2 wins on CPLEX; EAC wins on SCIP." in text(database)
    assert "The ranking depends on the engine: EAC and PART2 change places" in text(database)
    [cards] = blocks(database, Cards)
    assert cards.cards[0].figures == {
        "Proved": ["6 of 6", "6 of 6"],
        "Typical time": ["1.00 s", "2.00 s"],
        "Groups won": ["1 of 1", "0 of 1"],
    }
    assert "Needs a full CPLEX licence for 6 instances" in cards.cards[1].remark


def test_a_tie_is_drawn_as_one_and_nobody_wins_alone(database):
    store(database, *timed("eac", 1), *timed("part2", 1.1))
    assert blocks(database, Chart)[0].figure.data[0].text == ("tie<br>EAC = PART2",)
    assert not any(row.best for row in blocks(database, Table, "tables")[0].rows)
    assert "has no rival on SCIP, so nobody wins" in text(database, method=("eac",))
    assert blocks(database, Chart, method=("eac",))[0].figure.data[0].text == ("only EAC<br>6/6 proved",)


def test_the_integral_ranks_runs_that_all_time_out(database):
    def late(lower):
        trace = [{"seconds": 2, "lower": 0, "upper": 8}, {"seconds": 4, "lower": lower, "upper": 8}]
        return {"status": "time_limit", "objective": 8, "lower_bound": lower, "trace": trace}

    store(database, (task(method="part2"), late(2)), (task(), late(6)))
    rows = table(database, "Standings").rows
    # The gap is 1 for 4 s, and then 1/4 or 3/4 for the other 6 s.
    assert [(row.cells[0], row.cells[5]) for row in rows[:2]] == [("EAC", 5.5), ("PART2", 8.5)]


def test_against_size_compares_the_methods_on_the_same_instances(database):
    larger = generate("random", 12, 10, 0.5)
    store(database, *timed("eac", 1, count=1), *timed("p3e", 2, count=1), (task(graph=larger), {"seconds": 9}))
    [chart] = blocks(database, Chart, "compare", chart="size")
    by_labels = {trace.name: trace.y.tolist() for trace in chart.figure.data if trace.xaxis == "x2"}
    assert by_labels == {"P3E (ran 1 of 2)": [pytest.approx(2)], "EAC": [pytest.approx(1)]}


def test_overview_and_head_to_head_name_the_same_winner(recorded):
    view = {"suite": "paper", "n": (50, 100), "engine": ("scip",), "method": ("part2(tuned=true)", "eac(tuned=true)")}
    [lead] = [block.text for block in blocks(recorded, Text, **view) if block.style == "lead"]
    reasons = lead.partition(": ")[2].partition(". ")[0]
    assert "95% interval" in reasons and reasons in text(recorded, "compare", chart="pair", **view)


def test_a_heuristic_is_judged_on_its_cuts_and_its_real_time(recorded):
    view = {"suite": "hard", "engine": ("scip",)}
    [greedy] = [row for row in table(recorded, "Standings", **view).rows if row.cells[0] == "GREEDY"]
    assert greedy.cells[1] is None and greedy.cells[3] < 1
    [chart] = blocks(recorded, Chart, **view)
    assert len(chart.figure.data) == 1 and "GREEDY" not in str(chart.figure.data[0].customdata)
    assert chart.figure.layout.yaxis.ticktext == ("regional", "planted", "code", "clustered")


def test_the_paper_is_compared_only_among_the_models_that_ran_on_both_sides(recorded):
    alone = blocks(recorded, Table, suite="paper", engine=("cplex",), method=("eac",))
    assert not [one for one in alone if one.title.startswith("Beside the paper")]
    both = blocks(recorded, Table, suite="paper", engine=("cplex", "scip"), method=("part2", "eac", "p3e"))
    for beside in [one for one in both if one.title.startswith("Beside the paper")]:
        assert sum(row.cells[4] for row in beside.rows) <= 36


def test_the_papers_conclusions_follow_the_form_and_the_selection(recorded):
    def verdicts(*methods, **view):
        found = table(recorded, "Does the paper", suite="paper", engine=("scip",), method=methods, **view)
        return found.title, [row.cells[1] for row in found.rows]

    tuned = [f"{model}(tuned=true)" for model in ("part2", "p3e", "eac")]
    title, found = verdicts(*tuned)
    assert "tuned forms" in title and found == ["holds", "cannot tell", "holds", "holds", "does not hold"]
    title, found = verdicts("part2", "p3e", "eac")
    assert "published forms" in title and found[4] == "holds"
    assert verdicts(*tuned, n=(50,))[1][0] == "cannot tell"


def test_a_running_suite_shows_the_time_that_it_has_left(database):
    store(database, (task(), {}))
    launch = {"id": "a", "suite": "long", "state": "running", "total": 100, "done": 10, "failed": 0}
    with writing(database) as connection:
        store_launch(connection, launch | {"started_at": now() - timedelta(minutes=1)})
    bar, links = running_suites(database, 5)
    assert isinstance(bar, Progress) and "10 of 100 runs. At the pace so far, it has about 9 minutes left" in bar.text
    assert [link["suite"] for link in links.links.values()] == ["long"]
