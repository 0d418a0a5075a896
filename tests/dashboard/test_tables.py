"""The paper's tables, from stored runs."""

import pytest

from mlgcp.dashboard.content.blocks import Table
from tests.helpers import store, task
from tests.pages import blocks, text

pytestmark = pytest.mark.slow


def test_the_papers_columns(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 2, "root_bound": 1}
    store(database, (task(0), {"objective": 4, "lower_bound": 4, "root_bound": 3, "seconds": 2}), (task(1), late))
    store(database, (task(1, "part2", "cplex"), {"objective": 6, "lower_bound": 6}))
    [table] = blocks(database, Table, "tables", engine=("scip",))
    # UB (4 + 6)/2, from any method; t (2 + 10)/2; gap (0 + 75)/2; gapr (25 + 50)/2
    assert table.rows[0].cells == [10, "md", 2, 5, 1, 6, 37.5, 37.5]


def test_tables_say_when_ub_is_from_a_method_not_shown_and_mark_gapr_after_a_time_out(database):
    late = {"status": "time_limit", "objective": 8, "lower_bound": 1, "root_bound": 1}
    store(database, (task(), late), (task(method="contract", engine="native"), {}))
    [table] = blocks(database, Table, "tables", method=("eac",))
    assert table.rows[0].marks == {3: " ‡", 7: " §"} and "other runs, of CONTRACT" in table.note
    assert "not the best known" in text(database, "instance", method=("eac",), instance=task().graph.digest)
