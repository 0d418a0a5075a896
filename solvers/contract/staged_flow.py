"""Sending flow between two small parts, where the labels at both ends are scarce and the goal is slow to find."""

from mlgcp.solvers.contract.ends import LAST_STAGE, mark_ends, stage_of
from mlgcp.solvers.contract.flow import Flow, one_round, send
from mlgcp.solvers.contract.state import Search, exhausted, paid, real_ends
from mlgcp.solvers.kernels.compiling import inner_kernel
from mlgcp.solvers.kernels.components import next_member


@inner_kernel
def send_in_stages(search: Search, flow: Flow, origin: int, goal: int) -> float:
    """Does what `send` does, but usually sends more. Afterwards `queue` may hold what the goal reaches instead."""
    if not mark_ends(search, flow.pieces, flow.ends, origin, goal):
        return send(search, flow, origin, goal)
    origin, goal = search.parts.root[origin], search.parts.root[goal]
    if flow.ends.now.cheaper == 1:
        # The last round of a stage finds no path. It learns that soonest from the end that is the bottleneck.
        origin, goal = goal, origin

    needed = search.now.cutoff - paid(search)
    amount = 0.0
    stage = 0
    while stage <= LAST_STAGE:
        is_goal_open = _mark_near_goal(search, flow, goal, stage)
        if not is_goal_open and stage < LAST_STAGE:
            stage += 1
            continue
        gained = one_round(search, flow, origin, goal, needed - amount, stage)
        amount += gained
        if amount > needed or exhausted(search):
            break
        if gained < flow.now.tiny:
            stage += 1
    return amount


@inner_kernel
def _mark_near_goal(search: Search, flow: Flow, goal: int, stage: int) -> bool:
    """Marks the parts that have an open piece or link to the goal, for the next round. Returns whether it found any."""
    pieces, root, now = flow.pieces, search.parts.root, flow.now
    now.round += 1
    next_round = now.round + 1
    is_open = False
    member = goal
    while member >= 0:
        for at in range(pieces.first_at[member], pieces.first_at[member + 1]):
            search.now.work += 2
            piece = pieces.piece[pieces.pins_at[at]]
            label = pieces.label[piece]
            if search.is_cut[label] or flow.room[label] < now.tiny or stage_of(flow.ends, piece, label) > stage:
                continue
            if flow.opened[piece] == now.round:
                continue
            flow.opened[piece] = now.round
            for pin in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
                search.now.work += 2
                vertex = pieces.vertex[pin]
                if root[vertex] == goal:
                    continue
                is_open = True
                flow.visit[root[vertex]].near = next_round
                for end in real_ends(search, vertex):
                    flow.visit[root[end]].near = next_round
        member = next_member(search.parts, member)
    return is_open
