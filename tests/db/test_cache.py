import pytest

from mlgcp.db.cache import cached_runs, coverage
from mlgcp.experiments.provenance import machine
from tests.helpers import sql, store, task

HERE = machine()["machine"]


def is_cached(database, wanted, **options):
    return wanted.key in cached_runs(database, [wanted.planned], HERE, **options)


@pytest.mark.parametrize(
    ("stored", "limit", "served"),
    [
        ({"seconds": 4}, 5, True),
        ({"seconds": 4}, 3600, True),
        ({"seconds": 4}, 3, False),
        ({"seconds": 10.2}, 10, True),
        ({"status": "time_limit"}, 10, True),
        ({"status": "time_limit"}, 5, True),
        ({"status": "time_limit"}, 11, False),
        ({"status": "error"}, 10, False),
        ({"status": "too_large"}, 60, True),
        ({"status": "too_large", "edition": "another licence"}, 10, False),
        ({"origin": "imported"}, 10, True),
        ({"origin": "imported", "machine": "theirs"}, 10, False),
        ({"origin": "recorded"}, 10, False),
        ({"machine": "the one that was lost"}, 10, True),
    ],
)
def test_which_stored_run_serves_which_limit(database, stored, limit, served):
    store(database, (task(limit=10), stored))
    assert is_cached(database, task(limit=limit)) == served


def test_others_runs_serve_on_request(database):
    store(database, (task(), {"origin": "imported", "machine": "theirs"}))
    assert is_cached(database, task(), any_machine=True)


def test_a_result_replaces_a_failure_and_is_stored_once(database):
    for changes in ({"status": "error"}, {"seconds": 2}, {"seconds": 3}):
        store(database, (task(), changes))
    assert sql(database, "SELECT status, seconds FROM runs") == [("optimal", 2)]


def test_coverage_tells_the_four_states_apart(database):
    states = [{}, {"status": "error"}, {"origin": "recorded"}, {"status": "time_limit", "time_limit": 1}]
    store(database, *((task(i), changes) for i, changes in enumerate(states)))
    [row] = coverage(database, HERE, 5).itertuples()
    assert (row.planned, row.cached, row.failed, row.elsewhere, row.missing) == (4, 1, 1, 1, 1)
