"""Keeps the database's runs in memory, and reads them again only when they have changed."""

import json
import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from mlgcp.analysis.runs.forms import facts_of
from mlgcp.analysis.runs.machines import with_owners
from mlgcp.analysis.runs.versions import with_versions
from mlgcp.db import queries
from mlgcp.db.cache import coverage
from mlgcp.db.connection import BusyError, file_stamp
from mlgcp.db.public import public_message
from mlgcp.db.suites import planned_runs
from mlgcp.experiments.provenance import machine
from mlgcp.graphs import originals
from mlgcp.graphs.generators import FAMILIES
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import NEWER_NAMES

TIMEOUT = 3.0
"""Seconds that a page waits for the database."""

_MOST_KEPT = 16
"""A catalog keeps this many answers, each of which may be a copy of its runs."""

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class Catalog:
    path: Path
    revision: str
    runs: pd.DataFrame
    mapped_metrics: dict[str, pd.Series]
    """By name, the metrics that are no column of `runs`. Each has a value for those rows of `runs` that have one."""
    plans: pd.DataFrame
    """What `planned_runs` returns, with each run's `row` in `runs` in place of its id. That of a missing run is -1."""
    latest_suites: list[str]
    """The suites that were started on this database, the latest first."""
    disputed: dict[str, str]
    """What `disputed_runs` returns."""
    disputed_elsewhere: tuple[str, ...] = ()
    """The hashes of the instances whose contradiction involves a run that a site must not name."""
    is_stale: bool = False
    """True while another program keeps newer results from being read."""
    is_public: bool = False
    """True if the catalog is for visitors, who do not see why a run ended in an error."""
    _kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def kept(self, key: Hashable, compute: Callable[[], Answer]) -> Answer:
        """Returns what `compute` returns, and keeps that for the next caller with the same key."""
        answer = self._kept.get(key)
        if answer is None:
            if len(self._kept) >= _MOST_KEPT:
                self._kept.clear()
            answer = self._kept[key] = compute()
        return answer

    def at(self, moment: datetime | None, by_arrival: bool = True) -> "Catalog":
        """Returns the catalog as it was at that moment, with the runs and plans that had arrived in the database.

        Without `by_arrival`, it has those that had been made by then, in whichever database.
        """
        if moment is None:
            return self
        return self.kept((moment, by_arrival), lambda: self._at(moment, by_arrival))

    def _at(self, moment: datetime, by_arrival: bool) -> "Catalog":
        runs = self.runs[self.runs["arrived_at" if by_arrival else "finished_at"] <= moment]
        plans = self.plans[self.plans["arrived_at" if by_arrival else "planned_at"] <= moment]
        plans = plans.assign(
            row=plans.row.where(plans.row.isin(runs.index), -1),
            dropped_at=plans.dropped_at.where(plans.dropped_at <= moment),
            outranked_at=plans.outranked_at.where(plans.outranked_at <= moment),
        )
        return replace(self, runs=runs, plans=plans, _kept={})

    def for_visitors(self) -> "Catalog":
        """Returns the catalog without the errors' messages. Those come from a user's code, and could say anything."""

        def without_causes() -> Catalog:
            messages = pd.Categorical(list(map(public_message, self.runs.status.tolist(), self.runs.message.tolist())))
            return replace(self, runs=self.runs.assign(message=messages), is_public=True, _kept={})

        return self.kept(("for visitors", self.is_stale), without_causes)

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """The rows of `plans` that pair a planned run with the run that stands for it."""
        return self.plans[(self.plans.row >= 0) & self.plans.outranked_at.isna()]

    @cached_property
    def suites(self) -> dict[str, pd.DataFrame]:
        """The `holdings` of each suite that has any."""
        return dict(list(self.holdings.groupby("suite")))

    @cached_property
    def own_plans(self) -> pd.DataFrame:
        """The rows of `plans` for what the suites that were run here ask for."""
        return self.plans[(self.plans.origin == "local") & self.plans.dropped_at.isna()]

    def held(self, suite: str) -> pd.Series:
        """Returns the time limit that the suite asks for, for each row of `runs` that it holds."""
        rows = self.suites.get(suite, self.holdings[:0])
        return rows[rows.dropped_at.isna()].groupby("row").asked.max()

    def runs_of(self, suite: str) -> pd.DataFrame:
        """Returns all runs that the suite holds, from every machine, with the `best` known cut of each instance."""
        runs = self.runs.loc[self.held(suite).index].sort_values("place", kind="stable")
        return runs.assign(best=self.best.objective.iloc[runs.instance.cat.codes].to_numpy(float))

    @cached_property
    def coverage(self) -> pd.DataFrame:
        """Counts each suite's planned, cached and missing runs. It is empty while the database is busy."""
        try:
            return coverage(self.path, machine()["machine"], TIMEOUT)
        except BusyError:
            return coverage(Path(os.devnull, "none"), "", 0)

    def integrals(self, limit: float) -> pd.Series:
        """Returns each run's primal-dual integral up to the limit, by id. It is empty while the database is busy."""
        timeout = 0 if self.is_stale else TIMEOUT
        try:
            return self.kept(("integrals", limit), lambda: queries.integrals(self.path, limit, timeout))
        except BusyError:
            return pd.Series(dtype=float)

    @cached_property
    def best(self) -> pd.DataFrame:
        """Returns `best_cuts` of all the runs."""
        return best_cuts(self.runs)

    @cached_property
    def changed_at(self) -> datetime | None:
        """Returns when a run last arrived or a suite last changed, or None if there are no runs."""
        if self.runs.empty:
            return None
        return pd.concat([self.runs.arrived_at, self.plans.arrived_at, self.plans.dropped_at]).max().to_pydatetime()


