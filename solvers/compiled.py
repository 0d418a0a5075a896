"""How kernels are compiled: cached on disk, without the GIL, and announced when compiling takes time."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    try:
        compiled = njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # No folder for the cache can be written, so each process compiles anew.
        compiled = njit(nogil=True, error_model="numpy")(function)
    # Numba watches only a kernel's own file, and would keep stale copies of the kernels that it calls.
    if index := getattr(getattr(compiled, "_cache", None), "_cache_file", None):
        index._source_stamp = _sources_stamp()
    return cast(Function, compiled)


def inner_kernel(function: Function) -> Function:
    """For calls from other kernels. It allocates nothing, so it need not count references to its arrays."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False)(function))


@cache
def _sources_stamp() -> str:
    sources = [path.read_bytes().replace(b"\r\n", b"\n") for path in sorted(Path(__file__).parent.rglob("*.py"))]
    return hashlib.sha256(b"".join(source for source in sources if b"kernel\n" in source)).hexdigest()


class _Announcer(event.Listener):
    def __init__(self, what: str) -> None:
        self.what, self.announced = what, False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            logging.getLogger("mlgcp").warning("Compiling %s; this happens once.", self.what)
        self.announced = True

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announce_compiling(what: str) -> Iterator[None]:
    """Says so if anything inside has to be compiled; loading from the cache is silent."""
    with event.install_listener("numba:compile", _Announcer(what)):
        yield
