"""Which stored runs a suite holds.

A row of `planned` is one run that a suite asks for. The suite *holds* the stored run that is shown for that row:
of each machine's runs that could stand for the row, the best one.

In the SQL here, `r` is a row of `runs` and `p` is a row of `planned`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mlgcp.db.connection import PATIENCE, Connection, reading

if TYPE_CHECKING:
    import pandas as pd


def serves(run: str, wanted: str) -> str:
    """Returns SQL that is true if the row `run` answers the row `wanted`, so that nothing need be solved again.

    The keys must match, and the run's outcome must also hold under the wanted time limit and engine edition.
    """
    return f"""
        {run}.key = {wanted}.key AND CASE {run}.status
            -- A proof serves every limit that it came within.
            WHEN 'optimal' THEN least({run}.seconds, {run}.time_limit) <= {wanted}.time_limit
            -- A heuristic may use its time differently under another limit.
            WHEN 'feasible' THEN {run}.time_limit = {wanted}.time_limit
            -- A time-out's bounds over time say where it stood at any shorter limit.
            WHEN 'time_limit' THEN {run}.time_limit >= {wanted}.time_limit
            WHEN 'too_large' THEN {run}.edition = {wanted}.edition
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

_STANDS_FOR = f"""({serves("r", "p")} OR r.time_limit = p.time_limit OR r.status = 'too_large')"""
"""A run stands for a row if it serves it. So does an error or a refusal, which must not vanish from the tables."""

HELD = f"""(
    SELECT p.suite, p.id AS plan, p.dropped_at, r.id
    FROM planned p JOIN runs r ON r.key = p.key
    WHERE {_MAY_HOLD} AND {_STANDS_FOR}
    -- The recorded runs count as a machine of their own.
    QUALIFY row_number() OVER (PARTITION BY p.id, r.machine, r.origin = 'recorded' ORDER BY {BEST_FIRST}) = 1
)"""
"""This subquery pairs each planned row with the one run of each machine that stands for it."""
HELD_NOW = f"(FROM {HELD} WHERE dropped_at IS NULL)"
"""This is `HELD` without the planned rows that an edit has dropped."""


def planned_runs(path: Path, patience: float = PATIENCE) -> "pd.DataFrame":
    """Returns what each suite asks for or once asked for, with the `id` of each run that stands for it, if any does."""
    query = f"""
        SELECT p.suite, p.id AS plan, p.origin, p.time_limit AS asked, p.planned_at, p.dropped_at, held.id
        FROM planned p LEFT JOIN {HELD} held ON held.plan = p.id
    """
    with reading(path, patience) as connection:
        return connection.sql(query).to_arrow_table().to_pandas()


class Described(NamedTuple):
    description: str | None
    """None if the suite was last run before descriptions were stored."""
    file: str
    origin: str


def last_described(path: Path, patience: float = PATIENCE) -> dict[str, Described]:
    """Returns what each suite's latest plan says of it. The user's own plan comes before any other."""
    query = """
        SELECT DISTINCT ON (suite) suite, description, file, origin FROM planned WHERE dropped_at IS NULL
        ORDER BY origin = 'local' DESC, planned_at DESC
    """
    with reading(path, patience) as connection:
        return {suite: Described(*others) for suite, *others in connection.execute(query).fetchall()}


def with_several_versions(path: Path, suite: str) -> set[str]:
    """Returns the methods of which the suite has ever asked for several versions, and has runs."""
    query = """
        SELECT method FROM runs WHERE key IN (SELECT key FROM planned WHERE suite = ?)
        GROUP BY method HAVING count(DISTINCT (method_version, options)) > 1
    """
    with reading(path) as connection:
        return {method for (method,) in connection.execute(query, [suite]).fetchall()}


def held_runs(connection: Connection, suite: str) -> set[str]:
    """Returns the ids of the runs that the suite holds now."""
    found = connection.execute(f"SELECT id FROM {HELD_NOW} WHERE suite = ?", [suite]).fetchall()
    return {run for (run,) in found}
