"""The progress bar of a suite: HTML in a notebook, a bar on a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from mlgcp.experiments.launch import Launch

_LINE_SECONDS = 2.0


@contextmanager
def progress_bar(launch: Launch, console: Console) -> Iterator[Callable[[int], None]]:
    """Yields the function to call with the number of runs in each batch that has been stored."""
    if _is_in_notebook():
        yield _NotebookBar(launch).advance
    elif console.is_terminal and launch.missing:
        columns = (BarColumn(), MofNCompleteColumn(), "runs finished", TimeElapsedColumn())
        with Progress(*columns, console=console, redirect_stdout=False, redirect_stderr=False) as bar:
            task = bar.add_task("", total=len(launch.missing))
            yield lambda count: bar.advance(task, count)
    else:
        yield _LogLines(len(launch.missing), console).advance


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

    def advance(self, count: int) -> None:
        self._done += count
        self._display.update(self._content(), raw=True)

    def _content(self) -> dict[str, str]:
        plan = self._launch.plan
        text = f"Suite {plan.suite}: {self._done:,} of {len(plan.tasks):,} runs, {len(self._launch.cached):,} cached"
        bar = f'<progress value="{self._done}" max="{len(plan.tasks)}"></progress>'
        return {"text/html": f"{bar} {escape(text)}", "text/plain": text}


class _LogLines:
    def __init__(self, total: int, console: Console) -> None:
        self._total = total
        self._console = console
        self._done = 0
        self._last_line = 0.0

    def advance(self, count: int) -> None:
        self._done += count
        is_due = time.monotonic() - self._last_line > _LINE_SECONDS or self._done == self._total
        if count and is_due:
            self._console.print(f"{self._done}/{self._total} runs finished", highlight=False)
            self._last_line = time.monotonic()
