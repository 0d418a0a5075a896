"""Reading what a user's method says that it found. Nothing in it is taken on trust but the bound."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from mlgcp.graphs.errors import listing
from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import Outcome, Status

GRACE = 1.0
"""Seconds past its limit in which a method may still hand in its answer."""
_FORM = 'a list of labels, or {"labels": […], "lower_bound": …}'


def outcome_of(job: Job, claims: Sequence[tuple[float, Any]], seconds: float, was_stopped: bool) -> Outcome:
    """Checks a method's claims, each given with the time at which it was made, and returns their outcome.

    The last cut counts, at the cost of all its labels.
    """
    graph = job.graph
    positions = {str(name): i for i, name in enumerate(graph.labels)}
    cut = None
    cost = math.inf
    lower = 0.0
    for moment, claim in claims:
        labels, bound = _labels_and_bound(claim)
        if labels is not None:
            cut = _checked_cut(graph, positions, labels)
            cost = float(graph.cost_of(cut))
        lower = max(lower, bound)
        if lower > cost * (1 + 1e-6):
            raise InvalidCutError(f"the method claims the bound {lower:.10g}, above its own cut of {cost:.10g}")
        job.clock.record(lower, cost, moment)
    if cut is None and not was_stopped:
        raise InvalidCutError(f"the method ended without a cut; it should give {_FORM}")

    # A bound that was summed in floats may miss the cost in its last digits.
    tolerance = min(1e-6, 1e-12 * cost)
    status: Status
    if cut is not None and lower >= cost - tolerance:
        status = "optimal"
    elif was_stopped:
        status = "time_limit"
    else:
        status = "feasible"
    return Outcome(status, cut, lower, as_given=True, seconds=seconds)


def _labels_and_bound(claim: Any) -> tuple[Iterable[Any] | None, float]:
    """Returns the claim's labels, or None if it has none, and its lower bound, or 0 if it has none."""
    if isinstance(claim, Mapping):
        if strays := claim.keys() - {"labels", "lower_bound"}:
            raise InvalidCutError(f"the method's answer has the key {listing(strays)}; it should be {_FORM}")
        labels = claim.get("labels")
        bound = claim.get("lower_bound")
    else:
        labels = claim
        bound = None
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable | None):
        raise InvalidCutError(f"the method gave {labels!r:.60}; it should give {_FORM}")
    if bound is not None and (not isinstance(bound, Real) or not float(bound) < math.inf):
        raise InvalidCutError(f"the method's lower_bound is {bound!r:.60}, which is not a finite number")
    return labels, float(bound or 0)


def _checked_cut(graph: LabeledGraph, positions: Mapping[str, int], labels: Iterable[Any]) -> Mask:
    """Returns the named labels as a mask. Raises `InvalidCutError` if one is unknown, or if they are no cut."""
    cut = np.zeros(len(graph.labels), bool)
    for label in labels:
        if str(label) not in positions:
            raise InvalidCutError(f"the method gave the unknown label {label!r:.60}; give names, not positions")
        cut[positions[str(label)]] = True
    if graph.side_without(cut) is None:
        what = "separate source and target" if graph.terminals else "disconnect the graph"
        raise InvalidCutError(f"the method's {cut.sum():,} labels are no cut: removing them does not {what}")
    return cut
