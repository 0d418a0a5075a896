"""The standings on one engine, as a table."""

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.results import EngineResults
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, plain_number, significant
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs.errors import counted

_NOT_PROVED = 2
"""The position of that column."""


def standings_table(results: EngineResults) -> Table:
    rows = [_row(results, series) for series in results.standings]
    compared = results.compared
    note = ""
    if compared.series.nunique() > 1:
        rows.append(_virtual_best(compared))
        note = f"The ranked methods are compared on the {counted(compared.unit.nunique(), 'instance')} that all ran."
    if any(row.marks for row in rows):
        note += " * Not ranked: it ran fewer instances, or claims no bound. Its figures are for what it ran."
    columns = [
        Column("Method"),
        Column("Proved", plain_number, TERMS["solved"].definition),
        Column("Not proved", plain_number, "Timed out, or ended with a cut and no proof.", key="Timed out"),
        Column.of("typical_time", significant),
        Column("Mean (s)", significant, TERMS["mean_time"].definition),
        Column.of("integral", significant),
        Column("Need a full licence", plain_number, "Runs that the free CPLEX refuses for their size."),
        Column("Too large", plain_number, "Runs that are too large for another reason."),
        Column("Errors", plain_number, TERMS["status"].definition),
    ]
    return Table(f"Standings{results.where}", columns, rows, note.strip())


def _row(results: EngineResults, series: int) -> TableRow:
    runs = results.rows_of(series)
    figures: list[float | None] = [None] * 5
    if len(runs) and runs.is_prover.all():
        proved = int(runs.solved.sum())
        figures = [
            proved,
            len(runs) - proved,
            results.typical_time(series),
            runs.spent.mean(),
            results.integral(series),
        ]
    elif len(runs):
        figures = [None, None, results.typical_time(series), runs.spent.mean(), None]

    own = results.all_runs[results.all_runs.series == series]
    refused = int(own.needs_licence.sum())
    failures = [refused, int((own.status == "too_large").sum()) - refused, int((own.status == "error").sum())]
    return TableRow(
        [results.title(series), *figures, *failures],
        link={"page": "instance", "instance": None, "group": None},
        timed_out=frozenset([_NOT_PROVED] if figures[1] else []),
        colour=method_colour(results.entrant(series).method),
        marks={} if results.is_ranked(series) or runs.empty else {0: " *"},
    )


def _virtual_best(compared: pd.DataFrame) -> TableRow:
    best = rules.virtual_best(compared)
    proved = int(best.solved.sum())
    figures = [proved, len(best) - proved, rules.typical_time(best.time.to_numpy()), best.spent.mean()]
    term = TERMS["virtual_best"]
    return TableRow([term.title, *figures, None, None, None, None], help=term.definition)
