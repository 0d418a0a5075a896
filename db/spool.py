"""Finished runs that wait in files beside the database while another program holds it."""

import glob
import uuid
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from db.connection import PATIENCE, writing
from db.runs import store_runs


def put_aside(path: Path, runs: pa.Table, replace: bool) -> None:
    target = path.with_name(f"{path.name}.waiting-{uuid.uuid4().hex[:12]}.{'replace' if replace else 'add'}")
    draft = target.with_name(f"{target.name}~")
    pq.write_table(runs, draft)
    draft.replace(target)


def take_in(path: Path, patience: float = PATIENCE) -> None:
    """Moves waiting runs, any runner's, into the database. Doing so twice stores them once."""
    if not (files := sorted(path.parent.glob(f"{glob.escape(path.name)}.waiting-*[!~]"))):
        return
    with writing(path, patience) as connection:
        for file in files:
            try:
                with file.open("rb") as stream:
                    runs = pq.read_table(stream)
            except FileNotFoundError:
                continue  # Another runner was first.
            store_runs(connection, runs, replace=file.suffix == ".replace")
    for file in files:
        file.unlink(missing_ok=True)
