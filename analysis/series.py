"""A series is what one line or column stands for: a method, on one engine, with one set of parameters."""

import json
import zlib
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from mlgcp.db.public import public_settings
from mlgcp.graphs.errors import without_paths
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import METHODS

# Okabe and Ito's colours, then Paul Tol's, in the registry's order; both sets are safe for colour-blind readers.
_COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999933", "#AA4499", "#44AA99"]
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash"]


class Series(NamedTuple):
    title: str
    method: str
    colour: str
    dash: str
    """Tells apart the series of one method, which share its colour."""
    title_on_engine: str
    """The title for a place that names the engine itself."""


def method_title(method: str) -> str:
    base, bracket, options = method.partition("(")
    return f"{base.upper()} {bracket}{options}".strip().replace("(tuned=true)", "tuned")


def method_order(method: str) -> tuple[int, str]:
    """Returns a sort key that puts the built-in methods first. Its first part also picks the method's colour."""
    base = method.partition("(")[0]
    if base in METHODS:
        return list(METHODS).index(base), method
    return len(METHODS) + zlib.crc32(base.encode()) % 3, method


def method_colour(method: str) -> str:
    return _COLOURS[method_order(method)[0] % len(_COLOURS)]


def assign_series(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[Series]]:
    """Returns the runs with a new column `series`, and the list of series that the column points into.

    A title names the engine and the parameters where they differ.
    """
    columns = ["method", "engine", "parameters"]
    distinct = runs[columns].drop_duplicates().itertuples(index=False)
    kinds = sorted(distinct, key=lambda kind: (method_order(kind.method), kind))
    several_engines = len({kind.engine for kind in kinds} - {NATIVE}) > 1
    series: list[Series] = []
    position = pd.Series(0, runs.index)
    for kind in kinds:
        name = method_title(kind.method)
        engine = f" on {kind.engine.upper()}" if several_engines and kind.engine != NATIVE else ""
        settings = "" if kind.parameters == "{}" else f" [{settings_text(kind.parameters)}]"
        colour = method_colour(kind.method)
        of_same_colour = sum(other.colour == colour for other in series)
        dash = _DASHES[of_same_colour % len(_DASHES)]
        is_of_kind = (runs.method == kind.method) & (runs.engine == kind.engine) & (runs.parameters == kind.parameters)
        position[is_of_kind] = len(series)
        series.append(Series(name + engine + settings, kind.method, colour, dash, name + settings))
    return runs.assign(series=position), series


def settings_text(stored: str) -> str:
    """Returns stored options or parameters as a page shows them. Any page may be shared, so it shows no path."""
    return _as_pairs(public_settings(stored))


def current_title(linked: str | None, parameters: Iterable[str]) -> str | None:
    """Returns the title of the series that a link names. In an older link, its parameters still have their paths."""
    if linked is None:
        return None
    for stored in parameters:
        linked = linked.replace(f"[{_as_pairs(stored)}]", f"[{settings_text(stored)}]")
    return without_paths(linked)


def _as_pairs(stored: str) -> str:
    """Returns a stored JSON object as `name=value, …`. Any other text is returned as it is."""
    try:
        settings = json.loads(stored).items()
    except (ValueError, AttributeError):
        return stored
    parts = []
    for name, value in settings:
        text = value if isinstance(value, str) else json.dumps(value)
        parts.append(f"{name}={text}")
    return ", ".join(parts)
