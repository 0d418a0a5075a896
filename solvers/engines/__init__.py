"""The MIP engines. Each is a module that is imported only when needed, since either may be missing."""

import importlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Protocol, cast

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.solvers.engines.getting_cplex import what_brings_cplex
from mlgcp.solvers.engines.session import Parameter, Session
from mlgcp.solvers.results.result import Outcome

ENGINES = ("cplex", "scip")
NATIVE = "native"
"""The engine recorded for a method that needs none."""


class Engine(Protocol):
    """The functions that an engine's module has."""

    def version(self) -> str: ...

    def edition(self) -> str: ...

    def accepts(self, variables: int, rows: int) -> bool:
        """Whether the licence allows a model of this size."""

    def check_parameters(self, parameters: Mapping[str, Parameter]) -> None:
        """Raises `InputError` for a name or a value that the engine refuses."""

    def run(self, session: Session) -> Outcome:
        """Solves the session's model. The outcome's lower bound is in the model's costs."""


@cache
def load_engine(name: str) -> Engine:
    """Returns the engine's module. Raises `InputError` if the engine is unknown or not installed."""
    if name not in ENGINES:
        raise unknown("engine", name, ("auto", *ENGINES))
    try:
        return cast(Engine, importlib.import_module(f"mlgcp.solvers.engines.{name}"))
    except ImportError as error:
        remedy = what_brings_cplex() if name == "cplex" else "see `mlgcp doctor`"
        raise InputError(f"the {name} engine is not installed ({error}); {remedy}") from None


def installed_engines() -> list[str]:
    """Returns the names of the engines that can be loaded here."""
    installed = []
    for name in ENGINES:
        with suppress(InputError):
            load_engine(name)
            installed.append(name)
    return installed


def choose_engine(sizes: Iterable[tuple[str, tuple[int, int] | None]]) -> tuple[str, str]:
    """Returns the engine that `auto` stands for, and the reason: CPLEX if it takes every model, and otherwise SCIP.

    `sizes` has each model's name with its numbers of variables and constraints, or with None if those are unknown.
    """
    try:
        cplex = load_engine("cplex")
    except InputError:
        return "scip", f"CPLEX is not installed; {what_brings_cplex()}"
    if cplex.edition() == "full":
        return "cplex", "it has a full licence"
    for name, size in sizes:
        if size is None:
            return "scip", f"the free CPLEX might refuse {name}"
        variables, rows = size
        if not cplex.accepts(variables, rows):
            return "scip", f"the free CPLEX refuses {name} ({variables:,} variables, {rows:,} constraints)"
    return "cplex", "every model fits the free edition"


def engine_for_parameters(engine: str, parameters: Mapping[str, Parameter]) -> str:
    """Returns the engine, with `auto` as the one that the parameters are for. Only SCIP's names have slashes."""
    if engine != "auto":
        return engine
    return "scip" if any("/" in name for name in parameters) else "cplex"
