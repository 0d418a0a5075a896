"""How the provers' times and counts grow with one size, while the others are held still."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.selection import Selection, once_per_selection

_HELD_STILL = {"vertices": ["family"], "labels": ["family", "vertices"], "density": ["family", "vertices"]}
"""For each size, what one curve keeps the same. A family's numbers of labels grow with its vertices."""
_COLUMNS = ["family", "file", "vertices", "labels", "density", "unit", "series", "solved", "time", "nodes", "cuts"]


class GrowthPoint(NamedTuple):
    size: float
    values: dict[str, float]
    """By metric: the typical `time`, and the mean `nodes` and `cuts`."""
    proved: int
    instances: int


class Growth(NamedTuple):
    """The curves of one family against one size."""

    family: str
    vertices: int | None
    """None if the vertices are the size."""
    is_from_recipe: bool
    """Whether the graphs are alike but for their size. A user's files need not be."""
    points: dict[int, list[GrowthPoint]]
    """By series, from small to large."""

    @property
    def sizes(self) -> list[float]:
        return sorted({point.size for points in self.points.values() for point in points})


@once_per_selection
def growth_by_size(selection: Selection) -> dict[str, list[Growth]]:
    """Returns the curves against each size that varies. A family in which none varies gets a single point."""
    runs = selection.provers[_COLUMNS]
    every = {size: _growth(runs, size) for size in _HELD_STILL}
    varying = {size: [growth for growth in found if len(growth.sizes) > 1] for size, found in every.items()}
    drawn = {growth.family for found in varying.values() for growth in found}
    varying["vertices"] += [growth for growth in every["vertices"] if growth.family not in drawn]
    return {size: found for size, found in varying.items() if found}


def _growth(runs: pd.DataFrame, size: str) -> list[Growth]:
    """A series gets a point where it ran nearly all instances, since a part of them may be the easy ones."""
    place = [*_HELD_STILL[size], size]
    instances = runs.groupby(place).unit.transform("nunique")
    ran = runs.groupby([*place, "series"]).unit.transform("size")
    shared = rules.same_instances(runs[ran >= rules.NEARLY_ALL * instances], within=place)

    groups = shared.assign(time=rules.log_times(shared.time)).groupby([*place, "series"])
    means = groups[["time", "nodes", "cuts"]].mean()
    means["time"] = np.exp(means.time)
    points: dict[tuple, dict[int, list[GrowthPoint]]] = defaultdict(lambda: defaultdict(list))
    rows = zip(means.to_dict("index").items(), groups.solved.sum(), groups.size(), strict=True)
    for ((*held, value, series), values), proved, count in rows:
        points[tuple(held)][series].append(GrowthPoint(value, values, proved, count))

    from_files = set(runs.family[runs.file != ""].unique())
    found = []
    for (family, *vertices), by_series in points.items():
        found.append(Growth(family, vertices[0] if vertices else None, family not in from_files, by_series))
    return found
