"""The database's runs in memory, read again only when they have changed."""

import threading
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from db import queries
from db.connection import BusyError
from graphs import originals
from graphs.generators import FAMILIES

PATIENCE = 3.0
"""Seconds that a page waits for the database."""

_CATEGORIES = ["instance", "family", "method", "engine", "parameters", "status", "machine", "origin"]


@dataclass(frozen=True)
class Catalog:
    path: Path
    revision: str
    runs: pd.DataFrame
    suites: dict[str, list[str]]
    """Each suite's instances."""
    latest_suites: list[str]
    """Those started on this database, the latest first."""
    contradictions: list[str]
    is_stale: bool = False
    """True while another program keeps newer results from being read."""


_loaded: dict[Path, tuple[object, Catalog]] = {}
_loading = threading.Lock()


def load_catalog(path: Path, patience: float = PATIENCE) -> Catalog:
    with _loading:
        stamp = file_stamp(path)
        known_stamp, known = _loaded.get(path, (None, None))
        try:
            if known is None or (stamp != known_stamp and queries.revision(path, patience) != known.revision):
                known = _read(path, patience)
        except BusyError:
            if known is None:
                raise
            return replace(known, is_stale=True)
        _loaded[path] = stamp, known
        return known


def file_stamp(path: Path) -> object:
    """Changes with every write, and costs no lock."""
    stamps = []
    for file in (path, path.with_name(f"{path.name}.wal")):
        try:
            stamps.append((file.stat().st_mtime_ns, file.stat().st_size))
        except OSError:
            continue
    return stamps


def _read(path: Path, patience: float) -> Catalog:
    revision, runs = queries.revision(path, patience), queries.load_runs(path, patience)
    # The shipped runs stay apart from the user's own, even on the machine that recorded them.
    runs["machine"] = runs.machine.mask(runs.origin == "recorded", runs.machine + "-recorded")
    # Graphs made to a recipe are grouped by their size, and others by their file too.
    runs["file"] = runs.name.str.replace(r"#\d+$", "", regex=True).mask(
        runs.family.isin([originals.FAMILY, *FAMILIES]), ""
    )
    runs["group"] = runs.groupby(["family", "vertices", "labels", "density", "file"]).ngroup()
    runs["unit"] = runs.groupby(["instance", "seed"]).ngroup()
    members = queries.suite_members(path, patience)
    return Catalog(
        path,
        revision,
        runs.astype(dict.fromkeys(_CATEGORIES, "category")),
        {suite: rows.instance.tolist() for suite, rows in members.groupby("suite")},
        queries.launches(path, patience).suite.tolist(),
        list(queries.contradictions(path, patience).values()),
    )
