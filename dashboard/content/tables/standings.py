"""The standings on all engines, as one table."""

from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.results import EngineResults
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, is_missing, plain_number, significant
from mlgcp.dashboard.content.glossary import GEOMETRIC_MEAN_TIME, TERMS, term_column
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.solvers.engines import NATIVE

_COLUMNS = {
    "method": Column("Method"),
    "engine": Column("Engine"),
    "proved": Column("Solved", plain_number, TERMS["solved"].definition, key="Proved"),
    "unproved": Column("Unsolved", plain_number, "Timed out, crashed, or ended with a gap.", key="Timed out"),
    "geometric_mean_time": GEOMETRIC_MEAN_TIME,
    "shifted_mean": term_column("shifted_mean", significant, key="Shifted mean (s)"),
    "mean_time": Column("Mean (s)", significant, TERMS["mean_time"].definition),
    "integral": term_column("integral", significant),
    "refused": Column("Need a full licence", plain_number, "Runs that exceed the size limit of the free CPLEX."),
    "too_large": Column("Too large", plain_number, "Runs that are too large for another reason."),
    "errors": Column("Errors", plain_number, TERMS["status"].definition),
}


class _Line(NamedTuple):
    values: dict[str, Any]
    """By the key of their column."""
    colour: str = ""
    is_ranked: bool = True
    help: str = ""
    key: str = ""
    """What CSV calls the method."""


def standings_table(engines: list[EngineResults]) -> Table:
    """Returns the table. It leaves out each column that has nothing but zeros."""
    lines = []
    for results in engines:
        exact = [series for series in results.standings if series not in _heuristics(results)]
        lines += [_line(results, series) for series in exact]
        if results.compared.series.nunique() > 1:
            lines.append(_virtual_best(results))
    lines += [_line(engines[0], series) for series in _heuristics(engines[0])]  # They need no engine.

    keys = [key for key in _COLUMNS if any(_says_something(line.values.get(key)) for line in lines)]
    notes = []
    if any(results.compared.series.nunique() > 1 for results in engines):
        notes.append("On each engine, the ranked methods are compared on the instances that all of them ran.")
    if not all(line.is_ranked for line in lines):
        notes.append("* Not ranked, because it ran fewer instances or is a heuristic.")
    return Table("Standings", [_COLUMNS[key] for key in keys], [_row(line, keys) for line in lines], " ".join(notes))


def _heuristics(results: EngineResults) -> list[int]:
    return sorted(results.runs.series[~results.runs.is_exact].unique())


def _says_something(value: Any) -> bool:
    return not is_missing(value) and value != 0


def _row(line: _Line, keys: list[str]) -> TableRow:
    return TableRow(
        [line.values.get(key) for key in keys],
        link={"page": "instance", "instance": None, "group": None} if line.colour else None,
        timed_out=frozenset([keys.index("unproved")] if line.values.get("unproved") else []),
        help=line.help,
        colour=line.colour,
        keys={0: line.key} if line.key else {},
        marks={} if line.is_ranked else {0: " *"},
    )


def _line(results: EngineResults, series: int) -> _Line:
    runs = results.rows_of(series)
    values = {"method": results.title(series), **_figures(runs)}
    if runs.is_exact.all():
        values |= {"engine": _engine(results), "integral": results.integral(series)}
    own = results.all_runs[results.all_runs.series == series]
    values["refused"] = int(own.needs_licence.sum())
    values["too_large"] = int((own.status == "too_large").sum()) - values["refused"]
    values["errors"] = int((own.status == "error").sum())
    one = results.selection.series[series]
    is_ranked = results.is_ranked(series) or runs.empty
    return _Line(values, method_colour(one.method), is_ranked, key=one.key_without_engine)


def _virtual_best(results: EngineResults) -> _Line:
    term = TERMS["virtual_best"]
    values = {"method": term.title, "engine": _engine(results), **_figures(rules.virtual_best(results.compared))}
    return _Line(values, help=term.definition)


def _engine(results: EngineResults) -> str | None:
    return None if results.engine == NATIVE else results.engine.upper()


def _figures(runs: pd.DataFrame) -> dict[str, Any]:
    if runs.empty:
        return {}
    times = runs.time.to_numpy()
    figures = {
        "geometric_mean_time": rules.geometric_mean_time(times),
        "shifted_mean": rules.shifted_mean(times),
        "mean_time": runs.spent.mean(),
    }
    if runs.is_exact.all():
        figures["proved"] = int(runs.solved.sum())
        figures["unproved"] = len(runs) - figures["proved"]
    return figures
