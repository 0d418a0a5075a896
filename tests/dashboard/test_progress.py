"""The progress of a running suite."""

from datetime import timedelta

import pytest

from mlgcp.dashboard.content.blocks import Progress
from mlgcp.dashboard.content.notes.progress import running_suites
from mlgcp.db.connection import writing
from mlgcp.db.queries import launches
from mlgcp.db.runs import store_launch
from mlgcp.db.schema import now
from tests.helpers import store, task

pytestmark = pytest.mark.slow


def test_a_running_suite_shows_the_time_that_it_has_left(database):
    store(database, (task(), {}))
    launch = {"id": "a", "suite": "long", "state": "running", "total": 100, "done": 10, "failed": 0}
    with writing(database) as connection:
        store_launch(connection, launch | {"started_at": now() - timedelta(minutes=1)})
    bar, links = running_suites(launches(database).itertuples())
    assert isinstance(bar, Progress) and "10 of 100 runs. At the pace so far, it has about 9 minutes left" in bar.text
    assert [link["suite"] for link in links.links.values()] == ["long"]
