"""Reading results as data frames."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mlgcp.db.connection import PATIENCE, reading
from mlgcp.db.schema import DbRow, as_table
from mlgcp.db.suites import HELD_NOW
from mlgcp.db.waiting_runs import reading_all

if TYPE_CHECKING:
    import pandas as pd

BOUND_SLACK = 1e-5
"""An engine's tolerances let its bound pass a cut by this fraction without contradicting it."""


def revision(path: Path, patience: float = PATIENCE) -> str:
    """Returns a text that changes whenever the results do. It is empty if there is no database yet."""
    with reading(path, patience) as connection:
        if not path.exists():
            return ""
        return connection.execute("SELECT revision FROM meta").fetchall()[0][0]


def is_empty(path: Path) -> bool:
    """Whether no suite was ever started in this database and nothing was imported."""
    with reading(path) as connection:
        return not connection.execute("FROM instances LIMIT 1").fetchall()


def load_runs(path: Path, patience: float = PATIENCE) -> "pd.DataFrame":
    """Returns every run with its instance, oldest first, in the columns that comparisons need."""
    with reading(path, patience) as connection:
        query = """
            SELECT id, instance, name, family, vertices, labels, density, cheapest_vertex, method, method_version,
                engine, engine_version, edition, parameters, seed, time_limit, status, objective, lower_bound,
                seconds, cpu_seconds, peak_mb, root_bound, nodes::DOUBLE AS nodes,
                (lazy_rows + user_cuts)::DOUBLE AS cuts, checked,
                message, needs_licence, origin, machine, cpu, cores, system, versions, workers, finished_at,
                coalesce(list_filter(trace, lambda point: point.upper <= objective)[1].seconds, seconds) AS found_at,
                options
            FROM runs JOIN instances ON instance = hash ORDER BY finished_at, id
        """
        return connection.sql(query).to_arrow_table().to_pandas()


def all_runs(path: Path) -> "pd.DataFrame":
    """Returns every column of every run, with its instance and the suites that hold it. Waiting runs count too."""
    with reading_all(path) as connection:
        query = f"""
            SELECT runs.*, instances.* EXCLUDE (hash), coalesce(suites, []) AS suites
            FROM runs JOIN instances ON instance = hash
            LEFT JOIN (SELECT id, list_sort(list(DISTINCT suite)) AS suites FROM {HELD_NOW} GROUP BY id) USING (id)
            ORDER BY finished_at, id
        """
        return connection.sql(query).to_arrow_table().to_pandas()


def instance_runs(path: Path, digest: str, patience: float = PATIENCE) -> list[DbRow]:
    """Returns every column of the runs on one instance, oldest first."""
    with reading(path, patience) as connection:
        query = "FROM runs JOIN instances ON instance = hash WHERE instance = ? ORDER BY finished_at"
        return connection.sql(query, params=[digest]).to_arrow_table().to_pylist()


def traces(path: Path, ids: Sequence[str], patience: float = PATIENCE) -> dict[str, DbRow]:
    """Returns, by id, the status, the seed and the bounds over time of these runs."""
    with reading(path, patience) as connection:
        connection.register("wanted", as_table("runs", ({"id": run} for run in ids)))
        found = connection.sql("SELECT id, status, seed, trace FROM runs SEMI JOIN wanted USING (id)")
        return {run["id"]: run for run in found.to_arrow_table().to_pylist()}


def bounds_at(path: Path, ids: Sequence[str], seconds: float, patience: float = PATIENCE) -> "pd.DataFrame":
    """Returns the bounds that these runs had reached after `seconds`, indexed by the run's id."""
    with reading(path, patience) as connection:
        connection.register("wanted", as_table("runs", ({"id": run} for run in ids)))
        query = """
            SELECT id, coalesce(reached.lower, 0) AS lower_bound, reached.upper AS objective FROM (
                SELECT id, list_filter(trace, lambda point: point.seconds <= ?)[-1] AS reached
                FROM runs SEMI JOIN wanted USING (id)
            )
        """
        return connection.sql(query, params=[seconds]).df().set_index("id")


def integrals(path: Path, seconds: float, patience: float = PATIENCE) -> "pd.Series":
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
    with reading(path, patience) as connection:
        return connection.sql(query, params={"end": float(seconds)}).df().set_index("id").integral


def contradictions(path: Path, patience: float = PATIENCE) -> dict[str, str]:
    """Returns a sentence for each instance on which one run's lower bound is above another's cut, by hash.

    A run that has been made again under a new key, because the old one could not be trusted or the user has since
    edited their method, no longer counts. If the user has gone back to earlier code, it is that code's runs that do.
    """
    with reading(path, patience) as connection:
        found = connection.execute(f"""
            WITH current_runs AS (
                SELECT instance, method || ' on ' || engine AS solver, lower_bound, objective, checked FROM runs
                LEFT JOIN (
                    SELECT DISTINCT key, true AS is_asked_for FROM planned WHERE dropped_at IS NULL
                ) USING (key)
                QUALIFY key = arg_max(key, (is_asked_for IS NOT NULL, finished_at)) OVER (
                    PARTITION BY instance, method, method_version, engine, engine_version, parameters, seed
                )
            )
            SELECT instance, name,
                max(lower_bound), arg_max(solver, lower_bound),
                min(objective), arg_min(solver, objective), arg_min(checked, objective)
            FROM current_runs JOIN instances ON instance = hash
            GROUP BY ALL
            HAVING max(lower_bound) > min(objective) * (1 + {BOUND_SLACK})
            ORDER BY name
        """).fetchall()
    sentences = {}
    for digest, name, lower, prover, upper, finder, checked in found:
        cut = "a checked cut" if checked else "an unchecked cut"
        claims = f"{prover} claims a lower bound of {lower:g}, but {finder} found {cut} of {upper:g}"
        sentences[digest] = contradiction_text(name, claims)
    return sentences


def contradiction_text(instance: str, claims: str) -> str:
    return f"Contradiction on {instance}: {claims}. One of the two is wrong."


def report_contradictions(path: Path) -> set[str]:
    """Logs each contradiction as an error, and returns the hashes of their instances."""
    found = contradictions(path)
    for text in found.values():
        logging.getLogger("mlgcp").error("%s", text)
    return set(found)


def launches(path: Path, patience: float = PATIENCE) -> "pd.DataFrame":
    """Returns the last few starts of any suite, the most recently active first."""
    with reading(path, patience) as connection:
        return connection.sql("FROM launches ORDER BY seen_at DESC LIMIT 8").df()
