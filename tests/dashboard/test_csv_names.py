"""Titles on pages may be reworded, but CSV files keep the names that programs know."""

import csv
import io

import pytest

from mlgcp.dashboard.output.table_formats import as_csv
from tests.helpers import store, task
from tests.pages import table, timed

PAIR = {"page": "compare", "chart": "pair", "x": "part2", "y": "eac(prune=false)"}
INSTANCE = {"page": "instance", "instance": task().graph.digest}


@pytest.mark.parametrize(
    ("title", "view", "columns"),
    [
        ("Standings", {}, {"Proved", "Typical time (s)", "Shifted mean (s)"}),
        ("On the instances that both ran", PAIR, {"Proved", "Typical time (s)", "Mean cut"}),
        ("Quality of the cuts", {"page": "compare", "chart": "quality"}, {"Method"}),
        ("Metrics", INSTANCE, {"Lazy rows", "Rows"}),
        ("Provenance", INSTANCE, {"Method"}),
    ],
)
def test_a_download_keeps_its_columns_and_its_methods_names(database, title, view, columns):
    store(database, *timed("part2", 1), *timed("eac(prune=false)", 2))
    shown = table(database, title, **view)
    assert [row.cells[0] for row in shown.rows[:2]] == ["PART2 as published", "EAC as published"]
    header, *rows = csv.reader(io.StringIO(as_csv(shown.in_full())))
    assert columns <= set(header)
    assert [row[0] for row in rows[:2]] == ["PART2", "EAC as published"]


def test_a_pairs_columns_keep_their_names(database):
    store(database, *timed("part2", 1), *timed("eac(prune=false)", 2))
    assert as_csv(table(database, "Where", **PAIR)).startswith("Instance,PART2 Cut,PART2 Time (s),EAC as published Cut")
