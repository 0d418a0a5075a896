"""Runs as a CSV file. The dashboard's download and a site's have the same columns."""

import pandas as pd

from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Column, Table, TableRow
from mlgcp.dashboard.output.table_formats import as_csv
from mlgcp.db.public import public_settings

_COLUMNS = [
    *("name", "family", "vertices", "labels", "density", "method", "engine", "parameters", "seed", "time_limit"),
    *("status", "seconds", "objective", "lower_bound", "root_bound", "nodes", "cuts"),
    *("origin", "machine", "instance", "id", "best", "version", "cpu_seconds", "peak_mb"),
]
_HEADINGS = {"cuts": "rows_added", "best": "best_known"}


def runs_csv(runs: pd.DataFrame) -> bytes:
    shown = runs[_COLUMNS].assign(parameters=runs.parameters.map(public_settings))
    columns = [Column(_HEADINGS.get(name, name)) for name in _COLUMNS]
    rows = [TableRow(cells) for cells in shown.astype(object).to_numpy().tolist()]
    return as_csv(Table("Runs", columns, rows)).encode("utf-8-sig")


def selected_runs_csv(selection: Selection) -> bytes:
    """Returns the selected runs as they stood at the view's time limit."""
    return runs_csv(selection.runs.assign(seconds=selection.runs.spent, time_limit=selection.view.limit))
