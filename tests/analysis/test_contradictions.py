"""One run's lower bound above another run's cut."""

import pytest

from mlgcp.dashboard.output.contradictions import report_contradictions
from tests.helpers import store, task
from tests.pages import from_a_colleague, own_runs, text, timed

pytestmark = pytest.mark.slow

WARNING = "mine on native claims a lower bound of 99"


def lying(folder):
    return own_runs(folder, "# wrong", 1, cut=99, status="optimal", lower_bound=99)


def test_a_bound_above_another_runs_cut_is_a_contradiction(database):
    store(database, (task(), {}), (task(1), {}))
    assert "Contradiction" not in text(database)
    store(database, (task(method="part2"), {"status": "time_limit", "objective": 99, "lower_bound": 50}))
    assert "part2 on scip claims a lower bound of 50, but eac on scip found a checked cut" in text(database)


def test_a_colleagues_method_of_the_same_name_leaves_the_warnings_about_ones_own(database, tmp_path):
    store(database, *timed("eac", 1), *lying(tmp_path))
    honest = [(one, {"status": "feasible", "lower_bound": 0}) for one, _ in own_runs(tmp_path, "# theirs", 1)]
    from_a_colleague(database, *honest)
    assert text(database, method=("eac",)).count(WARNING) == 5


def test_a_version_that_was_replaced_contradicts_only_where_it_is_still_shown(database, tmp_path):
    store(database, *timed("eac", 1), *lying(tmp_path), suite="monday")
    store(database, *own_runs(tmp_path, "# fixed", 1), suite="tuesday")
    assert WARNING in text(database, suite="monday") and WARNING not in text(database, suite="tuesday")
    assert [len(report_contradictions(database, suite)) for suite in ("monday", "tuesday", None)] == [6, 0, 0]


def test_the_cut_of_an_earlier_version_still_refutes_a_bound(database, tmp_path):
    store(database, *own_runs(tmp_path, "# honest", 1))
    store(database, *lying(tmp_path))
    assert f"{WARNING}, but mine on native found a checked cut of 20" in text(database)
