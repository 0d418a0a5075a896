"""Where tasks run: on this machine's cores, or on a Dask cluster. Either way, finished rows arrive in a queue."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from threading import Timer
from typing import Any

from mlgcp.db.schema import Row
from mlgcp.experiments.supervisor import Supervisor, own_supervisor
from mlgcp.experiments.task import Task
from mlgcp.graphs.errors import InputError

Finished = SimpleQueue[Row | BaseException]
"""An exception means that the pool itself has failed."""

_LOOK_AGAIN_SECONDS = 0.2


@contextmanager
def local_pool(tasks: Sequence[Task], workers: int) -> Iterator[Finished]:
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
        """A worker that is still starting takes no task, which the others would be done with sooner."""
        supervisors.append(own_supervisor())
        if not stopping:
            own_supervisor().get_ready()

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
    """Each task carries its graph, and each row comes back over the network, so no files are shared."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install mlgcp with its `cluster` extra") from None
    # Dask logs a lost connection with tracebacks, from several threads. We say it in a line.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    finished, lost = Finished(), InputError(f"lost the scheduler at {address}; run the same command to go on")
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def collect(task: Task, future: Any) -> None:
        if future.status in ("lost", "pending") and client.status == "running":
            # The worker died before the row was fetched. Dask computes it again, so we look again shortly.
            later = Timer(_LOOK_AGAIN_SECONDS, collect, (task, future))
            later.daemon = True
            later.start()
            return
        try:
            if future.status not in ("finished", "error"):
                raise lost  # Asking a closed client for the result would never return.
            finished.put(future.result() | {"workers": max(1, sum(client.nthreads().values()))})
        except BaseException as error:
            if isinstance(error, KilledWorker) or future.status == "error":
                finished.put(task.failed(f"on the cluster: {type(error).__name__}: {error}"))
            else:
                finished.put(lost)
        futures.pop(task.key, None)

    futures = {}
    try:
        try:
            if not client.nthreads():
                logging.getLogger("mlgcp").warning("The scheduler has no workers yet; waiting for some.")
            for task in tasks:
                futures[task.key] = client.submit(_run_on_cluster, task, pure=False)
                futures[task.key].add_done_callback(partial(collect, task))
        except Exception:
            raise lost from None
        yield finished
    finally:
        with suppress(Exception):
            client.close()


def _run_on_cluster(task: Task) -> Row:
    """Dask cannot stop a running task. It only marks it, once its runner has gone, however that went."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    return own_supervisor().run(task, is_abandoned=lambda: state.state == "cancelled")
