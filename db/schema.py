"""The tables, their version, and the way from each earlier version to this one."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Any

import duckdb
import pyarrow as pa

from mlgcp.solvers.results.metrics import STORED

DbRow = dict[str, Any]

STATUSES = ("optimal", "feasible", "time_limit", "too_large", "error")
FINISHED = ("optimal", "feasible", "time_limit")
"""A run with one of these statuses has a result."""
COUNTED = (*FINISHED, "error")
"""A run with one of these statuses counts in comparisons, an error as unsolved. A model that is too large never ran."""
ORIGINS = ("local", "imported", "recorded")

_RUNS = """CREATE TABLE runs (
    id VARCHAR NOT NULL,
    key VARCHAR NOT NULL,
    instance VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    method_version INTEGER NOT NULL,
    options VARCHAR NOT NULL,
    engine VARCHAR NOT NULL,
    engine_version VARCHAR NOT NULL,
    edition VARCHAR NOT NULL,
    parameters VARCHAR NOT NULL,
    seed INTEGER NOT NULL,
    time_limit DOUBLE NOT NULL CHECK (isfinite(time_limit) AND time_limit > 0),
    status VARCHAR NOT NULL CHECK (status IN ({statuses})),
    objective DOUBLE CHECK (isfinite(objective) AND objective >= 0),
    lower_bound DOUBLE CHECK (isfinite(lower_bound) AND lower_bound >= 0),
    seconds DOUBLE NOT NULL CHECK (isfinite(seconds) AND seconds >= 0),
    build_seconds DOUBLE,
    callback_seconds DOUBLE,
    nodes BIGINT,
    lazy_rows BIGINT,
    user_cuts BIGINT,
    variables BIGINT,
    constraints BIGINT,
    root_bound DOUBLE,
    cut VARCHAR[] NOT NULL,
    side VARCHAR[] NOT NULL,
    checked BOOLEAN NOT NULL,
    trace STRUCT(seconds DOUBLE, lower DOUBLE, upper DOUBLE)[] NOT NULL,
    message VARCHAR NOT NULL,
    origin VARCHAR NOT NULL CHECK (origin IN ('local', 'imported', 'recorded')),
    machine VARCHAR NOT NULL,
    cpu VARCHAR NOT NULL,
    cores INTEGER NOT NULL,
    system VARCHAR NOT NULL,
    versions VARCHAR NOT NULL,
    workers INTEGER NOT NULL,
    finished_at TIMESTAMP NOT NULL,
    CHECK (status <> 'optimal' OR coalesce(objective = lower_bound, false))
);"""
"""The table as versions 1 and 2 made it, which differ only in the statuses."""

FIRST_VERSION = f"""
CREATE TABLE meta (
    version INTEGER NOT NULL,
    revision VARCHAR NOT NULL  -- changes with every write of results, so that readers know when to reload
);
INSERT INTO meta VALUES (1, uuid());

CREATE TABLE instances (
    hash VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    family VARCHAR NOT NULL,
    vertices INTEGER NOT NULL CHECK (vertices >= 2),
    edges INTEGER NOT NULL CHECK (edges >= 0),
    labels INTEGER NOT NULL CHECK (labels >= 0),
    density DOUBLE NOT NULL CHECK (isfinite(density) AND density >= 0),
    cheapest_vertex DOUBLE NOT NULL,
    source VARCHAR,
    target VARCHAR
);

CREATE TABLE graphs (hash VARCHAR NOT NULL, data BLOB NOT NULL);

{_RUNS.format(statuses="'optimal', 'time_limit', 'too_large', 'error'")}

CREATE TABLE planned (
    suite VARCHAR NOT NULL,
    key VARCHAR NOT NULL,
    instance VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    engine VARCHAR NOT NULL,
    edition VARCHAR NOT NULL,
    time_limit DOUBLE NOT NULL
);

CREATE TABLE launches (
    id VARCHAR NOT NULL,
    suite VARCHAR NOT NULL,
    state VARCHAR NOT NULL,
    total INTEGER NOT NULL,
    done INTEGER NOT NULL,
    failed INTEGER NOT NULL,
    started_at TIMESTAMP NOT NULL,
    seen_at TIMESTAMP NOT NULL
);

CREATE TABLE views (name VARCHAR NOT NULL, note VARCHAR NOT NULL, link VARCHAR NOT NULL, saved_at TIMESTAMP NOT NULL);
"""
"""This SQL and `_RUNS` have been released, so they are never edited. A change to the tables is a new migration."""

_TO_VERSION_2 = f"""
-- DuckDB cannot alter a CHECK, so the table is made again in order to allow the status 'feasible'.
ALTER TABLE runs RENAME TO first_runs;
{_RUNS.format(statuses="'optimal', 'feasible', 'time_limit', 'too_large', 'error'")}
INSERT INTO runs FROM first_runs;
DROP TABLE first_runs;

CREATE TABLE replaced (id VARCHAR NOT NULL, successor VARCHAR NOT NULL);

