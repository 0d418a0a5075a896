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

from mlgcp.db import waiting_runs
from mlgcp.db.connection import BusyError, DatabaseError, writing
from mlgcp.db.runs import store_launch, store_runs
from mlgcp.db.schema import Row, as_table, now
from mlgcp.experiments.pools import Finished, cluster_pool, local_pool
from mlgcp.experiments.task import Task

BATCH_SECONDS = 0.5
"""Opening the database costs far more than a fast run, and keeps the dashboard out, so runs go in batches."""
HEARTBEAT_SECONDS = 10.0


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
            while writer.must_wait and not stop.wait(BATCH_SECONDS):
                writer.flush("running")
            if writer.received == len(tasks):
                state = "finished"
        finally:
            writer.flush(state)
    if writer.fresh:
        logging.getLogger("mlgcp").error("%d finished runs are lost: no disk had room for them.", len(writer.fresh))
    waiting = f"{len(writer.put_aside)} finished runs wait in {writer.folder}; the next `mlgcp run` stores them."
    if stop.is_set():
        if writer.put_aside:
            logging.getLogger("mlgcp").warning(waiting)
        raise KeyboardInterrupt
    if writer.put_aside:
        raise DatabaseError(f"{writer.obstacle}. Nothing is lost: {waiting}")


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
        self.folder: Path | None = None
        self.obstacle: DatabaseError | None = None
        self._database, self._replace, self._on_stored = database, replace, on_stored
        self._launch: Row = {"id": uuid.uuid4().hex, "suite": suite, "total": total, "started_at": now()}
        self._done = self._failed = 0
        self._last_write = -HEARTBEAT_SECONDS

    @property
    def must_wait(self) -> bool:
        """A lock will pass. A full disk may not, so it is waited for only while runs are nowhere but in memory."""
        return bool(self.fresh) or (bool(self.put_aside) and isinstance(self.obstacle, BusyError))

    def flush(self, state: str) -> None:
        quiet = time.monotonic() - self._last_write < HEARTBEAT_SECONDS
        if quiet and state == "running" and not self.fresh and not self.put_aside:
            return
        rows, fresh = self.put_aside + self.fresh, as_table("runs", self.fresh)
        done, failed = self._done + len(rows), self._failed + sum(row["status"] == "error" for row in rows)
        try:
            if self.put_aside:
                waiting_runs.take_in(self._database, self._PATIENCE)
            with writing(self._database, self._PATIENCE) as connection:
                if self.fresh:
                    store_runs(connection, fresh, self._replace)
                store_launch(connection, self._launch | {"state": state, "done": done, "failed": failed})
        except DatabaseError as error:
            if self.fresh and (folder := waiting_runs.put_aside(self._database, fresh, self._replace)):
                self.put_aside, self.fresh, self.folder = rows, [], folder
            if type(error) is not type(self.obstacle):
                what = "waiting for it" if isinstance(error, BusyError) else "going on"
                logging.getLogger("mlgcp").warning(
                    "%s; %s, and keeping finished runs until it can take them.", error, what
                )
            self.obstacle = error
            return
        self.put_aside, self.fresh, self.obstacle = [], [], None
        self._done, self._failed, self._last_write = done, failed, time.monotonic()
        self._on_stored(rows)
