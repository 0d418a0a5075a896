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


def scaled_graph(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph with the small whole costs that the first round's model is built from."""
    costs = WholeCosts.of(graph)
    _, rounded = _rounded(costs, costs.known)
    return replace(graph, costs=rounded, long_costs={})


def solve_model(job: Job, formulation: Callable[[LabeledGraph], Model], first_model: Model | None = None) -> Outcome:
    """Solves the formulation on the job's engine, exactly for any costs that the rounds can tell apart.

    The engine sees small whole costs. As a rule they are exact, and one round is all.
    Otherwise they are rounded down, so that the engine's bound still holds. Each cut that it finds is priced
    exactly and then forbidden, until the bound on all the others reaches the best of them.

    A caller that has built the model of `scaled_graph` already passes it as `first_model`.
    """
    graph = job.graph
    costs = WholeCosts.of(graph)
    found: list[Mask] = []
    best = costs.known
    lower = 0.0
    metrics = None
    for _ in range(MOST_ROUNDS):
        grid, rounded = _rounded(costs, best)
        if first_model is not None and not found:
            model = first_model
        else:
            model = formulation(replace(graph, costs=rounded, long_costs={}))
        for cut in found:
            model.add(model.z[np.flatnonzero(cut)].sum() <= cut.sum() - 1)

        start = None
        forbidden = math.inf
        if found:
            assert best is not None
            forbidden = float(graph.cost_of(best))
        elif job.options.get("warm_start") or model.steering:
            start = _start(graph, model, costs.known)

        session = Session(
            model=model,
            clock=job.clock,
            seed=job.seed,
            parameters=job.parameters,
            start=start,
            graph=graph,
            worth=costs.at_least(grid),
            forbidden=forbidden,
            log=job.log,
        )
        outcome = load_engine(job.engine).run(session)
        metrics = _joined(metrics, outcome.metrics)
        lower = max(lower, session.real_bound(outcome.lower_bound))

        if outcome.cut is not None:
            cut = _minimal(graph, outcome.cut)
            found.append(cut)
            if best is None or costs.total(cut) <= costs.total(best):
                best = cut
        elif outcome.status == "optimal" and not found:
            raise RuntimeError("the engine says that the model has no solution")

        if outcome.status != "optimal":
            return Outcome(outcome.status, best if found else None, lower, metrics, outcome.message)
        assert best is not None
        # Without a cut, the earlier rounds have found and forbidden every cut there is.
        if outcome.cut is None or _whole_bound(outcome) * grid >= costs.total(best):
            return Outcome("optimal", best, float(graph.cost_of(best)), metrics)
        left_a_gap = outcome.lower_bound < rounded[found[-1]].sum() - 0.5
        if left_a_gap:
            return Outcome("time_limit", best, lower, metrics, "an engine parameter ended the solve short of a proof")
    raise TooLargeError(
        "the costs have so many digits that the engine's tolerances cannot tell the cheapest cuts apart; "
        "use the method contract, which is exact for any costs"
    )


def _whole_bound(outcome: Outcome) -> int:
    """Returns the engine's inexact bound as the nearest whole number. A half is rounded down."""
    return math.ceil(outcome.lower_bound - 0.5)


def _rounded(costs: WholeCosts, best: Mask | None) -> tuple[int, Floats]:
    """Returns the grid, which is how many units count as 1 in the model, and the costs rounded down to it.

    The grid is so coarse that the best cut costs at most `SMALL`. A label dearer than that cut costs just more.
    """
    if best is None:
        return 1, costs.units.astype(np.float64)
    total = costs.total(best)
    grid = (total + SMALL - 1) // SMALL
    rounded = np.where(costs.units > total, total // grid + 1, costs.units // grid)
    return grid, rounded.astype(np.float64)


def _start(graph: LabeledGraph, model: Model, known: Mask | None) -> Floats:
    """Returns the variables' values at the cheapest vertex's cut, or at the known cut, which is no dearer."""
    if model.start is None:
        raise InputError("this formulation has no warm start")
    if known is None:
        alone = np.arange(graph.n) == graph.cheapest_vertex()[0]
        return model.values_at(graph.crossing(alone), alone)
    side = graph.side_without(known)
    assert side is not None
    return model.values_at(known, side)


def _minimal(graph: LabeledGraph, labels: Mask) -> Mask:
    """Returns the cut without the labels that an engine took only because they cost it nothing."""
    side = graph.side_without(labels)
    if side is None:
        raise InvalidCutError(f"the engine returned labels that do not disconnect {graph.name}")
    return graph.crossing(side) & labels


def _joined(first: Metrics | None, later: Metrics) -> Metrics:
    """Returns the metrics of all rounds so far. Work adds up; the size and the root bound are the first round's."""
    if first is None:
        return later
    pairs = zip(astuple(first), astuple(later), strict=True)
    sums = [(a or 0) + (b or 0) for a, b in pairs]
    return replace(
        Metrics(*sums), variables=first.variables, constraints=first.constraints, root_bound=first.root_bound
    )
