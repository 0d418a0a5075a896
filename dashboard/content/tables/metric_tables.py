"""Tables of the metrics that a user chooses: with a row for each group, or with a row for each method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.group_figures import GroupFigures
from mlgcp.analysis.summaries.metric_values import summary_of, values_by_instance
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, sentences
from mlgcp.dashboard.content.glossary import NO_RELAXATION
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.metric_choice import column_key, metric_column
from mlgcp.dashboard.content.tables.paper_table import GRAPHS, group_cells, group_columns
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.metrics import TIME, metric_named
from mlgcp.text import joined

BY_METHOD_METRICS = ["solved", TIME, "nodes", "root_bound"]
"""The columns of the table by method, unless others are chosen."""

_OTHER_COLUMNS = ["Suite", "Method", "Engine", GRAPHS.title, "Conditions"]
_TIMED_OUT = " †"
_LACKS_VALUES = " ‡"
_OWN_INSTANCES = " *"


@dataclass
class _Figures:
    """Makes the cells of one table, and remembers what its note has to say about them."""

    selection: Selection
    metrics: Sequence[str]
    timed_out: dict[str, None] = field(default_factory=dict)
    """The titles of the series that have a timeout behind a marked cell, in order."""
    lacking_values: dict[str, None] = field(default_factory=dict)

    def append(self, runs: pd.DataFrame, title: str, cells: list[Any], marks: dict[int, str]) -> None:
        """Appends a cell for each metric to a row, given one series' row for each instance."""
        for metric in self.metrics:
            values = values_by_instance(self.selection, metric).loc[runs.index]
            summary = summary_of(values, metric)
            mark = ""
            if pd.notna(summary) and metric_named(metric).grows and runs.has_time_out.any():
                mark += _TIMED_OUT
                self.timed_out[title] = None
            if pd.notna(summary) and values.isna().any():
                mark += _LACKS_VALUES
                self.lacking_values[f"{metric} of {title}"] = None
            marks[len(cells)] = mark
            cells.append(summary)

    def note(self) -> str:
        notes = []
        if any(metric_named(metric).is_averaged for metric in self.metrics):
            notes.append("Each value is the mean over the instances, unless the column's title says otherwise.")
        if "solved" in self.metrics:
            notes.append("O counts the instances that were solved to optimality.")
        if self.timed_out:
            titles = joined(list(self.timed_out))
            notes.append(f"† Some runs of {titles} timed out or failed, so these figures may be too low.")
        if self.lacking_values:
            notes.append(f"‡ Some instances have no value, and are left out of {joined(list(self.lacking_values))}.")
        shows_root = not {"root_bound", "root_gap"}.isdisjoint(self.metrics)
        if shows_root and not all(series.facts.root_shows_relaxation for series in self.selection.series):
            notes.append(NO_RELAXATION)
        return sentences(*notes)


def table_by_group(selection: Selection, groups: list[GroupFigures], metrics: Sequence[str]) -> Table:
    """Returns the table with a column for each series and metric, on the instances of the paper's table."""
    runs = selection.common_by_group
    ran = sorted(runs.series.unique().tolist())
    leading = group_columns(groups, with_size=True)
    columns = list(leading.values())
    for position in ran:
        series = selection.series[position]
        look = {"group": series.title, "group_key": series.heading}
        columns += [metric_column(metric, is_summary=True, key=metric, **look) for metric in metrics]

    figures = _Figures(selection, metrics)
    runs_of = dict(list(runs[["group", "series", "has_time_out"]].groupby(["group", "series"])))
    rows = []
    for group in groups:
        cells = group_cells(group, leading)
        marks: dict[int, str] = {}
        for position in ran:
            own = runs_of.get((group.group, position), runs[:0])
            figures.append(own, selection.series[position].title, cells, marks)
        rows.append(TableRow(cells, marks=marks))
    return Table("By group", columns, rows, figures.note(), conditions=export_conditions(selection))


def table_by_method(selection: Selection, metrics: Sequence[str], for_programs: bool) -> Table:
    """Returns the table with a row for each series. Programs get the methods' stored names in place of their titles."""
    columns = [Column("Method"), Column("Engine"), GRAPHS]
    columns += [metric_column(name, is_summary=True, key=column_key(name, _OTHER_COLUMNS)) for name in metrics]
    figures = _Figures(selection, metrics)
    rows = []
    for position, runs, is_comparable in _runs_of_each_series(selection):
        series = selection.series[position]
        method = series.method + series.ending if for_programs else series.title_without_engine
        cells = [method, None if series.engine == NATIVE else series.engine.upper(), len(runs)]
        marks = {} if is_comparable or runs.empty else {0: _OWN_INSTANCES}
        figures.append(runs, series.title, cells, marks)
        rows.append(TableRow(cells, marks=marks))

    note = figures.note()
    if apart := [str(row.cells[0]) for row in rows if 0 in row.marks]:
        note = sentences(
            note,
            f"* The figures of {joined(apart)} are for a different set of graphs, so they are not comparable with the "
            "rest.",
        )
    if len(selection.too_large):
        titles = [selection.series[position].title for position in selection.too_large.series.unique()]
        note = sentences(note, f"Some models of {joined(titles)} were too large to run.")
    return Table("By method", columns, rows, note, conditions=export_conditions(selection))


def _runs_of_each_series(selection: Selection) -> Iterator[tuple[int, pd.DataFrame, bool]]:
    """Yields each series with its row for each instance, and whether those are the instances of its rivals.

    As in the standings, the series on one engine share their instances, unless one of them ran far fewer. A method
    that needs no engine is a rival on each, so it comes twice if the engines' instances differ.
    """
    seen = set()
    for results in by_engine(selection):
        shared = rules.widely_run(results.runs)
        for position in results.series:
            is_comparable = position in shared.series.to_numpy()
            runs = shared if is_comparable else results.runs
            runs = runs[runs.series == position]
            if (position, frozenset(runs.unit)) not in seen:
                seen.add((position, frozenset(runs.unit)))
                yield position, runs, is_comparable
