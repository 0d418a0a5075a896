"""Keeps the database's runs in memory, and reads them again only when they have changed."""

import os
import threading
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import pandas as pd

from mlgcp.analysis.forms import facts_of
from mlgcp.analysis.series import identified
from mlgcp.analysis.view import ALL_SUITES
from mlgcp.db import queries
from mlgcp.db.cache import coverage
from mlgcp.db.connection import BusyError, file_stamp
from mlgcp.db.suites import planned_runs
from mlgcp.experiments.provenance import machine
from mlgcp.graphs import originals
from mlgcp.graphs.generators import FAMILIES
from mlgcp.solvers.engines import NATIVE

PATIENCE = 3.0
"""Seconds that a page waits for the database."""


@dataclass(frozen=True, eq=False)
class Catalog:
    path: Path
    revision: str
    runs: pd.DataFrame
    suites: dict[str, pd.DataFrame]
    """For each suite's runs: the `row` in `runs`, the limit `asked`, and `planned_at` and `dropped_at`."""
    own_plans: pd.DataFrame
    """The same for each run that was planned here, with its `suite` and `plan`. The `row` of a missing run is -1."""
    latest_suites: list[str]
    """The suites that were started on this database, the latest first."""
    contradictions: list[str]
    is_stale: bool = False
    """True while another program keeps newer results from being read."""
    _integrals: dict[float, pd.Series] = field(default_factory=dict)

    def held(self, suite: str, until: datetime | None = None) -> pd.Series:
        """Returns the time limit that the suite asks for, for each row of `runs` that it holds.

        With `until`, the answer is what the suite asked for at that moment.
        """
        rows = self.suites.get(suite)
        if rows is None:
            return pd.Series(dtype=float)
        return _live(rows, until).groupby("row").asked.max()

    def ever_held(self, suite: str | None, until: datetime | None) -> pd.DataFrame:
        """Returns the rows of `suites` for all that a suite, or any suite, had asked for by that moment."""
        plans = self._all_plans if suite in (None, ALL_SUITES) else self.suites.get(suite or "", self._all_plans[:0])
        return plans if until is None else plans[plans.planned_at <= until]

    def asked_at(self, runs: pd.DataFrame, suite: str | None, until: datetime | None) -> pd.Series:
        """Returns when the suite last came to ask for each of these runs. If it never did, that is when it finished."""
        latest = self.ever_held(suite, until).groupby("row").planned_at.max()
        return latest.reindex(runs.index).fillna(runs.finished_at)

    @cached_property
    def with_several_versions(self) -> list[str]:
        """The methods of which the database has several versions."""
        counts = self.runs.groupby("method").version.nunique()
        return counts.index[counts > 1].tolist()

    @cached_property
    def _all_plans(self) -> pd.DataFrame:
        return pd.concat([self.own_plans[:0], *self.suites.values()])

    def own_plans_at(self, until: datetime | None) -> pd.DataFrame:
        return _live(self.own_plans, until)

    def runs_of(self, suite: str) -> pd.DataFrame:
        """Returns all runs that the suite holds, from every machine, with the `best` known cut of each instance."""
        runs = self.runs.loc[self.held(suite).index].sort_values("place", kind="stable")
        return runs.assign(best=self.best.objective.iloc[runs.instance.cat.codes].to_numpy(float))

    @cached_property
    def coverage(self) -> pd.DataFrame:
        """Counts each suite's planned, cached and missing runs. It is empty while the database is busy."""
        try:
            return coverage(self.path, machine()["machine"], PATIENCE)
        except BusyError:
            return coverage(Path(os.devnull, "none"), "", 0)

    def integrals(self, limit: float) -> pd.Series:
        """Returns each run's primal-dual integral up to the limit, by id. It is empty while the database is busy."""
        if limit not in self._integrals:
            try:
                self._integrals[limit] = queries.integrals(self.path, limit, 0 if self.is_stale else PATIENCE)
            except BusyError:
                return pd.Series(dtype=float)
        return self._integrals[limit]

    @cached_property
    def best(self) -> pd.DataFrame:
        """Returns `best_cuts` of all the runs."""
        return best_cuts(self.runs)

    @cached_property
    def changed_at(self) -> datetime | None:
        """Returns when a run last finished or a suite last changed, or None if there are no runs."""
        if self.runs.empty:
            return None
        times = [self.runs.finished_at]
        for rows in [*self.suites.values(), self.own_plans]:
            times += [rows.planned_at, rows.dropped_at]
        return pd.concat(times).max().to_pydatetime()


def _live(plans: pd.DataFrame, until: datetime | None) -> pd.DataFrame:
    """Returns the planned rows that their suites asked for at that moment, or that they ask for now."""
    if until is None:
        return plans[plans.dropped_at.isna()]
    was_dropped = plans.dropped_at <= until
    return plans[(plans.planned_at <= until) & ~was_dropped]


def best_cuts(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns each instance's best known cut and a method that found it, in the order of the instance categories."""
    cheapest_first = runs[["instance", "objective", "method"]].sort_values("objective", kind="stable")
    best = cheapest_first.drop_duplicates("instance")
    every_code = range(len(runs.instance.cat.categories))
    return best.set_index(best.instance.cat.codes).reindex(every_code)


_loaded: dict[Path, tuple[object, Catalog]] = {}
_loading = threading.Lock()


def load_catalog(path: Path, patience: float = PATIENCE) -> Catalog:
    """Returns the database's catalog. While the database is busy, it returns the last one, marked as stale."""
    with _loading:
        stamp = file_stamp(path)
        known_stamp, known = _loaded.get(path, (None, None))
        try:
            if known is None or (stamp != known_stamp and queries.revision(path, patience) != known.revision):
                known = read_catalog(path, patience)
        except BusyError:
            if known is None:
                raise
            return replace(known, is_stale=True)
        _loaded[path] = stamp, known
        return known


def read_catalog(path: Path, patience: float = PATIENCE) -> Catalog:
    """Reads the catalog afresh, and does not keep it."""
    revision = queries.revision(path, patience)
    runs = identified(queries.load_runs(path, patience))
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
    is_own_algorithm = (runs.engine == NATIVE) & runs.method.isin([method for method in facts if facts[method].is_own])
    claims_a_bound = (runs.lower_bound > 0).groupby([runs.method, runs.version]).transform("any")
    runs["is_prover"] = ~is_own_algorithm | claims_a_bound
    plans = planned_runs(path, patience)
    plans["row"] = pd.Index(runs.id).get_indexer(plans.pop("id"))
    plans["plan"] = plans.plan.factorize()[0]
    # Every text but these two repeats a few values, and is far quicker to compare as a category.
    repeating = runs.select_dtypes("str").columns.drop(["id", "name"])
    return Catalog(
        path=path,
        revision=revision,
        runs=runs.astype(dict.fromkeys(repeating, "category")),
        suites=dict(list(plans[plans.row >= 0].groupby("suite"))),
        own_plans=plans[plans.origin == "local"].astype({"suite": "category"}),
        latest_suites=queries.launches(path, patience).suite.tolist(),
        contradictions=list(queries.contradictions(path, patience).values()),
    )
