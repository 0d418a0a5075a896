"""The process that solves: it reads orders from stdin and writes messages to stdout, each a pickled kind and content.

It never opens the database. `keeper.py` starts it, and ends it.
"""

import io
import logging
import os
import pickle
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from mlgcp.experiments import untimed_imports
from mlgcp.experiments.isolation import clean_run, has_left_something_running, seed_global_generators
from mlgcp.experiments.meter import Meter
from mlgcp.experiments.run_log import printing_to
from mlgcp.experiments.task import Task
from mlgcp.experiments.trial_load import findings
from mlgcp.solvers.kernels.components import singletons
from mlgcp.solvers.methods.custom_python import Code
from mlgcp.solvers.methods.dependencies import check_unchanged
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.solve import load_libraries, solve, warm_up
from mlgcp.text import error_text, shortened

_STDIN, _STDOUT, _STDERR = 0, 1, 2
_LONGEST_PART_OF_A_TRACEBACK = 10_000
"""A long message must not push the frames out of the log."""


def serve(log: int, scratch: Path | None) -> None:
    """Carries out orders until there are no more. A run's log is written to the file descriptor `log`."""
    channel = _Channel()
    logging.getLogger("mlgcp").addHandler(_Notes(channel))
    meter = Meter(channel.without_deadline)
    for order in channel.orders():
        match order:
            case "run", task:
                _prepare_for(task.variant.method.custom_code, scratch)
                with printing_to(log) if task.keeps_output else nullcontext():
                    row = _run(task, meter, channel)
                must_end = task.variant.custom is not None and has_left_something_running()
                channel.send("last row" if must_end else "row", row | meter.take_reading())
            case "get ready", _:
                load_libraries()
                singletons(1)  # Numba loads most of itself with the first kernel.
                channel.send("done")
            case "try loading", variant:
                _prepare_for(variant.method.custom_code, scratch)
                for finding in findings(variant):
                    channel.send("answer", finding)
                channel.send("done")


class _Channel:
    """The worker's private copies of stdin and stdout. The usual ones are pointed elsewhere.

    An engine that prints must not garble the messages, and a user's method must not read the orders.
    """

    def __init__(self) -> None:
        self._messages = os.fdopen(os.dup(_STDOUT), "wb")
        os.dup2(_STDERR, _STDOUT)
        # Printed lines then stand in order among those of stderr, and a crash loses none.
        assert isinstance(sys.stdout, io.TextIOWrapper)
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
        self._orders = os.fdopen(os.dup(_STDIN), "rb")
        _point_at_nothing(_STDIN)
        os.register_at_fork(after_in_child=self._disconnect)

    def orders(self) -> Iterator[tuple[str, Any]]:
        while self._orders.peek(1):
            yield pickle.load(self._orders)

    def send(self, kind: str, content: Any = None) -> None:
        pickle.dump((kind, content), self._messages)
        self._messages.flush()

    @contextmanager
    def without_deadline(self) -> Iterator[None]:
        self.send("compiling")
        try:
            yield
        finally:
            self.send("started")

    def _disconnect(self) -> None:
        """A fork of a user's method must neither take an order nor answer one."""
        _point_at_nothing(self._messages.fileno())
        _point_at_nothing(self._orders.fileno())


def _point_at_nothing(descriptor: int) -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, descriptor)
    os.close(nothing)


class _Notes(logging.Handler):
    """Sends what the worker logs to the runner."""

    def __init__(self, channel: _Channel) -> None:
        super().__init__()
        self._channel = channel

    def emit(self, record: logging.LogRecord) -> None:
        self._channel.send("note", record.getMessage())


@cache
def _prepare_for(code: object, scratch: Path | None) -> None:
    """Sets up the imports of a worker that runs a user's Python code."""
    if not isinstance(code, Code):
        return
    untimed_imports.install()
    if scratch:
        code.make_importable(scratch)


def _run(task: Task, meter: Meter, channel: _Channel) -> dict[str, Any]:
    """Solves the task and returns its row, with any traceback as its `log`."""
    start = time.perf_counter()
    try:
        differing = [name for name, value in task.identity().items() if value != task.planned[name]]
        if differing:
            names = ", ".join(differing)
            return task.failed(f"the worker's {names} differs from the runner's; install the same release")
        check_unchanged(task.variant.dependencies)
        is_custom = task.variant.custom is not None
        meter.begin(is_custom)
        if is_custom:
            seed_global_generators(task.seed)  # The warm-up runs the method's file, which may draw numbers too.
        warm_up(task.variant, task.engine, task.graph.terminals is not None)
        channel.send("started")
        start = time.perf_counter()
        with clean_run(task.seed) if is_custom else nullcontext():
            result = solve(
                task.graph,
                task.variant,
                engine=task.engine,
                time_limit=task.time_limit,
                seed=task.seed,
                parameters=task.parameters,
                log=task.logs,
                clock_for=meter.start_clock,
            )
        check_unchanged(task.variant.dependencies)  # They may have been edited during the solve.
        if result.status == "interrupted":
            return task.failed("the worker was interrupted by a signal", time.perf_counter() - start)
        return task.finished(result)
    except (Exception, SystemExit) as error:
        return task.failed(_cause(task, error), time.perf_counter() - start) | {"log": _traceback(task, error)}


def _cause(task: Task, error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "the worker ran out of memory"
    cause = error_text(error)
    code = task.variant.method.custom_code
    if isinstance(code, Code) and (line := code.last_line_passed(error)):
        cause += f" ({code.path.name}, line {line})"
    return cause


def _traceback(task: Task, error: BaseException) -> str:
    """Returns the traceback, from the user's own code on. It is empty if the fault lies only in a user's answer."""
    code = task.variant.method.custom_code
    frames = error.__traceback__
    if isinstance(code, Code):
        while frames and frames.tb_frame.f_code.co_filename != str(code.path):
            frames = frames.tb_next
        if frames is None and isinstance(error, InvalidCutError):
            return ""
    elif task.variant.custom:
        return ""  # A command's failure is in what it printed.
    parts = traceback.format_exception(type(error), error, frames or error.__traceback__)
    return "".join(shortened(part, _LONGEST_PART_OF_A_TRACEBACK) for part in parts)
