"""Solving a formulation exactly on an engine that is not exact."""

import math
from collections.abc import Callable
from dataclasses import astuple, replace

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.engines.session import Session
from mlgcp.solvers.kernels.whole_costs import SMALL, WholeCosts
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import Metrics, Outcome, TooLargeError

MOST_ROUNDS = 8


def solve_model(job: Job, formulation: Callable[[LabeledGraph], Model]) -> Outcome:
    """The engine sees small whole costs. As a rule they are exact, and one round is all.

    Otherwise they are rounded down, so that the engine's bound still holds. Each cut that it finds is priced
    exactly and then forbidden, until the bound on all the others reaches the best of them.
    """
    graph, costs = job.graph, WholeCosts.of(job.graph)
    warm_start = job.options.get("warm_start")
    found: list[Mask] = []
    best, lower, metrics = costs.known, 0.0, None
    for _ in range(MOST_ROUNDS):
        grid, rounded = _rounded(costs, best)
        model = formulation(replace(graph, costs=rounded, long_costs={}))
        for cut in found:
            model.add(model.z[np.flatnonzero(cut)].sum() <= cut.sum() - 1)
        start = _start(graph, model, costs.known) if (warm_start or model.steering) and not found else None
        ceiling = math.inf if not found or best is None else float(graph.cost_of(best))
        session = Session(model, job.clock, job.seed, job.parameters, start, graph, costs.at_least(grid), ceiling)
        outcome = load_engine(job.engine).run(session)
        metrics = _joined(metrics, outcome.metrics)
        if outcome.cut is not None:
            found.append(_minimal(graph, outcome.cut))
            best = found[-1] if best is None or costs.total(found[-1]) <= costs.total(best) else best
        elif outcome.status == "optimal" and not found:
            raise RuntimeError("the engine says that the model has no solution")
        lower = max(lower, session.real_bound(outcome.lower_bound))
        if outcome.status != "optimal":
            return Outcome(outcome.status, best if found else None, lower, metrics, outcome.message)
        assert best is not None
        if outcome.cut is None or math.ceil(outcome.lower_bound - 0.5) * grid >= costs.total(best):
            return Outcome("optimal", best, float(graph.cost_of(best)), metrics)
        if outcome.lower_bound < rounded[found[-1]].sum() - 0.5:
            return Outcome("time_limit", best, lower, metrics, "an engine parameter ended the solve short of a proof")
    raise TooLargeError(
        "the costs have so many digits that the engine's tolerances cannot tell the cheapest cuts apart; "
        "use the method contract, which is exact for any costs"
    )


def _rounded(costs: WholeCosts, best: Mask | None) -> tuple[int, Floats]:
    """How many units count as 1, and the costs in those."""
    if best is None:
        return 1, costs.units.astype(np.float64)
    total = costs.total(best)
    grid = -(-total // SMALL)
    return grid, np.where(costs.units > total, total // grid + 1, costs.units // grid).astype(np.float64)


def _start(graph: LabeledGraph, model: Model, known: Mask | None) -> Floats:
    """The cheapest vertex; with costs, the known cut, which is no dearer."""
    if model.start is None:
        raise InputError("this formulation has no warm start")
    side = np.arange(graph.n) == graph.cheapest_vertex()[0] if known is None else graph.side_without(known)
    assert side is not None
    return model.values_at(graph.crossing(side) if known is None else known, side)


def _minimal(graph: LabeledGraph, labels: Mask) -> Mask:
    """Without the labels that an engine took only because they cost it nothing."""
    side = graph.side_without(labels)
    if side is None:
        raise InvalidCutError(f"the engine returned labels that do not disconnect {graph.name}")
    return graph.crossing(side) & labels


def _joined(first: Metrics | None, later: Metrics) -> Metrics:
    """Work adds up over the rounds; the model's size and its root bound are the first round's."""
    if first is None:
        return later
    total = Metrics(*((a or 0) + (b or 0) for a, b in zip(astuple(first), astuple(later), strict=True)))
    return replace(total, variables=first.variables, constraints=first.constraints, root_bound=first.root_bound)
