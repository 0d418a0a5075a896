"""Which two series a view puts head to head: any of those that it shows, or that its suite has beside them."""

import pandas as pd

from mlgcp.analysis.pairs.pairing import Pairing, pair
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.views.filters import on_chosen_instances
from mlgcp.analysis.views.lineage import every_series, previous_version, versions_of
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.series import CURRENT, PREVIOUS, Series
from mlgcp.analysis.views.series_lookup import find_series
from mlgcp.analysis.views.view import HEAD_TO_HEAD, VERSIONS
from mlgcp.db.schema import COUNTED
from mlgcp.graphs.errors import InputError


@once_per_selection
def _suite_series(selection: Selection) -> list[Series]:
    """Returns every series in the history of the selection's suite, on the selection's instances."""
    return every_series(on_chosen_instances(selection.filters.history, selection.view))


def other_series(selection: Selection) -> list[Series]:
    """Returns the series with results that the suite has, and the selection has not."""
    return [one for one in _suite_series(selection) if _as_shown(selection, one) is one and one.has_results]


def _as_shown(selection: Selection, series: Series) -> Series:
    """Returns the selection's series that has just the same runs, or else this one."""
    for shown in selection.series_that_ran:
        if shown.method == series.method and shown.runs.index.equals(series.runs.index):
            return shown
    return series


def linked_series(selection: Selection, name: str | None) -> Series | None:
    """Returns the series that a link names, or None if the name fits none or several."""
    if not name:
        return None
    for shown in selection.series_that_ran:
        if shown.is_called(name):
            return shown
    try:
        return _as_shown(selection, find_series(name, _suite_series(selection), selection.view.machine or (), ""))
    except InputError:
        return None


def choose_pair(selection: Selection) -> Pairing | None:
    """Returns the pair that the view names. By default it is the one that the Overview's verdict is about."""
    second = linked_series(selection, selection.view.y)
    first = linked_series(selection, selection.view.x) or _rival(selection, second)
    if first and (second is None or second.shares_runs_with(first)):
        second = _rival(selection, first)
    if first is None or second is None:
        return None
    if first in selection.series and second in selection.series and _has_one_limit(selection):
        return Pairing(selection, (selection.series.index(first), selection.series.index(second)))
    return pair(selection, first, second, selection.view.limit)


def _rival(selection: Selection, taken: Series | None) -> Series | None:
    """Returns a series that is shown, or failing that another of the taken one's method, its previous version first."""
    leaders = []
    for results in by_engine(selection):
        if results.overall and results.overall.comparisons:
            closest = results.overall.closest
            leaders += [selection.series[closest.first.series], selection.series[closest.second.series]]
    in_order = [*leaders, *selection.series_that_ran]
    if taken is None:
        return next(iter(in_order), None)
    rivals = [one for one in in_order if not one.shares_runs_with(taken)]
    if not rivals:
        rivals = [one for one in other_series(selection) if one.method == taken.method]
        rivals = [one for one in rivals if not one.shares_runs_with(taken)]
        rivals.sort(key=lambda one: one.role != PREVIOUS)
    return next(iter(rivals), None)


@once_per_selection
def _has_one_limit(selection: Selection) -> bool:
    """Whether no series had a shorter time limit than the selection's, so that any two can be paired as they are."""
    runs = selection.filters.matching
    return bool((runs.asked[runs.status.isin(COUNTED)] >= selection.limit).all())


@once_per_selection
def lines_of_versions(selection: Selection) -> list[list[Series]]:
    """Returns, for each series that is shown and has several versions, those versions from the oldest on."""
    versions = selection.filters.history.groupby("method").version.nunique()
    if not any(versions[one.method] > 1 for one in selection.series):
        return []  # This is far quicker than listing the suite's series.
    every = _suite_series(selection)
    shown = [one for one in every if any(map(one.shares_runs_with, selection.series))]
    lines = [versions_of(one, every) for one in shown]
    lines.sort(key=lambda line: not line[0].facts.is_custom)  # Custom methods come first.
    return [line for line in lines if len(line) > 1]


def choose_versions(selection: Selection) -> tuple[list[Series], Pairing] | None:
    """Returns the versions of the series that the view names, and the pairing of the two that it names."""
    lines = lines_of_versions(selection)
    if not lines:
        return None
    x, y = (linked_series(selection, name) for name in (selection.view.x, selection.view.y))
    line = next((line for line in lines if _among(line, x)), lines[0])
    first = _among(line, x) or next((one for one in line if one.role == CURRENT), line[-1])
    others = [one for one in line if one is not first]
    second = _among(others, y) or previous_version(first, line) or others[-1]
    return line, pair(selection, first, second, selection.limit)


def _among(line: list[Series], linked: Series | None) -> Series | None:
    return next((one for one in line if linked and one.shares_runs_with(linked)), None)


def pair_of_page(selection: Selection) -> Pairing | None:
    """Returns the pair that the view's page is about. A reader who goes on to the Instance page keeps it."""
    view = selection.view
    if view.page not in ("compare", "instance") or selection.runs.empty:
        return None
    if view.chart == VERSIONS and (chosen := choose_versions(selection)):
        _, pairing = chosen
        return pairing
    return choose_pair(selection) if view.chart == HEAD_TO_HEAD else None


def runs_beside(selection: Selection) -> pd.DataFrame:
    """Returns the runs of the view's pair that its filters leave out."""
    pairing = pair_of_page(selection)
    if pairing is None:
        return selection.runs[:0]
    runs = pairing.selection.runs
    return runs[~runs.id.isin(selection.runs.id)]
