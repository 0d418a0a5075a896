"""Running a plan's missing tasks. The runner is the only writer, and reports a run only once it is stored."""

import logging
import queue
import signal
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from db import spool
from db.connection import PATIENCE, BusyError, writing
from db.instances import store_instances
from db.runs import now, store_launch, store_plan, store_runs
from db.schema import Row, as_table
from experiments.plan import Plan
from experiments.pools import Finished, cluster_pool, local_pool
from experiments.task import Task

BATCH_SECONDS = 0.5
"""Opening the database costs far more than a fast run, and keeps the dashboard out, so runs go in batches."""
HEARTBEAT_SECONDS = 10.0


def register(plan: Plan, database: Path, patience: float = PATIENCE) -> None:
    with writing(database, patience) as connection:
        store_instances(connection, plan.instances)
        store_plan(connection, plan.suite, (task.planned | {"suite": plan.suite} for task in plan.tasks), plan.whole)


def run_tasks(
    suite: str,
    tasks: Sequence[Task],
    database: Path,
    on_stored: Callable[[list[Row]], None],
    workers: int = 1,
    scheduler: str | None = None,
    replace: bool = False,
) -> None:
    """The tasks' plan must be registered. On Ctrl-C, stores what has finished and raises `KeyboardInterrupt`."""
    writer = _Writer(database, suite, len(tasks), replace, on_stored)
    state = "interrupted"
    with (
        cluster_pool(tasks, scheduler) if scheduler else local_pool(tasks, workers) as finished,
        _stop_signals() as stop,
    ):
        try:
            while writer.received < len(tasks) and not stop.is_set():
                _collect(finished, writer, len(tasks))
                writer.flush("running")
            while writer.put_aside and not stop.is_set():
                writer.flush("running")
            if writer.received == len(tasks):
                state = "finished"
        finally:
            writer.flush(state)
    if writer.put_aside:
        logging.getLogger("mlgcp").warning(
            "%d finished runs wait beside the database; the next `mlgcp run` stores them.", len(writer.put_aside)
        )
    if stop.is_set():
        raise KeyboardInterrupt


def _collect(finished: Finished, writer: "_Writer", total: int) -> None:
    until = time.monotonic() + BATCH_SECONDS
    while writer.received < total:
        try:
            row = finished.get(timeout=max(0, until - time.monotonic()))
        except queue.Empty:
            return
        if isinstance(row, BaseException):
            raise row
        writer.received += 1
        writer.fresh.append(row)


@contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    """Turns Ctrl-C and `kill` into a flag, so that neither can cut a write short."""
    stop = threading.Event()
    signals = [signal.SIGINT, signal.SIGTERM] if threading.current_thread() is threading.main_thread() else []
    previous = {number: signal.signal(number, lambda *_: stop.set()) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class _Writer:
    _PATIENCE = 1.0

    def __init__(
        self, database: Path, suite: str, total: int, replace: bool, on_stored: Callable[[list[Row]], None]
    ) -> None:
        self.received = 0
        self.fresh: list[Row] = []
        self.put_aside: list[Row] = []
        self._database, self._replace, self._on_stored = database, replace, on_stored
        self._launch: Row = {"id": uuid.uuid4().hex, "suite": suite, "total": total, "started_at": now()}
        self._done = self._failed = 0
        self._last_write, self._blocked = -HEARTBEAT_SECONDS, False

    def flush(self, state: str) -> None:
        quiet = time.monotonic() - self._last_write < HEARTBEAT_SECONDS
        if quiet and state == "running" and not self.fresh and not self.put_aside:
            return
        rows, fresh = self.put_aside + self.fresh, as_table("runs", self.fresh)
        done, failed = self._done + len(rows), self._failed + sum(row["status"] == "error" for row in rows)
        try:
            if self.put_aside:
                spool.take_in(self._database, self._PATIENCE)
            with writing(self._database, self._PATIENCE) as connection:
                if self.fresh:
                    store_runs(connection, fresh, self._replace)
                store_launch(connection, self._launch | {"state": state, "done": done, "failed": failed})
        except BusyError as error:
            if self.fresh:
                spool.put_aside(self._database, fresh, self._replace)
            if not self._blocked:
                logging.getLogger("mlgcp").warning("%s; waiting for it, and keeping finished runs beside it.", error)
            self.put_aside, self.fresh, self._blocked = rows, [], True
            return
        self.put_aside, self.fresh, self._blocked = [], [], False
        self._done, self._failed, self._last_write = done, failed, time.monotonic()
        self._on_stored(rows)
