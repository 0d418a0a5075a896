"""The Overview's verdicts, from stored runs."""

import pytest

import mlgcp
from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.dashboard.content.blocks import Cards, Chart, Table, Text
from mlgcp.dashboard.content.terminal.run_summary import who_won_where
from mlgcp.solvers.results.result import NO_LIMIT
from tests.helpers import store, task
from tests.pages import blocks, table, text, timed

pytestmark = pytest.mark.slow


def standings(database, **view):
    found = table(database, "Standings", **view)
    return [dict(zip((column.title for column in found.columns), row.cells, strict=True)) for row in found.rows]


def cells(chart):
    return [text for trace in chart.plot.data for text in trace["text"]]


def test_each_engine_has_its_map_and_a_reversed_ranking_is_said(database):
    runs = [*timed("eac", 1), *timed("part2", 2), *timed("eac", 4, "cplex"), *timed("part2", 1, "cplex")]
    refusal = {"status": "too_large", "needs_licence": True}
    store(database, *runs, *((task(i, "p3e", "cplex"), refusal) for i in range(6)))
    assert [chart.title for chart in blocks(database, Chart)] == ["Who wins where on CPLEX", "Who wins where on SCIP"]
    assert "PART2 as published wins on CPLEX. EAC pruned wins on SCIP." in text(database)
    assert "The ranking depends on the engine: EAC pruned and PART2 as published change places" in text(database)
    [cards] = blocks(database, Cards)
    assert cards.cards[0].figures == {
        "Solved": ["6 of 6", "6 of 6"],
        "Geometric mean time": ["1.00 s", "2.00 s"],
        "Groups won": ["1 of 1", "0 of 1"],
    }
    assert "Needs a full CPLEX licence for 6 instances" in cards.cards[1].remark


def test_a_tie_is_drawn_as_one_and_nobody_wins_alone(database):
    store(database, *timed("eac", 1), *timed("part2", 1.1))
    assert blocks(database, Chart)[0].figure.data[0].text == ("tie<br>EAC pruned =<br>PART2 as published",)
    assert not any(row.best for row in blocks(database, Table, "tables")[0].rows)
    assert "is the only method on SCIP, so there is no winner" in text(database, method=("eac",))
    assert not blocks(database, Chart, method=("eac",))
    assert mlgcp.plot(db=database, methods="eac").data[0].text == ("only EAC pruned<br>6/6 solved",)


def test_the_integral_ranks_runs_that_all_time_out(database):
    def late(lower):
        trace = [{"seconds": 2, "lower": 0, "upper": 8}, {"seconds": 4, "lower": lower, "upper": 8}]
        return {"status": "time_limit", "objective": 8, "lower_bound": lower, "trace": trace}

    store(database, (task(method="part2"), late(2)), (task(), late(6)))
    rows = standings(database)
    # The gap is 1 for 4 s, and then 1/4 or 3/4 for the other 6 s.
    assert [(row["Method"], row["Primal-dual integral (s)"]) for row in rows[:2]] == [
        ("EAC pruned", 5.5),
        ("PART2 as published", 8.5),
    ]


def test_overview_and_head_to_head_name_the_same_winner(recorded):
    view = {"suite": "paper", "n": (50, 100), "engine": ("scip",), "method": ("part2(tuned=true)", "eac(tuned=true)")}
    [lead] = [block.text for block in blocks(recorded, Text, **view) if block.style == "lead"]
    reasons = lead.partition(": ")[2].partition(". ")[0]
    assert reasons.endswith("it is 1.3× as fast in geometric mean time (95% confidence interval 1.05 to 1.58)")
    assert reasons in text(recorded, "compare", chart="pair", **view)


def test_a_heuristic_is_judged_on_its_cuts_and_its_real_time(recorded):
    view = {"suite": "hard", "engine": ("scip",)}
    [greedy] = [row for row in standings(recorded, suite="hard") if row["Method"] == "GREEDY"]
    assert (greedy["Solved"], greedy["Geometric mean time (s)"]) == (None, pytest.approx(0.0863, abs=1e-4))
    [chart] = blocks(recorded, Chart, **view)
    assert len(chart.figure.data) == 1 and "GREEDY" not in str(chart.figure.data[0].customdata)
    assert chart.figure.layout.yaxis.ticktext == ("regional", "planted", "code", "clustered")


def test_aggregates_use_shared_instances_with_an_error_as_unsolved_and_too_large_as_not_run(database):
    part2 = [{"seconds": 3}, {"status": "time_limit"}, {"status": "error"}, {"status": "too_large"}]
    store(database, *((task(i), {}) for i in range(5)), *((task(i, "part2"), how) for i, how in enumerate(part2)))
    titles = [
        "Solved",
        "Unsolved",
        "Geometric mean time (s)",
        "Shifted geometric mean (s)",
        "Mean (s)",
        "Too large",
        "Errors",
    ]
    rows = standings(database)
    assert {row["Method"]: [row[title] for title in titles] for row in rows} == {
        "EAC pruned": pytest.approx([3, 0, 1, 1, 1, 0, 0]),
        "PART2 as published": pytest.approx([1, 2, 300 ** (1 / 3), 484 ** (1 / 3) - 1, 23 / 3, 1, 1]),
        "Virtual best": pytest.approx([3, 0, 1, 1, 1, None, None]),
    }
    assert "Need a full licence" not in rows[0]
    assert "EAC pruned solves 3 of 3 instances to optimality, against 1 for PART2" in text(database)
    assert "The verdict is based on only 3 of the 5 instances." in text(database)
    assert "1 run ended in an error, which counts as unsolved at the time limit." in text(database)


