"""What stays in its owner's database: the runs' logs, and the text of each version of a custom method."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from mlgcp.db.connection import TIMEOUT, Connection, reading
from mlgcp.db.schema import DbRow, as_table
from mlgcp.db.waiting_runs import reading_all
from mlgcp.graphs.errors import InputError


def logs_of(path: Path, ids: Sequence[str], timeout: float = TIMEOUT) -> dict[str, str]:
    """Returns, by id, the log of each of these runs that has one."""
    with reading(path, timeout) as connection:
        query = "SELECT id, text FROM logs WHERE id IN (SELECT unnest($ids::VARCHAR[]))"
        return dict(connection.execute(query, {"ids": list(ids)}).fetchall())


def run_with_log(path: Path, typed: str) -> DbRow:
    """Returns the `id`, `origin` and `log` of the run whose id begins with this text. The log may be None."""
    with reading_all(path) as connection:
        query = "SELECT id, origin, text AS log FROM runs LEFT JOIN logs USING (id) WHERE starts_with(id, ?) LIMIT 2"
        found = connection.sql(query, params=[typed.strip().lower()]).to_arrow_table().to_pylist()
    if not found:
        raise InputError(f"{path} has no run with the id {typed!r}. A failed run is replaced when it is tried again")
    if len(found) > 1:
        raise InputError(f"several runs have an id that begins with {typed!r}; give more of it")
    return found[0]


def store_sources(connection: Connection, rows: Iterable[DbRow]) -> None:
    """Adds the texts of those versions that have none yet."""
    connection.register("new_sources", as_table("sources", rows))
    connection.execute("INSERT INTO sources FROM new_sources ANTI JOIN sources USING (method, options)")


def sources_of(path: Path, method: str, options: str, timeout: float = TIMEOUT) -> dict[str, str]:
    """Returns, by name, the texts of the version that has these stored options. It is empty if none were kept."""
    with reading(path, timeout) as connection:
        query = "SELECT name, text FROM sources WHERE method = ? AND options = ? ORDER BY name"
        return dict(connection.execute(query, [method, options]).fetchall())
