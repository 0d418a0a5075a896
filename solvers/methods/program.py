"""Running a user's program: listening to it until it ends or its time is up, and then ending all that it started."""

import os
import selectors
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from mlgcp.solvers.methods.custom_answers import GRACE
from mlgcp.solvers.methods.printed_answers import Answers
from mlgcp.solvers.results.result import Clock

_STDERR = 2
_KEPT_OF_STDERR = 2000
_POLL_SECONDS = 0.02
_POLL_SECONDS_WHILE_ENDING = 0.001

Process = subprocess.Popen[bytes]


@dataclass
class Heard:
    """What a program printed, and how it ended."""

    answers: Answers = field(default_factory=Answers)
    status: int | None = None
    """Its exit status, or None if it was still running at its limit."""
    seconds: float = 0.0
    _end_of_stderr: bytes = b""

    def take_stderr(self, chunk: bytes) -> None:
        self._end_of_stderr = (self._end_of_stderr + chunk)[-_KEPT_OF_STDERR:]

    @property
    def last_error(self) -> str:
        """The end of the last line on its stderr, which may be empty."""
        lines = self._end_of_stderr.decode(errors="replace").strip().splitlines()
        return lines[-1][-300:] if lines else ""


def run_program(words: list[str], folder: Path, environment: Mapping[str, str], clock: Clock) -> Heard:
    """Runs the program under the clock's limit. All that it prints is passed on to stderr, for the run's log."""
    heard = Heard()
    with _in_a_group(words, folder, environment, clock) as process:
        _listen(process, clock, heard)
        heard.seconds = clock.seconds
    return heard


@contextmanager
def _in_a_group(words: list[str], folder: Path, environment: Mapping[str, str], clock: Clock) -> Iterator[Process]:
    """Runs the command in a process group of its own, and kills the whole group afterwards.

    The group's leader kills it once our end of its pipe closes, so it ends even if this process is killed.
    """
    with (
        subprocess.Popen(["/bin/sh", "-c", "read _; kill -9 0"], stdin=subprocess.PIPE, process_group=0) as leader,
        subprocess.Popen(
            words,
            cwd=folder,
            env=environment,
            process_group=leader.pid,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        ) as process,
    ):
        try:
            yield process
        finally:
            os.killpg(leader.pid, signal.SIGKILL)
            if process.returncode is None:
                os.kill(process.pid, signal.SIGKILL)  # It may have left the group.
                _reap(process, clock, flags=0)
            leader.wait()
            _reap_orphans(leader.pid, clock)


def _reap(process: Process, clock: Clock, flags: int) -> None:
    """Sets the process's `returncode` if it has ended. Its own `poll` would discard what the process used."""
    pid, status, usage = os.wait4(process.pid, flags)
    if pid:
        process.returncode = os.waitstatus_to_exitcode(status)
        clock.note_process(usage)


def _reap_orphans(group: int, clock: Clock) -> None:
    """Waits for the group's killed processes that have passed to this one, so that their CPU time counts as its own."""
    with suppress(ChildProcessError):
        while True:
            _, _, usage = os.wait4(-group, 0)
            clock.note_process(usage)


def _listen(process: Process, clock: Clock, heard: Heard) -> None:
    """Reads both streams until the process has ended and they are empty, or until its time is up."""
    assert process.stdout and process.stderr
    deadline = clock.limit + min(GRACE, 0.1 + clock.limit / 10)
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ)
        selector.register(process.stderr, selectors.EVENT_READ)
        while clock.seconds < deadline:
            if process.returncode is None:
                _reap(process, clock, os.WNOHANG)  # Before the read, so that nothing it wrote is missed.
            has_ended = process.returncode is not None
            if not has_ended and not selector.get_map():
                time.sleep(_POLL_SECONDS_WHILE_ENDING)  # It has closed both streams.
                continue

            readable = selector.select(0 if has_ended else _POLL_SECONDS)
            for stream, _ in readable:
                chunk = os.read(stream.fd, 2**20)
                _pass_on(chunk)
                if not chunk:
                    selector.unregister(stream.fileobj)
                elif stream.fileobj is process.stdout:
                    heard.answers.take(chunk, clock.seconds)
                else:
                    heard.take_stderr(chunk)

            if has_ended and not readable:
                heard.answers.take(b"\n", clock.seconds)  # Its last line may lack its end.
                heard.status = process.returncode
                return


def _pass_on(chunk: bytes) -> None:
    with open(_STDERR, "wb", closefd=False) as stderr:
        stderr.write(chunk)
