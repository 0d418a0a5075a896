"""A lower bound for separating two parts: a flow through pieces, in which a label's pieces share its cost.

A cut pays for every piece that it splits, so it costs at least the flow. Where each label is one piece, as
in an ordinary minimum cut, the largest flow equals the cheapest cut.
"""

from typing import Any, NamedTuple

import numpy as np

from mlgcp.graphs.graph import Floats, Ints, Mask
from mlgcp.solvers.contract.ends import LAST_STAGE, Ends, new_ends, stage_of
from mlgcp.solvers.contract.pieces import Pieces
from mlgcp.solvers.contract.state import Search, exhausted, paid, stopped
from mlgcp.solvers.kernels.compiling import inner_kernel, record_type
from mlgcp.solvers.kernels.components import next_member

_COUNTERS = record_type(
    [
        ("touched", "i8"),  # pins listed in `touched`
        ("round", "i8"),  # numbers each breadth-first search, so that its marks need no clearing
        ("reached", "i8"),  # parts in `queue`
        ("longest", "i8"),  # steps in the longest path since the flow was cleared
        ("tiny", "f8"),  # less room than this counts as none
    ]
)
_VISIT = record_type(
    [
        ("round", "i8"),  # in which the part was last reached
        ("near", "i8"),  # the round in which the part was last seen to be one step from the goal
        ("spent", "i8"),  # the round in which a path last went through this neighbour of the origin
        ("branch", "i4"),  # the neighbour of the origin through which the part was reached
        ("from_pin", "i4"),  # the last step of the way there
        ("to_pin", "i4"),
    ]
)


class Flow(NamedTuple):
    """A flow through the pieces, with the scratch arrays of the search for its paths."""

    pieces: Pieces
    ends: Ends
    sent: Floats
    """By pin: what the vertex sends into the piece; negative if it receives."""
    room: Floats
    """By label: its cost, less the flow through its pieces."""
    touched: Ints
    """The pins whose flow has changed since it was cleared."""
    is_touched: Mask
    uses: Ints
    """By label, scratch that is all zero between calls."""
    opened: Any
    """By piece, the round in which all its vertices were last reached."""
    scanned: Any
    """By piece, the round in which it was last found closed. It then leads only to the vertices that send into it."""
    visit: Any
    """By part, records of `_VISIT`."""
    queue: Ints
    now: Any
    """A record of `_COUNTERS`."""


def new_flow(pieces: Pieces, cost: Floats) -> Flow:
    n = len(pieces.first_at) - 1
    pins = len(pieces.vertex)
    now = np.zeros(1, _COUNTERS)[0]
    now["tiny"] = max(cost[cost > 0].min() / 64, cost.max() * 1e-12)
    return Flow(
        pieces,
        new_ends(pieces, len(cost)),
        sent=np.zeros(pins),
        room=cost.copy(),
        touched=np.empty(pins, np.int32),
        is_touched=np.zeros(pins, bool),
        uses=np.zeros(len(cost), np.int32),
        opened=np.zeros(len(pieces.label), np.int64),
        scanned=np.zeros(len(pieces.label), np.int64),
        visit=np.zeros(n, _VISIT),
        queue=np.empty(n, np.int32),
        now=now,
    )


@inner_kernel
def clear(search: Search, flow: Flow) -> None:
    """Takes back all flow."""
    for pin in flow.touched[: flow.now.touched]:
        label = flow.pieces.label[flow.pieces.piece[pin]]
        flow.sent[pin], flow.is_touched[pin], flow.room[label] = 0.0, False, search.cost[label]
    flow.now.touched = flow.now.longest = 0


@inner_kernel
def send(search: Search, flow: Flow, origin: int, goal: int) -> float:
    """Sends flow between two vertices' parts until no cut of interest can separate them, or it finds no more.

    In the second case `queue` holds the parts that the origin still reaches. Returns the amount.
    """
    origin, goal = search.parts.root[origin], search.parts.root[goal]
    needed, amount = search.now.cutoff - paid(search), 0.0
    while True:
        gained = one_round(search, flow, origin, goal, needed - amount, LAST_STAGE)
        amount += gained
        if gained < flow.now.tiny or amount > needed or exhausted(search):
            return amount


