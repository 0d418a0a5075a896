"""Writing runs and progress.

In the SQL here, `n` is a new run and `r` is a stored run with the same key.
"""

from collections.abc import Sequence

import pyarrow as pa

from mlgcp.db.arrivals import note_arrivals
from mlgcp.db.connection import Connection
from mlgcp.db.schema import DbRow, as_table, metrics_without_a_column, now
from mlgcp.db.suites import HELD, ours, serves

_FAILED = "r.origin = 'local' AND r.status IN ('error', 'too_large')"

_FORCING_SUITES = """
    SELECT suite FROM planned f
    WHERE f.redo AND f.dropped_at IS NULL AND f.key = n.key AND f.time_limit = n.time_limit
"""

_NEEDED_BY_ANOTHER_SUITE = f"""EXISTS (
    FROM {HELD} h JOIN planned p ON p.id = h.plan
    WHERE h.id = r.id
        AND NOT (r.status = 'optimal' AND {serves("n", "p")})
        AND p.suite NOT IN ({_FORCING_SUITES})
)"""
"""This is true if a suite that is not being forced holds `r`, or once did, and `n` cannot take its place there."""

_FORCED_OUT = f"""
    n.status <> 'error'
    AND {ours("r", machine="n.machine")}
    AND (
        r.time_limit = n.time_limit
        OR (({serves("r", "n")} OR r.status = 'time_limit') AND NOT {_NEEDED_BY_ANOTHER_SUITE})
    )
"""
"""This is true if `r` is an earlier run of our own, and the forced run `n` was made in place of it."""


def runs_table(rows: Sequence[DbRow]) -> pa.Table:
    """Returns finished runs as `store_runs` takes them: with the columns of `runs`, and the `log` of any run."""
    logs = pa.array([row.get("log") for row in rows], pa.string())
    mapped = metrics_without_a_column()
    return as_table("runs", (_with_mapped(row, mapped) for row in rows)).append_column("log", logs)


def _with_mapped(row: DbRow, built_in: list[str]) -> DbRow:
    """Returns the run with these built-in metrics among its `metrics`."""
    values = {name: row[name] for name in built_in if row.get(name) is not None}
    return row | {"metrics": (row.get("metrics") or {}) | values}


def store_runs(connection: Connection, runs: pa.Table, replace: bool = False) -> None:
    """Adds local runs. Each takes the place of an earlier failure, and with `replace` of an earlier result.

    Otherwise the earlier result stands, so two runners at the same work leave no duplicates.
    """
    is_ousted = f"({_FAILED}) OR ({_FORCED_OUT})" if replace else _FAILED
    connection.register("arrived", runs)
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE new_runs AS
        FROM arrived WHERE id NOT IN (SELECT id FROM runs) AND id NOT IN (SELECT id FROM replaced);

        CREATE OR REPLACE TEMP TABLE ousted AS
        SELECT DISTINCT ON (r.id) r.id, n.id AS successor FROM runs r JOIN new_runs n USING (key)
        WHERE {is_ousted};

        DELETE FROM runs WHERE id IN (SELECT id FROM ousted);
        DELETE FROM logs WHERE id IN (SELECT id FROM ousted);
        UPDATE replaced SET successor = ousted.successor FROM ousted WHERE replaced.successor = ousted.id;
        INSERT INTO replaced FROM ousted;

        INSERT INTO runs BY NAME SELECT n.* EXCLUDE (log)
            FROM new_runs n ANTI JOIN runs r ON r.key = n.key AND r.time_limit = n.time_limit
                AND r.origin = 'local' AND r.machine = n.machine AND n.status <> 'error';
        INSERT INTO logs SELECT id, log FROM new_runs SEMI JOIN runs USING (id) WHERE log <> '';
        DELETE FROM arrivals WHERE id IN (SELECT id FROM ousted);
        UPDATE meta SET revision = uuid();
    """)
    note_arrivals(connection, "FROM new_runs SEMI JOIN runs USING (id)")
    if replace:
        connection.execute("""
            UPDATE planned SET redo = false
            WHERE redo AND (key, time_limit) IN (SELECT (key, time_limit) FROM arrived WHERE status <> 'error')
        """)


def store_launch(connection: Connection, launch: DbRow) -> None:
    """Stores the progress of one start of a suite, in place of its earlier progress."""
    connection.execute("DELETE FROM launches WHERE id = ?", [launch["id"]])
    row = launch | {"seen_at": now()}
    connection.from_arrow(as_table("launches", [row])).insert_into("launches")
