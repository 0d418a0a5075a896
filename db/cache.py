"""Which stored run, if any, answers a planned one."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from db.connection import reading
from db.schema import Row, as_table

_SERVES = """
    r.key = p.key AND CASE r.status
        WHEN 'optimal' THEN least(r.seconds, r.time_limit) <= p.time_limit
        WHEN 'time_limit' THEN r.time_limit >= p.time_limit
        WHEN 'too_large' THEN r.edition = p.edition
        ELSE false
    END
"""
_OURS = "(r.origin = 'local' OR r.origin = 'imported' AND r.machine = $machine)"


def cached_runs(path: Path, planned: Iterable[Row], machine: str, any_machine: bool = False) -> dict[str, Row]:
    """By key, the run that serves each planned row. Others' timings serve only with `any_machine`."""
    with reading(path) as connection:
        connection.register("wanted", as_table("planned", planned))
        found = connection.sql(
            f"""
            SELECT DISTINCT ON (r.key) r.key, r.method, r.engine, r.status, r.seconds
            FROM wanted p JOIN runs r ON {_SERVES} WHERE $any OR {_OURS}
            ORDER BY r.status = 'optimal' DESC, r.finished_at DESC
            """,
            params={"machine": machine, "any": any_machine},
        )
        return {row["key"]: row for row in found.to_arrow_table().to_pylist()}


def coverage(path: Path, machine: str, patience: float) -> pd.DataFrame:
    """For each suite, method, engine and limit: how many planned runs are cached, and what became of the rest."""
    with reading(path, patience) as connection:
        return connection.sql(
            f"""
            WITH states AS (
                SELECT p.*, CASE
                    WHEN coalesce(bool_or({_SERVES} AND {_OURS}), false) THEN 'cached'
                    WHEN coalesce(bool_or(r.status = 'error' AND {_OURS}), false) THEN 'failed'
                    WHEN coalesce(bool_or({_SERVES}), false) THEN 'elsewhere'
                    ELSE 'missing' END AS state
                FROM planned p LEFT JOIN runs r ON r.key = p.key
                GROUP BY p.suite, p.key, p.instance, p.method, p.engine, p.edition, p.time_limit
            )
            SELECT suite, method, engine, time_limit, count(*) AS planned,
                count(*) FILTER (state = 'cached') AS cached, count(*) FILTER (state = 'elsewhere') AS elsewhere,
                count(*) FILTER (state = 'failed') AS failed, count(*) FILTER (state = 'missing') AS missing
            FROM states GROUP BY ALL ORDER BY ALL
            """,
            params={"machine": machine},
        ).df()
