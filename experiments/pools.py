"""Where tasks run: on this machine's cores, or on a Dask cluster. Either way, finished rows arrive in a queue."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue
from typing import Any

from db.schema import Row
from experiments.supervisor import Supervisor, own_supervisor, run_supervised
from experiments.task import Task
from graphs.errors import InputError

Finished = SimpleQueue[Row | BaseException]
"""An exception means that the pool itself has failed."""


@contextmanager
def local_pool(tasks: Sequence[Task], workers: int) -> Iterator[Finished]:
    workers = min(workers, len(tasks))
    finished = Finished()
    supervisors: list[Supervisor] = []
    stopping = False

    def work(task: Task) -> None:
        try:
            row = run_supervised(task)
            if not stopping:  # Otherwise the row tells of our own kill.
                finished.put(row | {"workers": workers})
        except Exception as error:
            finished.put(error)

    threads = ThreadPoolExecutor(workers, initializer=lambda: supervisors.append(own_supervisor()))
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
    """Each task carries its graph, and each row comes back over the network, so no files are shared."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install mlgcp with its `cluster` extra") from None
    finished = Finished()
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def collect(task: Task, future: Future[Any]) -> None:
        try:
            finished.put(future.result() | {"workers": max(workers, 1)})
        except BaseException as error:
            if isinstance(error, KilledWorker) or future.status == "error":  # type: ignore[attr-defined]
                finished.put(task.failed(f"on the cluster: {type(error).__name__}: {error}"))
            else:
                finished.put(InputError(f"lost the scheduler at {address}; run the same command to go on"))
        futures.pop(task.key, None)

    with client:
        if not (workers := sum(client.nthreads().values())):
            logging.getLogger("mlgcp").warning("The scheduler has no workers yet; waiting for some.")
        futures = {}
        for task in tasks:
            futures[task.key] = future = client.submit(run_supervised, task, pure=False)
            future.add_done_callback(partial(collect, task))
        del future
        yield finished
