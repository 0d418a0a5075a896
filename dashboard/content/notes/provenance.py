"""States the filters and the origin of a selection's runs, for a reader who has only the report."""

import pandas as pd

from mlgcp.analysis.runs.forms import form_of
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, Text, plain_number
from mlgcp.dashboard.content.notes.conditions import instance_filters
from mlgcp.db.public import settings_text
from mlgcp.solvers.engines import NATIVE


def view_title(selection: Selection) -> str:
    """Returns words such as "the suite paper: tuned forms on SCIP, n = 50"."""
    view = selection.view
    suite = "all suites" if view.suite in (None, ALL_SUITES) else f"the suite {view.suite}"
    parts = []
    form = form_of(view.method or ())
    if form in ("published", "untuned", "tuned"):
        parts.append(f"{form} forms")
    engines = sorted({engine.upper() for engine in selection.runs.engine.unique() if engine != NATIVE})
    if engines:
        parts.append(f"on {' and '.join(engines)}")
    details = [" ".join(parts)] if parts else []
    details += instance_filters(selection)
    return f"{suite}: {', '.join(details)}" if details else suite


def filters_table(selection: Selection) -> Table:
    rows = [TableRow([entry.title, selection.filters.describe(name)]) for name, entry in FILTERS.items()]
    return Table("Filters", [Column("Filter"), Column("Value")], rows)


def provenance_table(runs: pd.DataFrame) -> Table:
    by = ["origin", "machine", "cpu", "cores", "system", "engine", "engine_version", "edition", "versions"]
    summary = runs.groupby(by).finished_at.agg(["size", "min", "max"]).reset_index()
    rows = [
        TableRow(
            [
                row.origin,
                f"{row.cpu}, {row.cores} cores, {row.system} ({row.machine})",
                f"{row.engine} {row.engine_version} {row.edition}",
                settings_text(row.versions),
                f"{row.min:%Y-%m-%d} to {row.max:%Y-%m-%d}",
                row.size,
            ]
        )
        for row in summary.itertuples()
    ]
    columns = [Column(title) for title in ("Origin", "Machine", "Engine", "Software", "Dates")]
    columns.append(Column("Runs", plain_number))
    return Table("Where the runs come from", columns, rows)


def welcome(selection: Selection, owner: str) -> list[Text]:
    """Returns the line that tells a visitor whose results these are."""
    host = owner or "the host of this page"
    whose = {
        "local": host,
        "imported": "their collaborators",
        "recorded": "mlgcp's authors",
    }
    makers = " and ".join(whose[origin] for origin in whose if (selection.runs.origin == origin).any())
    shared = f"These results are shared by {host}, read-only."
    if makers:
        shared += f" The runs shown were made by {makers}."
    return [Text(shared, "small")]
