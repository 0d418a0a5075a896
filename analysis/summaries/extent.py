"""How much of a suite stands behind a figure: whether the suite is unfinished, and whether only a corner counts."""

from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.views.selection import Selection, once_per_selection


class Unfinished(NamedTuple):
    suite: str
    done: int
    planned: int


@once_per_selection
def unfinished_suites(selection: Selection) -> list[Unfinished]:
    """Returns the view's suites that lack runs. Another machine's run fills a gap only if the view shows it."""
    pending = selection.filters.pending
    if pending.empty:
        return []
    planned = selection.filters.catalog.own_plans.groupby("suite").plan.nunique()
    missing = pending.groupby("suite").size()
    return [Unfinished(suite, planned[suite] - count, planned[suite]) for suite, count in missing.items()]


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
