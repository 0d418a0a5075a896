"""What each suite asks for, and which stored runs it therefore holds.

A row of `planned` is one run that a suite asks for. Rows that an edit drops stay, with the time, so that a link can
show the suite as it was. Plans that came from other machines stand beside the user's own, and hold only others' runs.
A suite "holds" a stored run if that run is the one shown for one of the suite's planned rows.

In the SQL here, `r` is a row of `runs` and `p` is a row of `planned`.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from mlgcp.db.connection import PATIENCE, Connection, reading
from mlgcp.db.schema import DbRow, as_table, now

if TYPE_CHECKING:
    import pandas as pd


def serves(run: str, wanted: str) -> str:
    """Returns SQL that is true if the row `run` answers the row `wanted`, so that nothing need be solved again.

    The keys must match, and the run's outcome must also hold under the wanted time limit and engine edition.
    """
    return f"""
        {run}.key = {wanted}.key AND CASE
            WHEN {run}.status IN ('optimal', 'feasible')
                THEN least({run}.seconds, {run}.time_limit) <= {wanted}.time_limit
                AND ({run}.status = 'optimal' OR {run}.time_limit = {wanted}.time_limit)
            WHEN {run}.status = 'time_limit' THEN {run}.time_limit >= {wanted}.time_limit
            WHEN {run}.status = 'too_large' THEN {run}.edition = {wanted}.edition
            ELSE false
        END
    """


def ours(row: str, machine: str = "$machine") -> str:
    """Returns SQL that is true for a run or plan made on this machine, even if it came back in a bundle.

    `machine` is the SQL for this machine's id. If it is left out, the query must bind $machine.
    """
    return f"({row}.origin = 'local' OR ({row}.origin = 'imported' AND {row}.machine = {machine}))"


BEST_FIRST = """
    r.status NOT IN ('error', 'too_large') DESC,
    r.time_limit = p.time_limit DESC,
    r.status = 'optimal' DESC,
    r.finished_at DESC
"""
"""Orders the runs that could stand for a planned row.

A run made for this very limit comes first, so that another suite's runs never change a table.
"""

_MAY_HOLD = """(
    p.origin = 'local'
    OR p.origin = r.origin
    OR (p.origin = 'imported' AND (r.origin = 'recorded' OR r.machine = p.machine))
)"""
"""A plan made here holds anyone's runs, and a plan from elsewhere the runs that came from elsewhere.

