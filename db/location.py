"""Where the database is. This module does not import DuckDB, so that the command line starts quickly."""

import os
from os import PathLike
from pathlib import Path

from mlgcp.graphs.errors import InputError

DEFAULT_DATABASE = Path("results.duckdb")
DATABASE_VARIABLE = "MLGCP_DB"


def database_path(named: str | PathLike[str] | None) -> Path:
    """Returns the database that is named, or else the environment's, or else the default one."""
    if named is None:
        named = os.environ.get(DATABASE_VARIABLE) or DEFAULT_DATABASE
    return Path(os.path.expanduser(named))  # noqa: PTH111, since pathlib's raises for an unknown user


def existing_database(named: str | PathLike[str] | None) -> Path:
    """Returns what `database_path` does, or raises `InputError` if there is nothing there."""
    path = database_path(named)
    if not path.exists():
        raise InputError(f"there is no database at {path}; `mlgcp run quick` creates one, or name another with --db")
    return path


def state_folder() -> Path:
    """Returns the folder for what mlgcp keeps for this user outside any database. It may not exist yet."""
    state = os.environ.get("XDG_STATE_HOME") or "~/.local/state"
    return Path(os.path.expanduser(state), "mlgcp")  # noqa: PTH111, since pathlib's raises for a user with no home
