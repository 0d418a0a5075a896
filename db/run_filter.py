"""Choosing runs by what a user types, and deleting them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from mlgcp.db.arrivals import forget_arrivals
from mlgcp.db.connection import Connection
from mlgcp.db.schema import ORIGINS, STATUSES
from mlgcp.db.suites import HELD_NOW
from mlgcp.graphs.errors import one_of
from mlgcp.solvers.engines import ENGINES, NATIVE
from mlgcp.solvers.methods import METHODS, stored_names

_ALWAYS_VALID = {"method": METHODS, "engine": (*ENGINES, NATIVE), "status": STATUSES, "origin": ORIGINS}
_TABLES = {"suite": "planned", "family": "instances", "method": "runs"}


@dataclass(frozen=True)
class RunFilter:
    """A filter chooses the runs that match in every field. An empty field matches all runs."""

    suite: Sequence[str] = ()
    family: Sequence[str] = ()
    vertices: Sequence[int] = ()
    method: Sequence[str] = ()
    engine: Sequence[str] = ()
    status: Sequence[str] = ()
    origin: Sequence[str] = ()
    id: Sequence[str] = ()

    def spelled(self, connection: Connection) -> "RunFilter":
        """Returns the filter with each word spelled as it is stored.

        A word that can match nothing raises an `InputError` that names the words that can.
        """
        spellings = {}
        for name in ("suite", "family", "method", "engine", "status", "origin"):
            typed = getattr(self, name)
            if not typed:
                continue
            known = _known_words(connection, name)
            if name == "method":
                spellings[name] = stored_names(typed, known)
            else:
                spellings[name] = [one_of(name, word, known) for word in typed]
        return replace(self, **spellings)  # type: ignore[arg-type]

    def choose(self, connection: Connection) -> None:
        """Puts the matching ids in the temporary table `chosen`."""
        given = self.given_fields()
        conditions = [_condition(name) for name in given]
        where = " AND ".join(conditions) if conditions else "true"
        connection.execute(
            f"""
            CREATE OR REPLACE TEMP TABLE chosen AS
            SELECT id FROM runs JOIN instances ON instance = hash WHERE {where}
            """,
            given,
        )

    def given_fields(self) -> dict[str, list[str | int]]:
        """Returns the values of the fields that are not empty, by name."""
        given = {}
        for field in fields(self):
            if values := getattr(self, field.name):
                given[field.name] = list(values)
        return given


def _known_words(connection: Connection, name: str) -> list[str]:
    """Returns the words that a field can match: those that are always valid, and those in the database."""
    known = list(_ALWAYS_VALID.get(name, ()))
    if name in _TABLES:
        stored = connection.execute(f"SELECT DISTINCT {name} FROM {_TABLES[name]} ORDER BY 1").fetchall()
        known += [word for (word,) in stored if word not in known]
    return known


def _condition(name: str) -> str:
    """Returns SQL that is true for a run that matches one field. The query must bind a list under the field's name."""
    if name == "suite":
        return f"id IN (SELECT id FROM {HELD_NOW} WHERE suite IN (SELECT unnest($suite)))"
    return f"{name} IN (SELECT unnest(${name}))"


class Deletion(NamedTuple):
    deleted: int
    spared: int
    """Counts the runs that match but stay, because a suite that was not named holds them too."""


def count_runs(connection: Connection, which: RunFilter) -> int:
    """Returns how many runs match, and leaves their ids in the temporary table `chosen`."""
    which.spelled(connection).choose(connection)
    return connection.execute("SELECT count(*) FROM chosen").fetchall()[0][0]


def plan_deletion(connection: Connection, which: RunFilter) -> Deletion:
    """Counts the runs that would be deleted, and leaves their ids in the temporary table `doomed`."""
    matching = count_runs(connection, which)
    suites = list(which.spelled(connection).suite)
    spared = f"SELECT id FROM {HELD_NOW} WHERE suite NOT IN (SELECT unnest($suites::VARCHAR[])) AND len($suites) > 0"
    connection.execute(f"CREATE OR REPLACE TEMP TABLE doomed AS FROM chosen EXCEPT {spared}", {"suites": suites})
    doomed = connection.execute("SELECT count(*) FROM doomed").fetchall()[0][0]
    return Deletion(deleted=doomed, spared=matching - doomed)


def delete_runs(connection: Connection, which: RunFilter) -> Deletion:
    """Deletes the matching runs.

    A suite that the filter names no longer asks for those runs. In any other suite they show as missing.
    """
    deletion = plan_deletion(connection, which)
    which = which.spelled(connection)
    if which.suite:
        names_only_suites = which.given_fields().keys() == {"suite"}
        all_runs_chosen = f"id IN (SELECT plan FROM {HELD_NOW} GROUP BY plan HAVING bool_and(id IN (FROM chosen)))"
        connection.execute(
            f"DELETE FROM planned WHERE suite IN (SELECT unnest($suites)) AND ($whole OR {all_runs_chosen})",
            {"suites": list(which.suite), "whole": names_only_suites},
        )
    connection.execute("""
        DELETE FROM runs WHERE id IN (FROM doomed);
        DELETE FROM logs WHERE id IN (FROM doomed);
        DELETE FROM sources WHERE (method, options) NOT IN (SELECT (method, options) FROM runs);
        DELETE FROM replaced WHERE successor IN (FROM doomed);
        UPDATE meta SET revision = uuid();
    """)
    forget_arrivals(connection)
    return deletion
