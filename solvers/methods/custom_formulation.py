"""A user's own Python function that builds a model."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.methods.custom_python import Code, LiveCode, copied
from mlgcp.solvers.methods.libraries import refuse_other_models
from mlgcp.solvers.methods.on_engine import scaled_graph, solve_model
from mlgcp.solvers.models.fields import with_fields_applied
from mlgcp.solvers.models.formulations.part2 import part2
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.gate import refuse_contradiction
from mlgcp.solvers.results.recording import recording
from mlgcp.solvers.results.result import Clock, Outcome


@dataclass(frozen=True)
class CustomFormulation(Formulation):
    """A user's function that returns an `mlgcp.Model`, or a docplex model with its variables z."""

    formulation: Code | LiveCode
    only_engine: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        return {}

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.formulation.fingerprint("formulation")

    @property
    def sources(self) -> dict[str, bytes]:
        return self.formulation.sources

    @property
    def custom_code(self) -> Code | LiveCode:
        return self.formulation

    def size(self, graph: LabeledGraph, options: Mapping[str, Any]) -> tuple[int, int] | None:
        """Returns None for code in a file, since building its model here would run it outside a worker."""
        if isinstance(self.formulation, Code):
            return None
        with recording(Clock(None)):  # What it records here belongs to no run.
            built = self.formulation(copied(graph))
        if isinstance(built, Model):
            return built.size
        return 0, 0  # A docplex model goes to CPLEX whatever its size.

    def warm_up(self, job: Job) -> None:
        self.formulation.load()
        Formulation(part2).warm_up(replace(job, options={}))
        if job.engine == "cplex":
            import_module("mlgcp.solvers.methods.custom_docplex")

    def run(self, job: Job) -> Outcome:
        """Solves the model. Cutting off the optimum cannot always be noticed, but one obvious cut is tried."""
        outcome = self._solve(job)
        seconds = job.clock.seconds
        obvious_cost = job.graph.cost_of(job.graph.cheapest_vertex_cut())
        refuse_contradiction(outcome.lower_bound, obvious_cost, "the cheapest vertex's cut")
        return replace(outcome, seconds=seconds)

    def _solve(self, job: Job) -> Outcome:
        handed_in: list[tuple[Model, int]] = []

        def build(graph: LabeledGraph) -> Any:
            options = {key: value for key, value in job.options.items() if key != "warm_start"}
            built = self.formulation(copied(graph), **options)
            if not isinstance(built, Model):
                return built
            handed_in.append((built, _parts_of(built)))
            model = with_fields_applied(built)
            if job.options.get("warm_start"):
                model.starts_warm = True
            return model

        built = build(scaled_graph(job.graph))
        if isinstance(built, Model):
            outcome = solve_model(job, build, first_model=built)
            for model, parts in handed_in:
                if _parts_of(model) != parts:
                    _object_to_late_additions(model)
            return outcome
        refuse_other_models(built)
        if job.engine != "cplex":
            raise InputError(f"a docplex model runs only on CPLEX, not on {job.engine}; choose the engine cplex")
        if not job.graph.has_unit_costs:
            # Only our own algebra is solved with scaled costs. A docplex model gets the real ones.
            job.clock.restart()
            built = build(job.graph)
        from mlgcp.solvers.methods.custom_docplex import solve_docplex

        return solve_docplex(job, build, first_pair=built)


def _parts_of(model: Model) -> int:
    """Returns a count that rises with anything that is added to the model."""
    return len(model.domains) + len(model.rows) + len(model.cut_families) + len(model.lazy_families)


def _object_to_late_additions(model: Model) -> None:
    """Raises `InputError`. A model without named families only gets a warning, since earlier releases solved it."""
    text = "a separator added to the model during the solve, which has no effect; it must return its constraints"
    if model.cut_families or model.lazy_families:
        raise InputError(text)
    logging.getLogger("mlgcp").warning("In your formulation, %s.", text)
