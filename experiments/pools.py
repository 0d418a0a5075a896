"""Where tasks run: on this machine's cores, or on a Dask cluster. Either way, finished rows arrive in a queue."""

import logging
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from queue import SimpleQueue
from threading import Timer
from typing import Any

from mlgcp.db.schema import DbRow
from mlgcp.experiments.supervisor import Supervisor, own_supervisor
from mlgcp.experiments.task import Task
from mlgcp.graphs.errors import InputError
from mlgcp.text import error_text

Finished = SimpleQueue[DbRow | BaseException]
"""An exception means that the pool itself has failed."""

_LOOK_AGAIN_SECONDS = 0.2


@contextmanager
def local_pool(tasks: Sequence[Task], workers: int) -> Iterator[Finished]:
    """Runs the tasks in worker processes on this machine, and yields the queue in which their rows arrive."""
    workers = min(workers, len(tasks))
    finished = Finished()
    supervisors: list[Supervisor] = []
    stopping = False

    def work(task: Task) -> None:
        try:
            row = own_supervisor().run(task)
            if not stopping:  # Otherwise the row tells of our own kill.
                finished.put(row | {"workers": workers})
        except Exception as error:
            finished.put(error)

    def get_ready() -> None:
        """Waits for the thread's worker to start, so that it takes no task that another would finish sooner."""
        supervisors.append(own_supervisor())
        if not stopping:
            own_supervisor().get_ready(tasks[0])

    threads = ThreadPoolExecutor(workers, initializer=get_ready)
    try:
        for task in tasks:
            threads.submit(work, task)
        yield finished
    finally:
        stopping = True
        threads.shutdown(wait=False, cancel_futures=True)
        for supervisor in supervisors:
            supervisor.close()


@contextmanager
def cluster_pool(tasks: Sequence[Task], address: str) -> Iterator[Finished]:
    """Runs the tasks on a Dask cluster, and yields the queue in which their rows arrive.

    Each task carries its graph, and each row comes back over the network, so no files are shared.
    """
    with _dask_silenced():
        client = _connect(address)
        try:
            submission = _Submission(client, address)
            submission.submit(tasks)
            yield submission.finished
        finally:
            with suppress(Exception):
                client.close()


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask logs a lost connection with tracebacks, from several threads. We say it in a line."""
    with suppress(ImportError):
        import_module("distributed")  # Importing it sets its loggers' levels.
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado", "asyncio")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _connect(address: str) -> Any:
    """Returns a Dask client of the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install mlgcp with its `cluster` extra") from None
    try:
        return Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


class _Submission:
    """Hands tasks to a Dask scheduler, and puts the outcome of each in the queue `finished`."""

    def __init__(self, client: Any, address: str) -> None:
        self.finished = Finished()
        self._client = client
        self._launch = uuid.uuid4().hex
        self._lost = InputError(f"lost the scheduler at {address}; run the same command to continue")
        self._futures: dict[str, Any] = {}
        """Dask forgets a task once nothing refers to its future."""

    def submit(self, tasks: Sequence[Task]) -> None:
        try:
            if not self._client.nthreads():
                logging.getLogger("mlgcp").warning("The scheduler has no workers yet; waiting for some.")
            for task in tasks:
                future = self._client.submit(_run_on_cluster, task, self._launch, pure=False)
                self._futures[task.key] = future
                future.add_done_callback(partial(self._collect, task))
        except Exception:
            raise self._lost from None

    def _collect(self, task: Task, future: Any) -> None:
        if future.status in ("lost", "pending") and self._client.status == "running":
            # The worker died before the row was fetched. Dask computes it again, so we look again shortly.
            later = Timer(_LOOK_AGAIN_SECONDS, self._collect, (task, future))
            later.daemon = True
            later.start()
            return
        try:
            self.finished.put(self._fetch_row(future))
        except BaseException as error:
            self.finished.put(self._failure(task, future, error))
        self._futures.pop(task.key, None)

    def _fetch_row(self, future: Any) -> DbRow:
        if future.status not in ("finished", "error"):
            raise self._lost  # Asking a closed client for the result would never return.
        row = future.result()
        threads = sum(self._client.nthreads().values())
        return row | {"workers": max(1, threads)}

    def _failure(self, task: Task, future: Any, error: BaseException) -> DbRow | InputError:
        """Returns an error row if the task itself failed, and otherwise the error that the scheduler is lost."""
        from distributed import KilledWorker

        if isinstance(error, KilledWorker) or future.status == "error":
            return task.failed(f"on the cluster: {error_text(error)}")
        return self._lost


def _run_on_cluster(task: Task, launch: str) -> DbRow:
    """Runs a task on a Dask worker, and gives it up once its runner has gone, however that went.

    Dask cannot stop a running task. It only marks the task as cancelled, so the supervisor watches for that mark.
    """
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    own_supervisor().begin_launch(launch)
    return own_supervisor().run(task, is_abandoned=lambda: state.state == "cancelled")
