"""The tables, their version, and the way from each earlier version to this one."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import duckdb
import pyarrow as pa

Row = dict[str, Any]

FIRST_VERSION = """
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

CREATE TABLE runs (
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
    status VARCHAR NOT NULL CHECK (status IN ('optimal', 'time_limit', 'too_large', 'error')),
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
);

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
"""Released, so never edited: a change is a migration."""

MIGRATIONS: list[str] = []
"""Entry i is the SQL that takes version i + 1 to version i + 2. Databases and bundles both go through them."""


def current_version() -> int:
    return 1 + len(MIGRATIONS)


def create(connection: duckdb.DuckDBPyConnection, version: int | None = None) -> None:
    connection.execute(FIRST_VERSION)
    migrate(connection, 1, version)


def migrate(connection: duckdb.DuckDBPyConnection, start: int, end: int | None = None) -> None:
    end = end or current_version()
    for migration in MIGRATIONS[start - 1 : end - 1]:
        connection.execute(migration)
    connection.execute("UPDATE meta SET version = ?", [end])


def as_table(name: str, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
    """Rows in the column types of a table. A missing value is NULL."""
    return pa.Table.from_pylist(list(rows), _arrow_schemas()[name])


@cache
def _arrow_schemas() -> dict[str, pa.Schema]:
    with duckdb.connect() as connection:
        create(connection)
        return {name: connection.table(name).to_arrow_table().schema for name in table_names(connection)}


def table_names(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [name for (name,) in connection.execute("SHOW TABLES").fetchall()]
