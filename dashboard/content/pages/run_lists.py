"""Lists all that is stored of the runs on one instance, with a row for each run."""

import json
from dataclasses import replace
from typing import Any

from mlgcp.analysis.runs.forms import facts_of
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.content.blocks import Column, Table
from mlgcp.dashboard.content.charts.instance_charts import Runs
from mlgcp.dashboard.content.glossary import term_column
from mlgcp.dashboard.content.tables.listing import series_row
from mlgcp.dashboard.content.tables.metric_choice import column_key, metric_column
from mlgcp.db.public import settings_text
from mlgcp.db.schema import DbRow
from mlgcp.solvers.results.metrics import METRICS, STORED
from mlgcp.solvers.results.result import limit_text
from mlgcp.text import without_paths

_TUNED_OPTIONS = json.dumps({"tuned": True, "warm_start": True})
"""What a tuned form runs with. Its stored options are the cache's key, and hold defaults that it overrules."""


def metrics_table(runs: Runs) -> Table:
    names = STORED
    if all(run.get("cpu_seconds") is None for _, run in runs):  # Earlier releases did not record these two.
        names = [name for name in names if name not in ("cpu_seconds", "peak_mb")]
    columns = [Column("Method"), term_column("status", None), *map(metric_column, names)]
    has_causes = any(run["message"] for _, run in runs)
    if has_causes:
        columns.append(Column("Cause"))
    rows = []
    for series, run in runs:
        mapped = run.get("metrics", {})
        cells = [series.title, run["status"], *(run.get(name, mapped.get(name)) for name in names)]
        if has_causes:
            cells.append(without_paths(run["message"]))
        rows.append(series_row(series, cells))
    return Table("Metrics", columns, rows, is_list=len(rows) > 1)


def custom_metrics_table(runs: Runs) -> list[Table]:
    """Returns the table, or nothing if no run has a family of constraints or a custom metric."""
    names = sorted({name for _, run in runs for name in run.get("metrics", {})} - METRICS.keys())
    if not names:
        return []
    columns = [
        Column("Method"),
        *(metric_column(name, key=column_key(name, ["Method", "Conditions"])) for name in names),
    ]
    rows = []
    for series, run in runs:
        if run.get("metrics"):
            cells = [series.title, *map(run["metrics"].get, names)]
            rows.append(series_row(series, cells))
    return [Table("Families of constraints, and custom metrics", columns, rows, is_list=len(rows) > 1)]


def provenance_of_runs(runs: Runs) -> Table:
    """Returns a column for each fact in which the runs differ, and a note of the others. A download has them all."""
    facts = [_provenance(series, run) for series, run in runs]
    differing = [name for name in facts[0] if any(of_run[name] != facts[0][name] for of_run in facts)]
    shared = [f"{name}: {value}." for name, value in facts[0].items() if name not in differing and value is not None]

    def table_of(names: list[str]) -> Table:
        rows = []
        for (series, _), of_run in zip(runs, facts, strict=True):
            cells = [series.title, *(of_run[name] for name in names)]
            rows.append(series_row(series, cells))
        return Table("Provenance", [Column(title) for title in ("Method", *names)], rows, is_list=len(rows) > 1)

    return replace(table_of(differing), note=" ".join(shared), whole=lambda: table_of(list(facts[0])))


def _provenance(series: Series, run: DbRow) -> dict[str, Any]:
    facts = facts_of(run["method"])
    options = _TUNED_OPTIONS if facts.form == "tuned" else run["options"]
    checked = "yes" if run["checked"] else "no"
    return {
        "Version": series.version,
        "Options": settings_text(options) or None,
        "Engine": "{engine} {engine_version} {edition}".format(**run).strip(),
        "Parameters": settings_text(run["parameters"]) or None,
        "Time limit": limit_text(run["time_limit"]),
        "Seed": run["seed"],
        "Cut checked here": None if run["objective"] is None else checked,
        "Origin": run["origin"],
        "Machine": "{cpu}, {cores} cores, {system} ({machine})".format(**run),
        "Workers running": run["workers"],
        "Software": settings_text(run["versions"]),
        "Finished (UTC)": f"{run['finished_at']:%Y-%m-%d %H:%M:%S}",
        "Graph's hash": run["instance"],
        "Run": run["id"],
    }
