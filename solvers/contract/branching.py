"""Finding the best cut between two vertices, by branching on labels with a flow as the bound."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints
from mlgcp.solvers.contract.border import try_reached_side
from mlgcp.solvers.contract.flow import Flow, clear, new_flow
from mlgcp.solvers.contract.pieces import Pieces, depth_first
from mlgcp.solvers.contract.staged_flow import send_in_stages
from mlgcp.solvers.contract.state import (
    TOO_LARGE,
    Mark,
    Search,
    cut,
    exhausted,
    hopeless,
    keep,
    mark,
    paid,
    restore,
    stopped,
)
from mlgcp.solvers.kernels.compiling import inner_kernel, record_type
from mlgcp.solvers.kernels.components import next_member

_CHOICE = record_type([("label", "i8"), ("merges", "i8"), ("cuts", "i8")])


class Workspace(NamedTuple):
    """What all searches of one solve share."""

    flow: Flow
    order: NDArray[np.int64]
    """The real vertices, in the order in which a sweep settles them."""
    choices: Any
    """The stack of labels that are cut now and will be kept next."""
    border: Ints
    """Scratch for the labels that leave a side."""


def new_workspace(pieces: Pieces, cost: Floats, real_count: int) -> Workspace:
    order = depth_first(pieces)
    return Workspace(
        new_flow(pieces, cost),
        order[order < real_count],
        choices=np.empty(len(cost), _CHOICE),
        border=np.empty(len(cost), np.int32),
    )


@inner_kernel
def separate(search: Search, workspace: Workspace, origin: int, goal: int) -> bool:
    """Finds the best cut between two vertices by branch and bound. Returns False if the budget ran out first.

    It leaves the decisions as it found them.
    """
    start, depth = mark(search), 0
    has_hope = True
    while True:
        label = _examine(search, workspace, origin, goal) if has_hope else -1
        if exhausted(search) or (label < 0 and depth == 0):
            restore(search, start)
            return label < 0 and depth == 0 and not stopped(search)
        if label >= 0:
            choice = workspace.choices[depth]
            choice.label = label
            choice.merges, choice.cuts = mark(search)
            depth += 1
            cut(search, label)
        else:
            depth -= 1
            choice = workspace.choices[depth]
            restore(search, Mark(choice.merges, choice.cuts))
            has_hope = keep(search, choice.label, goal) != TOO_LARGE


@inner_kernel
def _examine(search: Search, workspace: Workspace, origin: int, goal: int) -> int:
    """Returns the label to branch on, or -1 if no cut of interest between the two vertices is left."""
    flow, parts, now = workspace.flow, search.parts, search.now
    while True:
        now.nodes += 1
        if parts.root[origin] == parts.root[goal] or hopeless(search, goal) or hopeless(search, origin):
            return -1
        _cut_direct_labels(search, flow, origin, goal)
        if paid(search) > now.cutoff:
            return -1

        work_before = now.work
        clear(search, flow)
        bound = paid(search) + send_in_stages(search, flow, origin, goal)
        if bound > now.cutoff:
            return -1
        label = try_reached_side(search, flow, workspace.border)
        if label < 0 or bound > now.cutoff:
            return -1

        # Fixing may look at every edge, which pays only if the flow took as long.
        if now.work - work_before < len(search.graph.edges) or exhausted(search):
            return label
        merges_before = parts.merges[0]
        if not _fix_by_reduced_cost(search, flow, now.cutoff - bound, goal):
            return -1
        if parts.merges[0] == merges_before:
            return label


@inner_kernel
def _fix_by_reduced_cost(search: Search, flow: Flow, gap: float, vertex: int) -> bool:
    """Keeps each label whose room is more than the gap between the bound and the cutoff.

    Returns False if that leaves too few vertices for one side.
    """
    search.now.work += len(search.cost)
    for label in range(len(search.cost)):
        if not search.is_cut[label] and flow.room[label] > gap and keep(search, label, vertex) == TOO_LARGE:
            return False
    return True


@inner_kernel
def _cut_direct_labels(search: Search, flow: Flow, origin: int, goal: int) -> None:
    """Cuts each label that alone joins the two vertices' parts, since every cut between them holds it."""
    pieces, parts = flow.pieces, search.parts
    flow.now.round += 1
    member, goal = parts.root[origin], parts.root[goal]
    while member >= 0:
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
        member = next_member(parts, member)
