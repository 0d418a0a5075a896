"""The Overview's verdicts, from stored runs."""

from unittest.mock import ANY

import pytest

from mlgcp.dashboard.content.blocks import Cards, Chart, Table, Text
from tests.helpers import store, task
from tests.pages import blocks, table, text, timed

pytestmark = pytest.mark.slow


def test_each_engine_has_its_map_and_a_reversed_ranking_is_said(database):
    runs = [*timed("eac", 1), *timed("part2", 2), *timed("eac", 4, "cplex"), *timed("part2", 1, "cplex")]
    refusal = {"status": "too_large", "needs_licence": True}
    store(database, *runs, *((task(i, "p3e", "cplex"), refusal) for i in range(6)))
    assert [chart.title for chart in blocks(database, Chart)] == ["Who wins where on CPLEX", "Who wins where on SCIP"]
    assert "PART2 wins on CPLEX; EAC pruned wins on SCIP." in text(database)
    assert "The ranking depends on the engine: EAC pruned and PART2 change places" in text(database)
    [cards] = blocks(database, Cards)
    assert cards.cards[0].figures == {
        "Proved": ["6 of 6", "6 of 6"],
        "Typical time": ["1.00 s", "2.00 s"],
        "Groups won": ["1 of 1", "0 of 1"],
    }
    assert "Needs a full CPLEX licence for 6 instances" in cards.cards[1].remark


def test_a_tie_is_drawn_as_one_and_nobody_wins_alone(database):
    store(database, *timed("eac", 1), *timed("part2", 1.1))
    assert blocks(database, Chart)[0].figure.data[0].text == ("tie<br>EAC pruned = PART2",)
    assert not any(row.best for row in blocks(database, Table, "tables")[0].rows)
    assert "has no rival on SCIP, so nobody wins" in text(database, method=("eac",))
    assert blocks(database, Chart, method=("eac",))[0].figure.data[0].text == ("only EAC pruned<br>6/6 proved",)


def test_the_integral_ranks_runs_that_all_time_out(database):
    def late(lower):
        trace = [{"seconds": 2, "lower": 0, "upper": 8}, {"seconds": 4, "lower": lower, "upper": 8}]
        return {"status": "time_limit", "objective": 8, "lower_bound": lower, "trace": trace}

    store(database, (task(method="part2"), late(2)), (task(), late(6)))
    rows = table(database, "Standings").rows
    # The gap is 1 for 4 s, and then 1/4 or 3/4 for the other 6 s.
    assert [(row.cells[0], row.cells[5]) for row in rows[:2]] == [("EAC pruned", 5.5), ("PART2", 8.5)]


def test_overview_and_head_to_head_name_the_same_winner(recorded):
    view = {"suite": "paper", "n": (50, 100), "engine": ("scip",), "method": ("part2(tuned=true)", "eac(tuned=true)")}
    [lead] = [block.text for block in blocks(recorded, Text, **view) if block.style == "lead"]
    reasons = lead.partition(": ")[2].partition(". ")[0]
    assert reasons.endswith("EAC tuned is 1.1× as fast in typical time (95% interval 0.91 to 1.37).")
    assert reasons in text(recorded, "compare", chart="pair", **view)


def test_a_heuristic_is_judged_on_its_cuts_and_its_real_time(recorded):
    view = {"suite": "hard", "engine": ("scip",)}
    [greedy] = [row for row in table(recorded, "Standings", **view).rows if row.cells[0] == "GREEDY"]
    assert greedy.cells[1:4] == [None, None, pytest.approx(0.0922, abs=1e-4)]
    [chart] = blocks(recorded, Chart, **view)
    assert len(chart.figure.data) == 1 and "GREEDY" not in str(chart.figure.data[0].customdata)
    assert chart.figure.layout.yaxis.ticktext == ("regional", "planted", "code", "clustered")


def test_aggregates_use_shared_instances_and_failures_are_neither_solved_nor_timed_out(database):
    part2 = [{"seconds": 3}, {"status": "time_limit"}, {"status": "error"}, {"status": "too_large"}]
    store(database, *((task(i), {}) for i in range(5)), *((task(i, "part2"), how) for i, how in enumerate(part2)))
    standings = blocks(database, Table)[0]
    assert [list(row.cells) for row in standings.rows] == [
        ["EAC pruned", 2, 0, pytest.approx(1), 1, ANY, 0, 0, 0],
        ["PART2", 1, 1, pytest.approx(30**0.5), 6.5, ANY, 0, 1, 1],
        ["Virtual best", 2, 0, pytest.approx(1), 1, None, None, None, None],
    ]
    assert "3 left out. PART2 has no result on 3, at n = 10" in text(database)
    assert "it proves 2 of 2 instances, against 1 for PART2" in text(database)


def test_a_win_with_few_instances_or_with_some_unproved_is_paler(database):
    def colour(count, unproved):
        database.unlink(missing_ok=True)
        late = {"status": "time_limit"}
        fast = [(task(i), late if i < unproved else {}) for i in range(count)]
        store(database, *fast, *((task(i, "part2"), late) for i in range(count)))
        return blocks(database, Chart, "overview")[0].narrow[0].rows["L = 10"][0].colour

    assert colour(2, unproved=0) == colour(8, unproved=1) > colour(8, unproved=0)


def test_pairs_that_tie_on_only_one_engine_are_listed_by_title(database):
    on_scip = [*timed("eac", 1), *timed("eac(prune=false)", 1), *timed("part2", 1)]
    on_cplex = [*timed("eac", 1, "cplex"), *timed("eac(prune=false)", 1, "cplex"), *timed("part2", 2, "cplex")]
    store(database, *on_scip, *on_cplex)
    assert "but EAC as published and PART2, EAC pruned and PART2 tie on only one" in text(database)
