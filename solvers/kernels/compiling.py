"""Kernels: functions that numba compiles on first use, caches on disk, and runs without the GIL.

Importing numba takes longer than solving a small graph, and compiling far longer. So it is imported only when a
compiled kernel is called, and the same code also runs as plain Python.
"""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, cached_property, update_wrapper
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS_FOLDER = Path(__file__).parents[1]
"""Every kernel is in a file below this folder."""

is_uncompiled = ContextVar("is_uncompiled", default=False)
_unregistered: list[Callable[..., Any]] = []
_registering = threading.Lock()


class _Kernel:
    """A function that is compiled at its first call, unless it is called inside `uncompiled`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        if is_uncompiled.get():
            return self._function(*arguments)
        return self._compiled(*arguments)

    @cached_property
    def _compiled(self) -> Any:
        from numba import njit

        _register_with_numba()
        try:
            compiled = njit(cache=True, nogil=True, error_model="numpy")(self._function)
        except RuntimeError:  # No folder for the cache can be written, so each process compiles anew.
            compiled = njit(nogil=True, error_model="numpy")(self._function)
        # Numba watches only a kernel's own file, and would keep stale copies of the kernels that it calls.
        # It has no public way to stamp one function's cache, so a test watches this private one.
        disk_cache = getattr(compiled, "_cache", None)
        index = getattr(disk_cache, "_cache_file", None)
        if index is not None:
            index._source_stamp = sources_stamp(KERNELS_FOLDER)
            _forget_if_unreadable(index)
        return compiled


def _forget_if_unreadable(index: Any) -> None:
    """Empties a cache that an earlier release left, if it names modules or classes that have moved since.

    Numba unpickles those names before it looks at the stamp, and would fail at every start.
    """
    try:
        index._load_index()
    except (ImportError, AttributeError):
        index.flush()


def _register_with_numba() -> None:
    """Lets a compiled kernel call the other kernels."""
    from numba import typeof
    from numba.extending import register_jitable, typeof_impl

    with _registering:
        typeof_impl.register(_Kernel, lambda called, _: typeof(called._compiled))
        while _unregistered:
            register_jitable(error_model="numpy", _nrt=False)(_unregistered.pop())


def kernel(function: Function) -> Function:
    """Marks a function to be compiled. Both Python and other kernels can call it."""
    return cast(Function, _Kernel(function))


def inner_kernel(function: Function) -> Function:
    """Marks a function to be compiled into the kernels that call it.

    It must allocate nothing, so that it need not count references to its arrays.
    """
    _unregistered.append(function)
    return function


def record_type(fields: list[tuple[str, str]]) -> np.dtype:
    """Returns a NumPy record type whose fields are attributes, in plain Python as in a compiled kernel."""
    record = type("Record", (np.void,), {name: _field(name) for name, _ in fields})
    return np.dtype((record, np.dtype(fields, align=True)))


def _field(name: str) -> property:
    """Returns the attribute for a record's field.

    NumPy's own `record` is several times slower, and hides a field that is called like one of its methods.
    """
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))


@cache
def sources_stamp(folder: Path) -> str:
    """Returns a hash of all the files below the folder that have a kernel."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        source = path.read_bytes().replace(b"\r\n", b"\n")
        if b"kernel\n" in source:
            digest.update(source)
    return digest.hexdigest()


@contextmanager
def uncompiled() -> Iterator[None]:
    """Makes the kernels in its body run as plain Python, which is some hundred times slower."""
    token = is_uncompiled.set(True)
    try:
        yield
    finally:
        is_uncompiled.reset(token)


@contextmanager
def announce_compiling(what: str) -> Iterator[None]:
    """Logs a warning if its body has to compile anything. Loading from the cache is silent."""
    from numba.core import event

    class Announcer(event.Listener):
        announced = False

        def on_start(self, _: event.Event) -> None:
            if not self.announced:
                logging.getLogger("mlgcp").warning("Compiling %s; this happens once.", what)
            self.announced = True

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
