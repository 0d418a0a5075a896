"""Lists instances or their groups, with each method's result on each."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import pandas as pd

from mlgcp.analysis.summaries.results import Group
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.content.blocks import MOST_ROWS, Column, Table, TableRow, plain_number, sentences, significant
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.db.schema import FINISHED
from mlgcp.graphs.density import density_name
from mlgcp.text import joined

LISTED = ["unit", "series", "instance", "name", "seed", "best", "status", "time", "objective", "needs_licence"]
"""The columns of the runs that a list needs."""
_TIMES_TEXT = "A number in a method's column is the time to solve the instance to optimality."


def size_text(group: Any) -> str:
    """Returns words such as "n = 50, L = 12, ld", for a group or for a row of runs."""
    return f"n = {group.vertices}, L = {group.labels}, {density_name(group.density)}"


def group_title(group: Any) -> str:
    return f"{size_text(group)} ({group.family})"


def series_row(series: Series, cells: list[Any]) -> TableRow:
    """Returns a row in the series' colour. Its first cell must be the series' title."""
    return TableRow(cells, colour=method_colour(series.method), keys={0: series.key})


def records(runs: pd.DataFrame, columns: list[str]) -> list[Any]:
    """Returns the rows as objects with these fields. For a few rows, this is far quicker than `itertuples`."""
    rows = zip(*(runs[name].tolist() for name in columns), strict=True)
    return [SimpleNamespace(**dict(zip(columns, row, strict=True))) for row in rows]


def instance_list(selection: Selection, runs: pd.DataFrame, title: str, most: int | None = MOST_ROWS) -> Table:
    """Returns a table with a row for each instance.

    If there are more than `most`, it shows the slowest, and its download has them all.
    """
    total = runs.unit.nunique()
    if most and total > most:
        slowest = runs.groupby("unit").time.sum().nlargest(most)
        shown = runs[runs.unit.isin(slowest.index)].sort_values("unit", key=lambda unit: -unit.map(slowest))
        note = f"Only the slowest {most:,} of {total:,} are listed. The download has all of them."
        table = instance_list(selection, shown, title)
        whole = partial(instance_list, selection, runs, title, most=None)
        return replace(table, note=f"{note} {table.note}", whole=whole)
    series = sorted(runs.series.unique().tolist())
    shown, left_out = _series_to_show(selection, runs)
    table = _list_of(selection, runs, shown, title, sentences(_TIMES_TEXT, left_out))
    if shown == series:
        return table

    def with_every_series(on_page: Table) -> Table:
        return replace(_list_of(selection, runs, series, title, ""), conditions=on_page.conditions)

    return replace(table, for_programs=with_every_series)


def _series_to_show(selection: Selection, runs: pd.DataFrame) -> tuple[list[int], str]:
    """Returns the series that get a column, and a sentence on those of which the free CPLEX refused every run."""
    is_refused = runs.needs_licence.groupby(runs.series).all()
    if is_refused.all() or not is_refused.any():
        return is_refused.index.tolist(), ""
    titles = joined([selection.series[position].title for position in is_refused.index[is_refused]])
    return is_refused.index[~is_refused].tolist(), f"{titles} would need a full CPLEX licence."


def _list_of(selection: Selection, runs: pd.DataFrame, series: list[int], title: str, note: str) -> Table:
    units: dict[int, dict[int, Any]] = {}
    for run in records(runs, LISTED):
        units.setdefault(run.unit, {})[run.series] = run
    rows = [_instance_row(by_series, series) for by_series in units.values()]
    columns = [Column("Instance"), Column("Seed", str), Column("Best known cut", plain_number)]
    for position in series:
        one = selection.series[position]
        colour = method_colour(one.method)
        about = TERMS["seconds"].definition
        columns.append(Column(f"{one.title} (s)", significant, about, colour=colour, key=f"{one.heading} (s)"))
    return Table(title, columns, rows, note, is_list=True)


def _instance_row(by_series: dict[int, Any], series: list[int]) -> TableRow:
    """Returns the row of one instance and seed, given its run in each series that has one."""
    first = next(iter(by_series.values()))
    cells = [first.name, first.seed, first.best]
    timed_out = set()
    for position in series:
        run = by_series.get(position)
        if run is None:
            cells.append(None)
            continue
        if run.status == "time_limit":
            timed_out.add(len(cells))
        cells.append(_result(run))
    link = {"instance": first.instance, "cut": None, "group": None}
    return TableRow(cells, link, timed_out=frozenset(timed_out))


def _result(run: Any) -> float | str:
    """Returns the run's time if it solved the instance, or else its status and the cost of its cut."""
    if run.status == "optimal":
        return run.time
    if run.needs_licence:
        return "needs a full licence"
    cut = "" if pd.isna(run.objective) else f", cut {run.objective:.10g}"
    return run.status.replace("_", " ") + cut


def group_list(selection: Selection) -> Table:
    """Returns a table with a row for each group, which says how hard the group is and leads to its instances."""
    runs = selection.runs
    has_families = runs.family.nunique() > 1
    columns = [Column("Family")] if has_families else []
    columns += [
        Column("Vertices", plain_number),
        Column("Labels", plain_number),
        Column("Density", help=TERMS["density"].definition),
    ]
    columns += [Column("Instances", plain_number), Column("Timeouts", plain_number, "The runs that timed out.")]
    columns.append(Column("Longest run (s)", significant))

    spent = runs.spent.where(runs.status.isin(FINISHED))
    by_group = runs.assign(timed_out=runs.status == "time_limit", spent=spent).groupby(list(Group._fields))
    figures = by_group.agg(
        first=("instance", "first"),
        size=("instance", "nunique"),
        timeouts=("timed_out", "sum"),
        longest=("spent", "max"),
    )
    rows = []
    for (family, vertices, labels, density), first, size, timeouts, longest in figures.itertuples():
        cells = [family] if has_families else []
        cells += [vertices, labels, density_name(density), size, timeouts, longest]
        timed_out = frozenset([len(cells) - 2] if timeouts else [])
        rows.append(TableRow(cells, {"group": first, "instance": None}, timed_out=timed_out))
    return Table("Groups", columns, rows, "The last two columns cover the runs of all chosen methods.", is_list=True)
