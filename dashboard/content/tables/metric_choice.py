"""How a page shows any metric, and lets the reader choose one."""

from collections.abc import Callable, Collection
from functools import partial

from mlgcp.analysis.summaries.metric_values import for_comparing, metrics_of
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Choice, Column, Text, one_decimal, plain_number, significant
from mlgcp.solvers.results.metrics import METRICS, TIME, metric_named

_TITLES_IN_A_LIST = {TIME: "Time", "solved": "Solved to optimality"}
"""The titles of these two as columns would say little on their own."""
_TITLES_IN_CSV = {"lazy_rows": "Lazy rows", "constraints": "Rows", "cuts": "Rows added"}
"""Programs know these columns by their earlier titles."""


def metric_column(metric: str, is_summary: bool = False, **look: str) -> Column:
    """Returns the column for a run's values of the metric, or for their summaries over several instances."""
    entry = metric_named(metric)
    show: Callable[[float], str]
    if entry.unit in ("wall time", "CPU time", "memory"):
        show = significant
    elif entry.unit == "percent" or (is_summary and entry.unit == "count" and entry.summary != "sum"):
        show = one_decimal
    elif entry.unit == "cost" and not is_summary:
        show = plain_number
    else:
        show = partial(_shortened, digits=4 if is_summary else 6)
    look.setdefault("key", _TITLES_IN_CSV.get(metric, ""))
    return Column(entry.title, show, entry.definition, **look)


def _shortened(value: float, digits: int) -> str:
    """Returns a number to so many significant digits, or with all of its digits before the point."""
    if abs(value) >= 10**digits:
        return plain_number(float(f"{value:.0f}"))
    return plain_number(float(f"{value:.{digits}g}"))


def metric_title(metric: str) -> str:
    return _TITLES_IN_A_LIST.get(metric) or metric_named(metric).title


def column_key(metric: str, taken: Collection[str]) -> str:
    """Returns the name of a metric's column in a CSV file. A custom metric gives way to the file's other columns."""
    return f"metrics.{metric}" if metric in taken and metric not in METRICS else metric


def chosen_metric(selection: Selection, linked: str | None) -> tuple[str, list[Block]]:
    """Returns the metric that a link names, with a warning if the runs lack it and time is shown in its place."""
    if linked is None or linked in metrics_of(selection):
        return for_comparing(linked or TIME), []
    return TIME, [Text(f"These runs have no metric {linked}, so time is shown.", "warning")]


def metric_choice(selection: Selection, title: str, chosen: str) -> Choice:
    offered = dict.fromkeys(map(for_comparing, metrics_of(selection)))
    titles = {}
    for metric in offered:
        is_named_like_another = metric not in METRICS and metric in map(metric_title, METRICS)
        titles[metric] = f"{metric} (custom)" if is_named_like_another else metric_title(metric)
    return Choice("metric", title, titles, chosen)
