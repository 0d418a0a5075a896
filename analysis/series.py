"""A series is what one line or column stands for.

It is one version of a method, on one engine, with one set of parameters, on one pool of machines.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis.forms import PRUNED_EAC, PUBLISHED, MethodFacts, facts_of, method_order
from mlgcp.analysis.machines import OWN, is_repeated, pools, with_owners
from mlgcp.analysis.versions import with_versions
from mlgcp.db.public import as_pairs, settings_text
from mlgcp.graphs.errors import without_paths
from mlgcp.solvers.engines import NATIVE

_TITLES = {PRUNED_EAC: "EAC pruned", PUBLISHED["eac"]: "EAC as published"}
"""The methods whose names would mislead a reader, or tell them nothing."""


class Entrant(NamedTuple):
    """A series without its engine."""

    method: str
    parameters: str
    marks: tuple[str, ...] = ()
    """Its version and its machine, as far as they are needed to tell it from the others."""

    @property
    def ending(self) -> str:
        """What follows the method in a title: the parameters and the marks, if there are any."""
        settings = "" if self.parameters == "{}" else f" [{settings_text(self.parameters)}]"
        return settings + "".join(f" @{mark}" for mark in self.marks)

    @property
    def title(self) -> str:
        return method_title(self.method) + self.ending

    @property
    def name(self) -> str:
        return method_name(self.method) + self.ending


class Identity(NamedTuple):
    """All that the runs of one series have in common. Each field is a column of the runs."""

    method: str
    engine: str
    parameters: str
    pool: str
    version: str


class Series(NamedTuple):
    title: str
    """What a reader sees. It names the engine if the selection has several."""
    name: str
    """What links and the columns of CSV files call it. Unlike the title, it is never reworded."""
    method: str
    engine: str
    parameters: str
    pool: str
    """It is empty if the machines are not told apart."""
    version: str
    marks: tuple[str, ...]
    repeat: int
    """How many series before this one have its method's place in the order of methods, and so its colour."""

    @property
    def identity(self) -> Identity:
        return Identity(self.method, self.engine, self.parameters, self.pool, self.version)

    @property
    def entrant(self) -> Entrant:
        return Entrant(self.method, self.parameters, self.marks)

    @property
    def facts(self) -> MethodFacts:
        return facts_of(self.method)

    def is_called(self, text: str | None) -> bool:
        """Whether a link's parameter means this series. Someone who calls `plot` types the title that they see."""
        return text in (self.name, self.title)


def method_title(method: str) -> str:
    return _TITLES.get(method) or method_name(method)


def method_name(method: str) -> str:
    facts = facts_of(method)
    options = "tuned" if facts.is_tuned and facts.is_plain else method.removeprefix(facts.base)
    return f"{facts.base.upper()} {options}".strip()


def identified(stored: pd.DataFrame) -> pd.DataFrame:
    """Returns rows of the table `runs` with their `owner` and `version`, which `assign_series` needs."""
    return with_versions(with_owners(stored))


def assign_series(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[Series]]:
    """Returns the runs with a new column `series`, and the list of series that the column points into.

    Pools of machines get series of their own only if two of them did the same work. One would otherwise hide the other.
    """
    pool = pools(runs)
    stand_apart = pool.nunique() > 1 and is_repeated(runs, across=pool)
    rows_of = rows_by_identity(runs.assign(pool=pool if stand_apart else ""))
    several_engines = len({identity.engine for identity in rows_of} - {NATIVE}) > 1
    versions = defaultdict(set)
    for identity in rows_of:
        versions[identity.method].add(identity.version)

    series: list[Series] = []
    position = np.zeros(len(runs), int)
    repeats: Counter[int] = Counter()
    for identity, rows in rows_of.items():
        marks = []
        if len(versions[identity.method]) > 1:
            marks.append(identity.version)
        if stand_apart:
            marks.append(OWN if identity.pool == OWN else pool_mark(runs.iloc[rows], identity.pool))
        place, _ = method_order(identity.method)
        position[rows] = len(series)
        series.append(series_of(identity, several_engines, tuple(marks), repeats[place]))
        repeats[place] += 1
    return runs.assign(series=position), series


def rows_by_identity(runs: pd.DataFrame) -> dict[Identity, np.ndarray]:
    """Returns the positions of each series' rows, in the order of the methods."""
    rows_of = {Identity(*key): rows for key, rows in runs.groupby(list(Identity._fields)).indices.items()}
    return {identity: rows_of[identity] for identity in sorted(rows_of, key=_order)}


def _order(identity: Identity) -> tuple[object, ...]:
    """Returns a sort key. Within a method and engine, the default setting and the user's own machines come first."""
    method, engine, parameters, pool, version = identity
    return method_order(method), engine, parameters != "{}", parameters, pool != OWN, pool, version


def series_of(identity: Identity, names_engine: bool, marks: tuple[str, ...], repeat: int = 0) -> Series:
    method, engine, parameters, _, _ = identity
    where = f" on {engine.upper()}" if names_engine and engine != NATIVE else ""
    ending = where + Entrant(method, parameters, marks).ending
    return Series(method_title(method) + ending, method_name(method) + ending, *identity, marks, repeat)


def pool_mark(runs: pd.DataFrame, pool: str) -> str:
    """Returns what tells these runs of a pool from others: their machine's id, if they have only one."""
    machines = runs.machine.unique()
    return machines[0] if len(machines) == 1 else pool


def current_name(linked: str | None, parameters: Iterable[str]) -> str | None:
    """Returns the name of the series that a link means. In an older link, its parameters still have their paths."""
    if linked is None:
        return None
    for stored in parameters:
        linked = linked.replace(f"[{as_pairs(stored)}]", f"[{settings_text(stored)}]")
    return without_paths(linked)
