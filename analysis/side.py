"""One side of a comparison, and the name by which a user chooses it.

A name is a method and any number of qualifiers, such as `eac@cplex@default` or `mine@previous`.
"""

import json
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import pandas as pd

from mlgcp.analysis.machines import OWNERS
from mlgcp.analysis.series import Identity, pool_mark
from mlgcp.db.public import as_pairs, public_settings
from mlgcp.db.schema import FINISHED
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import ENGINES, NATIVE
from mlgcp.solvers.methods import stored_name

CURRENT = "current"
PREVIOUS = "previous"
DEFAULT_SETTING = "default"

_SHORTEST_HASH = 4


class NoSuchSideError(InputError):
    """No series of the suite has this name."""


@dataclass(frozen=True, eq=False)
class Side:
    """One series with its stored runs, as one side of a comparison."""

    identity: Identity
    runs: pd.DataFrame
    """Rows of the catalog, with some of its columns and the time limit that was `asked` for each."""
    name: str
    """It has the qualifiers that tell it from the method's other series."""
    role: str = ""
    """`CURRENT` or `PREVIOUS`, if it is that version of its method."""

    @cached_property
    def owner(self) -> str:
        return self.runs.owner.iloc[0]

    @cached_property
    def machines(self) -> set[str]:
        return set(self.runs.machine.unique())

    @cached_property
    def first_run_at(self) -> datetime:
        return self.runs.finished_at.min()

    @cached_property
    def has_results(self) -> bool:
        return bool(self.runs.status.isin(FINISHED).any())

    def shares_runs_with(self, other: "Side") -> bool:
        return not self.runs.index.intersection(other.runs.index).empty


def name_of(side: Side, of_its_method: Collection[Identity]) -> str:
    """Returns the name, with each qualifier in which another series of the method differs."""
    identity = side.identity
    qualifiers = {
        "version": [identity.version],
        "engine": [identity.engine],
        "parameters": _setting_words(public_settings(identity.parameters)) or [DEFAULT_SETTING],
        "pool": [pool_mark(side.runs, identity.pool)],
    }
    words = [identity.method]
    for field, own_words in qualifiers.items():
        if any(getattr(other, field) != getattr(identity, field) for other in of_its_method):
            words += own_words
    return "@".join(words)


def _setting_words(stored: str) -> list[str]:
    """Returns `name=value` for each parameter."""
    try:
        return [as_pairs(json.dumps({name: value})) for name, value in json.loads(stored).items()]
    except (ValueError, AttributeError):
        return [stored]  # An imported run can hold any text here.


def split_side(typed: str, methods: Collection[str]) -> tuple[str, list[str]]:
    """Returns the stored name of the method that a side's name begins with, and its qualifiers."""
    parts = [part.strip() for part in typed.split("@")]
    # The name of a user's method may have an @ itself.
    lengths = [length for length in range(1, len(parts) + 1) if "@".join(parts[:length]) in methods]
    length = max(lengths, default=1)
    try:
        method = stored_name("@".join(parts[:length]), methods)
    except InputError as error:
        raise NoSuchSideError(str(error)) from None
    if method not in methods:
        raise NoSuchSideError(f"there are no runs of {method}. These methods have some: {', '.join(methods) or 'none'}")
    return method, parts[length:]


def narrowed(sides: list[Side], qualifiers: Sequence[str]) -> list[Side]:
    """Returns the sides that fit every qualifier. A setting that has just the named parameters comes before others."""
    parameters = set()
    for qualifier in qualifiers:
        if "=" in qualifier:
            parameters |= {_plain(pair) for pair in re.split(r",(?=[^,=]+=)", qualifier)}
        else:
            sides = [part for side in sides if (part := _under(side, qualifier.lower()))]
    sides = [side for side in sides if any(parameters <= setting for setting in _spellings(side))]
    return preferring(sides, lambda side: bool(parameters) and parameters in _spellings(side))


def _spellings(side: Side) -> list[set[str]]:
    """Returns the side's parameters as they were given, and as pages show them."""
    stored = side.identity.parameters
    return [{_plain(pair) for pair in _setting_words(text)} for text in (stored, public_settings(stored))]


def _plain(pair: str) -> str:
    """Returns `name=value` in one spelling, so that 3 is 3.0 and True is true."""
    name, _, value = (part.strip() for part in pair.partition("="))
    try:
        return f"{name.lower()}={float(value)}"
    except ValueError:
        return f"{name.lower()}={value.lower()}"


def _under(side: Side, qualifier: str) -> Side | None:
    """Returns the side, or its part, that fits a qualifier which is no parameter."""
    identity = side.identity
    if qualifier in (*ENGINES, NATIVE):
        return side if identity.engine == qualifier else None
    if qualifier in (CURRENT, PREVIOUS):
        return side if side.role == qualifier else None
    if qualifier in OWNERS:
        return side if side.owner == qualifier else None
    if qualifier == DEFAULT_SETTING:
        return side if identity.parameters == "{}" else None
    if identity.version in (qualifier, f"v{qualifier}") or _begins(identity.version, qualifier):
        return side
    if len(qualifier) >= _SHORTEST_HASH and f'"sha256": "{qualifier}' in side.runs.options.iloc[0]:
        return side  # The hash of a method's file, as `sha256sum` gives it, names its version too.
    machines = {machine for machine in side.machines if _begins(machine, qualifier)}
    if machines == side.machines:
        return side
    if not machines:
        return None
    return replace(side, runs=side.runs[side.runs.machine.isin(machines)], name=f"{side.name}@{qualifier}")


def _begins(whole: str, typed: str) -> bool:
    return whole.lower() == typed or (len(typed) >= _SHORTEST_HASH and whole.lower().startswith(typed))


def preferring(sides: list[Side], is_preferred: Callable[[Side], bool]) -> list[Side]:
    """Returns the preferred sides, or all if there are none."""
    return [side for side in sides if is_preferred(side)] or sides
