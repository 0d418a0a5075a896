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

import pyarrow as pa

from mlgcp.db import waiting_runs
from mlgcp.db.connection import BusyError, DatabaseError, writing
from mlgcp.db.runs import runs_table, store_launch, store_runs
from mlgcp.db.schema import DbRow, now
from mlgcp.experiments.pools import Finished, cluster_pool, local_pool
from mlgcp.experiments.task import Task

BATCH_SECONDS = 0.5
"""Opening the database costs far more than a fast run, and keeps the dashboard out, so runs go in batches."""
HEARTBEAT_SECONDS = 10.0
"""The progress is written this often even if no run finishes, so that the dashboard knows the runner is alive."""

_log = logging.getLogger("mlgcp")


def run_tasks(
    suite: str,
    tasks: Sequence[Task],
    database: Path,
    on_stored: Callable[[list[DbRow]], None],
    workers: int = 1,
    scheduler: str | None = None,
    replace: bool = False,
) -> None:
    """Runs the tasks, stores their rows, and calls `on_stored` with each batch that has been stored.

    The tasks' plan must be registered. On Ctrl-C, this stores what has finished and raises `KeyboardInterrupt`.
    """
    total = len(tasks)
    writer = _Writer(database, suite=suite, total=total, replace=replace, on_stored=on_stored)
    pool = cluster_pool(tasks, scheduler) if scheduler else local_pool(tasks, workers)
    final_state = "interrupted"
    with pool as finished, _stop_signals() as stop:
        try:
            while writer.received < total and not stop.is_set():
                _collect_batch(finished, writer, total)
                writer.flush("running")
            while writer.must_wait and not stop.wait(BATCH_SECONDS):
                writer.flush("running")
            if writer.received == total:
                final_state = "finished"
        finally:
            writer.flush(final_state)
    _report_ending(writer, was_interrupted=stop.is_set())


def _report_ending(writer: "_Writer", was_interrupted: bool) -> None:
    """Says which runs did not reach the database. Raises if the user interrupted, or if runs still wait in files."""
    if writer.fresh:
        _log.error("%d finished runs are lost: no disk had room for them.", len(writer.fresh))
    waiting = f"{len(writer.put_aside)} finished runs are saved in {writer.folder}; the next `mlgcp run` stores them."
    if was_interrupted:
        if writer.put_aside:
            _log.warning(waiting)
        raise KeyboardInterrupt
    if writer.put_aside:
        raise DatabaseError(f"{writer.obstacle}. Nothing is lost: {waiting}")


def _collect_batch(finished: Finished, writer: "_Writer", total: int) -> None:
    """Hands the writer the rows that arrive within the next `BATCH_SECONDS`."""
    deadline = time.monotonic() + BATCH_SECONDS
    while writer.received < total:
        seconds_left = max(0, deadline - time.monotonic())
        try:
            row = finished.get(timeout=seconds_left)
        except queue.Empty:
            return
        if isinstance(row, BaseException):
            raise row
        writer.receive(row)


@contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    """Turns Ctrl-C and `kill` into a flag, so that neither can cut a write short."""
    stop = threading.Event()
    previous = {}
    if threading.current_thread() is threading.main_thread():  # No other thread may set a handler.
        for number in (signal.SIGINT, signal.SIGTERM):
            previous[number] = signal.signal(number, lambda *_: stop.set())
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class _Writer:
    """Stores finished runs and the progress. While the database cannot take the runs, it puts them aside in files."""

    _TIMEOUT = 1.0

    def __init__(
        self, database: Path, suite: str, total: int, replace: bool, on_stored: Callable[[list[DbRow]], None]
    ) -> None:
        self.received = 0
        self.fresh: list[DbRow] = []
        """These runs are nowhere but in memory."""
        self.put_aside: list[DbRow] = []
        """These runs wait in files in `folder`."""
        self.folder: Path | None = None
        self.obstacle: DatabaseError | None = None
        """This is why the last write failed, or None if it succeeded."""
        self._database = database
        self._replace = replace
        self._on_stored = on_stored
        self._launch: DbRow = {"id": uuid.uuid4().hex, "suite": suite, "total": total, "started_at": now()}
        self._done = 0
        self._failed = 0
        self._last_write = -HEARTBEAT_SECONDS

    def receive(self, row: DbRow) -> None:
        self.received += 1
        self.fresh.append(row)

    @property
    def must_wait(self) -> bool:
        """Whether the runner should keep trying to write before it ends.

        A lock will pass. A full disk may not, so it is waited for only while runs are nowhere but in memory.
        """
        if self.fresh:
            return True
        return bool(self.put_aside) and isinstance(self.obstacle, BusyError)

    def flush(self, state: str) -> None:
        """Tries to store the launch's state and every run that is not stored yet."""
        rows = self.put_aside + self.fresh
        wrote_recently = time.monotonic() - self._last_write < HEARTBEAT_SECONDS
        if not rows and state == "running" and wrote_recently:
            return
        fresh_table = runs_table(self.fresh)
        done = self._done + len(rows)
        failed = self._failed + sum(row["status"] == "error" for row in rows)
        try:
            self._write(fresh_table, progress={"state": state, "done": done, "failed": failed})
        except DatabaseError as error:
            self._put_fresh_aside(fresh_table)
            self._note_obstacle(error)
            return
        self.put_aside = []
        self.fresh = []
        self.obstacle = None
        self._done = done
        self._failed = failed
        self._last_write = time.monotonic()
        self._on_stored(rows)

    def _write(self, fresh_table: pa.Table, progress: DbRow) -> None:
        if self.put_aside:
            waiting_runs.take_in(self._database, self._TIMEOUT)
        with writing(self._database, self._TIMEOUT) as connection:
            if self.fresh:
                store_runs(connection, fresh_table, self._replace)
            store_launch(connection, self._launch | progress)

    def _put_fresh_aside(self, fresh_table: pa.Table) -> None:
        """Moves the fresh runs to a file. They stay in memory if no disk has room."""
        if not self.fresh:
            return
        folder = waiting_runs.put_aside(self._database, fresh_table, self._replace)
        if folder:
            self.put_aside += self.fresh
            self.fresh = []
            self.folder = folder

    def _note_obstacle(self, error: DatabaseError) -> None:
        """Remembers why a write failed, and warns unless the write before it failed in the same way."""
        if type(error) is not type(self.obstacle):
            reaction = "waiting for it" if isinstance(error, BusyError) else "continuing"
            _log.warning("%s; %s, and keeping finished runs until they can be stored.", error, reaction)
        self.obstacle = error
