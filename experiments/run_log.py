"""A run's log on its way from the worker to its supervisor. It goes through a pipe, so it survives a crash."""

import ctypes
import faulthandler
import os
import selectors
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

MOST_BYTES = 64_000
"""A log keeps its end, and takes at most this much."""

_BEGINNING_IS_LOST = b"[The log's beginning is left out.]\n"
_STDOUT, _STDERR = 1, 2


@contextmanager
def printing_to(log: int) -> Iterator[None]:
    """Sends all that the worker prints to this file descriptor, whether Python or a library prints it."""
    terminal = os.dup(_STDERR)
    _point_streams_at(log)
    faulthandler.enable(_STDERR, all_threads=False)
    try:
        yield
    finally:
        faulthandler.disable()
        _point_streams_at(terminal)
        os.close(terminal)


def _point_streams_at(target: int) -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, ValueError):  # A user's method may have replaced or closed it.
            stream.flush()
    ctypes.CDLL(None).fflush(None)
    os.dup2(target, _STDOUT)
    os.dup2(target, _STDERR)


class LogPipe:
    """The supervisor's end. A thread keeps reading, so that the worker never has to wait."""

    def __init__(self) -> None:
        self._reading_end, self.writing_end = os.pipe()
        os.set_blocking(self._reading_end, False)
        self._kept = b""
        self._is_open = True
        self._lock = threading.Lock()
        threading.Thread(target=self._keep_reading, daemon=True).start()

    def take(self) -> bytes:
        """Returns the end of what was written since the last call."""
        with self._lock:
            self._read()
            kept = self._kept
            self._kept = b""
        return kept

    def _keep_reading(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._reading_end, selectors.EVENT_READ)
            while self._is_open:
                selector.select()
                with self._lock:
                    self._read()
        os.close(self._reading_end)

    def _read(self) -> None:
        """Reads all that the pipe holds. It keeps more than a log may, so that `with_log` can tell what is cut."""
        if not self._is_open:
            return
        with suppress(BlockingIOError):
            chunk = os.read(self._reading_end, 2**20)
            self._is_open = bool(chunk)
            self._kept = (self._kept + chunk)[-2 * MOST_BYTES :]


def with_log(row: dict[str, Any], printed: bytes) -> dict[str, Any]:
    """Returns the row with its whole log: what was printed, and then any traceback. A failure's message names it."""
    traceback = row.get("log", "")
    if printed and traceback and not printed.endswith(b"\n"):
        printed += b"\n"
    log = (printed.decode(errors="replace") + traceback).encode(errors="backslashreplace")
    if not log:
        return row
    if len(log) > MOST_BYTES:
        room = MOST_BYTES - len(_BEGINNING_IS_LOST)
        log = _BEGINNING_IS_LOST + log[-room:]
    row = row | {"log": log.decode(errors="ignore")}  # The cut may have split a letter.
    if row["status"] == "error":
        row["message"] += f"; `mlgcp log {row['id']}` shows its log"
    return row
