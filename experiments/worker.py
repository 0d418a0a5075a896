"""The process that solves: it reads tasks from stdin and writes messages to stdout, both pickled.

It never opens the database, and it ends as soon as its parent does.
"""

import ctypes
import logging
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from traceback import walk_tb
from typing import IO, Any

from mlgcp.experiments.task import Task
from mlgcp.solvers.kernels.components import singletons
from mlgcp.solvers.solve import load_libraries, solve, warm_up

_PR_SET_PDEATHSIG = 1


def main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # An engine that prints must not garble the messages, nor a user's method read the tasks.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("note", record.getMessage())

    logging.getLogger("mlgcp").addHandler(Forward())
    if sys.platform == "linux":  # Works even while an engine holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders, tasks], daemon=True).start()
    load_libraries()
    singletons(1)  # Numba loads most of itself with the first kernel, and the first task may not be here yet.
    send("ready", None)
    while True:
        send("row", _run(tasks.get(), lambda: send("started", None)))


def _listen(orders: IO[bytes], tasks: "queue.SimpleQueue[Task]") -> None:
    try:
        while True:
            tasks.put(pickle.load(orders))
    finally:
        os._exit(0 if sys.exc_info()[0] is EOFError else 1)


def _run(task: Task, started: Callable[[], None]) -> dict[str, Any]:
    start = time.perf_counter()
    try:
        if differing := [name for name, value in task.identity().items() if value != task.planned[name]]:
            return task.failed(
                f"the worker's {', '.join(differing)} differs from the runner's; install the same release"
            )
        warm_up(task.variant, task.engine, task.graph.terminals is not None)
        started()
        start = time.perf_counter()
        result = solve(task.graph, task.variant, task.engine, task.time_limit, task.seed, task.parameters)
        if result.status != "interrupted":
            return task.finished(result)
        cause = "the worker was interrupted by a signal"
    except MemoryError:
        cause = "the worker ran out of memory"
    except (Exception, SystemExit) as error:
        frames = [
            frame for frame, _ in walk_tb(error.__traceback__) if "mlgcp_user_" in frame.f_globals.get("__name__", "")
        ]
        place = f" ({Path(frames[-1].f_code.co_filename).name}, line {frames[-1].f_lineno})" if frames else ""
        cause = f"{type(error).__name__}: {error}{place}"
    return task.failed(cause, time.perf_counter() - start)


if __name__ == "__main__":
    main()
