"""A series is what one line, one column or one half of a comparison stands for.

It is one version of a method, on one engine, with one set of parameters, on one pool of machines.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from mlgcp.analysis.runs.forms import PRUNED_EAC, PUBLISHED, MethodFacts, facts_of, method_order
from mlgcp.analysis.runs.machines import OWN, THE_SAME_WORK
from mlgcp.db.public import as_pairs, public_settings, settings_text
from mlgcp.db.schema import FINISHED
from mlgcp.solvers.engines import NATIVE

CURRENT = "current"
PREVIOUS = "previous"
DEFAULT_SETTING = "default"

_IDENTITY = ["method", "engine", "parameters", "pool", "version"]
# Every step copies the columns that a frame has, so a series has only those that finding and pairing it needs.
_COLUMNS = ["instance", "unit", "options", "machine", "owner", "status", "finished_at"]
_COLUMNS += ["asked", "is_held", "recency", "is_current"]
_KEYS = {PRUNED_EAC: "EAC pruned", PUBLISHED["eac"]: "EAC as published"}
"""The methods whose names would mislead a reader, or tell them nothing."""
_NAMES = {"eacg": "EAC-G"}
"""The methods whose names are not simply written in capitals."""


@dataclass(frozen=True, eq=False)
class Series:
    method: str
    engine: str
    parameters: str
    pool: str
    version: str
    runs: pd.DataFrame
    """Its rows of the suite's history, with some of their columns."""
    role: str = CURRENT
    """`CURRENT` or `PREVIOUS` if it is that version of its method, and otherwise empty."""
    name: str = ""
    """What links and `mlgcp compare` call it, such as `eac@cplex@default`."""
    where: str = ""
    """The words " on CPLEX" or the like, if its title needs them."""
    ending: str = ""
    """The rest of its title: its parameters, and its version and machine if it needs them."""
    repeat: int = 0
    """How many series before this one have its method's place in the order of methods, and so its colour."""

    @property
    def title(self) -> str:
        """What a reader sees."""
        return method_title(self.method) + self.where + self.ending

    @property
    def title_without_engine(self) -> str:
        return method_title(self.method) + self.ending

    @property
    def key(self) -> str:
        """What stands for the title in a table that is saved as CSV."""
        return method_key(self.method) + self.where + self.ending

    @property
    def key_without_engine(self) -> str:
        return method_key(self.method) + self.ending

    @property
    def heading(self) -> str:
        """What links and the columns of `mlgcp table --format csv` call it. It is never reworded."""
        return method_name(self.method) + self.where + self.ending

    @property
    def on_any_engine(self) -> tuple[str, ...]:
        """What it has in common with the same series on another engine."""
        return self.method, self.parameters, self.pool, self.version

    @property
    def facts(self) -> MethodFacts:
        return facts_of(self.method)

    @cached_property
    def owner(self) -> str:
        return self.runs.owner.iloc[0]

    @cached_property
    def machines(self) -> set[str]:
        return set(self.runs.machine.unique())

    @cached_property
    def has_results(self) -> bool:
        return bool(self.runs.status.isin(FINISHED).any())

    def shares_runs_with(self, other: "Series") -> bool:
        return self.method == other.method and not self.runs.index.intersection(other.runs.index).empty

    def is_called(self, text: str | None) -> bool:
        """Whether a link means this series. Someone who calls `plot` types the title that they see."""
        if text is None:
            return False
        with_role = text.replace(f" @{self.version}", f" @{self.role}")
        return not {text, with_role}.isdisjoint([self.name, self.heading, self.title])


def method_title(method: str) -> str:
    """Returns what a reader sees, such as "PART2 as published" or "PART2 tuned"."""
    facts = facts_of(method)
    if facts.form == "published":
        return f"{facts.base.upper()} as published"
    return method_key(method)


def method_key(method: str) -> str:
    """Returns what stands for the method's title in a table that is saved as CSV. It is never reworded."""
    return _KEYS.get(method) or method_name(method)


