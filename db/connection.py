"""Opening the database for a moment. DuckDB allows one writing process or several reading ones, never both."""

import logging
import os
import random
import re
import threading
import time
import uuid
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from mlgcp.db import schema
from mlgcp.db.attaching import NO_DOWNLOADS, attached
from mlgcp.db.host_lock import is_open_here, snapshot
from mlgcp.db.locks import lacks_locks
from mlgcp.graphs.errors import InputError

Connection = duckdb.DuckDBPyConnection

TIMEOUT = 600.0
"""By default, we wait this many seconds for another program to let go of the file."""

_SAY_AFTER = 1.0
_ONE_AT_A_TIME = threading.RLock()
"""One process cannot have read-only and read-write connections to a file at once."""

_last_migrated: dict[Hashable, Connection] = {}
"""The migrated copy of the older database that was read last. A page reads several times, and copying is slow."""

_DAMAGE = (
    duckdb.IOException,
    duckdb.SerializationException,
    duckdb.InternalException,
    duckdb.FatalException,
    duckdb.CatalogException,
)


class DatabaseError(InputError):
    """The file cannot be used, and has not been changed."""


class BusyError(DatabaseError):
    """Another program holds the file."""


_CANNOT_WRITE = "Permission denied|Read-only file system|No space left on device|Disk quota exceeded|File too large"


@contextmanager
def reading(path: Path, timeout: float = TIMEOUT) -> Iterator[Connection]:
    """Yields a connection for reading.

    A database that does not exist yet reads as empty, and an older one as if it had been migrated.
    """
    if not _exists(path):
        with scratch() as empty:
            yield empty
        return
    with _opened(path, read_only=True, timeout=timeout) as (connection, version):
        if version == schema.current_version():
            yield connection
            return
        state = (path.resolve(), file_stamp(path))
        if state not in _last_migrated:
            _last_migrated.clear()
            _last_migrated[state] = copied(connection, version)
        with _last_migrated[state].cursor() as copy:
            yield copy


def file_stamp(path: Path) -> Hashable:
    """Returns a value that changes with every write to the database. It takes no lock."""
    stamps = []
    for file in (path, path.with_name(f"{path.name}.wal")):
        try:
            stamps.append((file.stat().st_mtime_ns, file.stat().st_size))
        except OSError:
            continue
    return tuple(stamps)


def copied(connection: Connection, version: int | None = None) -> Connection:
    """Returns a copy of the database in memory. If the original is at an older `version`, the copy is migrated."""
    copy = scratch(version)
    copy.execute("DELETE FROM meta")
    for name in schema.table_names(copy):
        content = connection.table(name).to_arrow_table()
        copy.from_arrow(content).insert_into(name)
    schema.migrate(copy, version or schema.current_version())
    return copy


@contextmanager
def writing(path: Path, timeout: float = TIMEOUT) -> Iterator[Connection]:
    """Yields a connection inside one transaction. The database is created or migrated first if need be."""
    if not _exists(path):
        _create(path)
    with _opened(path, read_only=False, timeout=timeout) as (connection, version):
        connection.begin()
        if version < schema.current_version():
            schema.migrate(connection, version)
        yield connection
        connection.commit()


def verify(path: Path, timeout: float = TIMEOUT) -> None:
    """Reads every value without write access, so that damage is found before anything is written."""
    if not _exists(path):
        return
    with reading(path, timeout) as connection:
        for name in schema.table_names(connection):
            connection.table(name).aggregate("bit_xor(hash(COLUMNS(*)))").fetchall()


def scratch(version: int | None = None) -> Connection:
    """Returns an empty database in memory."""
    connection = duckdb.connect(config=NO_DOWNLOADS)
    schema.create(connection, version)
    return connection


def _exists(path: Path) -> bool:
    """Whether there is something at the path. An empty file counts as nothing."""
    if not path.exists():
        return False
    return path.is_dir() or path.stat().st_size > 0


