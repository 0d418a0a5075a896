"""Our own kinds: a formulation on an engine, and CONTRACT."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from inspect import getmodule
from typing import Any

import numpy as np

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.contract import driver
from mlgcp.solvers.contract.groups.cheapest import cheapest_cut
from mlgcp.solvers.contract.groups.mesh import Mesh
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.kernels.whole_costs import WholeCosts
from mlgcp.solvers.methods.base import Job, Method, explanation_in
from mlgcp.solvers.methods.on_engine import solve_model
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.result import Outcome


@dataclass(frozen=True)
class Formulation(Method):
    formulation: Callable[..., Model]
    version: int = 1
    tuning_changes: int = 0
    """Added to the version of the tuned form. Raise it for a change that leaves the published form as it was."""

    def version_with(self, options: Mapping[str, Any]) -> int:
        return self.version + self.tuning_changes if options.get("tuned") else self.version

    @property
    def options(self) -> dict[str, Any]:
        """The formulation's keyword arguments, and a start from the cheapest vertex."""
        return {**(self.formulation.__kwdefaults__ or {}), "warm_start": False}

    @property
    def explanation(self) -> tuple[str, str, str]:
        return explanation_in(getmodule(self.formulation))

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        return getattr(getmodule(self.formulation), "TAKES_GROUPS", False) and not options.get("tuned")

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> tuple[int, int] | None:
        return self._model(graph, options).size

    def warm_up(self, job: Job) -> None:
        load_engine(job.engine).edition()
        model = self._model(job.graph, job.options)
        for separator in filter(None, [model.lazy_rows, model.user_cuts]):
            separator(np.zeros(model.size[0]))
        if model.steering:
            model.steering.compile_kernels()
        if self.run(job).status == "interrupted":
            raise KeyboardInterrupt

    def run(self, job: Job) -> Outcome:
        return solve_model(job, partial(self._model, options=job.options))

    def _model(self, graph: LabeledGraph, options: Mapping[str, Any]) -> Model:
        model = self.formulation(graph, **{key: value for key, value in options.items() if key != "warm_start"})
        if not isinstance(model, Model):
            raise TypeError(f"a formulation returns an mlgcp.Model, not {type(model).__name__}")
        return model


@dataclass(frozen=True)
class Contract(Method):
    version: int = 1

    @property
    def explanation(self) -> tuple[str, str, str]:
        return explanation_in(driver)

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        return True

    def warm_up(self, job: Job) -> None:
        edges = LabelEdges.of(job.graph)
        driver.compile_kernels(edges, WholeCosts.of(job.graph))

    def run(self, job: Job) -> Outcome:
        if job.graph.links:
            return cheapest_cut(Mesh.of(job.graph, job.graph.terminals), 1, job.clock)
        edges = LabelEdges.of(job.graph)
        return driver.contract(edges, WholeCosts.of(job.graph), job.clock, job.seed)
