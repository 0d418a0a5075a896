"""Connecting to a database file in a few milliseconds.

Starting DuckDB takes several times as long as opening a file, and we open the file for every step. So each process
starts DuckDB once, in memory, and attaches the file to it. Detaching closes the file and releases its lock.
"""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

NO_DOWNLOADS: dict = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


@cache
def _started(_process: int) -> duckdb.DuckDBPyConnection:
    """Returns this process's DuckDB. A forked child gets its own, since its parent's threads do not come along."""
    return duckdb.connect(config=NO_DOWNLOADS)


def in_memory() -> duckdb.DuckDBPyConnection:
    """Returns a connection that has no file, for a query over data frames."""
    return _started(os.getpid()).cursor()


@contextmanager
def attached(path: Path, read_only: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
    """Yields a connection to the file, as `duckdb.connect` gives. What is not committed by the end is rolled back."""
    instance = _started(os.getpid())
    name = f"file_{uuid.uuid4().hex}"
    quoted = str(path.absolute()).replace("'", "''")
    try:
        with instance.cursor() as connection:
            connection.execute(f"ATTACH '{quoted}' AS {name} (TYPE duckdb, READ_ONLY {read_only}); USE {name}")
            yield connection
    finally:
        _detach(instance, name)


def _detach(instance: duckdb.DuckDBPyConnection, name: str) -> None:
    try:
        with instance.cursor() as connection:
            connection.execute(f"DETACH DATABASE IF EXISTS {name}")
    except duckdb.Error:
        # A damaged file or a full disk can leave DuckDB unusable. What was committed is safe in the file's log.
        _end(instance)
    except BaseException:
        _end(instance)  # Not even Ctrl-C may leave the file locked.
        raise


def _end(instance: duckdb.DuckDBPyConnection) -> None:
    """Ends this process's DuckDB, which closes its files. The next connection starts a new one."""
    _started.cache_clear()
    instance.close()
