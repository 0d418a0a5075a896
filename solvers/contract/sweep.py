"""Sweeping the vertices into one side, and branching on labels where the flow does not settle a vertex."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Ints
from mlgcp.solvers.contract.flow import Flow, clear, send
from mlgcp.solvers.contract.pieces import depth_first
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
    stopped,
)
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel, record_type
from mlgcp.solvers.kernels.components import merge

_LONG_PATH = 16
"""After a path of more steps, the flow is left in place: the next vertex can turn it round with a short path."""

_LARGE_PARTS = 32
"""A part is large if there is room for fewer than this many like it."""

_CHOICE = record_type([("label", "i8"), ("merges", "i8"), ("cuts", "i8")])


class Sweeper(NamedTuple):
    """What all sweeps of one solve share. `order` is the order in which the vertices are settled."""

    flow: Flow
    order: NDArray[np.int64]
    choices: Any
    """The stack of labels that are cut now and will be kept next."""
    border: Ints
    """Scratch for the labels that leave a side."""


def new_sweeper(flow: Flow) -> Sweeper:
    size = len(flow.room)
    return Sweeper(
        flow, order=depth_first(flow.pieces), choices=np.empty(size, _CHOICE), border=np.empty(size, np.int32)
    )


@kernel
def sweep(search: Search, sweeper: Sweeper, giant: int) -> bool:
    """Finds the best cut that agrees with the decisions so far. Returns False if the budget ran out first.

    Without terminals it leaves each vertex that it has settled merged with `giant`, so it can be resumed.
    """
    graph, flow, root = search.graph, sweeper.flow, search.parts.root
    if graph.source >= 0:
        start = mark(search)
        for near, far in ((graph.source, graph.target), (graph.target, graph.source)):
            merge(search.parts, giant, near)
            finished = _separate(search, sweeper, far, near)
            restore(search, start)
            if not finished:
                return False
        return True

    clear(search, flow)
    search.now.work += graph.n // 2
    # Large parts go first: they are quickly settled, and with them merged the rest is often hopeless.
    for least_size in (graph.n // _LARGE_PARTS + 2, 1):
        for vertex in sweeper.order:
            if root[vertex] == root[giant] or size_of(search, vertex) < least_size:
                continue
            if hopeless(search, giant):
                return True
            if not _settle(search, sweeper, vertex, giant) or exhausted(search):
                return False
    return True


@inner_kernel
def _settle(search: Search, sweeper: Sweeper, vertex: int, giant: int) -> bool:
    """Finds the best cut between the vertex and the giant, and merges the two. Returns False if the budget ran out."""
    flow = sweeper.flow
    if paid(search) + send(search, flow, vertex, giant) <= search.now.ceiling:
        if not _separate(search, sweeper, vertex, giant):
            return False
        clear(search, flow)
    elif flow.now.longest <= _LONG_PATH:
        clear(search, flow)
    merge(search.parts, giant, vertex)
    return True


@inner_kernel
def _separate(search: Search, sweeper: Sweeper, origin: int, goal: int) -> bool:
    """Finds the best cut between two vertices by branch and bound. Returns False if the budget ran out first.

    It leaves the decisions as it found them.
    """
    start, depth = mark(search), 0
    has_hope = True
    while True:
        label = _examine(search, sweeper, origin, goal) if has_hope else -1
        if exhausted(search) or (label < 0 and depth == 0):
            restore(search, start)
            return label < 0 and depth == 0 and not stopped(search)
        if label >= 0:
            choice = sweeper.choices[depth]
            choice.label = label
            choice.merges, choice.cuts = mark(search)
            depth += 1
            cut(search, label)
        else:
            depth -= 1
            choice = sweeper.choices[depth]
            restore(search, Mark(choice.merges, choice.cuts))
            has_hope = keep(search, choice.label, goal) != TOO_LARGE


@inner_kernel
def _examine(search: Search, sweeper: Sweeper, origin: int, goal: int) -> int:
    """Returns the label to branch on, or -1 if no cut of interest between the two vertices is left."""
    flow, root = sweeper.flow, search.parts.root
    search.now.nodes += 1
    if root[origin] == root[goal] or hopeless(search, goal) or hopeless(search, origin):
        return -1
    _cut_direct_labels(search, flow, origin, goal)
    if paid(search) > search.now.ceiling:
        return -1
    clear(search, flow)
    bound = paid(search) + send(search, flow, origin, goal)
    if bound > search.now.ceiling:
        return -1
    label = _try_reached_side(search, sweeper)
    return label if bound <= search.now.ceiling else -1


@inner_kernel
def _cut_direct_labels(search: Search, flow: Flow, origin: int, goal: int) -> None:
    """Cuts each label that alone joins the two vertices' parts, since every cut between them holds it."""
    pieces, parts = flow.pieces, search.parts
    flow.now.round += 1
    member, goal = parts.root[origin], parts.root[goal]
    for _ in range(parts.size[member]):
        for at in range(pieces.first_at[member], pieces.first_at[member + 1]):
            piece = pieces.piece[pieces.pins_at[at]]
            if stopped(search) or search.is_cut[pieces.label[piece]] or flow.opened[piece] == flow.now.round:
                continue
            flow.opened[piece] = flow.now.round
            for pin in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
                search.now.work += 1
                if parts.root[pieces.vertex[pin]] == goal:
                    cut(search, pieces.label[piece])
                    break
        member = parts.next[member]


@inner_kernel
def _try_reached_side(search: Search, sweeper: Sweeper) -> int:
    """Tries the parts that the flow still reaches as one side of a cut.

    Returns the uncut label that leaves that side most often for its cost, or -1 if there is none.
    """
    flow, pieces, parts = sweeper.flow, sweeper.flow.pieces, search.parts
    reached_in = flow.now.round
    flow.now.round += 1
    size = 0
    for member in flow.queue[: flow.now.reached]:
        for _ in range(parts.size[member]):
            for at in range(pieces.first_at[member], pieces.first_at[member + 1]):
                piece = pieces.piece[pieces.pins_at[at]]
                if stopped(search) or flow.opened[piece] == flow.now.round:
                    continue
                flow.opened[piece] = flow.now.round
                for pin in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
                    search.now.work += 1
                    if flow.visit[parts.root[pieces.vertex[pin]]].round != reached_in:
                        label = pieces.label[piece]
                        if not flow.uses[label]:
                            sweeper.border[size] = label
                            size += 1
                        flow.uses[label] += 1
            member = parts.next[member]

    total, choice, best_score = 0.0, -1, -1.0
    for label in sweeper.border[:size]:
        total += search.cost[label]
        if not search.is_cut[label] and flow.uses[label] / search.cost[label] > best_score:
            choice, best_score = label, flow.uses[label] / search.cost[label]
        flow.uses[label] = 0
    if not stopped(search):  # Otherwise the border may be incomplete.
        offer(search, sweeper.border[:size], total)
    return choice