def _create(path: Path) -> None:
    """Creates an empty database.

    It is built aside and linked into place, so that neither a kill nor a second runner leaves half a database.
    """
    draft = path.with_name(f"{path.name}.new-{uuid.uuid4().hex[:8]}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with attached(draft) as connection:
            connection.begin()
            schema.create(connection)
            connection.commit()
            connection.execute("CHECKPOINT")
        if not _exists(path):
            with suppress(FileNotFoundError):  # The log of a database that was deleted would be replayed into this one.
                Path(f"{path}.wal").replace(f"{path}.wal.orphan-{uuid.uuid4().hex[:8]}")
        try:
            os.link(draft, path)
        except OSError:  # The file is there, or the file system has no links.
            if not _exists(path):
                draft.replace(path)
    except (OSError, duckdb.Error) as error:
        _refuse_without_locks(path)
        raise DatabaseError(f"cannot create the database {path}: {error}") from None
    finally:
        for file in (draft, Path(f"{draft}.wal")):
            with suppress(OSError):
                file.unlink()


@contextmanager
def _opened(path: Path, read_only: bool, timeout: float) -> Iterator[tuple[Connection, int]]:
    """Yields a connection and the database's version. A failure of the file itself becomes a `DatabaseError`."""
    with _ONE_AT_A_TIME:
        try:
            with _safe_to_open(path, read_only) as file, ExitStack() as stack:
                connection = _wait_for(file, read_only, timeout, stack)
                yield connection, _version(connection, path)
        except OSError as error:
            if error.filename != str(path):
                raise
            raise DatabaseError(f"cannot open the database {path}: {error.strerror}") from None
        except duckdb.Error as error:
            if refusal := re.search(_CANNOT_WRITE, str(error)):
                raise DatabaseError(f"cannot write to the database {path}: {refusal[0]}") from None
            if not _is_damage(error):
                raise
            cause = str(error).splitlines()[0]
            raise DatabaseError(
                f"the database {path} is damaged or unreadable ({cause}). It was left untouched: "
                "restore a copy, or name another with --db"
            ) from None


def _is_damage(error: duckdb.Error) -> bool:
    """Whether the error means that the file is damaged. For a bad checksum, DuckDB raises its base class."""
    return type(error) is duckdb.Error or isinstance(error, _DAMAGE)


@contextmanager
def _safe_to_open(path: Path, read_only: bool) -> Iterator[Path]:
    """Yields the file to open: the database itself, or a copy if opening it would cost this process its lock."""
    if not is_open_here(path):
        _check_header(path)
        yield path
    elif read_only:
        with snapshot(path) as copy:
            yield copy
    else:
        raise DatabaseError(
            f"this program has {path} open itself, so mlgcp cannot write to it; close that connection, and try again"
        )


def _check_header(path: Path) -> None:
    """Refuses a file that is not DuckDB's own, because DuckDB would open a CSV or SQLite file too."""
    with path.open("rb") as file:
        header = file.read(12)
    if header[8:] != b"DUCK":
        raise DatabaseError(f"{path} is damaged or is not a database. It was left untouched: name another with --db")


def _wait_for(path: Path, read_only: bool, timeout: float, stack: ExitStack) -> Connection:
    """Connects as soon as no other program holds the file. Raises `BusyError` after `timeout` seconds.

    The connection is closed with the stack.
    """
    start = time.monotonic()
    has_warned = False
    has_checked_locks = False
    while True:
        try:
            return stack.enter_context(attached(path, read_only))
        except duckdb.IOException as error:
            if not re.search("Could not set lock|already open in", str(error)):
                raise
            message = f"{path} is locked by {_lock_holder(error)}"
        waited = time.monotonic() - start
        if not has_checked_locks:
            _refuse_without_locks(path)
            has_checked_locks = True
        if waited >= timeout:
            raise BusyError(message)
        if waited > _SAY_AFTER and not has_warned:
            logging.getLogger("mlgcp").warning("%s; waiting for the lock.", message)
            has_warned = True
        time.sleep(random.uniform(0.01, 0.06))


def _refuse_without_locks(path: Path) -> None:
    if lacks_locks(path):
        raise DatabaseError(
            f"the file system of {path} has no file locks, which the database needs. "
            "Keep it on a local disk, and name it with --db or MLGCP_DB"
        ) from None


def _lock_holder(error: duckdb.IOException) -> str:
    """Returns the program that DuckDB's error names as holding the lock."""
    named = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", str(error))
    return named[1] if named else "another program"


def _version(connection: Connection, path: Path) -> int:
    """Returns the schema's version, or raises `DatabaseError` if this release cannot use the database."""
    try:
        [(version, _)] = connection.execute("SELECT version, revision FROM meta").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        raise DatabaseError(f"{path} is not an mlgcp database. It was left untouched: name another with --db") from None
    if version > schema.current_version():
        raise DatabaseError(
            f"{path} is from a newer release (schema version {version}; this one knows {schema.current_version()}). "
            "It was left untouched: upgrade mlgcp"
        )
    return version
