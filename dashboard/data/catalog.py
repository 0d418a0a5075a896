"""The database's runs in memory, read again only when they have changed."""

import os
import threading
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import pandas as pd

from mlgcp.db import queries
from mlgcp.db.cache import coverage
from mlgcp.db.connection import BusyError
from mlgcp.db.suites import suite_members
from mlgcp.experiments.provenance import machine
from mlgcp.graphs import originals
from mlgcp.graphs.generators import FAMILIES

PATIENCE = 3.0
"""Seconds that a page waits for the database."""

_CATEGORIES = ["instance", "family", "method", "engine", "parameters", "status", "machine", "origin", "file"]
_CATEGORIES += ["engine_version", "edition", "cpu", "system", "versions", "message", "code"]


@dataclass(frozen=True)
class Catalog:
    path: Path
    revision: str
    runs: pd.DataFrame
    suites: dict[str, pd.DataFrame]
    """For each suite's runs: the `row` in `runs`, the limit `asked`, and `planned_at` and `dropped_at`."""
    latest_suites: list[str]
    """Those started on this database, the latest first."""
    contradictions: list[str]
    is_stale: bool = False
    """True while another program keeps newer results from being read."""

    def held(self, suite: str, until: datetime | None = None) -> pd.Series:
        """By row of `runs`, the time limit under which the suite asks for it, or asked at that moment."""
        if (rows := self.suites.get(suite)) is None:
            return pd.Series(dtype=float)
        live = rows.dropped_at.isna() if until is None else (rows.planned_at <= until) & ~(rows.dropped_at <= until)
        return rows[live].groupby("row").asked.max()

    @cached_property
    def coverage(self) -> pd.DataFrame:
        try:
            return coverage(self.path, machine()["machine"], PATIENCE)
        except BusyError:
            return coverage(Path(os.devnull, "none"), "", 0)

    @cached_property
    def best(self) -> pd.DataFrame:
        """For each instance, in the order of the categories: the best known cut, and a method that found it."""
        return best_cuts(self.runs)

    @cached_property
    def changed_at(self) -> datetime | None:
        """When a run last finished or a suite last changed."""
        times = [
            self.runs.finished_at,
            *(rows[t] for rows in self.suites.values() for t in ("planned_at", "dropped_at")),
        ]
        return pd.concat(times).max().to_pydatetime() if len(self.runs) else None


def best_cuts(runs: pd.DataFrame) -> pd.DataFrame:
    best = runs[["instance", "objective", "method"]].sort_values("objective", kind="stable").drop_duplicates("instance")
    return best.set_index(best.instance.cat.codes).reindex(range(len(runs.instance.cat.categories)))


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
    # Instance 10 comes after instance 9.
    runs["place"] = runs.groupby([runs.group, runs.name.str.len(), runs.name, runs.unit]).ngroup()
    members = suite_members(path, patience)
    members = members.assign(row=pd.Index(runs.id).get_indexer(members.pop("id"))).query("row >= 0")
    return Catalog(
        path,
        revision,
        runs.astype(dict.fromkeys(_CATEGORIES, "category")),
        dict(list(members.groupby("suite"))),
        queries.launches(path, patience).suite.tolist(),
        list(queries.contradictions(path, patience).values()),
    )
