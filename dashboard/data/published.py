"""Reads the figures of Silva et al. (arXiv 1903.04319), as they were printed."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from mlgcp.graphs import originals
from mlgcp.graphs.graph import density_name

SUSPECT = {(100, 125, "hd"): 48.6, (200, 250, "hd"): 99.4}
"""Published rows that repeat the row at L = n, with the proved mean optimum of their instances."""


def published_for(group: Any) -> dict[str, dict[str, Any]]:
    """Returns the paper's figures for a group of instances, by model. It is empty if the paper lacks the group."""
    if group.family != originals.FAMILY:
        return {}
    key = group.vertices, group.labels, density_name(group.density)
    return _published().get(key, {})


def published_winner(figures: dict[str, dict[str, Any]]) -> str:
    """Returns the model that proved most instances, and among equals the one with the smallest mean time."""
    return min(figures, key=lambda model: (-figures[model]["solved"], figures[model]["mean_time"]))


@cache
def _published() -> dict[tuple[Any, ...], dict[str, dict[str, Any]]]:
    printed = pd.read_csv(Path(__file__).with_suffix(".csv"))
    printed = printed.rename(columns={"optimal": "solved", "seconds": "mean_time", "gapr": "root_gap"})
    return {
        key: rows.set_index("method").to_dict("index")
        for key, rows in printed.groupby(["vertices", "labels", "density"])
    }
