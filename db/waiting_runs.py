"""Finished runs that wait in files while the database is held by another program, or its disk is full."""

import getpass
import glob
import hashlib
import logging
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa

from mlgcp.db.connection import TIMEOUT, Connection, copied, reading, scratch, writing
from mlgcp.db.location import state_folder
from mlgcp.db.runs import runs_table, store_runs
from mlgcp.db.schema import migrate


def put_aside(path: Path, runs: pa.Table, replace: bool) -> Path | None:
    """Writes the runs to a file beside the database, or else wherever there is room.

    Returns the file's folder, or None if no folder could take it.
    """
    import pyarrow.parquet as pq

    action = "replace" if replace else "add"
    for stem in _stems(path):
        stamp = f"{time.time_ns():x}{os.getpid():x}"
        target = Path(f"{stem}.waiting-{stamp}.{action}")
        draft = Path(f"{target}~")
        try:
            target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if target.parent == path.parent or _is_own(target.parent):
                pq.write_table(runs, draft)
                draft.replace(target)
                return target.parent
        except OSError:
            with suppress(OSError):
                draft.unlink()
    return None


def take_in(path: Path, timeout: float = TIMEOUT) -> None:
    """Moves the waiting runs of any runner into the database. Doing so twice stores them once."""
    files = _waiting(path)
    if not files:
        return
    stored = []
    with writing(path, timeout) as connection:
        for file in files:
            if _store(connection, file):
                stored.append(file)
    for file in stored:
        file.unlink(missing_ok=True)


@contextmanager
def reading_all(path: Path, timeout: float = TIMEOUT) -> Iterator[Connection]:
    """Yields the database as it will be once the waiting runs are in. Nothing is written."""
    with reading(path, timeout) as connection:
        files = _waiting(path)
        if not files:
            yield connection
            return
        with copied(connection) as copy:
            for file in files:
                _store(copy, file)
            yield copy


def _stems(path: Path) -> list[Path]:
    """Returns how the path of a file of waiting runs may begin, with the best place first."""
    name = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]
    stems = [path, state_folder() / name]
    with suppress(OSError, KeyError):
        stems.append(Path(tempfile.gettempdir(), f"mlgcp-{getpass.getuser()}", name))
    return stems


def _is_own(folder: Path) -> bool:
    """Whether the folder belongs to this user. Anyone can make a folder among the temporary files."""
    return folder.is_dir() and folder.stat().st_uid == os.getuid()


def _waiting(path: Path) -> list[Path]:
    """Returns the files of runs that wait for this database, oldest first. Drafts, which end in ~, are left out."""
    files: list[Path] = []
    for stem in _stems(path):
        if stem == path or _is_own(stem.parent):
            files += stem.parent.glob(f"{glob.escape(stem.name)}.waiting-*[!~]")
    return sorted(files, key=lambda file: file.name.rpartition("-")[2])


def _store(connection: Connection, file: Path) -> bool:
    """Stores the runs of one file, and returns whether the file could be read."""
    import pyarrow.parquet as pq

    try:
        with file.open("rb") as stream:
            runs = pq.read_table(stream)
    except FileNotFoundError:
        return False  # Another runner was first.
    except (OSError, pa.ArrowException):
        logging.getLogger("mlgcp").warning("%s should hold finished runs, but is damaged; it is skipped.", file)
        return False
    store_runs(connection, _migrated(runs), replace=file.suffix == ".replace")
    return True


def _migrated(runs: pa.Table) -> pa.Table:
    """Returns the runs with the current columns. An earlier release may have left them waiting."""
    if "log" in runs.column_names:
        return runs
    with scratch(version=2) as staging:
        staging.from_arrow(runs).insert_into("runs")
        migrate(staging, start=2)
        return runs_table(staging.table("runs").to_arrow_table().to_pylist())
