"""Writing runs, plans and progress, and deleting runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import UTC, datetime

import pyarrow as pa

from db.connection import Connection
from db.schema import Row, as_table

_SAME_RUN = """
    runs.key = new_runs.key AND runs.time_limit = new_runs.time_limit AND runs.origin = 'local'
    AND runs.machine = new_runs.machine
"""


def now() -> datetime:
    """In UTC, like every stored time."""
    return datetime.now(UTC).replace(tzinfo=None)


def store_runs(connection: Connection, runs: pa.Table, replace: bool = False) -> None:
    """Adds local runs. Each takes the place of an earlier failure, and with `replace` of an earlier result.

    Otherwise the earlier result stands, so two runners at the same work leave no duplicates.
    """
    connection.register("new_runs", runs)
    connection.execute(
        f"""
        DELETE FROM runs USING new_runs
        WHERE runs.key = new_runs.key AND runs.origin = 'local' AND runs.status IN ('error', 'too_large')
            OR $replace AND new_runs.status <> 'error' AND {_SAME_RUN}
        """,
        {"replace": replace},
    )
    connection.execute(f"""
        INSERT INTO runs BY NAME FROM new_runs ANTI JOIN runs ON {_SAME_RUN} AND new_runs.status <> 'error';
        UPDATE meta SET revision = uuid();
    """)


def store_plan(connection: Connection, suite: str, planned: Iterable[Row], whole: bool) -> None:
    """Notes what a suite asks for. If this is the `whole` suite, what it no longer asks for and never ran goes."""
    connection.register("new_plan", as_table("planned", planned))
    connection.execute(
        """
        DELETE FROM planned WHERE suite = $suite
        AND (key IN (SELECT key FROM new_plan) OR $whole AND key NOT IN (SELECT key FROM runs))
        """,
        {"suite": suite, "whole": whole},
    )
    connection.execute("INSERT INTO planned FROM new_plan; UPDATE meta SET revision = uuid()")


def store_launch(connection: Connection, launch: Row) -> None:
    connection.execute("DELETE FROM launches WHERE id = ?", [launch["id"]])
    connection.from_arrow(as_table("launches", [launch | {"seen_at": now()}])).insert_into("launches")


@dataclass(frozen=True)
class RunFilter:
    """Runs that match in every field. An empty field matches all."""

    suite: Sequence[str] = ()
    family: Sequence[str] = ()
    vertices: Sequence[int] = ()
    method: Sequence[str] = ()
    engine: Sequence[str] = ()
    status: Sequence[str] = ()
    origin: Sequence[str] = ()
    id: Sequence[str] = ()

    def choose(self, connection: Connection) -> None:
        """Puts the matching ids in the temporary table `chosen`."""
        values = {field.name: list(value) for field in fields(self) if (value := getattr(self, field.name))}
        conditions = [
            "key IN (SELECT key FROM planned WHERE suite IN (SELECT unnest($suite)))"
            if name == "suite"
            else f"{name} IN (SELECT unnest(${name}))"
            for name in values
        ]
        connection.execute(
            "CREATE OR REPLACE TEMP TABLE chosen AS SELECT id FROM runs JOIN instances ON instance = hash "
            f"WHERE {' AND '.join(conditions) or 'true'}",
            values,
        )


def count_runs(connection: Connection, which: RunFilter) -> int:
    which.choose(connection)
    return connection.execute("SELECT count(*) FROM chosen").fetchall()[0][0]


def delete_runs(connection: Connection, which: RunFilter) -> int:
    """Returns how many. Their suites' plans stay, so they show as missing."""
    count = count_runs(connection, which)
    connection.execute("DELETE FROM runs WHERE id IN (FROM chosen); UPDATE meta SET revision = uuid()")
    return count
