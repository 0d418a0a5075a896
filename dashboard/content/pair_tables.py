"""A pairing's tables: what each side did, and the instances on which the first gained and lost most."""

from typing import Any

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.pairing import Pairing
from mlgcp.analysis.stats import ended
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, plain_number, significant

FIGURES = [
    Column("Instances", plain_number),
    Column("Proved", plain_number),
    Column.of("typical_time", significant),
    Column("Mean cut", significant, "The mean cost of its cuts, if it found one on every instance."),
]


def figures_of(rows: pd.DataFrame) -> list[Any]:
    """Returns the cells under `FIGURES`, given a series' row for each instance."""
    if rows.empty:
        return [0, None, None, None]
    score = rules.score_of(rows)
    return [len(rows), score.proved, score.typical_time, rows.objective.mean(skipna=False)]


def sides_table(pairing: Pairing) -> Table:
    rows = []
    for series, own in zip(pairing.series, pairing.rows, strict=True):
        rows.append(TableRow([series.title, series.version, *figures_of(own)]))
    return Table("On the instances that both ran", [Column("Series"), Column("Version"), *FIGURES], rows)


def movers_tables(pairing: Pairing) -> list[Table]:
    """Returns a table of the gains and one of the losses, as far as there are any."""
    first, _ = pairing.series
    columns = [Column("Instance")]
    for series in pairing.series:
        columns.append(Column("Cut", plain_number, group=series.title))
        columns.append(Column("Time (s)", significant, group=series.title))
    tables = []
    for verb, positions in {"gained": pairing.movers.gained, "lost": pairing.movers.lost}.items():
        if positions:
            tables.append(Table(f"Where {first.title} {verb} most", columns, [_row(pairing, at) for at in positions]))
    return tables


def _row(pairing: Pairing, at: int) -> TableRow:
    first, _ = pairing.rows
    cells = [first.name.iloc[at]]
    for rows in pairing.rows:
        cells += [float(rows.objective.iloc[at]), _time(rows, at)]
    return TableRow(cells, {"page": "instance", "instance": first.instance.iloc[at], "cut": None, "group": None})


def _time(rows: pd.DataFrame, at: int) -> float | str:
    if ended(rows)[at]:
        return float(rows.time.iloc[at])
    return "no proof" if rows.is_prover.iloc[at] else "time-out"