def best_cuts(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns each instance's best known cut and a method that found it, in the order of the instance categories."""
    cheapest_first = runs[["instance", "objective", "method"]].sort_values("objective", kind="stable")
    best = cheapest_first.drop_duplicates("instance")
    every_code = range(len(runs.instance.cat.categories))
    return best.set_index(best.instance.cat.codes).reindex(every_code)


_loaded: dict[Path, tuple[object, Catalog]] = {}
_loading = threading.Lock()


def load_catalog(path: Path, timeout: float = TIMEOUT) -> Catalog:
    """Returns the database's catalog. While the database is busy, it returns the last one, marked as stale."""
    with _loading:
        stamp = file_stamp(path)
        known_stamp, known = _loaded.get(path, (None, None))
        try:
            if known is None or (stamp != known_stamp and queries.revision(path, timeout) != known.revision):
                known = read_catalog(path, timeout)
        except BusyError:
            if known is None:
                raise
            return replace(known, is_stale=True)
        _loaded[path] = stamp, known
        return known


def read_catalog(path: Path, timeout: float = TIMEOUT) -> Catalog:
    """Reads the catalog afresh, and does not keep it."""
    revision = queries.revision(path, timeout)
    runs = with_versions(with_owners(_with_distinct_names(queries.load_runs(path, timeout))))
    # Graphs made to a recipe are grouped by their size, and others by their file too.
    is_from_recipe = runs.family.isin([originals.FAMILY, *FAMILIES])
    runs["file"] = runs.name.str.replace(r"#\d+$", "", regex=True).mask(is_from_recipe, "")
    runs["group"] = runs.groupby(["family", "vertices", "labels", "density", "file"]).ngroup()
    runs["unit"] = runs.groupby(["instance", "seed"]).ngroup()
    # Instance 10 comes after instance 9.
    runs["place"] = runs.groupby([runs.group, runs.name.str.len(), runs.name, runs.unit]).ngroup()
    facts = {method: facts_of(method) for method in runs.method.unique()}
    runs["form"] = runs.method.map({method: one.form for method, one in facts.items()})
    # A user's function or program counts as a prover once any of its runs has claimed a bound.
    is_custom_algorithm = (runs.engine == NATIVE) & runs.method.isin(
        [method for method in facts if facts[method].is_custom]
    )
    claims_a_bound = (runs.lower_bound > 0).groupby([runs.method, runs.version]).transform("any")
    runs["is_exact"] = ~is_custom_algorithm | claims_a_bound
    plans = planned_runs(path, timeout)
    plans["row"] = pd.Index(runs.id).get_indexer(plans.pop("id"))
    plans["plan"] = plans.plan.factorize()[0]
    # Every text but these two repeats a few values, and is far quicker to compare as a category.
    repeating = runs.select_dtypes("str").columns.drop(["id", "name"])
    return Catalog(
        path=path,
        revision=revision,
        runs=runs.astype(dict.fromkeys(repeating, "category")),
        mapped_metrics=_mapped_metrics(runs, queries.load_mapped_metrics(path, timeout)),
        plans=plans.astype(dict.fromkeys(["suite", "origin", "method", "engine", "instance"], "category")),
        latest_suites=queries.launches(path, timeout).suite.tolist(),
        disputed=queries.disputed_runs(path, timeout),
    )


def _with_distinct_names(runs: pd.DataFrame) -> pd.DataFrame:
    """Puts "own" before the name of a custom method that a built-in one has too, so that no page takes it for ours."""
    alike = runs[runs.method.str.startswith(NEWER_NAMES)]
    for (method, options), rows in alike.groupby(["method", "options"]).groups.items():
        has_source_hash = "sha256" in json.loads(options)
        if has_source_hash and not facts_of(method).is_custom:
            runs.loc[rows, "method"] = f"own {method}"
    return runs


def _mapped_metrics(runs: pd.DataFrame, entries: pd.DataFrame) -> dict[str, pd.Series]:
    entries.index = pd.Index(runs.id).get_indexer(entries.id)
    of_known_runs = entries[entries.index >= 0]  # Others have arrived since the runs were read.
    return dict(list(of_known_runs.groupby("name").value))
