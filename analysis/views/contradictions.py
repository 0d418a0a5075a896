"""The instances on which one run's lower bound is above another run's cut."""

from collections.abc import Collection
from typing import Any, NamedTuple

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.machines import THE_SAME_WORK
from mlgcp.analysis.views.history import history_of
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.db.queries import BOUND_SLACK


class Contradiction(NamedTuple):
    instance: str
    highest_bound: Any
    """The run with the highest lower bound."""
    cheapest_cut: Any
    """The run with the cheapest cut."""


def contradictions(catalog: Catalog, shown: Collection[int] = ()) -> list[Contradiction]:
    """Returns them in order of name. `shown` has the rows of the runs that a page shows, whose bounds always count.

    Any run's cut counts. A bound no longer counts once its own pool of machines has done the same work with a more
    recent version of the method, or under a new cache key because the old one could not be trusted.
    """
    if not catalog.disputed:
        return []
    runs = history_of(catalog, ALL_SUITES)
    runs = runs[runs.id.isin(catalog.disputed)].sort_values(["recency", "finished_at"])
    keys = runs.id.map(catalog.disputed)
    same_work = [runs[column] for column in (*THE_SAME_WORK, "engine_version", "pool")]
    is_latest = keys == keys.groupby(same_work).transform("last")
    claims = runs[is_latest | runs.index.isin(shown)]

    highest = claims.sort_values("lower_bound", ascending=False, kind="stable").drop_duplicates("instance")
    by_cost = runs.sort_values(["objective", "checked"], ascending=[True, False])
    cheapest = {run.instance: run for run in by_cost.drop_duplicates("instance").itertuples()}
    found = []
    for run in highest.sort_values("name").itertuples():
        if run.lower_bound > cheapest[run.instance].objective * (1 + BOUND_SLACK):
            found.append(Contradiction(run.instance, run, cheapest[run.instance]))
    return found
