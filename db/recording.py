"""Putting the shipped results into an empty database."""

from pathlib import Path

from mlgcp.db.bundle import load_own_bundle
from mlgcp.db.connection import writing
from mlgcp.db.queries import is_empty


def load_if_empty(database: Path, bundle: Path) -> int:
    """Returns the number of runs that were loaded, which is 0 if the database had anything in it."""
    if not is_empty(database):
        return 0
    with writing(database) as connection:
        if connection.execute("FROM instances LIMIT 1").fetchall():
            return 0  # Another program was first.
        load_own_bundle(connection, bundle)
        return connection.execute("SELECT count(*) FROM runs").fetchall()[0][0]
