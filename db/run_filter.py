"""Choosing runs by what a user types, and deleting them."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import NamedTuple

from mlgcp.db.connection import Connection
from mlgcp.db.schema import ORIGINS, STATUSES
from mlgcp.db.suites import HELD_NOW
from mlgcp.graphs.errors import one_of
from mlgcp.solvers.engines import ENGINES, NATIVE
from mlgcp.solvers.methods import METHODS, stored_name

_ALWAYS_VALID = {"method": METHODS, "engine": (*ENGINES, NATIVE), "status": STATUSES, "origin": ORIGINS}
_TABLES = {"suite": "planned", "family": "instances", "method": "runs"}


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

    def spelled(self, connection: Connection) -> "RunFilter":
        """With each word as it is stored. One that can match nothing is an error that names those that can."""
        words = {}
        for name in {**_TABLES, **_ALWAYS_VALID}:
            if typed := getattr(self, name):
                known = list(_ALWAYS_VALID.get(name, ()))
                if name in _TABLES:
                    stored = connection.execute(f"SELECT DISTINCT {name} FROM {_TABLES[name]} ORDER BY 1").fetchall()
                    known += [value for (value,) in stored if value not in known]
                words[name] = [
                    stored_name(word, known) if name == "method" else one_of(name, word, known) for word in typed
                ]
        return replace(self, **words)  # type: ignore[arg-type]

    def choose(self, connection: Connection) -> None:
        """Puts the matching ids in the temporary table `chosen`."""
        values = {field.name: list(value) for field in fields(self) if (value := getattr(self, field.name))}
        conditions = [
            f"id IN (SELECT id FROM {HELD_NOW} WHERE suite IN (SELECT unnest($suite)))"
            if name == "suite"
            else f"{name} IN (SELECT unnest(${name}))"
            for name in values
        ]
        connection.execute(
            "CREATE OR REPLACE TEMP TABLE chosen AS SELECT id FROM runs JOIN instances ON instance = hash "
            f"WHERE {' AND '.join(conditions) or 'true'}",
            values,
        )


class Deletion(NamedTuple):
    deleted: int
    spared: int
    """Runs that match, but that a suite which was not named holds too."""


def count_runs(connection: Connection, which: RunFilter) -> int:
    which.spelled(connection).choose(connection)
    return connection.execute("SELECT count(*) FROM chosen").fetchall()[0][0]


def plan_deletion(connection: Connection, which: RunFilter) -> Deletion:
    """Puts the ids of the runs that would go in the temporary table `doomed`."""
    matching, suites = count_runs(connection, which), list(which.spelled(connection).suite)
    spared = f"SELECT id FROM {HELD_NOW} WHERE suite NOT IN (SELECT unnest($suites::VARCHAR[])) AND len($suites) > 0"
    connection.execute(f"CREATE OR REPLACE TEMP TABLE doomed AS FROM chosen EXCEPT {spared}", {"suites": suites})
    doomed = connection.execute("SELECT count(*) FROM doomed").fetchall()[0][0]
    return Deletion(doomed, matching - doomed)


def delete_runs(connection: Connection, which: RunFilter) -> Deletion:
    """A suite that is named no longer asks for the runs. In any other they show as missing."""
    deletion, which = plan_deletion(connection, which), which.spelled(connection)
    if which.suite:
        let_go = f"id IN (SELECT plan FROM {HELD_NOW} GROUP BY plan HAVING bool_and(id IN (FROM chosen)))"
        connection.execute(
            f"DELETE FROM planned WHERE suite IN (SELECT unnest($suites)) AND ($whole OR {let_go})",
            {"suites": list(which.suite), "whole": not any(astuple(replace(which, suite=())))},
        )
    connection.execute("""
        DELETE FROM runs WHERE id IN (FROM doomed);
        DELETE FROM replaced WHERE successor IN (FROM doomed);
        UPDATE meta SET revision = uuid();
    """)
    return deletion
