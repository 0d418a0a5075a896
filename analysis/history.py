"""Every series that a suite holds or once held, also those that its pages do not show."""

import shlex
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property, lru_cache

import pandas as pd

from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.filters import on_chosen_instances
from mlgcp.analysis.machines import default_machines, pools
from mlgcp.analysis.series import rows_by_identity
from mlgcp.analysis.side import CURRENT, PREVIOUS, NoSuchSideError, Side, name_of, narrowed, preferring, split_side
from mlgcp.analysis.versions import in_order_of_use
from mlgcp.analysis.view import ALL_SUITES, View
from mlgcp.graphs.errors import InputError

# Every step copies the columns that a frame has, so a side has only those that finding and pairing it needs.
_COLUMNS = ["instance", "unit", "seed", "method", "version", "options", "engine", "parameters", "machine", "owner"]
_COLUMNS += ["time_limit", "status", "finished_at"]


class History:
    """The series of a view's suite, on the view's instances."""

    def __init__(self, catalog: Catalog, view: View) -> None:
        self._view = view
        self._runs = _ever_held(catalog, view)

    @cached_property
    def sides(self) -> list[Side]:
        return _sides_of(self._runs)

    @cached_property
    def methods(self) -> list[str]:
        return self._runs.method.unique().tolist()

    def has_other_versions(self, shown: pd.DataFrame) -> bool:
        """Whether the series of any of these runs has another version. It is far quicker than listing them."""
        versions = self._runs.groupby(["method", "engine", "parameters", "owner"]).version.transform("nunique")
        return bool((versions[versions.index.isin(shown.index)] > 1).any())

    def of(self, method: str) -> list[Side]:
        """Returns the method's series."""
        return [side for side in self.sides if side.identity.method == method]

    def find(self, typed: str, machines: Collection[str]) -> Side:
        """Returns the one series that a name means, or raises `InputError`.

        What the name leaves open is as on the suite's pages: the `machines` that they show, the current version, and a
        setting that the suite still has.
        """
        method, qualifiers = split_side(typed, self.methods)
        every = self.of(method)
        fitting = [side for side in every if side.name == typed] or narrowed(every, qualifiers)
        if not fitting:
            raise NoSuchSideError(f"no runs {self._where} fit {typed}. The runs of {method} are:{_pasteable(every)}")
        fitting = preferring(fitting, lambda side: not side.machines.isdisjoint(machines))
        fitting = preferring(fitting, lambda side: side.role == CURRENT)
        fitting = preferring(fitting, lambda side: bool(side.runs.is_held.any()))
        if len(fitting) > 1:
            raise InputError(f"{typed} fits several series {self._where}. Name one of these:{_pasteable(fitting)}")
        return fitting[0]

    def versions_of(self, side: Side) -> list[Side]:
        """Returns the side and its method's other versions, oldest first. They have its engine, setting and owner."""
        line = [other for other in self.of(side.identity.method) if _line(other) == _line(side)]
        by_version = {side.identity.version: side}
        for other in sorted(line, key=lambda other: other.machines.isdisjoint(side.machines)):
            by_version.setdefault(other.identity.version, other)
        return sorted(by_version.values(), key=lambda one: one.first_run_at)

    def previous(self, side: Side) -> Side | None:
        """Returns the version that was in use before this one. One that has nothing but errors is passed over."""
        versions = [one for one in self.versions_of(side) if one is side or one.has_results]
        if side.role == CURRENT:
            return next((one for one in versions if one.role == PREVIOUS), None)
        earlier = versions[: versions.index(side)]
        return earlier[-1] if earlier else None

    def previous_or_refuse(self, side: Side) -> Side:
        previous = self.previous(side)
        if previous is None:
            every = _pasteable(self.of(side.identity.method))
            raise NoSuchSideError(
                f"{side.name} has no previous version {self._where}, with the same engine and setting. "
                f"Name a second side. The runs of {side.identity.method} are:{every}"
            )
        return previous

    def usual_machines(self, methods: Collection[str]) -> Collection[str]:
        """Returns the machines that the suite's pages show for these methods, unless a filter says otherwise."""
        held = self._runs[self._runs.is_held]
        return default_machines(held, methods) if len(held) else ()

    @property
    def _where(self) -> str:
        return "in this database" if self._view.suite in (None, ALL_SUITES) else f"in the suite {self._view.suite}"


def history_of(catalog: Catalog, view: View) -> History:
    """Returns the history for a view. Views that differ only in their methods, engines or machines share it."""
    sizes = {name: getattr(view, name) for name in ("family", "n", "labels", "density")}
    return _remembered(catalog, View(suite=view.suite, until=view.until, **sizes))


@lru_cache(maxsize=2)
def _remembered(catalog: Catalog, view: View) -> History:
    return History(catalog, view)


def _ever_held(catalog: Catalog, view: View) -> pd.DataFrame:
    """Returns the runs that the suite has ever held, with `asked`, `asked_at`, and whether each `is_held` now."""
    runs = catalog.runs[[*_COLUMNS, "family", "vertices", "labels", "density"]]
    if view.until is not None:
        runs = runs[runs.finished_at <= view.until]
    runs = on_chosen_instances(runs, view)[_COLUMNS]
    if view.suite is None or view.suite == ALL_SUITES:
        runs = runs.assign(asked=runs.time_limit, is_held=True)
    else:
        once = catalog.ever_held(view.suite, view.until).groupby("row").asked.max()
        now = catalog.held(view.suite, view.until)
        runs = runs[runs.index.isin(once.index)]
        runs = runs.assign(asked=now.reindex(runs.index).fillna(once), is_held=runs.index.isin(now.index))
    return runs.assign(asked_at=catalog.asked_at(runs, view.suite, view.until))


def _sides_of(runs: pd.DataFrame) -> list[Side]:
    """Returns the series among these runs, each with its name and its role."""
    rows_of = rows_by_identity(runs.assign(pool=pools(runs)))
    unnamed = [Side(identity, runs.iloc[rows], name="") for identity, rows in rows_of.items()]
    lines = defaultdict(list)
    for side in unnamed:
        lines[_line(side)].append(side)
    roles = {key: _roles(line) for key, line in lines.items()}
    sides = []
    for side in unnamed:
        role = roles[_line(side)].get(side.identity.version, "")
        own = side.runs
        if role == CURRENT and 0 < own.is_held.sum() < len(own):
            own = own[own.is_held]  # It has just the runs that the suite's pages show.
        of_its_method = [identity for identity in rows_of if identity.method == side.identity.method]
        sides.append(Side(side.identity, own, name_of(side, of_its_method), role))
    return sides


def _line(side: Side) -> tuple[str, ...]:
    """Returns what a method's versions have in common if they are to follow one another."""
    return side.identity.method, side.identity.engine, side.identity.parameters, side.owner


def _roles(line: list[Side]) -> dict[str, str]:
    """Returns the role of the current version, and of the last one before it that has a result."""
    if len(line) == 1:
        return {line[0].identity.version: CURRENT}
    *earlier, current = in_order_of_use((side.identity.version, side.runs) for side in line)
    with_results = {side.identity.version for side in line if side.has_results}
    earlier = [version for version in earlier if version in with_results]
    return {current: CURRENT, earlier[-1]: PREVIOUS} if earlier else {current: CURRENT}


def _pasteable(sides: list[Side]) -> str:
    return "".join(f"\n  {shlex.quote(side.name)}" for side in sides)
