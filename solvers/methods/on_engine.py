"""Solving a formulation exactly on an engine that is not exact."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.engines.session import Session
from mlgcp.solvers.kernels.whole_costs import SMALL, WholeCosts
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.methods.rounds import solve_in_rounds
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.gate import is_proved
from mlgcp.solvers.results.result import Outcome, TooLargeError

_LEAST_NOISE = 1e-3
_NOISE = 0.5 / SMALL
"""An engine's bound may be off by this share, which is half a unit at the largest cost that it is given."""


def scaled_graph(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph with the small whole costs that the first round's model is built from."""
    costs = WholeCosts.of(graph)
    _, rounded = _rounded(costs, costs.known)
    return replace(graph, costs=rounded, long_costs={})


def solve_model(job: Job, formulation: Callable[[LabeledGraph], Model], first_model: Model | None = None) -> Outcome:
    """Solves the formulation on the job's engine, exactly for any costs that the rounds can tell apart.

    A caller that has built the model of `scaled_graph` already passes it as `first_model`.
    """
    graph = job.graph
    costs = WholeCosts.of(graph)
    outcome = solve_in_rounds(graph, _ModelRound(job, costs, formulation, first_model), costs.known)
    if (
        outcome.ending == "finished"
        and outcome.cut is not None
        and not is_proved(graph, outcome.cut, outcome.lower_bound)
    ):
        raise TooLargeError(
            "the costs have so many digits that the engine's tolerances cannot tell the cheapest cuts apart; "
            "use the method contract, which is exact for any costs"
        )
    return outcome


@dataclass(frozen=True)
class _ModelRound:
    """One solve on the engine, which sees small whole costs.

    As a rule they are exact. Otherwise they are rounded down, so that the engine's bound still holds.
    """

    job: Job
    costs: WholeCosts
    formulation: Callable[[LabeledGraph], Model]
    first_model: Model | None

    def __call__(self, forbidden: Sequence[Mask], best: Mask | None) -> Outcome:
        job = self.job
        graph = job.graph
        grid, rounded = _rounded(self.costs, best)
        model = self._model(rounded, forbidden)
        session = Session(
            model=model,
            clock=job.clock,
            seed=job.seed,
            parameters=job.parameters,
            start=_later_start(graph, model) if forbidden else _first_start(graph, model, self.costs.known),
            graph=graph,
            worth=self.costs.at_least(grid),
            forbidden=float(graph.cost_of(best)) if forbidden and best is not None else math.inf,
            log=job.log,
        )
        outcome = load_engine(job.engine).run(session)
        if outcome.cut is None and outcome.ending == "finished":
            return replace(outcome, lower_bound=math.inf)

        bound = _without_noise(float(outcome.lower_bound))
        cheapest = best if outcome.cut is None else graph.cheaper_of(outcome.cut, best)
        real_bound = self._real_bound(bound * grid, cheapest)
        if outcome.cut is not None and outcome.ending == "finished" and math.ceil(bound) < rounded[outcome.cut].sum():
            message = "an engine parameter ended the solve before the gap was closed"
            return replace(outcome, ending="stopped", lower_bound=real_bound, message=message)
        return replace(outcome, lower_bound=real_bound)

    def _real_bound(self, units: Fraction, cheapest: Mask | None) -> Fraction:
        """Returns the bound on the real cost that follows from a bound in units.

        A unit has no fixed worth, but sums of units compare as real costs do. So a bound that reaches a cut in units
        reaches it in real costs too.
        """
        if cheapest is None or math.ceil(units) < self.costs.total(cheapest):
            return units * self.costs.least_worth
        return self.job.graph.cost_of(cheapest) * math.ceil(units) / self.costs.total(cheapest)

    def _model(self, rounded: Floats, forbidden: Sequence[Mask]) -> Model:
        """Returns the formulation's model for these costs, with a constraint against each forbidden cut."""
        if self.first_model is not None and not forbidden:
            built = self.first_model
        else:
            built = self.formulation(replace(self.job.graph, costs=rounded, long_costs={}))
        if not _is_multiple(built.costs, rounded):
            raise InvalidCutError("the model must minimise the cost of the labels; make it with Model(graph.costs)")
        # A user may hand in the same model again, so the changes go into a copy.
        model = copy(built)
        model.costs = rounded
        model.rows = list(built.rows)
        if built.steering:
            model.steering = built.steering.for_round(rounded, forbidden)
        for cut in forbidden:
            model.add(model.z[np.flatnonzero(cut)].sum() <= cut.sum() - 1)
        return model


def _without_noise(bound: float) -> Fraction:
    """Returns an engine's bound exactly. One such as 2.9999999 or 3.0000001 stands for the whole number."""
    if abs(bound - round(bound)) <= max(_LEAST_NOISE, _NOISE * bound):
        return Fraction(round(bound))
    return Fraction(bound)


def _is_multiple(costs: Floats, expected: Floats) -> bool:
    """Whether the costs are the expected ones, perhaps in another unit."""
    if costs.shape != expected.shape or not costs.sum() > 0:
        return False
    return np.allclose(costs / costs.sum(), expected / expected.sum(), rtol=1e-9, atol=0)


def _rounded(costs: WholeCosts, best: Mask | None) -> tuple[int, Floats]:
    """Returns the grid, which is how many units count as 1 in the model, and the costs rounded down to it.

    The grid is so coarse that the best cut costs at most `SMALL`. A label costlier than that cut costs just more.
    """
    if best is None:
        return 1, costs.units.astype(np.float64)
    total = costs.total(best)
    grid = (total + SMALL - 1) // SMALL
    rounded = np.where(costs.units > total, total // grid + 1, costs.units // grid)
    return grid, rounded.astype(np.float64)


def _first_start(graph: LabeledGraph, model: Model, known: Mask | None) -> Floats | None:
    """Returns the first round's warm start, if it has one. That is the known cut, or else the cheapest vertex's."""
    if not (model.starts_warm or model.steering):
        return None
    if model.start is None:
        raise InputError("this formulation has no warm start")
    if known is None:
        alone = np.arange(graph.n) == graph.cheapest_vertex()[0]
        return _start_at(model, graph.crossing(alone), alone)
    side = graph.side_without(known)
    assert side is not None
    return _start_at(model, known, side)


def _later_start(graph: LabeledGraph, model: Model) -> Floats | None:
    """Returns the warm start of a round in which cuts are forbidden, if the model's steering offers one."""
    side = model.steering.later_start() if model.steering else None
    if side is None:
        return None
    return _start_at(model, graph.crossing(side), side)


def _start_at(model: Model, labels: Mask, side: Mask) -> Floats | None:
    """Returns the variables' values at a cut.

    A tuned form takes its warm start on trust, so it gets none if a constraint that a user has added forbids it.
    """
    values = model.values_at(labels, side)
    if model.steering and any(len(rows.violated_at(values)) for rows in model.rows):
        return None
    return values
