"""A series is what one line or column stands for: a method, on one engine, with one set of parameters."""

import json
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis.forms import PRUNED_EAC, PUBLISHED, MethodFacts, facts_of, method_order
from mlgcp.db.public import public_settings
from mlgcp.graphs.errors import without_paths
from mlgcp.solvers.engines import NATIVE

_TITLES = {PRUNED_EAC: "EAC pruned", PUBLISHED["eac"]: "EAC as published"}
"""The methods whose names would mislead a reader, or tell them nothing."""


class Entrant(NamedTuple):
    """A method with one set of parameters. It is the same on every engine."""

    method: str
    parameters: str

    @property
    def settings(self) -> str:
        """The parameters as the end of a title, which is empty if there are none."""
        return "" if self.parameters == "{}" else f" [{settings_text(self.parameters)}]"

    @property
    def title(self) -> str:
        return method_title(self.method) + self.settings

    @property
    def name(self) -> str:
        return method_name(self.method) + self.settings


class Series(NamedTuple):
    title: str
    """What a reader sees. It names the engine if the selection has several."""
    name: str
    """What links and the columns of CSV files call it. Unlike the title, it is never reworded."""
    method: str
    engine: str
    parameters: str
    repeat: int
    """How many series before this one have its method's place in the order of methods, and so its colour."""

    @property
    def entrant(self) -> Entrant:
        return Entrant(self.method, self.parameters)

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


def assign_series(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[Series]]:
    """Returns the runs with a new column `series`, and the list of series that the column points into."""
    rows_of = runs.groupby(["method", "engine", "parameters"]).indices
    kinds = sorted(rows_of, key=lambda kind: (method_order(kind[0]), kind))
    several_engines = len({engine for _, engine, _ in kinds} - {NATIVE}) > 1
    series: list[Series] = []
    position = np.zeros(len(runs), int)
    repeats: Counter[int] = Counter()
    for method, engine, parameters in kinds:
        where = f" on {engine.upper()}" if several_engines and engine != NATIVE else ""
        ending = where + Entrant(method, parameters).settings
        title = method_title(method) + ending
        name = method_name(method) + ending
        place, _ = method_order(method)
        position[rows_of[method, engine, parameters]] = len(series)
        series.append(Series(title, name, method, engine, parameters, repeats[place]))
        repeats[place] += 1
    return runs.assign(series=position), series


def settings_text(stored: str) -> str:
    """Returns stored options or parameters as a page shows them. Any page may be shared, so it shows no path."""
    return _as_pairs(public_settings(stored))


def current_name(linked: str | None, parameters: Iterable[str]) -> str | None:
    """Returns the name of the series that a link means. In an older link, its parameters still have their paths."""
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
