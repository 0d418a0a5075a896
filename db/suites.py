"""Which stored runs a suite holds.

A row of `planned` is one run that a suite asks for. The suite *holds* the stored run that is shown for that row:
of each machine's runs that could stand for the row, the best one.

In the SQL here, `r` is a row of `runs` and `p` is a row of `planned`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mlgcp.db.arrivals import PLANNED, RUNS
from mlgcp.db.attaching import in_memory
from mlgcp.db.connection import TIMEOUT, Connection, reading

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
            -- A timeout's bounds over time say where it stood at any shorter limit.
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


def best_first(time_limit: str) -> str:
    """Returns SQL that orders the runs `r` of the same work, the best first. `time_limit` is the SQL for the limit.

    This is the only such order: the cache, the suites and the pages all use it.
    """
    return f"""
        CASE
            -- Nobody knows what a run that timed out sooner would have done by this limit.
            WHEN r.status = 'time_limit' AND r.time_limit < {time_limit} THEN 6
            WHEN r.status IN ('error', 'too_large') THEN 5
            -- A run made for this very limit comes first, so that another suite's runs never change a table.
            WHEN r.time_limit = {time_limit} THEN 1
            WHEN r.status = 'optimal' AND least(r.seconds, r.time_limit) <= {time_limit} THEN 2
            -- A heuristic may use its time differently under another limit.
            WHEN r.status = 'feasible' AND least(r.seconds, r.time_limit) <= {time_limit} THEN 3
            -- What is left was still going at this limit.
            ELSE 4
        END,
        r.finished_at DESC,
        r.id DESC
    """


def best_runs(runs: "pd.DataFrame", same_work: list[str], time_limit: float) -> list[str]:
    """Returns the id of the best run among each set of runs that agree in the columns `same_work`."""
    candidates = runs[[*same_work, "id", "seconds", "time_limit", "finished_at"]].assign(status=runs.status.astype(str))
    query = f"SELECT DISTINCT ON ({', '.join(same_work)}) id FROM candidates r ORDER BY {best_first('$limit')}"
    with in_memory() as connection:
        connection.register("candidates", candidates)
        return [run for (run,) in connection.execute(query, {"limit": time_limit}).fetchall()]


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

_CANDIDATES = f"""(
    SELECT p.suite, p.id AS plan, p.dropped_at, r.id, r.arrived_at,
        min(r.arrived_at) OVER (
            -- The recorded runs count as a machine of their own.
            PARTITION BY p.id, r.machine, r.origin = 'recorded' ORDER BY {best_first("p.time_limit")}
            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS outranked_at
    FROM planned p JOIN {RUNS} r ON r.key = p.key
    WHERE {_MAY_HOLD} AND {_STANDS_FOR}
)"""
"""This subquery pairs each planned row with the runs that could stand for it.

`outranked_at` is when a better run of the same machine arrived, and is NULL for the best.
"""
HELD = f"(FROM {_CANDIDATES} WHERE outranked_at IS NULL)"
"""This subquery pairs each planned row with the one run of each machine that stands for it."""
HELD_NOW = f"(FROM {HELD} WHERE dropped_at IS NULL)"
"""This is `HELD` without the planned rows that an edit has dropped."""


def planned_runs(path: Path, timeout: float = TIMEOUT) -> "pd.DataFrame":
    """Returns what each suite asks for or once asked for, with the `id` of each run that stands or stood for it.

    A planned row that no run stands for appears once, without an `id`.
    """
    query = f"""
        SELECT p.suite, p.id AS plan, p.origin, p.instance, p.method, p.engine, p.time_limit AS asked,
            p.planned_at, p.arrived_at, p.dropped_at, held.id, held.outranked_at
        FROM {PLANNED} p LEFT JOIN (
            FROM {_CANDIDATES} WHERE outranked_at IS NULL OR outranked_at > arrived_at
        ) held ON held.plan = p.id
    """
    with reading(path, timeout) as connection:
        return connection.sql(query).to_arrow_table().to_pandas()


class Described(NamedTuple):
    description: str | None
    """None if the suite was last run before descriptions were stored."""
    file: str
    origin: str


def last_described(path: Path, timeout: float = TIMEOUT) -> dict[str, Described]:
    """Returns what each suite's latest plan says of it. The user's own plan comes before any other."""
    query = """
        SELECT DISTINCT ON (suite) suite, description, file, origin FROM planned WHERE dropped_at IS NULL
        ORDER BY origin = 'local' DESC, planned_at DESC
    """
    with reading(path, timeout) as connection:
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
