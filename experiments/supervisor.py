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
from pathlib import Path
from typing import Any

import psutil

from mlgcp.experiments.meter import MB
from mlgcp.experiments.run_log import LogPipe, with_log
from mlgcp.experiments.task import Task

STARTUP_SECONDS = 600.0
"""A worker has this long for its imports and for compiling, before the solve's own time begins."""

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def allowance(time_limit: float) -> float:
    """Returns the seconds after which a solve counts as hung. Engines overshoot a little, and the check takes time."""
    return 1.1 * time_limit + 10


def _never() -> bool:
    return False


class Supervisor:
    """Runs one task at a time in a process of its own, which is started again if it has died."""

    def __init__(self, is_quiet: bool = False) -> None:
        self._stderr = subprocess.DEVNULL if is_quiet else None
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._closed = False
        self._deadline = math.inf
        self._most_bytes = math.inf
        self._is_abandoned: Callable[[], bool] = _never
        self._verdict = ""
        """This says why the supervisor killed the worker, and is empty if it did not."""
        self._log: LogPipe | None = None
        self._watches_children = False
        self._most_of_children = 0
        """This is the most memory that the worker's child processes were seen to hold in this run."""
        self._has_run_a_task = False
        self._dependencies: dict[Path, str] = {}
        """The hash of each file that a method has said it depends on."""

    def run(self, task: Task, is_abandoned: Callable[[], bool] = _never) -> dict[str, Any]:
        """Returns the task's row. If the worker dies or has to be stopped, the row is an error that says why."""
        self._most_of_children = 0
        self._watches_children = task.variant.own is not None
        row = self._solve(task, is_abandoned)
        self._watches_children = False
        if "peak_mb" in row:
            # The worker knows the exact peak of its largest child, and the samples know their sum.
            row["peak_mb"] += max(row.pop("child_mb"), self._most_of_children / MB)
        assert self._log
        return with_log(row, self._log.take() if task.keeps_output else b"")

    def _solve(self, task: Task, is_abandoned: Callable[[], bool]) -> dict[str, Any]:
        self._is_abandoned = is_abandoned
        self._forget_stale_imports(task)
        process = self.start()
        assert process.stdin and process.stdout
        start = time.monotonic()
        self._verdict = ""
        self._deadline = start + STARTUP_SECONDS
        self._most_bytes = task.memory_gb * 2**30 if task.memory_gb else math.inf
        try:
            pickle.dump(("run", task), process.stdin)
            process.stdin.flush()
            while True:
                kind, content = pickle.load(process.stdout)
                if kind == "row":
                    return content
                if kind == "note":
                    logging.getLogger("mlgcp").warning(content)
                elif kind == "compiling":
                    self._deadline = time.monotonic() + STARTUP_SECONDS
                elif kind == "started":
                    start = time.monotonic()
                    self._deadline = start + allowance(task.time_limit)
        except (EOFError, OSError, pickle.UnpicklingError):
            _end(process)
            cause = self._verdict if self._verdict else _cause_of_death(process.returncode)
            return task.failed(cause, seconds=time.monotonic() - start)
        finally:
            self._deadline = math.inf
            self._most_bytes = math.inf
            self._is_abandoned = _never

    def _forget_stale_imports(self, task: Task) -> None:
        """Ends a worker that may have imported another version of the task's files. On a cluster it outlives suites."""
        wanted = {dependency.path: dependency.sha256 for dependency in task.variant.dependencies}
        is_new = not wanted.items() <= self._dependencies.items()
        if is_new and self._has_run_a_task and self._process:
            self._process.kill()
            self._process.wait()
        self._dependencies |= wanted
        self._has_run_a_task = True

    def get_ready(self) -> None:
        """Before the first task, waits for the imports. A worker that dies in them is left for `run` to report."""
        self.ask("get ready")

    def ask(self, order: str, content: Any = None) -> list[Any]:
        """Gives the worker an order that is no task. Returns the answers that it sent before it was done, or died."""
        answers = []
        self._deadline = time.monotonic() + STARTUP_SECONDS
        with suppress(EOFError, OSError, RuntimeError, pickle.UnpicklingError):
            process = self.start()
            assert process.stdin and process.stdout
            pickle.dump((order, content), process.stdin)
            process.stdin.flush()
            kind = ""
            while kind != "done":
                kind, answer = pickle.load(process.stdout)
                if kind == "answer":
                    answers.append(answer)
        self._deadline = math.inf
        return answers

    def close(self) -> None:
        """Ends the worker at once. Safe to call from another thread."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()
                self._process.wait()

    def start(self) -> "subprocess.Popen[bytes]":
        """Returns the worker's process, and starts one first if none is alive."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker has been closed")
            if self._process is None or self._process.poll() is not None:
                self._log = LogPipe()
                # -P keeps the current folder off the path, since a file there may be named like a library.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "mlgcp.experiments.worker", str(self._log.writing_end)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._stderr,
                    pass_fds=[self._log.writing_end],
                    env=os.environ | _ONE_THREAD,
                    process_group=0,  # Ctrl-C is for the runner alone, which then ends the workers.
                )
                os.close(self._log.writing_end)
                threading.Thread(target=self._watch, args=[self._process], daemon=True).start()
            return self._process

    def _watch(self, process: "subprocess.Popen[bytes]") -> None:
        """Kills the worker as soon as there is a reason to. This runs in its own thread while the worker lives."""
        with suppress(psutil.Error):
            observed = psutil.Process(process.pid)
            while process.poll() is None:
                children = 0
                if self._watches_children or self._most_bytes < math.inf:
                    children = _memory_of_children(observed)
                    self._most_of_children = max(self._most_of_children, children)
                if reason := self._reason_to_kill(observed, children):
                    self._verdict = reason
                    process.kill()
                time.sleep(0.1)

    def _reason_to_kill(self, worker: psutil.Process, memory_of_children: int) -> str | None:
        if time.monotonic() > self._deadline:
            return "the worker hung past its time limit and was stopped"
        if self._is_abandoned():
            return "the run was cancelled"
        if self._most_bytes < math.inf and worker.memory_info().rss + memory_of_children > self._most_bytes:
            return f"the worker ran out of memory: it passed {self._most_bytes / 2**30:g} GB"
        return None


def _memory_of_children(process: psutil.Process) -> int:
    """Returns the bytes that the process's children hold. A user's command runs as such a child."""
    children = process.children(recursive=True)
    own = process.memory_info()
    total = 0
    for child in children:
        with suppress(psutil.Error):
            memory = child.memory_info()
            if memory != own:  # Until a new child has started its program, it reports its parent's memory.
                total += memory.rss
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
