"""The figures of Silva et al. (arXiv 1903.04319), as printed."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from mlgcp.analysis.rules import NOISE
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name

GROUP_COUNT = 36
RECIPE_FAMILIES = (originals.FAMILY, "random")
"""The paper's own graphs, and those that are generated to its recipe."""

SUSPECT = {(100, 125, "hd"): 48.6, (200, 250, "hd"): 99.4}
"""Published rows that repeat the row at L = n, with the proved mean optimum of their instances."""

Figures = dict[str, dict[str, Any]]
"""By model, the paper's columns for one group."""


def published_for(group: Any) -> Figures:
    """Returns the paper's figures for a group of its own graphs or of its recipe's. It is empty for any other."""
    if group.family not in RECIPE_FAMILIES:
        return {}
    return _published().get((group.vertices, group.labels, density_name(group.density)), {})


def is_suspect(group: Any) -> bool:
    return (group.vertices, group.labels, density_name(group.density)) in SUSPECT


def published_leaders(figures: Figures) -> list[str]:
    """Returns the models that lead in the paper: most proved, and then the least mean time, within noise."""
    most_proved = max(row["solved"] for row in figures.values())
    times = {model: row["mean_time"] for model, row in figures.items() if row["solved"] == most_proved}
    fastest = min(times.values())
    return [model for model, time in times.items() if time == fastest or time < NOISE * fastest]


@cache
def _published() -> dict[tuple[Any, ...], Figures]:
    printed = pd.read_csv(Path(__file__).with_suffix(".csv"))
    printed = printed.rename(columns={"optimal": "solved", "seconds": "mean_time", "gapr": "root_gap"})
    found: dict[tuple[Any, ...], Figures] = {}
    for row in printed.to_dict("records"):
        group = row["vertices"], row["labels"], row["density"]
        found.setdefault(group, {})[row["method"]] = row
    return found
