"""Arguments that take one value or several."""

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


def existing_database(db: str | PathLike[str]) -> Path:
    path = Path(db).expanduser()
    if not path.exists():
        raise InputError(f"there is no database at {path}")
    return path
