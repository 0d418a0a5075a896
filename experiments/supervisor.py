"""Giving each task to a worker, so that a crash, a hang or too much memory costs one run and no more.

The built-in methods share a worker. Each custom method has its own, so nothing that it imports or changes can reach
another method.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, NamedTuple

from mlgcp.experiments.meter import MB
from mlgcp.experiments.run_log import with_log
from mlgcp.experiments.task import Task
from mlgcp.experiments.worker_process import Watch, WorkerEndedError, WorkerProcess, never
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.names import split_name

STARTUP_SECONDS = 600.0
"""A worker has this long for its imports and for compiling, before the solve's own time begins."""
MOST_WORKERS = 8
"""A supervisor keeps at most this many workers, since a waiting worker holds its memory too."""


def allowance(time_limit: float) -> float:
    """Returns the seconds after which a solve counts as hung. Engines overshoot a little, and the check takes time."""
    return 1.1 * time_limit + 10


class _Purpose(NamedTuple):
    """What a worker was started for. It takes no task that has another purpose."""

    custom_method: Hashable = None
    hash_seed: int = 0
    """Python fixes the hashes of strings when it starts, so a custom method needs a new worker for each seed."""

    @classmethod
    def of(cls, variant: Variant, seed: int) -> "_Purpose":
        if variant.custom is None:
            return cls()
        name, _ = split_name(variant.name)  # The methods of a sweep share a worker.
        return cls((name, variant.custom, variant.dependencies), seed)


class Supervisor:
    """Runs one task at a time. A worker is started when a task needs it, and again if it has ended."""

    def __init__(self, is_quiet: bool = False) -> None:
        self._is_quiet = is_quiet
        self._workers: dict[_Purpose, WorkerProcess] = {}
        self._lock = threading.Lock()
        self._closed = False
        self._launch = ""

    def begin_launch(self, launch: str) -> None:
        """Ends the custom methods' workers if they are from another launch, since their imports may be out of date.

        This is for a cluster, where a supervisor outlives the launch of a suite.
        """
        with self._lock:
            if launch != self._launch:
                self._launch = launch
                self._end([purpose for purpose in self._workers if purpose.custom_method])

    def run(self, task: Task, is_abandoned: Callable[[], bool] = never) -> dict[str, Any]:
        """Returns the task's row. If the worker dies or has to be stopped, the row is an error that says why."""
        worker = self._worker_for(_Purpose.of(task.variant, task.seed))
        watch = Watch(
            deadline=time.monotonic() + STARTUP_SECONDS,
            most_bytes=task.memory_gb * 2**30 if task.memory_gb else math.inf,
            is_abandoned=is_abandoned,
            counts_children=task.variant.custom is not None,
        )
        worker.watch = watch
        row = _solve(worker, task)
        worker.watch = Watch()
        if "peak_mb" in row:
            # The worker knows the exact peak of its largest child, and the samples know their sum.
            row["peak_mb"] += max(row.pop("child_mb"), watch.most_of_children / MB)
        return with_log(row, worker.log.take() if task.keeps_output else b"")

    def get_ready(self, first: Task) -> None:
        """Waits for the imports of this task's worker. A worker that dies in them is left for `run` to report."""
        self.ask("get ready", first.variant, first.seed)

    def ask(self, order: str, variant: Variant, seed: int = 0) -> list[Any]:
        """Gives a method's worker an order that is no task. Returns its answers until it was done, or died."""
        answers = []
        with suppress(WorkerEndedError):
            worker = self._worker_for(_Purpose.of(variant, seed))
            worker.watch = Watch(deadline=time.monotonic() + STARTUP_SECONDS)
            worker.send(order, variant)
            kind = ""
            while kind != "done":
                kind, answer = worker.receive()
                if kind == "answer":
                    answers.append(answer)
            worker.watch = Watch()
        return answers

    def close(self) -> None:
        """Ends the workers at once. Safe to call from another thread."""
        with self._lock:
            self._closed = True
            self._end(list(self._workers))

    def _worker_for(self, purpose: _Purpose) -> WorkerProcess:
        with self._lock:
            if self._closed:
                raise WorkerEndedError("the supervisor has been closed")
            if purpose not in self._workers or not self._workers[purpose].is_alive:
                self._make_room_for(purpose)
                self._workers[purpose] = WorkerProcess(purpose.hash_seed, self._is_quiet)
            return self._workers[purpose]

    def _make_room_for(self, purpose: _Purpose) -> None:
        """Ends the method's earlier worker, and the newest one if there are too many.

        The methods take turns, so the oldest worker is the one that is needed next.
        """
        self._end([other for other in self._workers if other.custom_method == purpose.custom_method])
        if len(self._workers) >= MOST_WORKERS:
            self._end([list(self._workers)[-1]])

    def _end(self, purposes: list[_Purpose]) -> None:
        for purpose in purposes:
            self._workers.pop(purpose).end()


def _solve(worker: WorkerProcess, task: Task) -> dict[str, Any]:
    """Has the worker make the run, and moves its deadline as it reports on the way."""
    start = time.monotonic()
    try:
        worker.send("run", task)
        while True:
            match worker.receive():
                case "row", row:
                    return row
                case "last row", row:
                    worker.end()
                    return row
                case "note", text:
                    logging.getLogger("mlgcp").warning(text)
                case "compiling", _:
                    worker.watch.deadline = time.monotonic() + STARTUP_SECONDS
                case "started", _:
                    start = time.monotonic()
                    worker.watch.deadline = start + allowance(task.time_limit)
    except WorkerEndedError as error:
        return task.failed(str(error), seconds=time.monotonic() - start)


_of_thread = threading.local()


def own_supervisor() -> Supervisor:
    """Returns the calling thread's supervisor. A cluster's threads keep theirs, so a worker serves many tasks."""
    if not hasattr(_of_thread, "supervisor"):
        _of_thread.supervisor = Supervisor()
    return _of_thread.supervisor
