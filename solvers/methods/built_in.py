"""The two kinds of method that come with mlgcp: a formulation on an engine, and CONTRACT."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from inspect import getmodule
from typing import Any

import numpy as np

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.contract import driver
from mlgcp.solvers.contract.groups.cheapest import cheapest_cut
from mlgcp.solvers.contract.groups.mesh import Mesh
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.kernels.compiling import is_uncompiled
from mlgcp.solvers.kernels.whole_costs import WholeCosts
from mlgcp.solvers.methods.base import Job, Method
from mlgcp.solvers.methods.on_engine import solve_model
from mlgcp.solvers.models.fields import with_fields_applied
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.result import Outcome


@dataclass(frozen=True)
class Formulation(Method):
    """A method that builds a model and has an engine solve it."""

    formulation: Callable[..., Model]
    version: int = 1
    tuned: Callable[[LabeledGraph], Model] | None = None
    """Builds the tuned form, if there is one."""
    tuning_changes: int = 0
    """Added to the version of the tuned form. Raise it for a change that leaves the published form as it was."""
    is_steered: bool = False
    """Whether its only form is steered as the tuned forms are. It then always has a warm start."""

    needs_engine = True

    def version_with(self, options: Mapping[str, Any]) -> int:
        if options.get("tuned"):
            return self.version + self.tuning_changes
        return self.version

    @property
    def options(self) -> dict[str, Any]:
        """The formulation's keyword arguments, `tuned`, and `warm_start`, which starts from the cheapest vertex."""
        options = dict(self.formulation.__kwdefaults__ or {})
        if self.tuned:
            options["tuned"] = False
        if not self.is_steered:
            options["warm_start"] = False
        return options

    def text(self, name: str) -> str:
        if self.tuned and name == "TUNING":
            return getattr(getmodule(self.tuned), name, "")
        return getattr(getmodule(self.formulation), name, "")

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        if options.get("tuned"):
            return False
        return getattr(getmodule(self.formulation), "TAKES_GROUPS", False)

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> tuple[int, int] | None:
        return self.model(graph, options).size

    def warm_up(self, job: Job) -> None:
        load_engine(job.engine).edition()
        self.compile_kernels(job.graph, job.options)
        if self.run(job).ending == "interrupted":
            raise KeyboardInterrupt

    def compile_kernels(self, graph: LabeledGraph, options: Mapping[str, Any]) -> None:
        """Calls each of the model's separators to have it compiled, since a tiny solve may never separate."""
        model = self.model(graph, options)
        variables, _ = model.size
        for family in [*model.lazy_families, *model.cut_families]:
            family.violated_at(np.zeros(variables))
        if model.steering:
            model.steering.compile_kernels()

    def run(self, job: Job) -> Outcome:
        return solve_model(job, partial(self.model, options=job.options))

    def model(self, graph: LabeledGraph, options: Mapping[str, Any]) -> Model:
        if self.tuned and options.get("tuned"):
            model = self.tuned(graph)
        else:
            defaults = self.formulation.__kwdefaults__ or {}
            keywords = {key: value for key, value in options.items() if key in defaults}
            model = self.formulation(graph, **keywords)
        model.starts_warm = options.get("warm_start", False)
        model.lazy_families = [replace(family, is_built_in=True) for family in model.lazy_families]
        model.cut_families = [replace(family, is_built_in=True) for family in model.cut_families]
        return with_fields_applied(model)


@dataclass(frozen=True)
class Contract(Method):
    """CONTRACT, the exact method that needs no engine.

    For a goal it searches by paths. So it does for links with several labels when it runs uncompiled, since that search
    is written for plain Python.
    """

    version: int = 1

    takes_goals = True
    may_run_uncompiled = True

    def text(self, name: str) -> str:
        return getattr(driver, name, "")

    def takes_groups(self, options: Mapping[str, Any]) -> bool:
        return True

    def warm_up(self, job: Job) -> None:
        driver.compile_kernels(job.graph, WholeCosts.of(job.graph))

    def run(self, job: Job) -> Outcome:
        if job.goal:
            mesh = Mesh.of(job.graph, job.goal.sites)
            return cheapest_cut(mesh, job.goal.least, job.clock)
        if job.graph.links and is_uncompiled.get():
            mesh = Mesh.of(job.graph, sites=job.graph.terminals)
            return cheapest_cut(mesh, least=1, clock=job.clock)
        outcome = driver.contract(job.graph, WholeCosts.of(job.graph), job.clock, job.seed)
        if outcome.ending != "finished":
            return outcome
        # The search is exact, but it reports its bounds as floats. Once it has ended, no cut is cheaper than its own.
        assert outcome.cut is not None
        return replace(outcome, lower_bound=job.graph.cost_of(outcome.cut))
