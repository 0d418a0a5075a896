"""Reading what a user's method says that it found. Nothing in it is taken on trust but the bound."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.recording import record
from mlgcp.solvers.results.result import Bound, Outcome
from mlgcp.text import listing

GRACE = 1.0
"""Seconds past its limit in which a method may still hand in its answer."""
_FORM = 'a list of labels, or {"labels": […], "lower_bound": …, "metrics": {…}}'


def outcome_of(job: Job, claims: Sequence[tuple[float, Any]], seconds: float, was_stopped: bool) -> Outcome:
    """Checks a method's claims, each given with the time at which it was made, and returns their outcome.

    The cheapest cut counts, at the cost of all its labels, and so do the highest bound and each metric's last value.
    """
    graph = job.graph
    # A label may be given as text, but its own name comes first: the labels 1 and "1" are two.
    positions: dict[Hashable, int] = {str(name): i for i, name in enumerate(graph.labels)}
    positions.update({name: i for i, name in enumerate(graph.labels)})
    best = None
    cost = math.inf
    lower: Bound = 0.0
    for moment, claim in claims:
        labels, bound = _labels_and_bound(claim)
        _record_metrics(claim)
        if labels is not None:
            best = graph.cheaper_of(_checked_cut(graph, positions, labels), best)
            cost = float(graph.cost_of(best))
        lower = max(lower, bound)
        job.clock.record(float(lower), cost, moment)
    if best is None and not was_stopped:
        raise InvalidCutError(f"the method ended without a cut; it should give {_FORM}")
    return Outcome("stopped" if was_stopped else "finished", best, lower, as_given=True, seconds=seconds)


def _labels_and_bound(claim: Any) -> tuple[Iterable[Any] | None, Bound]:
    """Returns the claim's labels, or None if it has none, and its lower bound, or 0 if it has none."""
    if isinstance(claim, Mapping):
        if strays := claim.keys() - {"labels", "lower_bound", "metrics"}:
            raise InvalidCutError(f"the method's answer has the key {listing(strays)}; it should be {_FORM}")
        labels = claim.get("labels")
        bound = claim.get("lower_bound")
    else:
        labels = claim
        bound = None
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable | None):
        raise InvalidCutError(f"the method gave {labels!r:.60}; it should give {_FORM}")
    return labels, 0.0 if bound is None else _bound(bound)


def _record_metrics(claim: Any) -> None:
    metrics = claim.get("metrics") if isinstance(claim, Mapping) else None
    if metrics is None:
        return
    if not isinstance(metrics, Mapping):
        raise InputError(f"the method's metrics are {metrics!r:.60}; they should map each name to a number")
    for name, value in metrics.items():
        record(name, value)


def _bound(number: Any) -> Bound:
    """Returns the number as a bound. A whole number, a fraction and a decimal stay exact."""
    if not isinstance(number, Real | Decimal) or not float(number) < math.inf:
        raise InvalidCutError(f"the method's lower_bound is {number!r:.60}, which is not a finite number")
    if float(number) <= 0:
        return 0.0
    if isinstance(number, Decimal):
        return Fraction(number)
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    return float(number)


def _checked_cut(graph: LabeledGraph, positions: Mapping[Hashable, int], labels: Iterable[Any]) -> Mask:
    """Returns the named labels as a mask. Raises `InvalidCutError` if one is unknown, or if they are no cut."""
    cut = np.zeros(len(graph.labels), bool)
    for label in labels:
        is_own_name = isinstance(label, Hashable) and not isinstance(label, bool | np.bool_) and label in positions
        name = label if is_own_name else str(label)
        if name not in positions:
            raise InvalidCutError(f"the method gave the unknown label {label!r:.60}; give names, not positions")
        cut[positions[name]] = True
    if graph.side_without(cut) is None:
        what = "separate source and target" if graph.terminals else "disconnect the graph"
        raise InvalidCutError(f"the method's {cut.sum():,} labels are not a cut: removing them does not {what}")
    return cut
