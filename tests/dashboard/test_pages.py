"""What every page says when runs are missing, and what its lists hold."""

import pytest

from mlgcp.dashboard.content.blocks import Table
from mlgcp.dashboard.content.pages import CONTENT
from mlgcp.dashboard.output.report import report_html
from tests.helpers import store, task
from tests.pages import blocks, chosen, text

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("view", "said"),
    [
        ({"suite": "gone"}, "no runs for suite: gone"),
        ({"method": ("eac", "magic")}, "no runs for methods: MAGIC"),
        ({"n": (77,)}, "No run matches"),
        ({"instance": "abc"}, "no runs on the instance abc"),
    ],
)
def test_what_a_link_names_in_vain_is_said(database, view, said):
    store(database, (task(), {}))
    assert said in text(database, "instance", **view)


@pytest.mark.parametrize(
    "runs", [[], [{"status": "error"}], [{"status": "time_limit", "objective": None, "trace": []}], [{}], [{}, {}]]
)
def test_every_page_copes_with_next_to_nothing(database, runs):
    store(database, *((task(method=method), how) for method, how in zip(["eac", "p3e"], runs, strict=False)))
    for instance in (None, task().graph.digest):
        assert "Where the runs come from" in report_html(chosen(database, instance=instance), list(CONTENT))
    assert ("make experiments" in text(database)) == (not runs)


def test_a_download_of_the_instance_list_has_every_instance(database):
    store(database, *((task(i), {}) for i in range(103)))
    [table] = blocks(database, Table, "instance")
    assert (len(table.rows), len(table.whole().rows)) == (100, 103)
