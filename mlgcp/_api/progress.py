"""The progress bar of `mlgcp.run`, for a notebook or a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from mlgcp.db.schema import DbRow
from mlgcp.experiments.launch import Launch

OnStored = Callable[[list[DbRow]], None]


@contextmanager
def progress_bar(launch: Launch, is_shown: bool) -> Iterator[OnStored]:
    """Yields the function to call with each batch of stored runs."""
    if not is_shown:
        yield lambda rows: None
    elif _is_in_notebook():
        yield _NotebookBar(launch).advance
    else:
        with _terminal_bar(launch) as advance:
            yield advance


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _NotebookBar:
    """An HTML bar that is updated in place. It needs no widgets, and stays in the saved notebook."""

    def __init__(self, launch: Launch) -> None:
        from IPython.display import display

        self._launch = launch
        self._done = len(launch.cached)
        self._display = display(self._content(), raw=True, display_id=True)

    def advance(self, rows: list[DbRow]) -> None:
        self._done += len(rows)
        self._display.update(self._content(), raw=True)

    def _content(self) -> dict[str, str]:
        plan = self._launch.plan
        text = f"Suite {plan.suite}: {self._done:,} of {len(plan.tasks):,} runs, {len(self._launch.cached):,} cached"
        bar = f'<progress value="{self._done}" max="{len(plan.tasks)}"></progress>'
        return {"text/html": f"{bar} {escape(text)}", "text/plain": text}


@contextmanager
def _terminal_bar(launch: Launch) -> Iterator[OnStored]:
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False, redirect_stderr=False) as bar:
        plan = launch.plan
        task = bar.add_task(f"Suite {plan.suite}", total=len(plan.tasks), completed=len(launch.cached))
        yield lambda rows: bar.advance(task, len(rows))
