"""The figures of Silva et al. (arXiv 1903.04319), as printed."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis.rules import NOISE
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name

RECIPE_FAMILIES = (originals.FAMILY, "random")
"""The paper's own graphs, and those that are generated to its recipe."""

SUSPECT = {(100, 125, "hd"): 48.6, (200, 250, "hd"): 99.4}
"""Published rows that repeat the row at L = n, with the proved mean optimum of their instances."""

Figures = dict[str, dict[str, Any]]
"""By model, the paper's columns for one group."""


class Size(NamedTuple):
    """One of the paper's groups, which is a row of its tables."""

    vertices: int
    labels: int
    density: str


def size_of(group: Any) -> Size:
    """Returns the size of a group, or of a row of runs."""
    return Size(group.vertices, group.labels, density_name(group.density))


def published_sizes(model: str) -> list[Size]:
    """Returns the groups in which the paper ran the model, in order of vertices, labels and density."""
    return [size for size, figures in _published().items() if model in figures]


def published_for(group: Any) -> Figures:
    """Returns the paper's figures for a group of its own graphs or of its recipe's. It is empty for any other."""
    if group.family not in RECIPE_FAMILIES:
        return {}
    return _published().get(size_of(group), {})


def is_suspect(group: Any) -> bool:
    return size_of(group) in SUSPECT


def published_leaders(figures: Figures) -> list[str]:
    """Returns the models that lead in the paper: most proved, and then the least mean time, within noise."""
    most_solved = max(row["solved"] for row in figures.values())
    times = {model: row["mean_time"] for model, row in figures.items() if row["solved"] == most_solved}
    fastest = min(times.values())
    return [model for model, time in times.items() if time == fastest or time < NOISE * fastest]


@cache
def _published() -> dict[Size, Figures]:
    printed = pd.read_csv(Path(__file__).with_suffix(".csv"))
    printed = printed.rename(columns={"optimal": "solved", "seconds": "mean_time", "gapr": "root_gap"})
    found: dict[Size, Figures] = {}
    for row in printed.to_dict("records"):
        size = Size(row["vertices"], row["labels"], row["density"])
        found.setdefault(size, {})[row["method"]] = row
    return found
