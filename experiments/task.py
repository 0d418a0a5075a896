"""One run to be made: its cache key, and the row that it becomes."""

import hashlib
import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from mlgcp.experiments.provenance import engine_release, machine
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.kernels.whole_costs import COSTS_VERSION
from mlgcp.solvers.methods import Variant, changed_formulations
from mlgcp.solvers.methods.custom_python import Code
from mlgcp.solvers.results.gate import GATE_VERSION
from mlgcp.solvers.results.result import Result
from mlgcp.text import shortened, storable, without_paths

_LONGEST_MESSAGE = 2000
_sorted_json = json.JSONEncoder(sort_keys=True).encode


@dataclass(frozen=True)
class Task:
    """A task is one method on one graph, with one engine, seed and time limit."""

    graph: LabeledGraph
    variant: Variant
    engine: str
    time_limit: float
    seed: int = 0
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    memory_gb: float | None = None
    logs: bool = False
    """Whether the engine's log is kept. It is no part of the cache key."""

    @property
    def keeps_output(self) -> bool:
        """Whether what is printed during the run goes into its log."""
        return self.logs or self.variant.custom is not None

    def identity(self) -> dict[str, Any]:
        """Returns all that decides the result, with the versions of the software installed where this is called."""
        return self._identity(self.variant.identity())

    def _identity(self, of_variant: dict[str, Any]) -> dict[str, Any]:
        engine_version, _ = engine_release(self.engine)
        return {
            "instance": self.graph.digest,
            **of_variant,
            "engine": self.engine,
            "engine_version": engine_version,
            "parameters": _sorted_json(self.parameters) if self.parameters else "{}",
            "seed": self.seed,
        }

    @cached_property
    def planned(self) -> dict[str, Any]:
        """Returns the task's identity, cache key, engine edition and time limit, as the runner sees them.

        The cached value travels with the task, so a worker can tell if its own software differs.
        """
        identity = self._identity(self.variant.planned_identity)
        _, edition = engine_release(self.engine)
        return identity | {"key": self._cache_key(identity), "edition": edition, "time_limit": self.time_limit}

    def _cache_key(self, identity: dict[str, Any]) -> str:
        """Returns a hash of the identity. It also covers the versions of code that has changed the answers."""
        if not self.graph.has_unit_costs:
            identity = identity | {"costs": COSTS_VERSION}
        if self.variant.custom and self.variant.custom.needs_engine:
            identity = identity | {"gate": GATE_VERSION} | changed_formulations()
        code = self.variant.method.custom_code
        if isinstance(code, Code) and code.imports_a_neighbour:
            # Up to release 0.5, such a method may have got another method's module of the same name.
            identity = identity | {"has_own_worker": True}
        return hashlib.sha256(_sorted_json(identity).encode()).hexdigest()[:24]

    @property
    def key(self) -> str:
        return self.planned["key"]

    @property
    def series(self) -> tuple[str, str, str]:
        """Returns the method, the engine and the parameters, as they are stored."""
        return self.planned["method"], self.engine, self.planned["parameters"]

    def finished(self, result: Result) -> dict[str, Any]:
        """Returns the row of `runs` for a solve that ended with this result."""
        _, edition = engine_release(self.engine)
        return self._row(
            edition=edition,
            status=result.status,
            objective=None if result.objective is None else float(result.objective),
            lower_bound=float(result.lower_bound),
            seconds=result.seconds,
            cut=[storable(str(label)) for label in result.labels],
            side=[storable(str(vertex)) for vertex in result.side],
            checked=result.objective is not None,
            trace=[point._asdict() for point in result.trace],
            message=result.message,
            needs_licence=result.needs_licence,
            **result.metrics.as_fields(),
        )

    def failed(self, cause: str, seconds: float = 0.0) -> dict[str, Any]:
        """Returns the row of `runs` for a solve that ended in an error."""
        message = without_paths(shortened(cause, _LONGEST_MESSAGE))
        return self._row(status="error", message=message, seconds=seconds, cut=[], side=[], checked=False, trace=[])

    def _row(self, **outcome: Any) -> dict[str, Any]:
        stamp = {"id": uuid.uuid4().hex, "origin": "local", "finished_at": datetime.now(UTC).replace(tzinfo=None)}
        return self.planned | machine() | stamp | {"workers": 1, "needs_licence": False} | outcome
