"""All series in a suite's history, and which of them are versions of one another."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import pandas as pd

from mlgcp.analysis.views.series import CURRENT, PREVIOUS, Series, named, series_in


def every_series(history: pd.DataFrame) -> list[Series]:
    """Returns the series among these rows of a history, each with its role and its name."""
    found = series_in(history)
    lines = defaultdict(list)
    for one in found:
        lines[_line(one)].append(one)
    roles = {key: _roles(line) for key, line in lines.items()}
    with_roles = []
    for one in found:
        role = roles[_line(one)].get(one.version, "")
        runs = one.runs
        if role == CURRENT and 0 < runs.is_held.sum() < len(runs):
            runs = runs[runs.is_held]  # It has just the runs that the suite's pages show.
        with_roles.append(replace(one, role=role, runs=runs))
    return [named(one, among=with_roles) for one in with_roles]


def _line(series: Series) -> tuple[str, ...]:
    """Returns what versions have in common if they follow one another. One recording follows the one before it."""
    whose = series.owner if series.owner == "recorded" else series.pool
    return series.method, series.engine, series.parameters, whose


def _roles(line: list[Series]) -> dict[str, str]:
    """Returns the role of the current version, and of the last one before it that has a result."""
    latest_first = sorted(line, key=recency, reverse=True)
    roles = {}
    if latest_first[0].runs.is_current.iloc[0]:
        roles[latest_first[0].version] = CURRENT
    earlier = [one for one in latest_first if one.version not in roles and one.has_results]
    if earlier:
        roles[earlier[0].version] = PREVIOUS
    return roles


def recency(series: Series) -> int:
    return int(series.runs.recency.iloc[0])


def first_run_at(series: Series) -> datetime:
    return series.runs.finished_at.min()


def versions_of(series: Series, among: Sequence[Series]) -> list[Series]:
    """Returns the series and its other versions, the oldest first."""
    line = [other for other in among if _line(other) == _line(series)]
    by_version = {series.version: series}
    for other in sorted(line, key=lambda other: other.machines.isdisjoint(series.machines)):
        by_version.setdefault(other.version, other)
    return sorted(by_version.values(), key=first_run_at)


def previous_version(series: Series, among: Sequence[Series]) -> Series | None:
    """Returns the version that was in use before this one. One that has nothing but errors is passed over."""
    versions = [one for one in versions_of(series, among) if one is series or one.has_results]
    if series.role == CURRENT:
        return next((one for one in versions if one.role == PREVIOUS), None)
    earlier = versions[: versions.index(series)]
    return earlier[-1] if earlier else None
