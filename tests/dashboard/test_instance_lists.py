"""The Instance page before an instance is chosen."""

import csv
import io

from mlgcp.dashboard.content.blocks import Table, Text
from mlgcp.dashboard.output.table_formats import as_csv
from tests.helpers import store
from tests.pages import blocks, table, timed


def test_many_instances_open_on_their_groups_and_a_link_to_the_slowest(recorded):
    [groups] = blocks(recorded, Table, "instance")
    assert len(groups.rows) == 36
    easiest, hardest = groups.rows[0], groups.rows[-1]
    # The free CPLEX refuses P3E in every group. That is neither a timeout nor a long run.
    assert easiest.cells[:5] == [50, 12, "ld", 10, 0] and easiest.cells[5] < 1
    assert hardest.cells == [200, 250, "hd", 10, 20, 30]
    [instances] = blocks(recorded, Table, "instance", **hardest.link)
    assert {row.cells[0].partition("#")[0] for row in instances.rows} == {"HDGraph200_250.txt"}

    [invitation] = [block for block in blocks(recorded, Text, "instance") if block.action]
    _, link = invitation.action
    assert "time_limit" in [row.cells[1] for row in table(recorded, "Metrics", page="instance", **link).rows]


def test_a_few_instances_are_listed_at_once(database):
    store(database, *timed("eac", 1))
    [instances] = blocks(database, Table, "instance")
    assert (instances.title, len(instances.rows)) == ("All instances", 6)


def test_a_report_has_the_groups_and_then_every_instance(recorded):
    assert [len(one.rows) for one in blocks(recorded, Table, "instance", chart="all")] == [36, 360]


def test_a_method_that_the_licence_refuses_everywhere_has_a_column_only_in_csv(recorded):
    [instances] = blocks(recorded, Table, "instance", group="all")
    assert "P3E tuned on CPLEX (s)" not in [column.title for column in instances.columns]
    assert "P3E tuned on CPLEX would need a full CPLEX licence." in instances.note
    rows = list(csv.DictReader(io.StringIO(as_csv(instances))))
    assert {row["P3E tuned on CPLEX (s)"] for row in rows} == {"needs a full licence"}
    assert rows[0]["Conditions"].startswith("Suite paper.")
