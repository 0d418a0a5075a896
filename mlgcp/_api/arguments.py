"""Arguments that several functions share."""

import os
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TypeVar

from mlgcp.graphs.errors import InputError

Item = TypeVar("Item", str, int)

DEFAULT_DATABASE = "results.duckdb"


def several(value: Item | Iterable[Item] | None) -> list[Item]:
    """Returns one value, several values or None as a list."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def database_path(db: str | PathLike[str] | None) -> Path:
    """Returns the database that `db` names, or else the one that the command line would use."""
    if db is None:
        db = os.environ.get("MLGCP_DB") or DEFAULT_DATABASE
    return Path(db).expanduser()


def existing_database(db: str | PathLike[str] | None) -> Path:
    path = database_path(db)
    if not path.exists():
        raise InputError(f"there is no database at {path}")
    return path
