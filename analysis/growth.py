"""How a metric grows with one size, while the others are held still."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.metric_values import summary_of, values_by_instance
from mlgcp.analysis.selection import Selection
from mlgcp.solvers.results.metrics import TIME

_HELD_STILL = {"vertices": ["family"], "labels": ["family", "vertices"], "density": ["family", "vertices"]}
"""For each size, what one curve keeps the same. A family's numbers of labels grow with its vertices."""
_COLUMNS = ["family", "file", "vertices", "labels", "density", "unit", "series", "solved", "has_time_out"]


class GrowthPoint(NamedTuple):
    size: float
    value: float
    """The metric's summary over the instances of this size. It is NaN if they have none."""
    proved: int
    instances: int
    has_time_outs: bool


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


def growth_by_size(selection: Selection, metric: str) -> dict[str, list[Growth]]:
    """Returns the curves against each size that varies. A family in which none varies gets a single point.

    A heuristic has no time to solve to optimality, but it has every other metric.
    """
    runs = (selection.provers if metric == TIME else selection.in_scope)[_COLUMNS]
    runs = runs.assign(value=values_by_instance(selection, metric).loc[runs.index])
    every = {size: _growth(runs, size, metric) for size in _HELD_STILL}
    varying = {size: [growth for growth in found if len(growth.sizes) > 1] for size, found in every.items()}
    drawn = {growth.family for found in varying.values() for growth in found}
    varying["vertices"] += [growth for growth in every["vertices"] if growth.family not in drawn]
    return {size: found for size, found in varying.items() if found}


def _growth(runs: pd.DataFrame, size: str, metric: str) -> list[Growth]:
    """A series gets a point where it ran nearly all instances, since a part of them may be the easy ones."""
    place = [*_HELD_STILL[size], size]
    instances = runs.groupby(place).unit.transform("nunique")
    ran = runs.groupby([*place, "series"]).unit.transform("size")
    shared = rules.same_instances(runs[ran >= rules.NEARLY_ALL * instances], within=place)

    points: dict[tuple, dict[int, list[GrowthPoint]]] = defaultdict(lambda: defaultdict(list))
    groups = shared.groupby([*place, "series"])
    counts = zip(groups.solved.sum(), groups.size(), groups.has_time_out.any(), strict=True)
    for ((*held, at, series), values), of_point in zip(groups.value, counts, strict=True):
        points[tuple(held)][series].append(GrowthPoint(at, summary_of(values, metric), *of_point))

    from_files = set(runs.family[runs.file != ""].unique())
    found = []
    for (family, *vertices), by_series in points.items():
        found.append(Growth(family, vertices[0] if vertices else None, family not in from_files, by_series))
    return found
