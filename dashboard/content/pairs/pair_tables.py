"""A pairing's tables: what each series did, and the instances on which the first gained and lost most."""

from typing import Any

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.pairs.pairing import Pairing
from mlgcp.dashboard.content.blocks import Changes, Column, Table, TableRow, plain_number, significant
from mlgcp.dashboard.content.glossary import GEOMETRIC_MEAN_TIME, TERMS
from mlgcp.dashboard.content.tables.listing import records

_OF_A_RUN = ["name", "instance", "objective", "time", "solved", "has_time_out", "has_error", "is_exact"]
FIGURES = [
    Column("Instances", plain_number),
    Column("Solved", plain_number, TERMS["solved"].definition, key="Proved"),
    GEOMETRIC_MEAN_TIME,
    Column("Mean cut cost", significant, "Given only if it found a cut on every instance.", key="Mean cut"),
]


def figures_of(rows: pd.DataFrame) -> list[Any]:
    """Returns the cells under `FIGURES`, given a series' row for each instance."""
    if rows.empty:
        return [0, None, None, None]
    score = rules.score_of(rows)
    return [len(rows), score.proved, score.geometric_mean_time, rows.objective.mean(skipna=False)]


def series_table(pairing: Pairing) -> Table:
    rows = []
    for series, own in zip(pairing.series, pairing.rows, strict=True):
        rows.append(TableRow([series.title, series.version, *figures_of(own)], keys={0: series.key}))
    return Table("On the instances that both ran", [Column("Series"), Column("Version"), *FIGURES], rows)


def movers_tables(pairing: Pairing) -> list[Table]:
    """Returns a table of the gains and one of the losses, as far as there are any."""
    first, _ = pairing.series
    columns = [Column("Instance")]
    for series in pairing.series:
        columns.append(Column("Cut cost", plain_number, key="Cut", group=series.title, group_key=series.key))
        columns.append(Column("Time (s)", significant, group=series.title, group_key=series.key))
    tables = []
    for verb, positions in {"gained": pairing.movers.gained, "lost": pairing.movers.lost}.items():
        if positions:
            runs, rivals = (records(rows.iloc[positions], _OF_A_RUN) for rows in pairing.rows)
            rows = [_row(run, rival) for run, rival in zip(runs, rivals, strict=True)]
            tables.append(Table(f"Where {first.title} {verb} most", columns, rows))
    return tables


def _row(run: Any, rival: Any) -> TableRow:
    cells = [run.name, run.objective, _time(run), rival.objective, _time(rival)]
    return TableRow(cells, instance_link(run.instance))


def instance_link(digest: str) -> Changes:
    return {"page": "instance", "instance": digest, "cut": None, "group": None}


def _time(run: Any) -> float | str:
    if run.solved or not run.has_time_out:
        return run.time
    if run.has_error:
        return "error"
    return "unsolved" if run.is_exact else "timeout"
