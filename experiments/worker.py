"""The process that solves: it reads orders from stdin and writes messages to stdout, each a pickled kind and content.

Its one argument is the file descriptor that a run's log is written to.
It never opens the database, and it ends as soon as its parent does.
"""

import ctypes
import io
import logging
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any

from mlgcp.experiments.meter import Meter
from mlgcp.experiments.run_log import printing_to
from mlgcp.experiments.task import Task
from mlgcp.experiments.trial_load import findings
from mlgcp.solvers.kernels.components import singletons
from mlgcp.solvers.methods.dependencies import check_unchanged
from mlgcp.solvers.methods.own_python import Code
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.solve import load_libraries, solve, warm_up

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_STDIN, _STDOUT, _STDERR = 0, 1, 2


def main() -> None:
    log = int(sys.argv.pop())
    orders, channel = _take_over_standard_streams()

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    @contextmanager
    def without_deadline() -> Iterator[None]:
        send("compiling", None)
        try:
            yield
        finally:
            send("started", None)

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("note", record.getMessage())

    logging.getLogger("mlgcp").addHandler(Forward())
    if sys.platform == "linux":
        # Linux kills this process when its parent ends, even while an engine holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        # The orphans of a user's program pass to this process, which can then tell what they used.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1)
    meter = Meter(without_deadline)
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders, waiting], daemon=True).start()
    while True:
        match waiting.get():
            case "run", task:
                with printing_to(log) if task.keeps_output else nullcontext():
                    row = _run(task, meter, started=lambda: send("started", None))
                send("row", row | meter.take_reading())
            case "get ready", _:
                load_libraries()
                singletons(1)  # Numba loads most of itself with the first kernel.
                send("done", None)
            case "try loading", variant:
                for finding in findings(variant):
                    send("answer", finding)
                send("done", None)


def _take_over_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Returns private copies of stdin and stdout, and points the usual ones elsewhere.

    An engine that prints must not garble the messages, and a user's method must not read the orders.
    """
    channel = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)
    # Printed lines then stand in order among those of stderr, and a crash loses none.
    assert isinstance(sys.stdout, io.TextIOWrapper)
    sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    orders = os.fdopen(os.dup(_STDIN), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)
    return orders, channel


def _listen(orders: IO[bytes], waiting: "queue.SimpleQueue[Any]") -> None:
    """Queues the orders as they arrive, and ends the whole process once no more can be read."""
    try:
        while True:
            waiting.put(pickle.load(orders))
    except EOFError:
        os._exit(0)
    except BaseException:
        os._exit(1)


def _run(task: Task, meter: Meter, started: Callable[[], None]) -> dict[str, Any]:
    """Solves the task and returns its row, with any traceback as its `log`.

    It calls `started` when the warm-up is over and the solve begins.
    """
    start = time.perf_counter()
    try:
        differing = [name for name, value in task.identity().items() if value != task.planned[name]]
        if differing:
            names = ", ".join(differing)
            return task.failed(f"the worker's {names} differs from the runner's; install the same release")
        check_unchanged(task.variant.dependencies)
        # The methods of a sweep have one fingerprint, and share what the first of them has loaded.
        meter.begin(own_method=str(task.variant.method.fingerprint) if task.variant.own else "")
        warm_up(task.variant, task.engine, task.graph.terminals is not None)
        started()
        start = time.perf_counter()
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
    cause = f"{type(error).__name__}: {error}"
    code = task.variant.method.own_code
    if isinstance(code, Code) and (line := code.last_line_passed(error)):
        cause += f" ({code.path.name}, line {line})"
    return cause


def _traceback(task: Task, error: BaseException) -> str:
    """Returns the traceback, from the user's own code on. It is empty if the fault lies only in a user's answer."""
    code = task.variant.method.own_code
    frames = error.__traceback__
    if isinstance(code, Code):
        while frames and frames.tb_frame.f_code.co_filename != str(code.path):
            frames = frames.tb_next
        if frames is None and isinstance(error, InvalidCutError):
            return ""
    elif task.variant.own:
        return ""  # A command's failure is in what it printed.
    return "".join(traceback.format_exception(type(error), error, frames or error.__traceback__))


if __name__ == "__main__":
    main()
