"""What all kinds of method have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.result import Clock, Outcome


@dataclass(frozen=True)
class Job:
    """One solve, of a graph that the labels of positive cost connect."""

    graph: LabeledGraph
    options: Mapping[str, Any]
    engine: str
    clock: Clock
    seed: int
    parameters: Mapping[str, Parameter]


class Method(ABC):
    version: int = 1
    """Part of the cache key: raise it with any change that could alter the method's results or times."""
    formulation: Callable[..., Model] | None = None
    """None for a method that needs no engine."""

    def version_with(self, options: Mapping[str, Any]) -> int:
        """Returns the version of the method under these options."""
        return self.version

    @property
    def options(self) -> dict[str, Any]:
        """With their defaults."""
        return {}

    @property
    def fingerprint(self) -> dict[str, Any]:
        """What else decides its results: for a user's method, which code it is."""
        return {}

    @property
    def explanation(self) -> tuple[str, str, str]:
        """The `MATHEMATICS` (LaTeX rows), the `IDEA` and the `TUNING` in the method's file."""
        return "", "", ""

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        """Whether it can handle a link with several labels."""
        return False

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> tuple[int, int] | None:
        """Its model's variables and rows, if they can be known beforehand."""
        return None

    @abstractmethod
    def warm_up(self, job: Job) -> None:
        """Does the importing and compiling, which a solve is not timed for. The job is a tiny one."""

    @abstractmethod
    def run(self, job: Job) -> Outcome: ...


def explanation_in(module: Any) -> tuple[str, str, str]:
    return getattr(module, "MATHEMATICS", ""), getattr(module, "IDEA", ""), getattr(module, "TUNING", "")