ALTER TABLE planned RENAME TO first_planned;
CREATE TABLE planned (
    id VARCHAR NOT NULL,
    suite VARCHAR NOT NULL,
    key VARCHAR NOT NULL,
    instance VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    engine VARCHAR NOT NULL,
    edition VARCHAR NOT NULL,
    parameters VARCHAR,
    seed INTEGER,
    time_limit DOUBLE NOT NULL CHECK (isfinite(time_limit) AND time_limit > 0),
    added_method BOOLEAN NOT NULL,  -- by --methods, and not by the suite's file
    added_engine BOOLEAN NOT NULL,
    redo BOOLEAN NOT NULL,  -- --force has yet to make it again
    file VARCHAR NOT NULL,  -- what was typed after `mlgcp run`; never exported
    spec VARCHAR NOT NULL,  -- a hash of what the file said
    origin VARCHAR NOT NULL CHECK (origin IN ('local', 'imported', 'recorded')),
    machine VARCHAR NOT NULL,
    planned_at TIMESTAMP NOT NULL,
    dropped_at TIMESTAMP
);
-- Version 1 kept one plan for all, and did not say whose: each origin that has the key's run gets the row.
-- Others' runs were made for their own limit, which a later local plan may have overwritten.
INSERT INTO planned
SELECT md5(concat_ws(' ', suite, key, origin, machine)), suite, key, instance, method, engine, edition, parameters,
    seed, if(origin = 'local' OR answers, time_limit, longest), true, true, false, '', '', origin, machine,
    TIMESTAMP '1970-01-01', NULL
FROM (
    SELECT p.*, coalesce(r.origin, 'local') AS origin, any_value(r.parameters) AS parameters, any_value(r.seed) AS seed,
        if(coalesce(r.origin, 'local') = 'local', '', r.machine) AS machine, max(r.time_limit) AS longest,
        bool_or(r.time_limit >= p.time_limit) AS answers
    FROM first_planned p LEFT JOIN runs r USING (key) GROUP BY ALL
);
DROP TABLE first_planned;
"""

_TO_VERSION_3 = """
-- Earlier versions kept this fact only in the message, and all of them worded it in this way.
ALTER TABLE runs ADD COLUMN needs_licence BOOLEAN;
ALTER TABLE runs ALTER needs_licence TYPE BOOLEAN
    USING status = 'too_large' AND contains(message, 'the free CPLEX takes');
ALTER TABLE runs ALTER needs_licence SET NOT NULL;

ALTER TABLE planned ADD COLUMN description VARCHAR;  -- the suite's, as its file gave it

ALTER TABLE runs ADD COLUMN cpu_seconds DOUBLE;
ALTER TABLE runs ADD COLUMN peak_mb DOUBLE;

-- These two tables are private: no bundle or site has them.
CREATE TABLE logs (id VARCHAR NOT NULL, text VARCHAR NOT NULL);
CREATE TABLE sources (method VARCHAR NOT NULL, options VARCHAR NOT NULL, name VARCHAR NOT NULL, text VARCHAR NOT NULL);
"""

_TO_VERSION_4 = """
-- When a run or a planned row entered this database. No bundle has this table.
CREATE TABLE arrivals (id VARCHAR NOT NULL, arrived_at TIMESTAMP NOT NULL);
"""

_TO_VERSION_5 = """
-- By name, each metric of the run that has no column of its own. It is NULL for an earlier run.
ALTER TABLE runs ADD COLUMN metrics MAP(VARCHAR, DOUBLE);
"""

MIGRATIONS: list[str] = [_TO_VERSION_2, _TO_VERSION_3, _TO_VERSION_4, _TO_VERSION_5]
"""Entry i is the SQL that takes version i + 1 to version i + 2. Databases and bundles both go through them."""


def now() -> datetime:
    """Returns the current time in UTC without a time zone, which is how every time is stored."""
    return datetime.now(UTC).replace(tzinfo=None)


def current_version() -> int:
    return 1 + len(MIGRATIONS)


def create(connection: duckdb.DuckDBPyConnection, version: int | None = None) -> None:
    """Creates the tables as they are at `version`, which by default is the current one."""
    connection.execute(FIRST_VERSION)
    migrate(connection, 1, version)


def migrate(connection: duckdb.DuckDBPyConnection, start: int, end: int | None = None) -> None:
    """Takes the tables from version `start` to version `end`, which by default is the current one."""
    if end is None:
        end = current_version()
    for migration in MIGRATIONS[start - 1 : end - 1]:
        connection.execute(migration)
    connection.execute("UPDATE meta SET version = ?", [end])


def as_table(name: str, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
    """Returns the rows as an Arrow table with the columns of the table `name`. A missing value becomes NULL."""
    return pa.Table.from_pylist(list(rows), _arrow_schemas()[name])


def metrics_without_a_column() -> list[str]:
    """Returns the built-in metrics that are no column of `runs`, and so are in its map `metrics`."""
    return [name for name in STORED if name not in _arrow_schemas()["runs"].names]


@cache
def _arrow_schemas() -> dict[str, pa.Schema]:
    with duckdb.connect() as connection:
        create(connection)
        return {name: connection.table(name).to_arrow_table().schema for name in table_names(connection)}


def table_names(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [name for (name,) in connection.execute("SHOW TABLES").fetchall()]
