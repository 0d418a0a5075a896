"""What `mlgcp run` prints: the dry run, the progress, and the closing summary."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Self

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Column, Table

from db.schema import FINISHED, STATUSES, Row
from experiments.plan import Plan
from experiments.task import Task
from mlgcp.cli.common import notes, printable, say
from solvers.result import NO_LIMIT


class Tracker:
    """A bar on a terminal, and now and then a line in a log. It counts only runs that are stored."""

    _LINE_SECONDS = 2.0

    def __init__(self, tasks: Sequence[Task], is_forced: bool) -> None:
        self._again = "With --resume, the same command" if is_forced else "The same command"
        self.rows: list[Row] = []
        self._names = {task.key: task.graph.name for task in tasks}
        columns = (BarColumn(), MofNCompleteColumn(), "runs finished", TimeElapsedColumn())
        self._bar = Progress(*columns, console=notes, disable=not (notes.is_terminal and tasks))
        self._task = self._bar.add_task("", total=len(tasks))
        self._last_line = 0.0

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()
        if kind is KeyboardInterrupt:
            say(f"Interrupted: {self._count}. {self._again} runs the rest.")

    @property
    def _count(self) -> str:
        return f"{len(self.rows)}/{len(self._names)} runs finished"

    def stored(self, rows: list[Row]) -> None:
        self.rows += rows
        self._bar.advance(self._task, len(rows))
        for row in rows:
            if row["status"] == "error":
                say(f"error in {row['method']} on {self._names[row['key']]}: {row['message']}", "red")
        due = time.monotonic() - self._last_line > self._LINE_SECONDS or len(self.rows) == len(self._names)
        if rows and due and not notes.is_terminal:
            say(self._count)
            self._last_line = time.monotonic()


def print_dry_run(plan: Plan, missing: Sequence[Task], workers: int | None) -> None:
    planned, to_run = (Counter((t.variant.name, t.engine) for t in tasks) for tasks in (plan.tasks, missing))
    rows = [[*series, count, count - to_run[series], to_run[series]] for series, count in planned.items()]
    _print_table(["runs", "cached", "to run"], rows)
    limits = [task.time_limit for task in missing]
    print(f"{len(plan.tasks):,} runs: {len(plan.tasks) - len(missing):,} cached, {len(missing):,} would run.")
    if NO_LIMIT in limits:
        print("Worst case: unknown, since there is no time limit.")
        return
    worst = f"Worst case: {timedelta(seconds=round(sum(limits)))} of solving"
    if workers and missing:
        rounds = -(-len(missing) // workers)
        worst += f", or {timedelta(seconds=round(rounds * max(limits)))} on {workers} worker{'s' * (workers > 1)}"
    print(f"{worst}.")


def print_summary(suite: str, cached: Sequence[Row], new: Sequence[Row]) -> None:
    by_series = defaultdict(list)
    for run in (*cached, *new):
        by_series[run["method"], run["engine"]].append(run)
    rows = []
    for series, runs in sorted(by_series.items()):
        counts = Counter(run["status"] for run in runs)
        times = [run["seconds"] for run in runs if run["status"] in FINISHED]
        seconds = [f"{sum(times) / len(times):.3g}", f"{sum(times):.1f}"] if times else ["–", "–"]
        rows.append([*series, len(runs), *(counts[s] for s in STATUSES), *seconds])
    _print_table(["runs", "proved", "unproved cuts", "timed out", "too large", "errors", "mean s", "total s"], rows)
    print(printable(f"Suite {suite}: {len(new):,} run now, {len(cached):,} cached."))


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table("method", "engine", *(Column(text, justify="right") for text in headings), box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, highlight=False, width=200).print(table)
