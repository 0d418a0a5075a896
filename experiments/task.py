"""One run to be made: its cache key, and the row that it becomes."""

import hashlib
import json
import uuid
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from mlgcp.experiments.provenance import engine_release, machine
from mlgcp.graphs.errors import without_paths
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.kernels.whole_costs import COSTS_VERSION
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Result

_sorted_json = json.JSONEncoder(sort_keys=True).encode


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Task:
    graph: LabeledGraph
    variant: Variant
    engine: str
    time_limit: float
    seed: int = 0
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    memory_gb: float | None = None

    def identity(self) -> dict[str, Any]:
        """All that decides the result, with the software installed where this is called."""
        return {
            "instance": self.graph.digest,
            "method": self.variant.name,
            "method_version": self.variant.version,
            "options": _sorted_json(self.variant.stored_options),
            "engine": self.engine,
            "engine_version": engine_release(self.engine)[0],
            "parameters": _sorted_json(self.parameters),
            "seed": self.seed,
        }

    @cached_property
    def planned(self) -> dict[str, Any]:
        """As the runner sees it. It travels with the task, so a worker can tell if its software differs."""
        extras = {"key": _hashed(self._keyed), "edition": engine_release(self.engine)[1], "time_limit": self.time_limit}
        return self.identity() | extras

    @cached_property
    def _keyed(self) -> str:
        return _sorted_json(self.identity() | ({} if self.graph.has_unit_costs else {"costs": COSTS_VERSION}))

    def on(self, graph: LabeledGraph) -> "Task":
        """The same run on another graph. A suite has thousands, so what they share is worked out once."""
        task = Task(graph, self.variant, self.engine, self.time_limit, self.seed, self.parameters, self.memory_gb)
        if graph.has_unit_costs == self.graph.has_unit_costs:
            key = _hashed(self._keyed.replace(self.graph.digest, graph.digest, 1))
            vars(task)["planned"] = self.planned | {"instance": graph.digest, "key": key}
        return task

    @property
    def key(self) -> str:
        return self.planned["key"]

    def finished(self, result: Result) -> dict[str, Any]:
        return self._row(
            edition=engine_release(self.engine)[1],
            status=result.status,
            objective=None if result.objective is None else float(result.objective),
            lower_bound=float(result.lower_bound),
            seconds=result.seconds,
            cut=list(map(str, result.labels)),
            side=list(map(str, result.side)),
            checked=result.objective is not None,
            trace=[point._asdict() for point in result.trace],
            message=result.message,
            **asdict(result.metrics),
        )

    def failed(self, cause: str, seconds: float = 0.0) -> dict[str, Any]:
        return self._row(
            status="error", message=without_paths(cause), seconds=seconds, cut=[], side=[], checked=False, trace=[]
        )

    def _row(self, **outcome: Any) -> dict[str, Any]:
        stamp = {"id": uuid.uuid4().hex, "origin": "local", "finished_at": datetime.now(UTC).replace(tzinfo=None)}
        return self.planned | machine() | stamp | {"workers": 1} | outcome
