"""A user's own Python code, and the method that is a function from a graph to a cut."""

import ast
import hashlib
import inspect
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.machinery import PathFinder
from pathlib import Path
from traceback import extract_tb
from types import ModuleType
from typing import Any

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods.base import Job, Method
from mlgcp.solvers.methods.custom_answers import GRACE, outcome_of
from mlgcp.solvers.results.result import NO_LIMIT, Clock, Outcome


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

    @property
    def sources(self) -> dict[str, bytes]:
        return {self.path.name: self.source}

    @property
    def module_name(self) -> str:
        """The module has a name of its own, since the file may be called like an installed package."""
        digest = hashlib.sha256(bytes(self.path) + self.source).hexdigest()
        return f"mlgcp_user_{digest[:12]}"

    @cached_property
    def imports_a_neighbour(self) -> bool:
        """Whether the file has an import statement for a module or a package in its own folder."""
        modules = []
        for node in ast.walk(ast.parse(self.source)):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module:
                modules.append(node.module)
        folder = [str(self.path.parent)]
        names = {module.partition(".")[0] for module in modules} - {"mlgcp"}
        return any(PathFinder.find_spec(name, folder) for name in names)

    def make_importable(self, folder: Path) -> None:
        """Lets a process that multiprocessing spawns import the module, from a file in this folder.

        That process takes over `sys.path`. The file runs the text that was hashed, under the path of the user's file.
        """
        lines = [f"__file__ = {str(self.path)!r}", f"exec(compile({self.source!r}, __file__, 'exec'))"]
        with suppress(OSError):  # On a full disk, a method that spawns no process can still run.
            (folder / f"{self.module_name}.py").write_text("\n".join(lines), "utf-8")
            sys.path.append(str(folder))

    def load(self) -> Callable[..., Any]:
        """Returns the function. The file is run the first time."""
        module = _module(self)
        found = getattr(module, self.name, None)
        if not callable(found):
            functions = [name for name, value in vars(module).items() if callable(value)]
            raise unknown(f"function of {self.path.name}", self.name, functions)
        return found

    def last_line_passed(self, error: BaseException) -> int | None:
        """Returns the last line of the file that the error passed, if it passed any."""
        lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == str(self.path)]
        return lines[-1] if lines else None

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.load()(*arguments, **options)


@cache
def _module(code: Code) -> ModuleType:
    """Runs the source as a module, which can import the files beside it."""
    module = ModuleType(code.module_name)
    module.__file__ = str(code.path)
    sys.modules[module.__name__] = module
    if str(code.path.parent) not in sys.path:
        sys.path.append(str(code.path.parent))
    exec(compile(code.source, code.path, "exec", dont_inherit=True), vars(module))
    return module


@dataclass(frozen=True, eq=False)
class LiveCode:
    """A function of the running program, such as one from a notebook's cell. It runs in this process only."""

    function: Callable[..., Any]

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", "own")

    def fingerprint(self, kind: str) -> dict[str, Any]:
        return {kind: self.name}

    @property
    def sources(self) -> dict[str, bytes]:
        return {}

    def load(self) -> Callable[..., Any]:
        return self.function

    def __call__(self, graph: LabeledGraph, **offered: Any) -> Any:
        """Calls the function with those of the keyword arguments that it takes."""
        parameters = inspect.signature(self.function).parameters
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
            offered = {name: value for name, value in offered.items() if name in parameters}
        return self.function(graph, **offered)


def copied(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph with its own arrays, so that nothing a user's code does to them can mislead the checker."""
    return replace(graph, edges=graph.edges.copy(), costs=graph.costs.copy())


class _OverdueError(BaseException):
    """Ends a function that has overrun. It is no `Exception`, so that the user's own handlers let it through."""


@dataclass(frozen=True)
class CustomFunction(Method):
    """A method that is a user's function from a graph to a cut."""

    code: Code | LiveCode

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.code.fingerprint("function")

    @property
    def sources(self) -> dict[str, bytes]:
        return self.code.sources

    @property
    def custom_code(self) -> Code | LiveCode:
        return self.code

    def warm_up(self, job: Job) -> None:
        self.code.load()

    def run(self, job: Job) -> Outcome:
        graph = copied(job.graph)
        limit = min(job.clock.limit, NO_LIMIT)
        try:
            with _alarm(job.clock, limit + GRACE):
                claim = self.code(graph, time_limit=limit, seed=job.seed, **deepcopy(job.options))
                if isinstance(claim, Iterator):
                    claim = list(claim)  # A generator does its work here, under the alarm.
        except _OverdueError:
            return Outcome("stopped", None, 0.0, message="the function did not return within its time limit")
        seconds = job.clock.seconds
        return outcome_of(job, [(seconds, claim)], seconds, was_stopped=False)


@contextmanager
def _alarm(clock: Clock, seconds: float) -> Iterator[None]:
    """Raises `_OverdueError` in the body once the clock shows these seconds. Only the main thread can have an alarm.

    A program that has set an alarm of its own keeps it, and gets none from here.
    Code that never comes back to Python is left to the worker's supervisor.
    """

    def ring(*_: object) -> None:
        if clock.seconds >= seconds:
            raise _OverdueError
        signal.setitimer(signal.ITIMER_REAL, max(seconds - clock.seconds, 0.01))  # The clock stood still for a while.

    is_taken = signal.getitimer(signal.ITIMER_REAL)[0] > 0
    if is_taken or threading.current_thread() is not threading.main_thread() or seconds > 1e8:
        yield
        return
    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
