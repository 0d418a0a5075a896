"""Which two series a view puts head to head: any of those that it shows, or that its suite has beside them."""

from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.forms import facts_of
from mlgcp.analysis.history import History, history_of
from mlgcp.analysis.pairing import Lineup, Pairing
from mlgcp.analysis.results import by_engine
from mlgcp.analysis.selection import Selection, once_per_selection
from mlgcp.analysis.series import assign_series, pool_mark, series_of
from mlgcp.analysis.side import CURRENT, PREVIOUS, Side
from mlgcp.analysis.view import HEAD_TO_HEAD, VERSIONS
from mlgcp.db.schema import FINISHED
from mlgcp.graphs.errors import InputError


class Option(NamedTuple):
    """A series that a reader can choose. A link calls it by its side's name."""

    side: Side
    title: str
    position: int | None = None
    """Its position among the selection's series, if it is one of those."""


class ChosenPair(NamedTuple):
    first: Option
    second: Option
    pairing: Pairing
    replaced: list[str]
    """The names in the link that fit no one series."""


def _history(selection: Selection) -> History:
    return history_of(selection.catalog, selection.view)


@once_per_selection
def shown_options(selection: Selection) -> list[Option]:
    """Returns the selection's series that have a result."""
    runs, _ = assign_series(selection.filters.matching)
    options = []
    for position in sorted(selection.finished.series.unique().tolist()):
        series = selection.series[position]
        side = Side(series.identity, runs[runs.series == position], series.name, CURRENT)
        options.append(Option(side, series.title, position))
    return options


def other_options(selection: Selection) -> list[Option]:
    """Returns those series that the suite has and the selection has not."""
    options = [_option(selection, side) for side in _history(selection).sides]
    return [option for option in options if option.position is None and option.side.has_results]


def _option(selection: Selection, side: Side) -> Option:
    """Returns the selection's series if it has just the side's runs, and otherwise the side under a full title."""
    for shown in shown_options(selection):
        if shown.side.identity.method == side.identity.method and shown.side.runs.index.equals(side.runs.index):
            return shown
    marks = [] if side.role == CURRENT else [side.role or side.identity.version]
    if side.machines != set(selection.view.machine or ()):
        marks.append(pool_mark(side.runs, side.identity.pool))
    return Option(side, series_of(side.identity, names_engine=True, marks=tuple(marks)).title)


def choose_pair(selection: Selection) -> ChosenPair | None:
    """Returns the pair that the view names. By default it is the one that the Overview's verdict is about."""
    linked = [selection.view.x, selection.view.y]
    first, second = (_linked_option(selection, name) if name else None for name in linked)
    replaced = [name for name, option in zip(linked, (first, second), strict=True) if name and option is None]
    first = first or _rival(selection, second)
    if first and (second is None or second.side.shares_runs_with(first.side)):
        second = _rival(selection, first)
    if first is None or second is None:
        return None
    return ChosenPair(first, second, _pairing(selection, first, second), replaced)


def _linked_option(selection: Selection, name: str) -> Option | None:
    for option in shown_options(selection):
        if option.position is not None and selection.series[option.position].is_called(name):
            return option
    try:
        return _option(selection, _history(selection).find(name, selection.view.machine or ()))
    except InputError:
        return None


def _rival(selection: Selection, taken: Option | None) -> Option | None:
    """Returns a series that is shown, or failing that another of the taken one's method, its previous version first."""
    leaders = []
    for results in by_engine(selection):
        if results.overall and results.overall.comparisons:
            leaders += [results.overall.closest.first.series, results.overall.closest.second.series]
    shown = {option.position: option for option in shown_options(selection)}
    in_order = [shown[position] for position in [*leaders, *shown]]
    if taken is None:
        return next(iter(in_order), None)
    rivals = [option for option in in_order if not option.side.shares_runs_with(taken.side)]
    if not rivals:
        method = taken.side.identity.method
        others = [option for option in other_options(selection) if option.side.identity.method == method]
        rivals = [option for option in others if not option.side.shares_runs_with(taken.side)]
        rivals.sort(key=lambda option: option.side.role != PREVIOUS)
    return next(iter(rivals), None)


def _pairing(selection: Selection, first: Option, second: Option) -> Pairing:
    if first.position is not None and second.position is not None and has_one_limit(selection):
        return Pairing(selection, (first.position, second.position))
    return Lineup(selection, [first.side, second.side], selection.view.limit).pairing(0, 1)


@once_per_selection
def has_one_limit(selection: Selection) -> bool:
    """Whether no series had a shorter time limit than the selection's, so that any two can be paired as they are."""
    runs = selection.filters.matching
    return bool((runs.asked[runs.status.isin(FINISHED)] >= selection.limit).all())


def has_other_versions(selection: Selection) -> bool:
    """Whether any series that is shown has another version."""
    shown = {series.method for series in selection.series}
    if shown.isdisjoint(selection.catalog.with_several_versions):
        return False
    return _history(selection).has_other_versions(selection.filters.matching)


@once_per_selection
def lines_of_versions(selection: Selection) -> list[list[Side]]:
    """Returns, for each series that is shown and has several versions, those versions from the oldest on."""
    history = _history(selection)
    shown = selection.filters.matching.index
    lines = [history.versions_of(side) for side in history.sides if side.runs.index.isin(shown).any()]
    lines.sort(key=lambda line: not facts_of(line[0].identity.method).is_own)  # A user's own methods come first.
    return [line for line in lines if len(line) > 1]


def choose_versions(selection: Selection) -> tuple[list[Side], ChosenPair] | None:
    """Returns the versions of the series that the view names, and the two of them that it pairs."""
    lines = lines_of_versions(selection)
    if not lines:
        return None
    x, y = (_linked_option(selection, name) if name else None for name in (selection.view.x, selection.view.y))
    line = next((line for line in lines if _among(line, x)), lines[0])
    first = _among(line, x) or next((side for side in line if side.role == CURRENT), line[-1])
    others = [side for side in line if side is not first]
    previous = _history(selection).previous(first)
    second = _among(others, y) or (previous if previous in others else others[-1])
    pairing = Lineup(selection, [first, second], selection.limit).pairing(0, 1)
    replaced = [name for name, option in ((selection.view.x, x), (selection.view.y, y)) if name and option is None]
    return line, ChosenPair(Option(first, pairing.title(0)), Option(second, pairing.title(1)), pairing, replaced)


def _among(sides: list[Side], option: Option | None) -> Side | None:
    return next((side for side in sides if option and side.shares_runs_with(option.side)), None)


def runs_beside(selection: Selection) -> pd.DataFrame:
    """Returns the runs of the view's pair that its filters leave out. The Instance page shows those too."""
    view = selection.view
    chart = view.chart if view.page in ("compare", "instance") and len(selection.runs) else None
    pair = None
    if chart == HEAD_TO_HEAD:
        pair = choose_pair(selection)
    elif chart == VERSIONS and (chosen := choose_versions(selection)):
        _, pair = chosen
    if pair is None:
        return selection.runs[:0]
    runs = pair.pairing.selection.runs
    return runs[~runs.id.isin(selection.runs.id)]
