"""How a metric grows with one size, while the others are held still."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.metric_values import summary_of, values_by_instance
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.solvers.results.metrics import TIME

_HELD_STILL = {"vertices": ["family"], "labels": ["family", "vertices"], "density": ["family", "vertices"]}
"""For each size, what one curve keeps the same. A family's numbers of labels grow with its vertices."""
_COLUMNS = ["family", "vertices", "labels", "density", "unit", "series", "solved", "has_time_out"]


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
    values = values_by_instance(selection, metric)
    from_files = set(selection.counted.family[selection.counted.file != ""].unique())
    every = {}
    for size, places in _places(selection, metric != TIME).items():
        every[size] = _growth(places, values, metric, from_files)
    varying = {size: [growth for growth in found if len(growth.sizes) > 1] for size, found in every.items()}
    drawn = {growth.family for found in varying.values() for growth in found}
    varying["vertices"] += [growth for growth in every["vertices"] if growth.family not in drawn]
    return {size: found for size, found in varying.items() if found}


class _Place(NamedTuple):
    """Where one series has a point, whichever metric is shown."""

    held: tuple
    """The family, and the number of vertices if that is held still."""
    series: int
    size: float
    rows: np.ndarray
    """The positions of its instances in the selection's `counted`."""
    proved: int
    has_time_outs: bool


@once_per_selection
def _places(selection: Selection, with_heuristics: bool) -> dict[str, list[_Place]]:
    """A series gets a point where it ran nearly all instances, since a part of them may be the easy ones."""
    runs = (selection.in_scope if with_heuristics else selection.exact_runs)[_COLUMNS]
    by_size: dict[str, list[_Place]] = {}
    for size, held_still in _HELD_STILL.items():
        place = [*held_still, size]
        instances = runs.groupby(place).unit.transform("nunique")
        ran = runs.groupby([*place, "series"]).unit.transform("size")
        shared = rules.same_instances(runs[ran >= rules.NEARLY_ALL * instances], within=place)
        positions = selection.counted.index.get_indexer(shared.index)
        solved = shared.solved.to_numpy()
        has_time_out = shared.has_time_out.to_numpy()
        by_size[size] = []
        for (*held, at, series), own in sorted(shared.groupby([*place, "series"]).indices.items()):
            proved = int(solved[own].sum())
            found = _Place(tuple(held), int(series), float(at), positions[own], proved, has_time_out[own].any())
            by_size[size].append(found)
    return by_size


def _growth(places: list[_Place], values: pd.Series, metric: str, from_files: set[str]) -> list[Growth]:
    points: dict[tuple, dict[int, list[GrowthPoint]]] = defaultdict(lambda: defaultdict(list))
    for place in places:
        value = summary_of(values.iloc[place.rows], metric)
        point = GrowthPoint(place.size, value, place.proved, len(place.rows), place.has_time_outs)
        points[place.held][place.series].append(point)
    found = []
    for (family, *vertices), by_series in points.items():
        found.append(Growth(family, vertices[0] if vertices else None, family not in from_files, by_series))
    return found
