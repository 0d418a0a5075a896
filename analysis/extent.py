"""How much of a suite stands behind a figure: whether the suite is unfinished, and whether only a corner counts."""

from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.machines import OWN
from mlgcp.analysis.selection import Selection, once_per_selection
from mlgcp.analysis.view import ALL_SUITES


class Unfinished(NamedTuple):
    suite: str
    done: int
    planned: int


@once_per_selection
def unfinished_suites(selection: Selection) -> list[Unfinished]:
    """Returns the view's suites that lack runs. Another machine's run fills a gap only if the view shows it."""
    view = selection.view
    plans = selection.catalog.own_plans_at(view.until)
    if view.suite != ALL_SUITES:
        plans = plans[plans.suite == view.suite]
    if plans.empty:
        return []
    runs = selection.filters.visible
    counting = runs.index
    if view.machine:
        counting = counting[(runs.owner == OWN) | runs.machine.isin(view.machine)]
    is_done = plans.row.isin(counting).groupby([plans.suite, plans.plan]).any()
    counts = is_done.groupby("suite").agg(["sum", "size"])
    return [Unfinished(suite, done, planned) for suite, done, planned in counts.itertuples() if done < planned]


class Corner(NamedTuple):
    """A small part of a suite's instances."""

    instances: int
    total: int
    values: dict[str, list[Any]]
    """By column, the values that its instances have. A column is left out if the suite has no other values."""


def corner_of_suite(selection: Selection, runs: pd.DataFrame) -> Corner | None:
    """Returns the part of the suite that these runs are on, or None if that is nearly all of it."""
    whole = selection.filters.in_suite
    count = runs.instance.nunique()
    total = whole.instance.nunique()
    if not 0 < count < rules.NEARLY_ALL * total:
        return None
    values = {}
    for column in ("family", "vertices", "density", "labels"):
        if runs[column].nunique() < whole[column].nunique():
            values[column] = sorted(runs[column].unique())
            whole = whole[whole[column].isin(values[column])]  # The next column is named only if it narrows this.
    return Corner(count, total, values)
