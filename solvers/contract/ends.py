"""The labels at the two ends of a flow, and the stages in which the flow may use them.

All flow has to pass the labels at its origin, and those at its goal. A path that uses one of them somewhere else takes
capacity that another path needs. So the flow is sent in stages, and such pieces stay closed until a later stage.
The stages only choose among valid flows, so they do not affect what is proved.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.solvers.contract.pieces import Pieces
from mlgcp.solvers.contract.state import Search, size_of
from mlgcp.solvers.kernels.compiling import inner_kernel, record_type
from mlgcp.solvers.kernels.components import next_member

LAST_STAGE = 2
"""At this stage every piece is open."""
_LARGER_GOAL = 4
"""A goal that is more than so many times as large as the origin is no bottleneck, and takes too long to mark."""

_COUNTERS = record_type(
    [
        ("stamp", "i8"),  # numbers each marking, so that the marks need no clearing
        ("cheaper", "i8"),  # the column of the end whose labels cost less
    ]
)


class Ends(NamedTuple):
    """Both tables have a column for each end. An entry has the current stamp if the label or piece is at that end."""

    labels: NDArray[np.int64]
    pieces: NDArray[np.int64]
    now: Any
    """A record of `_COUNTERS`."""


def new_ends(pieces: Pieces, label_count: int) -> Ends:
    return Ends(
        labels=np.zeros((label_count, 2), np.int64),
        pieces=np.zeros((len(pieces.label), 2), np.int64),
        now=np.zeros(1, _COUNTERS)[0],
    )


@inner_kernel
def mark_ends(search: Search, pieces: Pieces, ends: Ends, origin: int, goal: int) -> bool:
    """Marks what is at the two vertices' parts, and returns True. If the goal is far larger, it marks nothing."""
    ends.now.stamp += 1
    if size_of(search, goal) > _LARGER_GOAL * size_of(search, origin):
        return False
    at_origin = _mark_end(search, pieces, ends, origin, 0)
    at_goal = _mark_end(search, pieces, ends, goal, 1)
    ends.now.cheaper = 0 if at_origin <= at_goal else 1
    return True


@inner_kernel
def _mark_end(search: Search, pieces: Pieces, ends: Ends, vertex: int, column: int) -> float:
    """Marks the labels and pieces at the vertex's part. Returns the cost of those labels that are not cut."""
    stamp = ends.now.stamp
    total = 0.0
    member = search.parts.root[vertex]
    while member >= 0:
        for at in range(pieces.first_at[member], pieces.first_at[member + 1]):
            search.now.work += 1
            piece = pieces.piece[pieces.pins_at[at]]
            label = pieces.label[piece]
            if ends.labels[label, column] != stamp and not search.is_cut[label]:
                total += search.cost[label]
            ends.labels[label, column] = stamp
            ends.pieces[piece, column] = stamp
        member = next_member(search.parts, member)
    return total


@inner_kernel
def stage_of(ends: Ends, piece: int, label: int) -> int:
    """Returns the first stage at which the flow may use the piece. The labels of the cheaper end are spared longest."""
    stamp = ends.now.stamp
    cheaper = ends.now.cheaper
    other = 1 - cheaper
    if ends.labels[label, cheaper] == stamp:
        return 0 if ends.pieces[piece, cheaper] == stamp else LAST_STAGE
    if ends.labels[label, other] == stamp:
        return 0 if ends.pieces[piece, other] == stamp else 1
    return 0


@inner_kernel
def is_at_both_ends(ends: Ends, label: int) -> bool:
    return ends.labels[label, 0] == ends.now.stamp and ends.labels[label, 1] == ends.now.stamp
