"""The figures of each group, from which the paper's tables are made."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.summaries.stats import Summary, summarise
from mlgcp.analysis.views.selection import Selection

_ABOUT_A_GROUP = ["family", "file", "vertices", "labels", "density", "instance"]


class GroupFigures(NamedTuple):
    group: int
    """Its number in the runs' column `group`."""
    family: str
    file: str
    vertices: int
    labels: int
    density: float
    instance: str
    """The hash of any of its instances."""
    instances: int
    """How many instances the figures are for. It is 0 if every run was too large."""
    best: float | None
    """The mean of their best known cuts."""
    summaries: dict[int, Summary]
    """By series, its figures."""
    errors: dict[int, int]
    """By series, how many of its runs ended in an error."""
    too_large: dict[int, int]
    winners: list[int]
    """The series that wins on each engine that has a winner."""
    beaten_by: list[str]
    """The methods of other runs that found a cheaper cut than any of these series."""


def group_figures(selection: Selection, series: list[int]) -> list[GroupFigures]:
    """Returns the figures of these series, for each group in which any of them ran."""
    runs = selection.common_by_group
    runs = runs[runs.series.isin(series)]
    errors = selection.errors[selection.errors.series.isin(series)]
    too_large = selection.too_large[selection.too_large.series.isin(series)]

    summaries: dict[int, dict[int, Summary]] = defaultdict(dict)
    for (group, one), summary in summarise(runs, ["group", "series"]).to_dict("index").items():
        summaries[group][one] = summary
    error_counts = _counts(errors)
    too_large_counts = _counts(too_large)
    best = runs.drop_duplicates("unit").groupby("group").best
    counts = best.size().to_dict()
    means = best.mean(skipna=False).to_dict()
    winners = _winners(selection, runs)
    beaten_by = _finders_of_cheaper_cuts(selection, runs, series)

    parts = [part[["group", *_ABOUT_A_GROUP]] for part in (runs, errors, too_large)]
    groups = pd.concat(parts).drop_duplicates("group")
    found = []
    for about in groups.sort_values("group").to_dict("records"):
        group = about["group"]
        figures = GroupFigures(
            **about,
            instances=counts.get(group, 0),
            best=means.get(group),
            summaries=summaries[group],
            errors=error_counts[group],
            too_large=too_large_counts[group],
            winners=winners[group],
            beaten_by=beaten_by[group],
        )
        found.append(figures)
    return found


def _counts(runs: pd.DataFrame) -> dict[int, dict[int, int]]:
    """Returns the number of runs, by group and series."""
    counts: dict[int, dict[int, int]] = defaultdict(dict)
    for (group, series), count in runs.groupby(["group", "series"]).size().items():
        counts[group][series] = count
    return counts


def _winners(selection: Selection, runs: pd.DataFrame) -> dict[int, list[int]]:
    winners = defaultdict(list)
    engines = {selection.series[one].engine for one in runs.series.unique()}
    for results in by_engine(selection):
        if results.engine not in engines:
            continue
        for group, contest in rules.contests(results.rows_among(runs), ["group"]).items():
            if contest.winner is not None:
                winners[group].append(contest.winner)
    return winners


def _finders_of_cheaper_cuts(selection: Selection, runs: pd.DataFrame, series: list[int]) -> dict[int, list[str]]:
    # Any seed of any series shown may have found the best cut.
    shown = selection.runs[["group", "instance", "series", "objective", "best", "best_by"]]
    shown = shown[shown.instance.isin(runs.instance) & shown.series.isin(series)]
    is_found = shown.groupby("instance").objective.transform("min") <= shown.best
    beaten = shown[~is_found & shown.best.notna()]
    finders = defaultdict(list)
    for group, method in dict.fromkeys(zip(beaten.group, beaten.best_by, strict=True)):
        finders[group].append(method)
    return finders
