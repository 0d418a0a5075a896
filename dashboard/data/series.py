"""A series is what one line or column stands for: a method, on one engine, with one set of parameters."""

import json
import zlib
from typing import NamedTuple

import pandas as pd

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


def method_title(method: str) -> str:
    base, bracket, options = method.partition("(")
    return f"{base.upper()} {bracket}{options}".strip().replace("(tuned=true)", "tuned")


def method_order(method: str) -> tuple[int, str]:
    base = method.partition("(")[0]
    position = list(METHODS).index(base) if base in METHODS else len(METHODS) + zlib.crc32(base.encode()) % 3
    return position, method


def method_colour(method: str) -> str:
    return _COLOURS[method_order(method)[0] % len(_COLOURS)]


def assign_series(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[Series]]:
    """Adds the column `series`, a position in the list. Engines and parameters are named where they differ."""
    columns = ["method", "engine", "parameters"]
    kinds = sorted(runs[columns].drop_duplicates().itertuples(index=False), key=lambda k: (method_order(k.method), k))
    several_engines = len({kind.engine for kind in kinds} - {NATIVE}) > 1
    series: list[Series] = []
    position = pd.Series(0, runs.index)
    for kind in kinds:
        title = method_title(kind.method)
        if several_engines and kind.engine != NATIVE:
            title += f" on {kind.engine.upper()}"
        if kind.parameters != "{}":
            title += f" [{settings_text(kind.parameters)}]"
        colour = method_colour(kind.method)
        dash = _DASHES[sum(other.colour == colour for other in series) % len(_DASHES)]
        position[(runs.method == kind.method) & (runs.engine == kind.engine) & (runs.parameters == kind.parameters)] = (
            len(series)
        )
        series.append(Series(title, kind.method, colour, dash))
    return runs.assign(series=position), series


def settings_text(stored: str) -> str:
    """A stored JSON object as `name=value, …`."""
    try:
        settings = json.loads(stored).items()
        return ", ".join(f"{name}={value if isinstance(value, str) else json.dumps(value)}" for name, value in settings)
    except (ValueError, AttributeError):
        return stored
