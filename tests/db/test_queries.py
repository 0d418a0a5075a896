"""Reading results."""

from mlgcp.db.queries import contradictions
from tests.helpers import store, task


def test_a_bound_above_another_runs_cut_is_a_contradiction(database):
    store(database, (task(), {}), (task(1), {}))
    assert not contradictions(database)
    store(database, (task(method="part2"), {"status": "time_limit", "objective": 99, "lower_bound": 50}))
    [text] = contradictions(database).values()
    assert "part2 on scip claims a lower bound of 50, but eac on scip found a checked cut" in text
