"""Writing the rows of `planned`: the user's own, and those that a bundle brings.

`experiments/registration.py` says what the states of a row are. Plans from other machines stand beside the user's own.
"""

from collections.abc import Iterable, Sequence

import pyarrow as pa

from mlgcp.db.arrivals import keep_arrivals, note_arrivals
from mlgcp.db.connection import Connection
from mlgcp.db.schema import DbRow, as_table, now
from mlgcp.db.suites import ours


def own_plan(connection: Connection, suite: str, machine: str) -> list[DbRow]:
    """Returns the rows that the user's own suite asks for now, with their `vertices` and `has_run`."""
    query = f"""
        SELECT p.* EXCLUDE (planned_at, dropped_at), vertices, key IN (SELECT key FROM runs) AS has_run
        FROM planned p JOIN instances ON instance = hash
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
    keep_arrivals(connection, "SELECT id FROM new_plan")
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


def describe_suite(connection: Connection, suite: str, description: str) -> None:
    """Gives the user's own suite this description."""
    connection.execute(
        """
        UPDATE planned SET description = $description
        WHERE suite = $suite AND dropped_at IS NULL AND origin = 'local' AND description IS DISTINCT FROM $description
        """,
        {"suite": suite, "description": description},
    )


def merge_plans(connection: Connection, theirs: pa.Table, machine: str) -> None:
    """Adds a bundle's planned rows to the database.

    Plans of one suite and one machine add up if they come from one file. Otherwise the file that was run last decides,
    and a plan made in this database counts as the last.
    """
    connection.register("their_plans", theirs)
    new_rows = """
        SELECT DISTINCT ON (id) * FROM their_plans
        WHERE (dropped_at IS NULL OR origin = 'recorded') AND id NOT IN (SELECT id FROM planned)
    """
    note_arrivals(connection, new_rows)
    connection.execute(f"INSERT INTO planned {new_rows}")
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
    kept = """
        SELECT id FROM live this
        WHERE origin = 'local'
            -- It is from the file that its owner ran last.
            OR (spec = last_spec AND spec <> '')
            -- Format version 1 did not say which file a plan came from, so a row stays if the last plan has its graph.
            OR ('' IN (spec, last_spec) AND EXISTS (
                FROM live other
                WHERE (other.suite, other.owner, other.instance) = (this.suite, this.owner, this.instance)
                    AND other.spec = other.last_spec
                    AND (other.origin = 'local' OR NOT other.was_run_here)
            ))
        -- Each place in a suite keeps one row: the one that was planned here, or else the latest.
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
