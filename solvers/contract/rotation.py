"""Walking the circle of labels from each start, keeping or cutting each, until a giant part has formed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints
from mlgcp.solvers.contract.branching import Workspace
from mlgcp.solvers.contract.state import (
    TOO_LARGE,
    Mark,
    Search,
    cut,
    exhausted,
    hopeless,
    keep,
    mark,
    offer,
    paid,
    restore,
    size_of,
)
from mlgcp.solvers.contract.sweep import sweep
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel, record_type

GIANT_SHARE = 0.4
_SWEEP_WORK = 4
"""What a sweep costs, per pin of the vertices that it has to settle."""

_CHEAP_SHARE = 0.1
"""The cheapest labels, up to this share of the total cost, stay off the circle. A walk could cut too many of them."""

_PLACE = record_type(
    [
        ("position", "i8"),  # labels decided since the start
        ("passed", "f8"),  # their cost
        ("kept_edges", "i8"),
        ("giant", "i8"),  # a vertex of the largest part
        ("merges", "i8"),
        ("cuts", "i8"),
    ]
)


class Circle(NamedTuple):
    """The labels that cost something. A walk goes once round the circle, and then decides the other labels."""

    labels: NDArray[np.int64]
    length: int
    """The first so many labels are on the circle."""
    cost: float
    """The total cost of the labels on the circle."""


def new_circle(cost: Floats, seed: int) -> Circle:
    """Returns the circle in the order that the seed gives. Labels of the same cost are all on it or all off it."""
    labels = _shuffled_labels(cost, seed)
    prices = np.sort(cost)
    totals = prices.cumsum()
    if prices[0] == prices[-1]:
        return Circle(labels, len(labels), float(totals[-1]))
    least_price = prices[totals.searchsorted(_CHEAP_SHARE * totals[-1])]
    is_on = cost[labels] >= least_price
    on_circle = labels[is_on]
    return Circle(np.concatenate([on_circle, labels[~is_on]]), len(on_circle), float(cost[on_circle].sum()))


@kernel
def _shuffled_labels(cost: Floats, seed: int) -> NDArray[np.int64]:
    """Returns the labels that cost something, shuffled.

    It uses Lehmer's generator, since starting NumPy's takes as long as a search.
    """
    labels = np.flatnonzero(cost)
    modulus = 2**31 - 1
    state = seed % (modulus - 1) + 1
    for last in range(len(labels) - 1, 0, -1):
        state = state * 48271 % modulus
        drawn = state % (last + 1)
        labels[last], labels[drawn] = labels[drawn], labels[last]
    return labels


@kernel
def rotate(search: Search, workspace: Workspace, circle: Circle) -> bool:
    """Finds the best cut. Returns False if the budget ran out first; a later call goes on from the unfinished start."""
    stack = np.empty(len(circle.labels) + 2, _PLACE)
    base = mark(search)
    while search.now.next_start < circle.length:
        finished = _walk(search, workspace, circle, stack)
        restore(search, base)
        if not finished:
            return False
        search.now.next_start += 1
    return True


@inner_kernel
def _walk(search: Search, workspace: Workspace, circle: Circle, stack: Any) -> bool:
    """Covers each cut of interest that takes no more than its share of every stretch from this start.

    The stack holds the places where a label was kept that might be cut instead. The anchor is the place where
    a giant formed: walking on from it often ends sooner than a sweep, and is given as long as a sweep would take.
    """
    here, anchor = stack[-1], stack[-2]
    here.position, here.passed, here.kept_edges, here.giant = 0, 0.0, 0, workspace.order[0]
    depth, anchor_depth, deadline = 0, -1, 0
    while not exhausted(search):
        search.now.nodes += 1
        overdue = anchor_depth >= 0 and search.now.work > deadline
        if not (hopeless(search, here.giant) or overdue or here.position == len(circle.labels)):
            label = _label_at(circle, search.now.next_start, here.position)
            here.passed += search.cost[label]
            _save(search, here, stack[depth])
            may_cut = (paid(search) + search.cost[label]) * circle.cost <= search.now.cutoff * here.passed
            before = size_of(search, here.giant)
            here.giant = keep(search, label, here.giant)
            here.position += 1
            here.kept_edges += search.graph.start[label + 1] - search.graph.start[label]
            if here.giant == TOO_LARGE:
                depth += may_cut
                continue
            if search.parts.merges[0] == stack[depth].merges:
                continue  # No edge of the label can be in the cut.
            depth += may_cut
            if anchor_depth < 0 and _is_giant(search, here, before):
                _save(search, here, anchor)
                anchor_depth, deadline = depth, search.now.work + _sweep_work(search, workspace, here.giant)
            continue

        has_hope = not hopeless(search, here.giant)
        if has_hope and here.position == len(circle.labels):
            _offer_cut_labels(search, workspace.border)
        elif has_hope:  # The walk is overdue.
            depth = anchor_depth
            _return_to(search, here, anchor)
            if not sweep(search, workspace, here.giant):
                return False
        if depth == 0:
            return True
        depth -= 1
        anchor_depth = anchor_depth if depth >= anchor_depth else -1
        _return_to(search, here, stack[depth])
        cut(search, _label_at(circle, search.now.next_start, here.position))
        here.position += 1
    return False


@inner_kernel
def _label_at(circle: Circle, start: int, position: int) -> int:
    """Returns the label that a walk from `start` decides at this position."""
    if position < circle.length:
        return circle.labels[(start + position) % circle.length]
    return circle.labels[position]


@inner_kernel
def _offer_cut_labels(search: Search, scratch: Ints) -> None:
    """Offers the labels that are cut. All others must be kept, without having joined the graph or its terminals."""
    size = 0
    for label in range(len(search.cost)):
        if search.is_cut[label]:
            scratch[size] = label
            size += 1
    search.now.work += len(search.cost)
    offer(search, scratch[:size], paid(search))


@inner_kernel
def _is_giant(search: Search, here: Any, before: int) -> bool:
    """Whether the largest part is a giant.

    A giant is large, or, as in a graph of several clusters, has stopped growing although many edges are kept.
    """
    size, n = size_of(search, here.giant), search.real_count
    return size >= GIANT_SHARE * n or (here.kept_edges >= 3 * n and size < 1.25 * before)


@inner_kernel
def _sweep_work(search: Search, workspace: Workspace, giant: int) -> int:
    """Returns an estimate of the work that a sweep would take from here."""
    n = search.real_count
    unsettled = n - search.now.least_side - size_of(search, giant) + 1
    return _SWEEP_WORK * unsettled * len(workspace.flow.pieces.vertex) // n


@inner_kernel
def _copy(source: Any, target: Any) -> None:
    target.position, target.passed = source.position, source.passed
    target.kept_edges, target.giant = source.kept_edges, source.giant


@inner_kernel
def _save(search: Search, here: Any, place: Any) -> None:
    _copy(here, place)
    place.merges, place.cuts = mark(search)


@inner_kernel
def _return_to(search: Search, here: Any, place: Any) -> None:
    _copy(place, here)
    restore(search, Mark(place.merges, place.cuts))
