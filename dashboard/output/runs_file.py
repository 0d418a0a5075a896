"""Runs as a CSV file. The dashboard's download and a site's have the same columns."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.summaries.metric_values import custom_metrics, stored_values, values_at_limit
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Column, Table, TableRow
from mlgcp.dashboard.content.tables.metric_choice import column_key
from mlgcp.dashboard.output.table_formats import as_csv
from mlgcp.db.public import public_settings
from mlgcp.solvers.results.metrics import STORED

_COLUMNS = [
    *("name", "family", "vertices", "labels", "density", "method", "engine", "parameters", "seed", "time_limit"),
    *("status", "seconds", "objective", "lower_bound", "root_bound", "nodes", "cuts"),
    *("origin", "machine", "instance", "id", "best", "version", "cpu_seconds", "peak_mb"),
]
_HEADINGS = {"cuts": "rows_added", "best": "best_known"}


def runs_csv(catalog: Catalog, runs: pd.DataFrame) -> bytes:
    """Returns the runs as they are stored."""
    return _as_file(catalog, runs, partial(stored_values, catalog, runs))


def selected_runs_csv(selection: Selection) -> bytes:
    """Returns the selected runs as they stood at the view's time limit."""
    runs = selection.runs.assign(seconds=selection.runs.spent, time_limit=selection.view.limit)
    return _as_file(selection.catalog, runs, partial(values_at_limit, selection))


def _as_file(catalog: Catalog, runs: pd.DataFrame, values_of: Callable[[str], pd.Series]) -> bytes:
    """Returns the file. After the columns that programs know by their position, it has every other metric."""
    shown = runs[_COLUMNS].assign(parameters=runs.parameters.map(public_settings)).rename(columns=_HEADINGS)
    others = [name for name in STORED if name not in _COLUMNS] + custom_metrics(catalog, runs)
    metrics = [values_of(name).rename(column_key(name, shown.columns)) for name in others]
    shown = pd.concat([shown, *metrics], axis=1)
    rows = [TableRow(cells) for cells in shown.astype(object).to_numpy().tolist()]
    return as_csv(Table("Runs", [Column(name) for name in shown.columns], rows)).encode("utf-8-sig")