def method_name(method: str) -> str:
    facts = facts_of(method)
    options = "tuned" if facts.is_tuned and facts.is_plain else method.removeprefix(facts.base)
    base = _NAMES.get(facts.base, facts.base.upper())
    return f"{base} {options}".strip()


def series_in(runs: pd.DataFrame) -> list[Series]:
    """Returns the series among rows of a history, in the order of the methods. They have no names yet."""
    narrow = runs.filter(_COLUMNS)
    found = []
    for (method, engine, parameters, pool, version), rows in runs.groupby(_IDENTITY).indices.items():
        found.append(Series(method, engine, parameters, pool, version, narrow.iloc[rows]))
    return sorted(found, key=_order_of)


def _order_of(one: Series) -> tuple[object, ...]:
    """Returns a sort key. Within a method and engine, the default setting and the user's own machines come first."""
    setting = one.parameters != "{}", one.parameters
    return method_order(one.method), one.engine, setting, one.pool != OWN, one.pool, one.version


def side_by_side_series(runs: pd.DataFrame) -> list[Series]:
    """Returns the series that a page shows of these runs. Its links call each by its heading.

    Pools of machines get series of their own only if two of them did the same work. One would otherwise hide the other.
    """
    if runs.pool.nunique() > 1:
        work_of_pools = runs[[*THE_SAME_WORK, "pool"]].drop_duplicates()
        if not work_of_pools.duplicated(THE_SAME_WORK).any():
            runs = runs.assign(pool="pooled")
    found = series_in(runs)
    titled = [named(one, among=found) for one in found]
    return with_repeats([replace(one, name=one.heading) for one in titled])


def with_repeats(series: Sequence[Series]) -> list[Series]:
    counts: Counter[int] = Counter()
    counted = []
    for one in series:
        place, _ = method_order(one.method)
        counted.append(replace(one, repeat=counts[place]))
        counts[place] += 1
    return counted


def named(series: Series, among: Sequence[Series]) -> Series:
    """Returns the series with the name and the title that tell it from the others.

    The name has each qualifier in which another series of its method differs. The title is read beside those of other
    methods, so it also has the engine and the machine if theirs differ.
    """
    rivals = [other for other in among if other.method == series.method]
    other_versions = [other for other in rivals if other.version != series.version]
    machine = next(iter(series.machines)) if len(series.machines) == 1 else series.pool

    qualifiers = []
    if other_versions:
        qualifiers.append(series.version)
    if any(other.engine != series.engine for other in rivals):
        qualifiers.append(series.engine)
    if any(other.parameters != series.parameters for other in rivals):
        qualifiers += setting_words(public_settings(series.parameters)) or [DEFAULT_SETTING]
    if any(other.pool != series.pool for other in rivals):
        qualifiers.append(machine)

    where = ""
    if series.engine != NATIVE and any(other.engine not in (NATIVE, series.engine) for other in among):
        where = f" on {series.engine.upper()}"
    ending = "" if series.parameters == "{}" else f" [{settings_text(series.parameters)}]"
    if other_versions or series.role != CURRENT:
        has_its_role_alone = series.role and all(other.role != series.role for other in other_versions)
        ending += f" @{series.role if has_its_role_alone else series.version}"
    alike = [other for other in rivals if (other.engine, other.on_any_engine) == (series.engine, series.on_any_engine)]
    if any(other.machines != series.machines for other in alike):
        ending += f" @{machine}"  # A name or a filter has taken a part of its pool.
    elif any(other.pool != series.pool for other in among):
        ending += f" @{OWN if series.pool == OWN else machine}"
    return replace(series, name="@".join([series.method, *qualifiers]), where=where, ending=ending)


def setting_words(stored: str) -> list[str]:
    """Returns `name=value` for each parameter."""
    try:
        return [as_pairs(json.dumps({name: value})) for name, value in json.loads(stored).items()]
    except (ValueError, AttributeError):
        return [stored]  # An imported run can hold any text here.