@inner_kernel
def one_round(search: Search, flow: Flow, origin: int, goal: int, needed: float, stage: int) -> float:
    """Sends flow along a path through each neighbour of the origin, in one breadth-first search. Returns the amount.

    It uses only the pieces of this stage and earlier ones. A part that is marked as near the goal goes to the front of
    the queue.
    """
    pieces, parts, visit, now = flow.pieces, search.parts, flow.visit, flow.now
    now.round += 1
    this_round = now.round
    tiny = now.tiny
    visit[origin].round, visit[origin].branch = this_round, origin
    flow.queue[0], now.reached = origin, 1
    gained, head, work, give_up = 0.0, 0, 0, np.inf
    front = 0  # The next place in the queue for a part that is near the goal.
    while head < now.reached and gained <= needed and work < give_up:
        part = member = flow.queue[head]
        head += 1
        branch = visit[part].branch
        while member >= 0:
            for at in range(pieces.first_at[member], pieces.first_at[member + 1]):
                if visit[branch].spent == this_round or gained > needed or stopped(search):
                    break
                pin = pieces.pins_at[at]
                piece = pieces.piece[pin]
                label = pieces.label[piece]
                work += 1
                if search.is_cut[label] or flow.opened[piece] == this_round:
                    continue
                if stage < LAST_STAGE and stage_of(flow.ends, piece, label) > stage:
                    continue
                is_open = flow.room[label] + max(0.0, -flow.sent[pin]) >= tiny
                if is_open:
                    flow.opened[piece] = this_round
                elif flow.scanned[piece] == this_round:
                    continue
                else:
                    flow.scanned[piece] = this_round
                for other in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
                    work += 1
                    reached = parts.root[pieces.vertex[other]]
                    if visit[reached].round == this_round or not (is_open or flow.sent[other] >= tiny):
                        continue
                    visit[reached].from_pin, visit[reached].to_pin = pin, other
                    if reached == goal:
                        gained += _augment(search, flow, origin, goal)
                        if gained >= tiny:  # The tree is now stale, so a long search is better begun afresh.
                            give_up = 2.0 * work + 64
                        if part != origin:
                            visit[branch].spent = this_round
                        break
                    visit[reached].round = this_round
                    visit[reached].branch = reached if part == origin else branch
                    flow.queue[now.reached] = reached
                    if visit[reached].near == this_round:
                        front = max(front, head)
                        flow.queue[now.reached] = flow.queue[front]
                        flow.queue[front] = reached
                        front += 1
                    now.reached += 1
            member = next_member(parts, member)
    search.now.work += 2 * work + 8
    return gained


@inner_kernel
def _augment(search: Search, flow: Flow, origin: int, goal: int) -> float:
    """Sends all it can along the path in `visit`. A step may first take back flow that runs against it."""
    pieces, root, sent = flow.pieces, search.parts.root, flow.sent
    part, steps = goal, 0
    while part != origin:
        pin = flow.visit[part].from_pin
        flow.uses[pieces.label[pieces.piece[pin]]] += 1
        part, steps = root[pieces.vertex[pin]], steps + 1

    part, amount = goal, 2 * search.now.cutoff + search.now.step
    while part != origin:
        pin, other = flow.visit[part].from_pin, flow.visit[part].to_pin
        label = pieces.label[pieces.piece[pin]]
        amount = min(amount, flow.room[label] / flow.uses[label] + max(0.0, -sent[pin]) + max(0.0, sent[other]))
        part = root[pieces.vertex[pin]]

    part = goal
    while part != origin:
        pin, other = flow.visit[part].from_pin, flow.visit[part].to_pin
        label = pieces.label[pieces.piece[pin]]
        flow.uses[label] = 0
        flow.room[label] -= _change(flow, pin, amount) + _change(flow, other, -amount)
        part = root[pieces.vertex[pin]]
    flow.now.longest = max(flow.now.longest, steps)
    search.now.work += 6 * steps
    return amount


@inner_kernel
def _change(flow: Flow, pin: int, amount: float) -> float:
    """Adds to what the pin sends, and returns by how much the flow through its piece grows."""
    if not flow.is_touched[pin]:
        flow.is_touched[pin], flow.touched[flow.now.touched] = True, pin
        flow.now.touched += 1
    before = max(0.0, flow.sent[pin])
    flow.sent[pin] += amount
    return max(0.0, flow.sent[pin]) - before
