"""Reading results as data frames."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mlgcp.db.arrivals import RUNS
from mlgcp.db.connection import TIMEOUT, reading
from mlgcp.db.schema import DbRow, as_table
from mlgcp.db.suites import HELD_NOW
from mlgcp.db.waiting_runs import reading_all
from mlgcp.solvers.results.metrics import STORED

if TYPE_CHECKING:
    import pandas as pd

BOUND_SLACK = 1e-5
"""An engine's tolerances let its bound pass a cut by this fraction without contradicting it."""

_METRICS = "coalesce(metrics, map()) AS metrics"


def revision(path: Path, timeout: float = TIMEOUT) -> str:
    """Returns a text that changes whenever the results do. It is empty if there is no database yet."""
    with reading(path, timeout) as connection:
        if not path.exists():
            return ""
        return connection.execute("SELECT revision FROM meta").fetchall()[0][0]


def is_empty(path: Path) -> bool:
    """Whether no suite was ever started in this database and nothing was imported."""
    with reading(path) as connection:
        return not connection.execute("FROM instances LIMIT 1").fetchall()


def load_runs(path: Path, timeout: float = TIMEOUT) -> "pd.DataFrame":
    """Returns every run with its instance, oldest first, in the columns that comparisons need."""
    with reading(path, timeout) as connection:
        columns = connection.table("runs").columns
        metrics = ", ".join(f"{name}::DOUBLE AS {name}" for name in STORED if name in columns)
        query = f"""
            SELECT id, instance, name, family, vertices, labels, density, cheapest_vertex, source, target,
                method, method_version, engine, engine_version, edition, parameters, seed, time_limit, status,
                {metrics}, (lazy_rows + user_cuts)::DOUBLE AS cuts, checked,
                message, needs_licence, origin, machine, cpu, cores, system, versions, workers, finished_at,
                coalesce(list_filter(trace, lambda point: point.upper <= objective)[1].seconds, seconds) AS found_at,
                options, arrived_at, id IN (SELECT successor FROM replaced) AS is_replacement
            FROM {RUNS} JOIN instances ON instance = hash ORDER BY finished_at, id
        """
        return connection.sql(query).to_arrow_table().to_pandas()


def load_mapped_metrics(path: Path, timeout: float = TIMEOUT) -> "pd.DataFrame":
    """Returns the `id` of the run, the `name` and the `value` of each entry of the runs' maps of metrics."""
    with reading(path, timeout) as connection:
        query = "SELECT id, unnest(map_keys(metrics)) AS name, unnest(map_values(metrics)) AS value FROM runs"
        return connection.sql(query).to_arrow_table().to_pandas()


def all_runs(path: Path) -> "pd.DataFrame":
    """Returns every column of every run, with its instance and the suites that hold it. Waiting runs count too."""
    with reading_all(path) as connection:
        query = f"""
            SELECT runs.* REPLACE ({_METRICS}), instances.* EXCLUDE (hash), coalesce(suites, []) AS suites
            FROM runs JOIN instances ON instance = hash
            LEFT JOIN (SELECT id, list_sort(list(DISTINCT suite)) AS suites FROM {HELD_NOW} GROUP BY id) USING (id)
            ORDER BY finished_at, id
        """
        return connection.sql(query).to_arrow_table().to_pandas(maps_as_pydicts="strict")


def instance_runs(path: Path, digest: str, timeout: float = TIMEOUT) -> list[DbRow]:
    """Returns every column of the runs on one instance, oldest first."""
    with reading(path, timeout) as connection:
        query = f"""
            SELECT * REPLACE ({_METRICS}) FROM runs JOIN instances ON instance = hash
            WHERE instance = ? ORDER BY finished_at
        """
        return connection.sql(query, params=[digest]).to_arrow_table().to_pylist(maps_as_pydicts="strict")


def traces(path: Path, ids: Sequence[str], timeout: float = TIMEOUT) -> dict[str, DbRow]:
    """Returns, by id, the status, the seed and the bounds over time of these runs."""
    with reading(path, timeout) as connection:
        connection.register("wanted", as_table("runs", ({"id": run} for run in ids)))
        found = connection.sql("SELECT id, status, seed, trace FROM runs SEMI JOIN wanted USING (id)")
        return {run["id"]: run for run in found.to_arrow_table().to_pylist()}


def bounds_at(path: Path, ids: Sequence[str], seconds: float, timeout: float = TIMEOUT) -> "pd.DataFrame":
    """Returns the bounds that these runs had reached after `seconds`, indexed by the run's id."""
    with reading(path, timeout) as connection:
        connection.register("wanted", as_table("runs", ({"id": run} for run in ids)))
        query = """
            SELECT id, coalesce(reached.lower, 0) AS lower_bound, reached.upper AS objective FROM (
                SELECT id, list_filter(trace, lambda point: point.seconds <= ?)[-1] AS reached
                FROM runs SEMI JOIN wanted USING (id)
            )
        """
        return connection.sql(query, params=[seconds]).df().set_index("id")


def integrals(path: Path, seconds: float, timeout: float = TIMEOUT) -> "pd.Series":
    """Returns, by id, the area under each run's relative gap from its start up to `seconds`.

    The gap is (cut − bound)/cut. It is 1 until there is a cut, and it keeps its last value once the run has ended.
    """
    query = """
        WITH points AS (
            SELECT id, unnest(trace) AS point, generate_subscripts(trace, 1) AS position FROM runs
        ), closed AS (
            SELECT id, least(point.seconds, $end) AS since, position,
                CASE WHEN point.upper IS NULL THEN 0 WHEN point.upper = 0 THEN 1
                    ELSE least(point.lower / point.upper, 1) END AS share
            FROM points
        ), steps AS (
            SELECT id, since, share, lead(since, 1, $end) OVER (PARTITION BY id ORDER BY position) AS until FROM closed
        )
        SELECT id, min(since) + sum((1 - share) * (until - since)) AS integral FROM steps GROUP BY id
    """
    with reading(path, timeout) as connection:
        return connection.sql(query, params={"end": float(seconds)}).df().set_index("id").integral


def disputed_runs(path: Path, timeout: float = TIMEOUT) -> dict[str, str]:
    """Returns, by id, the cache key of every run on an instance on which some lower bound is above some cut."""
    query = f"""
        SELECT id, key FROM runs WHERE instance IN (
            SELECT instance FROM runs GROUP BY instance HAVING max(lower_bound) > min(objective) * (1 + {BOUND_SLACK})
        )
    """
    with reading(path, timeout) as connection:
        return dict(connection.execute(query).fetchall())


def launches(path: Path, timeout: float = TIMEOUT) -> "pd.DataFrame":
    """Returns the last few starts of any suite, the most recently active first."""
    with reading(path, timeout) as connection:
        return connection.sql("FROM launches ORDER BY seen_at DESC LIMIT 8").df()
