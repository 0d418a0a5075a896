"""The Experiments page shows what is running, what is cached, what is missing, and what failed."""

from typing import Any

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import method_key, method_title
from mlgcp.dashboard.content.blocks import Block, Column, Table, TableRow, Text, plain_number
from mlgcp.dashboard.content.glossary import term_column
from mlgcp.dashboard.content.notes.commands import commands_for, missing_commands
from mlgcp.dashboard.content.notes.notices import nothing_to_show
from mlgcp.dashboard.content.notes.progress import launch_progress
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.db.queries import launches
from mlgcp.db.schema import FINISHED
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods.names import name_order
from mlgcp.solvers.results.result import NO_LIMIT
from mlgcp.text import counted, without_paths

_STATES = {
    "planned": ("Planned", "The runs that the suite listed when it was last started."),
    "cached": ("Cached", "Planned runs for which you have a stored result."),
    "elsewhere": ("Only recorded or imported", "These have results from other machines, but none from this one."),
    "failed": ("Failed", "Ended in an error; “mlgcp run” tries them again."),
    "missing": ("Missing", "Not run yet."),
}


def experiments(selection: Selection) -> list[Block]:
    path = selection.catalog.path
    blocks: list[Block] = [launch_progress(launch) for launch in launches(path, TIMEOUT).head(4).itertuples()]
    covered = selection.catalog.coverage
    if covered.empty:
        return [*blocks, nothing_to_show(selection)]

    blocks.append(_coverage_table(covered))
    blocks += missing_commands(selection.catalog)
    theirs = covered[(covered.suite == selection.view.suite) & (covered.elsewhere > 0)]
    theirs = theirs.rename(columns={"elsewhere": "count"})
    blocks += commands_for(selection.catalog, theirs, "To repeat {count} runs of suite {suite} on this machine:")
    if refused := selection.filters.matching.needs_licence.sum():
        text = f"{counted(refused, 'run')} under these filters exceeded the size limit of the free CPLEX."
        blocks.append(Text(f"{text} “mlgcp doctor” explains how to link a full licence. SCIP has no limit.", "info"))
    blocks.append(_failures(selection))
    return blocks


def _coverage_table(covered: Any) -> Table:
    columns = [Column("Method"), Column("Suite"), Column("Engine"), Column("Limit (s)", plain_number)]
    columns += [Column(title, plain_number, definition) for title, definition in _STATES.values()]
    rows = []
    for row in sorted(covered.itertuples(), key=lambda row: (row.suite, name_order(row.method))):
        limit = "none" if row.time_limit >= NO_LIMIT else row.time_limit
        counts = [getattr(row, state) for state in _STATES]
        engines = None if row.engine == NATIVE else (row.engine,)
        link = {"page": "tables", "suite": row.suite, "method": (row.method,), "engine": engines}
        cells = [method_title(row.method), row.suite, row.engine, limit, *counts]
        rows.append(TableRow(cells, link, colour=method_colour(row.method), keys={0: method_key(row.method)}))
    return Table(
        "Cached and missing", columns, rows, "This table covers every suite, and ignores the filters.", is_list=True
    )


def _failures(selection: Selection) -> Block:
    def without_a_result(runs: Any) -> Any:
        return runs[~runs.status.isin(FINISHED) & ~runs.needs_licence]

    runs = without_a_result(selection.filters.matching)
    others = len(without_a_result(selection.filters.catalog.runs)) - len(runs)
    note = f"Runs without a result outside the filters: {others:,}." if others else ""
    if runs.empty:
        return Text(f"No run under these filters ended in an error. {note}")
    rows = [
        TableRow(
            [run.name, method_title(run.method), run.engine, run.status, without_paths(run.message)],
            {"page": "instance", "instance": run.instance},
            keys={1: method_key(run.method)},
        )
        for run in runs.sort_values("status").itertuples()
    ]
    columns = [Column("Instance"), Column("Method"), Column("Engine"), term_column("status", None), Column("Cause")]
    return Table(f"Runs without a result ({len(runs):,})", columns, rows, note, is_list=True)
