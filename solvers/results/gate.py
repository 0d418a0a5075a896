"""The one gate from a method's outcome to a result. Nothing else decides a status or a lower bound."""

import math
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.results.checker import Goal, InvalidCutError, check_cut, check_loss
from mlgcp.solvers.results.result import Bound, Bounds, Clock, Ending, Outcome, Result, Status

GATE_VERSION = 2
"""Part of the cache key of a user's formulation. Version 1 could store a wrong proof or bound for one."""

_UNPROVED: dict[Ending, Status] = {
    "finished": "feasible",
    "stopped": "time_limit",
    "interrupted": "interrupted",
    "too_large": "too_large",
}
"""The status of a solve that ended in this way without a proof."""

_OVERSHOOT = Fraction(1, 10**6)
"""A solver's bound may pass the cost of its own cut by this share of that cost."""
_NOISE = Fraction(1, 10**5)
"""A bound rules out a cost only if it is above it by this share, since a solver's 1.0000001 stands for 1."""
_FLOAT_RESOLUTION = Fraction(1, 10**14)
"""Sums of floats do not tell apart costs that differ by less than this share."""
_SUMMING_ERROR = Fraction(1, 10**12)
"""The share by which a sum of floats may miss the exact sum."""
_MOST_SUMMING_ERROR = Fraction(1, 10**6)


def judged(graph: LabeledGraph, goal: Goal | None, outcome: Outcome, method: str, engine: str, clock: Clock) -> Result:
    """Checks a method's outcome, and returns it as a result. Raises `InvalidCutError` if it cannot be true.

    The objective is the checked cut's cost, and the status is `optimal` exactly if the bound proves that cut.
    """
    seconds = clock.seconds if outcome.seconds is None else outcome.seconds
    status = _UNPROVED[outcome.ending]
    message = outcome.message
    lower = float(max(outcome.lower_bound, 0))
    objective = None
    named = _NamedCut()
    if outcome.cut is not None:
        if goal is None:
            cut, named = _named_cut(graph, outcome.cut, method, outcome.as_given)
        else:
            cut, named = outcome.cut, _named_loss(graph, outcome.cut, goal)
        objective = check_cut(graph, named.labels, named.side)
        lower = min(lower, objective)
        if is_proved(graph, cut, outcome.lower_bound):
            status = "optimal"
            message = ""
            lower = objective

    metrics = outcome.metrics
    if metrics.root_bound is not None:
        metrics = replace(metrics, root_bound=min(metrics.root_bound, float(lower)))

    trace = []
    if status != "too_large":
        trace = [_within(point, lower, objective) for point in clock.trace()]
        trace.append(Bounds.of(seconds, lower, objective))

    return Result(
        instance=graph.name,
        method=method,
        engine=engine,
        status=status,
        objective=objective,
        lower_bound=lower,
        labels=named.labels,
        side=named.side,
        seconds=seconds,
        message=message,
        metrics=metrics,
        trace=tuple(trace),
        cut_off=named.cut_off,
        needs_licence=outcome.needs_licence,
    )


def is_proved(graph: LabeledGraph, cut: Mask, bound: Bound) -> bool:
    """Whether the bound leaves no room for a cheaper cut. Raises `InvalidCutError` if it is above this cut's cost."""
    cost = graph.cost_of(cut)
    if bound == cost and isinstance(bound, Fraction):
        return True
    refuse_contradiction(bound, cost)
    if bound <= 0:
        return cost == 0
    return _least_meant(bound) >= cost - _allowed_shortfall(graph, cost, bound)


def refuse_contradiction(bound: Bound, cost: Fraction, cut: str = "its own cut") -> None:
    """Raises `InvalidCutError` if the bound is above the cost of a cut, which `cut` describes."""
    if bound > cost * (1 + _OVERSHOOT):
        raise InvalidCutError(
            f"the method claims the bound {float(bound):.10g}, above {cut} of {float(cost):.10g}; "
            "that is a contradiction"
        )


def _least_meant(bound: Bound) -> Fraction:
    """Returns the least number that the bound may stand for. A float stands for every number that rounds to it."""
    if isinstance(bound, Fraction):
        return bound
    return Fraction(bound) - Fraction(math.ulp(bound)) / 2


def _allowed_shortfall(graph: LabeledGraph, cost: Fraction, bound: Bound) -> Fraction:
    """Returns by how much a bound may fall short of this cost, and still prove it."""
    saving = _least_saving(graph, cost)
    if isinstance(bound, float) and saving < cost * _FLOAT_RESOLUTION:
        return min(cost * _SUMMING_ERROR, _MOST_SUMMING_ERROR)
    return saving - min(cost * _NOISE, saving / 2)


def _least_saving(graph: LabeledGraph, cost: Fraction) -> Fraction:
    """Returns the least by which a cheaper set of labels differs from this cost. With whole costs it is 1 or more.

    Such a set has only labels that cost less, so its cost is a multiple of their greatest common divisor.
    """
    prices = {Fraction(1)} if graph.has_unit_costs else set(graph.exact_costs())
    cheaper = [price for price in prices if 0 < price < cost]
    if not cheaper:
        return cost
    numerator = math.gcd(*(price.numerator for price in cheaper))
    denominator = math.lcm(*(price.denominator for price in cheaper))
    step = Fraction(numerator, denominator)
    return cost % step or step


def _within(point: Bounds, lower: float, objective: float | None) -> Bounds:
    """Returns a point of the trace, claiming no better bound and no better cut than the checked result has."""
    upper = None
    if point.upper is not None and objective is not None:
        upper = max(point.upper, objective)
    return Bounds.of(point.seconds, min(point.lower, lower), upper)


class _NamedCut(NamedTuple):
    """A cut in the user's own names. The fields mean what they do in `Result`."""

    labels: tuple[Hashable, ...] = ()
    side: tuple[Hashable, ...] = ()
    cut_off: tuple[Hashable, ...] = ()


def _named_cut(graph: LabeledGraph, claimed: Mask, method: str, as_given: bool) -> tuple[Mask, _NamedCut]:
    """Returns the cut and its names. Unless it is to stay `as_given`, it loses the labels that it does not need."""
    component = graph.components(claimed)
    side = graph.side_among(component)
    if side is None:
        raise InvalidCutError(f"{method} returned labels that do not disconnect {graph.name}")
    removed = claimed if as_given else claimed & graph.crossing(side)
    if not np.array_equal(removed, claimed):
        component = graph.components(removed)
    named = _NamedCut(
        labels=tuple(graph.labels[i] for i in np.flatnonzero(removed)),
        side=graph.named(side),
        cut_off=graph.named(graph.cut_off_among(component)),
    )
    return removed, named


def _named_loss(graph: LabeledGraph, removed: Mask, goal: Goal) -> _NamedCut:
    """Returns the names of a cut that must lose sites. Its side is the component of the first site that it loses."""
    component = graph.components(removed)
    lost = check_loss(component, goal)
    return _NamedCut(
        labels=tuple(graph.labels[i] for i in np.flatnonzero(removed)),
        side=graph.named(component == component[lost[0]]),
        cut_off=tuple(graph.vertices[site] for site in lost),
    )
