"""Watching a worker process, so that a crash, a hang or too much memory costs one run and no more."""

import logging
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from mlgcp.experiments.task import Task

STARTUP_SECONDS = 600.0
"""For imports and compiling."""

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def allowance(time_limit: float) -> float:
    """After this many seconds a solve counts as hung. Engines overshoot a little, and the check takes time."""
    return 1.1 * time_limit + 10


class Supervisor:
    """Runs one task at a time in a process of its own, which is started again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._closed = False
        self._deadline = self._most_bytes = math.inf
        self._verdict = ""
        self._is_abandoned: Callable[[], bool] = bool

    def run(self, task: Task, is_abandoned: Callable[[], bool] = bool) -> dict[str, Any]:
        self._is_abandoned = is_abandoned
        process = self.start()
        assert process.stdin and process.stdout
        start = time.monotonic()
        self._verdict, self._deadline = "", start + STARTUP_SECONDS
        self._most_bytes = (task.memory_gb or math.inf) * 2**30
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            while True:
                kind, content = pickle.load(process.stdout)
                if kind == "row":
                    return content
                if kind == "note":
                    logging.getLogger("mlgcp").warning(content)
                elif kind == "started":
                    start = time.monotonic()
                    self._deadline = start + allowance(task.time_limit)
        except (EOFError, OSError, pickle.UnpicklingError):
            _end(process)
            return task.failed(self._verdict or _cause_of_death(process.returncode), time.monotonic() - start)
        finally:
            self._deadline = self._most_bytes = math.inf
            self._is_abandoned = bool

    def get_ready(self) -> None:
        """Before the first task, waits for the imports. A worker that dies in them is left for `run` to report."""
        self._deadline = time.monotonic() + STARTUP_SECONDS
        with suppress(EOFError, OSError, RuntimeError, pickle.UnpicklingError):
            if messages := self.start().stdout:
                pickle.load(messages)
        self._deadline = math.inf

    def close(self) -> None:
        """Ends the worker at once. Safe to call from another thread."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()
                self._process.wait()

    def start(self) -> "subprocess.Popen[bytes]":
        """Does nothing if the worker is alive."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker has been closed")
            if self._process is None or self._process.poll() is not None:
                # -P keeps the current folder off the path, since a file there may be named like a library.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "mlgcp.experiments.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    process_group=0,  # Ctrl-C is for the runner alone, which then ends the workers.
                )
                threading.Thread(target=self._watch, args=[self._process], daemon=True).start()
            return self._process

    def _watch(self, process: "subprocess.Popen[bytes]") -> None:
        with suppress(psutil.Error):
            observed = psutil.Process(process.pid)
            while process.poll() is None:
                if time.monotonic() > self._deadline:
                    self._verdict = "the worker hung past its time limit and was stopped"
                    process.kill()
                elif self._is_abandoned():
                    self._verdict = "the run was cancelled"
                    process.kill()
                elif self._most_bytes < math.inf and _memory(observed) > self._most_bytes:
                    self._verdict = f"the worker ran out of memory: it passed {self._most_bytes / 2**30:g} GB"
                    process.kill()
                time.sleep(0.1)


def _memory(process: psutil.Process) -> int:
    """With that of a user's command."""
    total = process.memory_info().rss
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            total += child.memory_info().rss
    return total


def _end(process: "subprocess.Popen[bytes]") -> None:
    with suppress(subprocess.TimeoutExpired):
        process.wait(2)  # If it is already dying, its own exit status is the cause.
    process.kill()
    process.wait()


def _cause_of_death(status: int) -> str:
    if status == -signal.SIGKILL:
        return "the worker was killed (SIGKILL), which most often means that the machine ran out of memory"
    if status < 0:
        return f"the worker crashed with signal {-status} ({signal.strsignal(-status)})"
    return f"the worker crashed with exit status {status}"


_of_thread = threading.local()


def own_supervisor() -> Supervisor:
    """Returns the calling thread's supervisor. A cluster's threads keep theirs, so a worker serves many tasks."""
    if not hasattr(_of_thread, "supervisor"):
        _of_thread.supervisor = Supervisor()
    return _of_thread.supervisor
