"""Which stored run, if any, answers a planned one."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from mlgcp.db.connection import reading
from mlgcp.db.schema import DbRow
from mlgcp.db.suites import best_first, ours, serves
from mlgcp.db.waiting_runs import reading_all

if TYPE_CHECKING:
    import pandas as pd

_SERVES = serves("r", "p")
_OURS = ours("r")
_WANTED = pa.schema({"key": pa.string(), "edition": pa.string(), "time_limit": pa.float64()})
"""The columns of a planned row that decide which run serves it."""


def cached_runs(path: Path, planned: Iterable[DbRow], machine: str, any_machine: bool = False) -> dict[str, DbRow]:
    """Returns the stored run that serves each planned row, by key. Others' runs serve only with `any_machine`."""
    with reading_all(path) as connection:
        connection.register("wanted", pa.Table.from_pylist(list(planned), _WANTED))
        found = connection.sql(
            f"""
            SELECT DISTINCT ON (r.key)
                r.key, r.method, r.engine, r.parameters, r.status, r.seconds, r.cpu_seconds, r.needs_licence
            FROM wanted p JOIN runs r ON {_SERVES}
            WHERE $any OR {_OURS}
            ORDER BY {_OURS} DESC, {best_first("p.time_limit")}
            """,
            params={"machine": machine, "any": any_machine},
        )
        return {row["key"]: row for row in found.to_arrow_table().to_pylist()}


def still_to_force(path: Path, suite: str) -> set[str]:
    """Returns the keys that an interrupted `--force` has not reached."""
    with reading_all(path) as connection:
        query = "SELECT key FROM planned WHERE suite = ? AND redo AND origin = 'local' AND dropped_at IS NULL"
        return {key for (key,) in connection.execute(query, [suite]).fetchall()}


def coverage(path: Path, machine: str, timeout: float) -> "pd.DataFrame":
    """Counts the planned runs of each suite, method, engine and limit: cached, elsewhere, failed and missing."""
    with reading(path, timeout) as connection:
        return connection.sql(
            f"""
            WITH states AS (
                SELECT p.suite, p.method, p.engine, p.time_limit, any_value(p.file) AS file, CASE
                    WHEN coalesce(bool_or({_SERVES} AND {_OURS}), false) THEN 'cached'
                    WHEN coalesce(bool_or(r.status = 'error' AND {_OURS}), false) THEN 'failed'
                    WHEN coalesce(bool_or({_SERVES}), false) THEN 'elsewhere'
                    ELSE 'missing' END AS state
                FROM planned p LEFT JOIN runs r ON r.key = p.key WHERE dropped_at IS NULL
                GROUP BY p.suite, p.key, p.method, p.engine, p.time_limit
            )
            SELECT suite, method, engine, time_limit, any_value(file) AS file, count(*) AS planned,
                count(*) FILTER (state = 'cached') AS cached,
                count(*) FILTER (state = 'elsewhere') AS elsewhere,
                count(*) FILTER (state = 'failed') AS failed,
                count(*) FILTER (state = 'missing') AS missing
            FROM states GROUP BY ALL ORDER BY ALL
            """,
            params={"machine": machine},
        ).df()
