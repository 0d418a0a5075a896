"""Lists of instances, with each method's result on each."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from mlgcp.dashboard.content.blocks import Column, Row, Table, plain_number, significant
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.data.selection import Selection
from mlgcp.graphs.graph import density_name

_MOST_LISTED = 100
_SIZES = ["family", "vertices", "labels", "density"]
_RUN_COLUMNS = ["name", *_SIZES, "method", "engine", "parameters", "seed", "status", "spent", "objective"]
_RUN_COLUMNS += [
    "lower_bound",
    "best",
    "root_bound",
    "nodes",
    "cuts",
    "time_limit",
    "origin",
    "machine",
    "instance",
    "id",
]


def group_of(selection: Selection, digest: str) -> pd.DataFrame:
    """The selected runs on instances of this one's family and sizes, by name."""
    runs = selection.runs
    own = runs[runs.instance == digest]
    return runs[(runs[_SIZES] == own[_SIZES].iloc[0]).all(axis=1)] if len(own) else own


def group_title(runs: pd.DataFrame) -> str:
    one = runs.iloc[0]
    return f"n = {one.vertices}, L = {one.labels}, {density_name(one.density)} ({one.family})"


def instance_list(selection: Selection, runs: pd.DataFrame, title: str, most: int | None = _MOST_LISTED) -> Table:
    """An instance to a row. If there are too many to show, the slowest; a download has them all."""
    total = runs.unit.nunique()
    if most and total > most:
        slowest = runs.groupby("unit").time.sum().nlargest(most)
        shown = runs[runs.unit.isin(slowest.index)].sort_values("unit", key=lambda unit: -unit.map(slowest))
        note = f"The slowest {most} of {total:,}; a download has them all."
        table = instance_list(selection, shown, title)
        return replace(table, note=f"{note} {table.note}", whole=partial(instance_list, selection, runs, title, None))
    series = sorted(runs.series.unique())
    units: dict[int, dict[int, Any]] = {}
    for run in runs[["unit", "series", "instance", "name", "seed", "best", "status", "time", "objective"]].itertuples():
        units.setdefault(run.unit, {})[run.series] = run
    rows = []
    for own in units.values():
        first = next(iter(own.values()))
        results = [_result(own[i]) if i in own else None for i in series]
        late = frozenset(3 + k for k, i in enumerate(series) if i in own and own[i].status == "time_limit")
        link = {"instance": first.instance, "cut": None, "group": None}
        rows.append(Row([first.name, first.seed, first.best, *results], link, timed_out=late))
    columns = [Column("Instance"), Column("Seed", str), Column("Best known cut", plain_number)]
    for one in (selection.series[i] for i in series):
        columns.append(Column(f"{one.title} (s)", significant, TERMS["seconds"].definition, colour=one.colour))
    return Table(title, columns, rows, "A number is the time of a proof.")


def _result(run: Any) -> float | str:
    if run.status == "optimal":
        return run.time
    cut = "" if pd.isna(run.objective) else f", cut {run.objective:.10g}"
    return run.status.replace("_", " ") + cut


def runs_table(selection: Selection) -> Table:
    """Every selected run, as it stood at the view's time limit."""
    runs = selection.runs[_RUN_COLUMNS].assign(time_limit=selection.view.limit)
    runs = runs.rename(columns={"spent": "seconds", "best": "best_known", "cuts": "rows_added"})
    return Table("Runs", list(map(Column, runs.columns)), list(map(Row, runs.astype(object).to_numpy().tolist())))
