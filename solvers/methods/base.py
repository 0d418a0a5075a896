"""What all kinds of method have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.results.checker import Goal
from mlgcp.solvers.results.result import Clock, Outcome


@dataclass(frozen=True)
class Job:
    """All that a method needs for one solve. Unless it has a goal, the labels of positive cost connect the graph."""

    graph: LabeledGraph
    options: Mapping[str, Any]
    engine: str
    clock: Clock
    seed: int
    parameters: Mapping[str, Parameter]
    log: bool = False
    """Whether the engine writes its own log to stderr."""
    goal: Goal | None = None


class Method(ABC):
    """A way to find a cut: a formulation, CONTRACT, or a user's function or program."""

    version: int = 1
    """Part of the cache key: raise it with any change that could alter the method's results or times."""
    needs_engine = False
    only_engine: str | None = None
    """The one engine that can solve the method's model, or None if any can."""
    takes_goals = False
    """Whether the method can find a cut that loses a number of sites."""
    may_run_uncompiled = False
    """Whether its kernels may run as plain Python, for someone who waits for the answer on a small graph."""

    def version_with(self, options: Mapping[str, Any]) -> int:
        """Returns the version of the method under these options."""
        return self.version

    @property
    def options(self) -> dict[str, Any]:
        """The method's options, each with its default value."""
        return {}

    @property
    def fingerprint(self) -> dict[str, Any]:
        """What the cache key needs beside the options and the version. For a user's method, it identifies the code."""
        return {}

    @property
    def sources(self) -> dict[str, bytes]:
        """By name, the files that make up this version of a user's method."""
        return {}

    @property
    def custom_code(self) -> object:
        """The user's Python function that the method runs, or None."""
        return None

    def text(self, name: str) -> str:
        """Returns the `SUMMARY`, `IDEA`, `MATHEMATICS` or `TUNING` in the method's file, or nothing if it has none."""
        return ""

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        """Whether the method can handle a link with several labels."""
        return False

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> tuple[int, int] | None:
        """Returns the numbers of variables and constraints in the method's model, or None if they are unknown."""
        return None

    @abstractmethod
    def warm_up(self, job: Job) -> None:
        """Does the importing and compiling, which a solve is not timed for. The job is a tiny one."""

    @abstractmethod
    def run(self, job: Job) -> Outcome:
        """Solves the job, and returns what it found. The caller checks the cut."""