def test_an_error_has_the_worst_integral_and_without_a_limit_counts_at_the_longest_time(database):
    runs = [(task(i, limit=NO_LIMIT), {"seconds": 4}) for i in range(2)]
    store(database, *runs, *((task(i, "part2", limit=NO_LIMIT), {"status": "error"}) for i in range(2)))
    [crashed] = [row for row in standings(database) if row["Method"] == "PART2 as published"]
    assert (crashed["Geometric mean time (s)"], crashed["Primal-dual integral (s)"]) == pytest.approx((4, 4))


@pytest.mark.parametrize(
    ("count", "cell", "won"), [(4, "EAC pruned led<br>9.0×", None), (5, "EAC pruned<br>9.0×", ["1 of 1"])]
)
def test_fewer_than_five_instances_have_no_winner_anywhere(database, count, cell, won):
    store(database, *timed("eac", 1, count=count), *timed("part2", 9, count=count))
    assert cells(blocks(database, Chart)[0]) == [cell]
    assert blocks(database, Cards)[0].cards[1].figures.get("Groups won") == won
    assert bool(blocks(database, Table, "tables")[0].rows[0].best) == bool(won)
    [_, summary] = who_won_where(load_catalog(database), "test", ["eac", "part2"], ["scip"])
    for said in (text(database), text(database, "compare", chart="pair"), summary):
        assert ("EAC pruned wins" in said) == bool(won)


def test_a_run_ends_with_a_verdict_for_each_size_which_pools_its_groups(recorded):
    lines = who_won_where(load_catalog(recorded), "default", ["part2(tuned=true)", "eac(tuned=true)"], ["cplex"])
    assert [line.partition(" wins")[0].strip() for line in lines[1:3]] == ["n = 30: EAC tuned", "n = 50: EAC tuned"]
    assert "12 of 12 instances" in lines[1] and len(lines) == 5


def test_the_recorded_overview_gives_both_halves_and_names_each_cells_rival(recorded):
    said = text(recorded)
    assert "PART2 tuned wins on both CPLEX and SCIP, by being faster in geometric mean time." in said
    # In this suite PART2 beats EAC only on the number solved, and P3E only on speed.
    assert "and SCIP, and solves more instances than EAC tuned." in text(recorded, suite="default")
    assert "EAC tuned is faster on most instances (152 of 240 on CPLEX" in text(recorded, n=(50, 100))
    assert "already optimal on 360 of 360 instances" in said and said.count("Each cell is a group") == 1
    on_cplex, on_scip = blocks(recorded, Chart)
    assert "PART2<br>≥ 71× vs EAC" in cells(on_cplex) and "PART2<br>6.1× vs P3E" in cells(on_scip)
    assert "Methods: PART2 tuned, EAC tuned. Engine: CPLEX. Time limit: 30 s." in on_cplex.conditions
    assert len(blocks(recorded, Table)) == 1


def test_a_verdict_on_a_corner_says_so_and_its_map_has_no_panel_of_one_method(recorded):
    said = text(recorded, suite="published")
    assert "The verdict on CPLEX is based on only 40 of the 360 instances (n = 50; density ld)." in said
    assert "measure how long" not in said  # The published forms have no start.
    assert [len(chart.plot.data) for chart in blocks(recorded, Chart, suite="published")] == [1, 3]


def test_an_unproved_start_is_not_called_optimal(database):
    runs = [task(i, "eac(tuned=true)") for i in range(3)]
    store(database, *((run, {"status": "time_limit", "objective": run.graph.cheapest_vertex()[1]}) for run in runs))
    assert "measure how long" not in text(database)


def test_pairs_that_tie_on_only_one_engine_are_listed_by_title(database):
    on_scip = [*timed("eac", 1), *timed("eac(prune=false)", 1), *timed("part2", 1)]
    on_cplex = [*timed("eac", 1, "cplex"), *timed("eac(prune=false)", 1, "cplex"), *timed("part2", 2, "cplex")]
    store(database, *on_scip, *on_cplex)
    assert "but EAC as published and PART2 as published, EAC pruned and PART2 as published tie on only one" in text(
        database
    )


def test_eacg_is_offered_but_never_wins_in_the_name_of_the_papers_forms(database):
    seconds = {"part2": 8, "eac(prune=false)": 16, "part2(tuned=true)": 2, "eac(tuned=true)": 4, "eacg": 1}
    store(database, *(run for method in seconds for run in timed(method, seconds[method])))
    assert [row["Method"] for row in standings(database)] == ["PART2 tuned", "EAC tuned", "Virtual best"]
    assert "EAC-G wins" in text(database, method=("eacg", "part2(tuned=true)"))

    lines = who_won_where(load_catalog(database), ALL_SUITES, list(seconds), ["scip"])
    winners = [line.split(": ")[1] for line in lines[1::2]]
    assert list(zip(lines[::2], winners, strict=True)) == [
        ("Who wins among the tuned forms on SCIP:", "PART2 tuned wins"),
        ("Who wins among the published forms on SCIP:", "PART2 as published wins"),
        ("Who wins among the tuned forms and the other methods on SCIP:", "EAC-G wins"),
    ]
