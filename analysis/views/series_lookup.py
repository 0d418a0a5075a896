"""Finding the series that a user or a link names.

A name is a method and any number of qualifiers, such as `eac@cplex@default` or `mine@previous`.
"""

import re
import shlex
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from mlgcp.analysis.runs.machines import OWNERS
from mlgcp.analysis.views.lineage import recency, versions_of
from mlgcp.analysis.views.series import CURRENT, DEFAULT_SETTING, PREVIOUS, Series, setting_words
from mlgcp.db.public import as_pairs, public_settings, settings_text
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import ENGINES, NATIVE
from mlgcp.solvers.methods import stored_name
from mlgcp.text import without_paths

_SHORTEST_HASH = 4


class NoSuchSeriesError(InputError):
    """No series of the suite has this name."""


def find_series(typed: str, among: Sequence[Series], machines: Collection[str], where: str) -> Series:
    """Returns the one series that a name means, or raises `InputError`. `where` names the suite, for that error.

    Omitted qualifiers take the dashboard's defaults: the `machines` that it shows, the current version, and a
    setting that the suite still has.
    """
    method, qualifiers = method_and_qualifiers(typed, list(dict.fromkeys(one.method for one in among)))
    every = [one for one in among if one.method == method]
    fitting = [one for one in every if one.name == typed] or _narrowed(every, qualifiers)
    if not fitting:
        raise NoSuchSeriesError(f"no runs {where} match {typed}. The runs of {method} are:{pasteable(every)}")
    fitting = _preferring(fitting, lambda one: not one.machines.isdisjoint(machines))
    # The current version may not have run on this engine, or with this setting.
    fitting = [one for one in fitting if recency(one) == max(map(recency, versions_of(one, fitting)))]
    fitting = _preferring(fitting, lambda one: one.role == CURRENT)
    fitting = _preferring(fitting, lambda one: bool(one.runs.is_held.any()))
    if len(fitting) > 1:
        raise InputError(f"{typed} matches several series {where}. Name one of these:{pasteable(fitting)}")
    return fitting[0]


def pasteable(series: Iterable[Series]) -> str:
    return "".join(f"\n  {shlex.quote(one.name)}" for one in series)


def method_and_qualifiers(typed: str, methods: Collection[str]) -> tuple[str, list[str]]:
    """Returns the stored name of the method that a series' name begins with, and its qualifiers."""
    parts = [part.strip() for part in typed.split("@")]
    # The name of a user's method may have an @ itself.
    lengths = [length for length in range(1, len(parts) + 1) if "@".join(parts[:length]) in methods]
    length = max(lengths, default=1)
    try:
        method = stored_name("@".join(parts[:length]), methods)
    except InputError as error:
        raise NoSuchSeriesError(str(error)) from None
    if method not in methods:
        known = ", ".join(methods) or "none"
        raise NoSuchSeriesError(f"there are no runs of {method}. These methods have runs: {known}")
    return method, parts[length:]


def current_name(linked: str | None, parameters: Iterable[str]) -> str | None:
    """Returns the name of the series that a link means. In an older link, its parameters still have their paths."""
    if linked is None:
        return None
    for stored in parameters:
        linked = linked.replace(f"[{as_pairs(stored)}]", f"[{settings_text(stored)}]")
    return without_paths(linked)


def _narrowed(series: list[Series], qualifiers: Sequence[str]) -> list[Series]:
    """Returns the series that fit every qualifier. A setting that has just the named parameters comes before others."""
    machines = {machine.lower() for one in series for machine in one.machines}
    parameters = set()
    for qualifier in qualifiers:
        if "=" in qualifier:
            parameters |= {_plain(pair) for pair in re.split(r",(?=[^,=]+=)", qualifier)}
        else:
            word = qualifier.lower()
            series = [part for one in series if (part := _under(one, word, is_whole_id=word in machines))]
    series = [one for one in series if any(parameters <= setting for setting in _spellings(one))]
    return _preferring(series, lambda one: bool(parameters) and parameters in _spellings(one))


def _spellings(series: Series) -> list[set[str]]:
    """Returns the series' parameters as they were given, and as pages show them."""
    stored = series.parameters
    return [{_plain(pair) for pair in setting_words(text)} for text in (stored, public_settings(stored))]


def _plain(pair: str) -> str:
    """Returns `name=value` in one spelling, so that 3 is 3.0 and True is true."""
    name, _, value = (part.strip() for part in pair.partition("="))
    try:
        return f"{name.lower()}={float(value)}"
    except ValueError:
        return f"{name.lower()}={value.lower()}"


def _under(series: Series, qualifier: str, is_whole_id: bool) -> Series | None:
    """Returns the series, or its part, that fits a qualifier which is no parameter.

    A qualifier that is the whole id of a machine, such as `node1`, does not also stand for `node10`.
    """
    if qualifier in (*ENGINES, NATIVE):
        return series if series.engine == qualifier else None
    if qualifier in (CURRENT, PREVIOUS):
        return series if series.role == qualifier else None
    if qualifier in OWNERS:
        return series if series.owner == qualifier else None
    if qualifier == DEFAULT_SETTING:
        return series if series.parameters == "{}" else None
    if qualifier == series.pool.lower() or series.version == f"v{qualifier}" or _begins(series.version, qualifier):
        return series
    if len(qualifier) >= _SHORTEST_HASH and f'"sha256": "{qualifier}' in series.runs.options.iloc[0]:
        return series  # The hash of a method's file, as `sha256sum` gives it, names its version too.
    machines = {machine for machine in series.machines if _begins(machine, qualifier)}
    if is_whole_id:
        machines = {machine for machine in machines if machine.lower() == qualifier}
    if machines == series.machines:
        return series
    if not machines:
        return None
    return replace(series, runs=series.runs[series.runs.machine.isin(machines)], name=f"{series.name}@{qualifier}")


def _begins(whole: str, typed: str) -> bool:
    return whole.lower() == typed or (len(typed) >= _SHORTEST_HASH and whole.lower().startswith(typed))


def _preferring(series: list[Series], is_preferred: Callable[[Series], bool]) -> list[Series]:
    """Returns the preferred series, or all if there are none."""
    return [one for one in series if is_preferred(one)] or series
