"""A function or a formulation in a user's Python file."""

import hashlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods.base import Job, Method
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.methods.own_answers import GRACE, outcome_of
from mlgcp.solvers.models.formulations.part2 import part2
from mlgcp.solvers.results.result import NO_LIMIT, Outcome


@dataclass(frozen=True)
class Code:
    """A function in a user's file.

    It carries the text that was hashed, so a worker needs no copy of the file, and a later edit has no effect.
    """

    path: Path
    name: str
    source: bytes = field(repr=False)

    @classmethod
    def named(cls, text: Any, folder: Path) -> "Code":
        """Returns the code that a text such as `file.py:name` names. It reads the file, and runs nothing."""
        file = name = ""
        if isinstance(text, str):
            file, _, name = text.rpartition(":")
        if not file or not name.isidentifier():
            raise InputError(f'name a file and a function in it, as in "mine.py:greedy", not {text!r}')
        path = (folder / Path(file).expanduser()).resolve()
        try:
            source = path.read_bytes()
            compile(source, path, "exec")
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except (SyntaxError, ValueError) as error:
            raise InputError(f"{file} is not valid Python: {error}") from None
        return cls(path, name, source)

    def fingerprint(self, kind: str) -> dict[str, Any]:
        return {kind: self.name, "sha256": hashlib.sha256(self.source).hexdigest()[:16]}

    def load(self) -> Callable[..., Any]:
        """Returns the function. The file is run the first time."""
        module = _module(self.path, self.source)
        found = getattr(module, self.name, None)
        if not callable(found):
            functions = [name for name, value in vars(module).items() if callable(value)]
            raise unknown(f"function of {self.path.name}", self.name, functions)
        return found

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.load()(*arguments, **options)


@cache
def _module(path: Path, source: bytes) -> ModuleType:
    """Runs the source as a module, which can import the files beside it.

    The module gets a name of its own, since the file may be called like an installed package.
    """
    digest = hashlib.sha256(bytes(path) + source).hexdigest()
    module = ModuleType(f"mlgcp_user_{digest[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


@dataclass(frozen=True)
class OwnFormulation(Formulation):
    """A formulation whose model a user's function builds."""

    formulation: Code

    @property
    def options(self) -> dict[str, Any]:
        return {}

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.formulation.fingerprint("formulation")

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> None:
        """Returns None, since building the model here would run the user's code outside a worker."""

    def warm_up(self, job: Job) -> None:
        self.formulation.load()
        Formulation(part2).warm_up(replace(job, options={}))


class _OverdueError(BaseException):
    """Ends a function that has overrun. It is no `Exception`, so that the user's own handlers let it through."""


@dataclass(frozen=True)
class Function(Method):
    """A method that is a user's function from a graph to a cut."""

    code: Code

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.code.fingerprint("function")

    def warm_up(self, job: Job) -> None:
        self.code.load()

    def run(self, job: Job) -> Outcome:
        # The function gets copies, so that nothing it does to them can mislead the checker.
        graph = replace(job.graph, edges=job.graph.edges.copy(), costs=job.graph.costs.copy())
        limit = min(job.clock.limit, NO_LIMIT)
        try:
            with _alarm(limit + GRACE):
                claim = self.code(graph, time_limit=limit, seed=job.seed, **deepcopy(job.options))
                if isinstance(claim, Iterator):
                    claim = list(claim)  # A generator does its work here, under the alarm.
        except _OverdueError:
            return Outcome("time_limit", None, 0.0, message="the function did not return within its time limit")
        seconds = job.clock.seconds
        return outcome_of(job, [(seconds, claim)], seconds, was_stopped=False)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Raises `_OverdueError` in the body once the seconds have passed. Only the main thread can have an alarm.

    Code that never comes back to Python is left to the worker's supervisor.
    """

    def ring(*_: object) -> None:
        raise _OverdueError

    if threading.current_thread() is not threading.main_thread() or seconds > 1e8:
        yield
        return
    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
