"""What each suite asks for, and which stored runs it therefore holds.

A row of `planned` is one run that a suite asks for. Rows that an edit drops stay, with the time, so that a link can
show the suite as it was. Plans that came from other machines stand beside the user's own, and hold only others' runs.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from mlgcp.db.connection import PATIENCE, Connection, reading
from mlgcp.db.schema import Row, as_table, now

if TYPE_CHECKING:
    import pandas as pd


def serves(run: str, wanted: str) -> str:
    """The condition under which one row answers another's key and time limit."""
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


def ours(row: str) -> str:
    """For runs and plans alike, given the parameter $machine."""
    return f"({row}.origin = 'local' OR {row}.origin = 'imported' AND {row}.machine = $machine)"


BEST_FIRST = """
    r.status NOT IN ('error', 'too_large') DESC, r.time_limit = p.time_limit DESC, r.status = 'optimal' DESC,
    r.finished_at DESC
"""
"""A run made for this very limit comes first, so that another suite's runs never change a table."""

_MAY_HOLD = """(
    p.origin = 'local' OR p.origin = r.origin
    OR p.origin = 'imported' AND (r.origin = 'recorded' OR r.machine = p.machine)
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
"""For each planned row, the run of each machine that stands for it."""
HELD_NOW = f"(FROM {HELD} WHERE dropped_at IS NULL)"


def suite_members(path: Path, patience: float = PATIENCE) -> "pd.DataFrame":
    with reading(path, patience) as connection:
        return connection.sql(f"SELECT * EXCLUDE (plan) FROM {HELD}").to_arrow_table().to_pandas()


def own_plan(connection: Connection, suite: str, machine: str) -> list[Row]:
    query = f"""
        SELECT p.* EXCLUDE (planned_at, dropped_at), vertices FROM planned p JOIN instances ON instance = hash
        WHERE suite = $suite AND dropped_at IS NULL AND {ours("p")}
    """
    return connection.sql(query, params={"suite": suite, "machine": machine}).to_arrow_table().to_pylist()


def store_plan(
    connection: Connection, suite: str, machine: str, spec: str, rows: Iterable[Row], dropped: Sequence[str]
) -> None:
    """Adds or renews `rows`, and drops the rows with the ids `dropped`."""
    connection.register("new_plan", as_table("planned", rows))
    connection.register("dropped", pa.table({"id": pa.array(dropped, pa.string())}))
    own = f"suite = $suite AND dropped_at IS NULL AND {ours('planned')}"
    names = {"suite": suite, "machine": machine}
    connection.execute("UPDATE planned SET dropped_at = ? WHERE id IN (FROM dropped)", [moment := now()])
    connection.execute("DELETE FROM planned WHERE id IN (SELECT id FROM new_plan)")
    connection.execute(
        """
        INSERT INTO planned SELECT * REPLACE (
            coalesce(id, uuid()::VARCHAR) AS id, $suite AS suite, 'local' AS origin, $machine AS machine,
            $moment AS planned_at
        ) FROM new_plan
        """,
        names | {"moment": moment},
    )
    connection.execute(
        f"UPDATE planned SET spec = $spec, origin = 'local', machine = $machine WHERE {own} "
        "AND (spec <> $spec OR origin <> 'local' OR machine <> $machine)",
        names | {"spec": spec},
    )
    connection.execute("UPDATE meta SET revision = uuid()")


def merge_plans(connection: Connection, theirs: pa.Table, machine: str) -> None:
    """Plans of one suite and one machine add up if they come from one file; otherwise the file last run decides.

    A plan made in this database counts as the last. One from format version 1 does not say which file it came from.
    """
    connection.register("their_plans", theirs)
    connection.execute(
        """
        INSERT INTO planned SELECT DISTINCT ON (id) * FROM their_plans t
        WHERE dropped_at IS NULL AND id NOT IN (SELECT id FROM planned)
        """
    )
    connection.execute(
        f"""
        CREATE OR REPLACE TEMP TABLE live AS
        SELECT *, first(spec) OVER (
            PARTITION BY suite, owner ORDER BY origin = 'local' DESC, planned_at DESC, spec
        ) AS last_spec, bool_or(origin = 'local') OVER (PARTITION BY suite, owner) AS was_run_here
        FROM (SELECT *, if({ours("planned")}, '', origin || machine) AS owner FROM planned WHERE dropped_at IS NULL)
        """,
        {"machine": machine},
    )
    connection.execute(
        """
        UPDATE planned SET dropped_at = if(id IN (SELECT id FROM their_plans), planned_at, $now)
        WHERE origin <> 'local' AND dropped_at IS NULL AND id NOT IN (
            SELECT id FROM live l WHERE spec = last_spec AND (spec <> '' OR NOT was_run_here) OR origin = 'local'
                OR '' IN (spec, last_spec) AND EXISTS (
                    FROM live o WHERE (o.suite, o.owner, o.instance) = (l.suite, l.owner, l.instance)
                    AND o.spec = o.last_spec AND (o.origin = 'local' OR NOT o.was_run_here)
                )
            QUALIFY row_number() OVER (
                PARTITION BY suite, owner, instance, method, engine, coalesce(parameters || seed, key)
                ORDER BY origin = 'local' DESC, planned_at DESC
            ) = 1
        )
        """,
        {"now": now()},
    )


def held_runs(connection: Connection, suite: str) -> set[str]:
    """Returns the ids of the runs that the suite holds now."""
    found = connection.execute(f"SELECT id FROM {HELD_NOW} WHERE suite = ?", [suite]).fetchall()
    return {run for (run,) in found}
