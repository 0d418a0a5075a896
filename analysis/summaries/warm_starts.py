"""Whether the methods that start from a cut had anything left to find."""

from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.series import Series


class OptimalStarts(NamedTuple):
    series: list[Series]
    """Those that start from the cheapest vertex's cut."""
    optimal: int
    """On how many of their instances that cut is proved optimal, by any stored run."""
    instances: int


@once_per_selection
def optimal_starts(selection: Selection) -> OptimalStarts | None:
    """Returns None unless the start was already optimal on nearly all instances."""
    warm = [series for series in selection.series_that_ran if series.facts.has_warm_start]
    runs = selection.counted
    is_warm = runs.series.isin([selection.series.index(series) for series in warm])
    instances = runs.loc[is_warm, ["instance", "best", "cheapest_vertex"]].drop_duplicates()
    stored = selection.filters.catalog.runs
    is_proved = instances.instance.isin(stored.instance[stored.status == "optimal"])
    optimal = int((is_proved & (instances.cheapest_vertex <= instances.best)).sum())
    if not optimal or optimal < rules.MOSTLY_OPTIMAL * len(instances):
        return None
    return OptimalStarts(warm, optimal, len(instances))
