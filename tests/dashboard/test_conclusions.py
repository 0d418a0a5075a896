"""The paper's conclusions and winners, beside the recorded runs."""

import pytest

from mlgcp.dashboard.content.blocks import Table
from tests.pages import blocks, table

pytestmark = pytest.mark.slow


def test_the_paper_is_compared_only_among_the_models_that_ran_on_both_sides(recorded):
    alone = blocks(recorded, Table, suite="paper", engine=("cplex",), method=("eac",))
    assert not [one for one in alone if one.title.startswith("Beside the paper")]
    both = blocks(recorded, Table, suite="paper", engine=("cplex", "scip"), method=("part2", "eac", "p3e"))
    cplex, scip = [one for one in both if one.title.startswith("Beside the paper")]
    # The free CPLEX takes PART2 on four groups, and P3E on none. The third column's sums are the paper's own.
    assert [row.cells for row in cplex.rows] == [
        ["PART2", "40 of 40", "40 of 40", 0, 0],
        ["EAC", "40 of 40", "40 of 40", 3, 4],
    ]
    assert [row.cells for row in scip.rows] == [
        ["PART2", "234 of 360", "343 of 360", 3, 19],
        ["P3E", "0 of 120", "119 of 120", 0, 0],
        ["EAC", "227 of 360", "249 of 360", 16, 14],
    ]
    assert "Of 36 groups, the winner is the same in 14 and differs in 3" in scip.note


def test_the_papers_conclusions_follow_the_form_and_the_selection(recorded):
    def verdicts(*methods, **view):
        found = table(recorded, "Does the paper", suite="paper", engine=("scip",), method=methods, **view)
        return found.title, [row.cells[1] for row in found.rows]

    tuned = [f"{model}(tuned=true)" for model in ("part2", "p3e", "eac")]
    title, found = verdicts(*tuned)
    assert "tuned forms" in title and found == ["holds", "cannot tell", "holds", "holds", "does not hold"]
    title, found = verdicts("part2", "p3e", "eac")
    assert "published forms" in title and found == ["cannot tell", "cannot tell", "cannot tell", "holds", "holds"]
    assert verdicts(*tuned, n=(50,))[1][0] == "cannot tell"
