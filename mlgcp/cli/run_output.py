"""What `mlgcp run` prints: the dry run, the forecast, and the closing summary."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Column, Table

from mlgcp.cli.common import command_text, printable
from mlgcp.db.connection import TIMEOUT
from mlgcp.db.location import DEFAULT_DATABASE
from mlgcp.db.public import settings_text
from mlgcp.db.schema import FINISHED, STATUSES, DbRow
from mlgcp.experiments.forecast import duration_text, expected_seconds, worst_seconds
from mlgcp.experiments.launch import Launch
from mlgcp.experiments.plan import Plan
from mlgcp.experiments.task import Task
from mlgcp.experiments.threads import warn_of_threads
from mlgcp.places import is_in_clone
from mlgcp.solvers.methods.names import name_order
from mlgcp.text import listing


def print_dry_run(plan: Plan, missing: Sequence[Task], workers: int | None) -> None:
    planned_counts = Counter(task.series for task in plan.tasks)
    missing_counts = Counter(task.series for task in missing)
    rows = []
    for series, planned in planned_counts.items():
        to_run = missing_counts[series]
        rows.append([*_series_cells(*series), planned, planned - to_run, to_run])
    _print_table(["runs", "cached", "to run"], rows)
    print(f"{len(plan.tasks):,} runs: {len(plan.tasks) - len(missing):,} cached, {len(missing):,} would run.")
    if missing:
        print(forecast(plan, missing, workers))


def forecast(plan: Plan, missing: Sequence[Task], workers: int | None) -> str:
    """Says how long the missing runs will take. `workers` is None on a cluster, whose size is not known yet."""
    if workers is None:
        where = "of solving, shared among the cluster's workers"
    elif workers == 1:
        where = "on 1 worker"
    else:
        where = f"on {workers} workers"
    worst = worst_seconds(missing, workers or 1)
    if worst is None:
        return "There is no time limit, so the duration cannot be estimated."
    expected = expected_seconds(plan, missing, workers or 1)
    if expected is None:
        return f"If every run reaches its time limit, this takes {duration_text(worst)} {where}."
    return f"This should take {duration_text(expected)} {where}. Ctrl-C stops it, and keeps what has finished."


def print_summary(suite: str, cached: Sequence[DbRow], new: Sequence[DbRow]) -> None:
    """Prints how the runs of each method, engine and setting ended, and how long they took."""
    all_runs = [*cached, *new]
    by_series = defaultdict(list)
    for run in all_runs:
        by_series[run["method"], run["engine"], run["parameters"]].append(run)
    in_order = sorted(by_series, key=lambda series: (name_order(series[0]), series))
    rows = [[*_series_cells(*series), *_summary_cells(by_series[series])] for series in in_order]
    _print_table(["runs", "optimal", "feasible", "timed out", "too large", "errors", "mean s", "total s"], rows)
    print(printable(f"Suite {suite}: {len(new):,} run now, {len(cached):,} cached."))
    _print_licence_advice(all_runs)
    warn_of_threads(all_runs)


def _series_cells(method: str, engine: str, parameters: str) -> list[str]:
    setting = settings_text(parameters)
    return [method, printable(f"{engine} [{setting}]") if setting else engine]


def _summary_cells(runs: Sequence[DbRow]) -> list[object]:
    """Returns the number of runs, the number with each status, and the mean and total seconds of the finished ones."""
    counts = Counter(run["status"] for run in runs)
    by_status = [counts[status] for status in STATUSES]
    times = [run["seconds"] for run in runs if run["status"] in FINISHED]
    mean = total = "–"
    if times:
        mean = f"{sum(times) / len(times):.3g}"
        total = f"{sum(times):.1f}"
    return [len(runs), *by_status, mean, total]


def _print_licence_advice(runs: Sequence[DbRow]) -> None:
    refused = [run for run in runs if run["needs_licence"]]
    if not refused:
        return
    methods = listing(sorted({run["method"] for run in refused}))
    advice = (
        f"{len(refused):,} runs of {methods} exceed the size limit of the free CPLEX. SCIP has no limit, and `mlgcp "
        "doctor` explains how to link a full CPLEX licence."
    )
    print(printable(advice))


def print_standings(plan: Plan, database: Path) -> None:
    """Prints who won where, and how to see the rest."""
    methods = list(dict.fromkeys(task.variant.name for task in plan.tasks))
    if len({task.series for task in plan.tasks}) > 1:
        from mlgcp.analysis.runs.catalog import load_catalog
        from mlgcp.dashboard.content.terminal.run_summary import who_won_where

        engines = [task.engine for task in plan.tasks]
        for line in who_won_where(load_catalog(database, TIMEOUT), plan.suite, methods, engines):
            print(printable(line))
    command = command_text(["dashboard"], database)
    if database == DEFAULT_DATABASE and is_in_clone():
        command = "make dashboard"
    print(printable(f"For the tables and charts, run `{command}`."))


def print_edits(launch: Launch) -> None:
    """Prints how each method that was edited does against its previous version."""
    edited = launch.edited_series()
    if not edited:
        return
    from mlgcp.analysis.runs.catalog import load_catalog
    from mlgcp.dashboard.content.terminal.run_summary import against_previous

    suite = launch.plan.suite
    for line in against_previous(load_catalog(launch.database, TIMEOUT), suite, edited):
        print(printable(line.text))
        if line.name:
            command = command_text(["compare", line.name, "--suite", suite], launch.database)
            print(printable(f"For more, run `{command}`."))


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints rows that begin with a method and an engine. `headings` names the columns of numbers after those."""
    number_columns = [Column(heading, justify="right") for heading in headings]
    table = Table("method", "engine", *number_columns, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, highlight=False, width=200).print(table)