An import leaves alone a run that is here already, such as one that another suite kept while this one was deleted.
That run still counts as local or recorded, and the imported plan holds it too.
"""

HELD = f"""(
    SELECT p.suite, p.id AS plan, p.time_limit AS asked, p.planned_at, p.dropped_at, r.id
    FROM planned p JOIN runs r ON r.key = p.key
    WHERE {_MAY_HOLD}
        AND ({serves("r", "p")} OR r.time_limit = p.time_limit OR r.status = 'too_large')
    QUALIFY row_number() OVER (PARTITION BY p.id, r.machine, r.origin = 'recorded' ORDER BY {BEST_FIRST}) = 1
)"""
"""This subquery pairs each planned row with the one run of each machine that stands for it."""
HELD_NOW = f"(FROM {HELD} WHERE dropped_at IS NULL)"
"""This is `HELD` without the planned rows that an edit has dropped."""


def suite_members(path: Path, patience: float = PATIENCE) -> "pd.DataFrame":
    """Returns which runs each suite holds or once held, with the times when they were planned and dropped."""
    with reading(path, patience) as connection:
        return connection.sql(f"SELECT * EXCLUDE (plan) FROM {HELD}").to_arrow_table().to_pandas()


def own_plan(connection: Connection, suite: str, machine: str) -> list[DbRow]:
    """Returns the rows that the user's own suite asks for now, each with its graph's number of vertices."""
    query = f"""
        SELECT p.* EXCLUDE (planned_at, dropped_at), vertices FROM planned p JOIN instances ON instance = hash
        WHERE suite = $suite AND dropped_at IS NULL AND {ours("p")}
    """
    return connection.sql(query, params={"suite": suite, "machine": machine}).to_arrow_table().to_pylist()


def store_plan(
    connection: Connection, suite: str, machine: str, spec: str, rows: Iterable[DbRow], dropped: Sequence[str]
) -> None:
    """Adds or renews `rows`, and drops the rows with the ids `dropped`.

    Afterwards every row of the user's own suite counts as local, and as coming from the file with the hash `spec`.
    """
    moment = now()
    connection.register("new_plan", as_table("planned", rows))
    connection.register("dropped", pa.table({"id": pa.array(dropped, pa.string())}))
    connection.execute("UPDATE planned SET dropped_at = ? WHERE id IN (FROM dropped)", [moment])
    connection.execute("DELETE FROM planned WHERE id IN (SELECT id FROM new_plan)")
    connection.execute(
        """
        INSERT INTO planned SELECT * REPLACE (
            coalesce(id, uuid()::VARCHAR) AS id,
            $suite AS suite,
            'local' AS origin,
            $machine AS machine,
            $moment AS planned_at
        ) FROM new_plan
        """,
        {"suite": suite, "machine": machine, "moment": moment},
    )
    connection.execute(
        f"""
        UPDATE planned SET spec = $spec, origin = 'local', machine = $machine
        WHERE suite = $suite AND dropped_at IS NULL AND {ours("planned")}
            AND (spec <> $spec OR origin <> 'local' OR machine <> $machine)
        """,
        {"suite": suite, "machine": machine, "spec": spec},
    )
    connection.execute("UPDATE meta SET revision = uuid()")


def merge_plans(connection: Connection, theirs: pa.Table, machine: str) -> None:
    """Adds a bundle's planned rows to the database.

    Plans of one suite and one machine add up if they come from one file. Otherwise the file that was run last decides,
    and a plan made in this database counts as the last.
    """
    connection.register("their_plans", theirs)
    connection.execute(
        """
        INSERT INTO planned SELECT DISTINCT ON (id) * FROM their_plans
        WHERE (dropped_at IS NULL OR origin = 'recorded') AND id NOT IN (SELECT id FROM planned)
        """
    )
    _list_live_rows(connection, machine)
    _drop_superseded_rows(connection)


def _list_live_rows(connection: Connection, machine: str) -> None:
    """Puts the planned rows that are not dropped in the temporary table `live`, with three more columns.

    `owner` says whose plan a row is part of, and is empty for the user's own. `last_spec` is the hash of the file that
    the owner ran last for the suite. `was_run_here` says whether the owner ran the suite in this database.
    """
    connection.execute(
        f"""
        CREATE OR REPLACE TEMP TABLE live AS
        SELECT *,
            first(spec) OVER (
                PARTITION BY suite, owner ORDER BY origin = 'local' DESC, planned_at DESC, spec
            ) AS last_spec,
            bool_or(origin = 'local') OVER (PARTITION BY suite, owner) AS was_run_here
        FROM (SELECT *, if({ours("planned")}, '', origin || machine) AS owner FROM planned WHERE dropped_at IS NULL)
        """,
        {"machine": machine},
    )


def _drop_superseded_rows(connection: Connection) -> None:
    """Drops the rows from elsewhere that their owner's last file does not ask for, or that repeat another row."""
    from_last_file = "spec = last_spec AND (spec <> '' OR NOT was_run_here)"
    # A plan from format version 1 does not say which file it came from, so its instances have to decide.
    file_is_unknown = "'' IN (spec, last_spec)"
    last_file_has_instance = """EXISTS (
        FROM live other
        WHERE (other.suite, other.owner, other.instance) = (this.suite, this.owner, this.instance)
            AND other.spec = other.last_spec
            AND (other.origin = 'local' OR NOT other.was_run_here)
    )"""
    kept = f"""
        SELECT id FROM live this
        WHERE ({from_last_file}) OR origin = 'local' OR ({file_is_unknown} AND {last_file_has_instance})
        QUALIFY row_number() OVER (
            PARTITION BY suite, owner, instance, method, engine, coalesce(parameters || seed, key)
            ORDER BY origin = 'local' DESC, planned_at DESC
        ) = 1
    """
    connection.execute(
        f"""
        UPDATE planned SET dropped_at = if(id IN (SELECT id FROM their_plans), planned_at, $now)
        WHERE origin <> 'local' AND dropped_at IS NULL AND id NOT IN ({kept})
        """,
        {"now": now()},
    )


def held_runs(connection: Connection, suite: str) -> set[str]:
    """Returns the ids of the runs that the suite holds now."""
    found = connection.execute(f"SELECT id FROM {HELD_NOW} WHERE suite = ?", [suite]).fetchall()
    return {run for (run,) in found}
