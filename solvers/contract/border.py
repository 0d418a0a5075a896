"""Making a cut from the parts that a flow still reaches, and choosing a label of that cut to branch on."""

from mlgcp.graphs.graph import Ints
from mlgcp.solvers.contract.ends import is_at_both_ends
from mlgcp.solvers.contract.flow import Flow
from mlgcp.solvers.contract.state import Search, offer, real_ends, stopped
from mlgcp.solvers.kernels.compiling import inner_kernel
from mlgcp.solvers.kernels.components import next_member


@inner_kernel
def try_reached_side(search: Search, flow: Flow, scratch: Ints) -> int:
    """Offers a cut around the parts that the flow still reaches.

    Returns the uncut label of that cut on which to branch, or -1 if all its labels are cut already.
    """
    reached_in = flow.now.round
    size = _list_border(search, flow, reached_in, scratch)
    if search.real_count < search.graph.n and not stopped(search):
        size = _drop_spare_labels(search, flow, reached_in, scratch[:size])
    border = scratch[:size]

    total = 0.0
    choice = -1
    best_score = -1.0
    for label in border:
        total += search.cost[label]
        score = _score(search, flow, label)
        if not search.is_cut[label] and score > best_score:
            choice = label
            best_score = score
        flow.uses[label] = 0
    if not stopped(search):  # Otherwise the border may be incomplete.
        offer(search, border, total)
    return choice


@inner_kernel
def _score(search: Search, flow: Flow, label: int) -> float:
    """Estimates how much branching on a label of the border raises the bound.

    Cutting an expensive label pays much, and keeping a label that leaves the side often merges much. The flow pays
    twice for a path that has the same label at both ends, so the bound is weakest at such a label.
    """
    score = search.cost[label] * flow.uses[label]
    return 2 * score if is_at_both_ends(flow.ends, label) else score


@inner_kernel
def _list_border(search: Search, flow: Flow, reached_in: int, border: Ints) -> int:
    """Lists the labels with a piece that leaves the reached parts, and returns how many there are.

    `flow.uses` then has, for each of these labels, how many pins of such pieces are outside.
    """
    pieces, parts = flow.pieces, search.parts
    flow.now.round += 1
    size = 0
    for member in flow.queue[: flow.now.reached]:
        while member >= 0:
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
                            border[size] = label
                            size += 1
                        flow.uses[label] += 1
            member = next_member(parts, member)
    return size


@inner_kernel
def _drop_spare_labels(search: Search, flow: Flow, reached_in: int, border: Ints) -> int:
    """Drops each uncut label without which all links that leave the side still fail. Returns how many labels remain."""
    size = 0
    for label in border:
        if search.is_cut[label] or _is_needed(search, flow, reached_in, label):
            border[size] = label
            size += 1
        else:
            flow.uses[label] = 0
    return size


@inner_kernel
def _is_needed(search: Search, flow: Flow, reached_in: int, label: int) -> bool:
    """Whether some edge or link leaves the side, and has this label but no other label of the border."""
    graph, root = search.graph, search.parts.root
    for edge in range(graph.start[label], graph.start[label + 1]):
        search.now.work += 1
        u, v = graph.edges[edge, 0], graph.edges[edge, 1]
        last = max(u, v)
        is_on_link = last >= search.real_count
        if is_on_link:
            u, v = real_ends(search, last)
        is_u_inside = flow.visit[root[u]].round == reached_in
        is_v_inside = flow.visit[root[v]].round == reached_in
        if is_u_inside != is_v_inside and (not is_on_link or _border_labels_on(search, flow, last) == 1):
            return True
    return False


@inner_kernel
def _border_labels_on(search: Search, flow: Flow, dummy: int) -> int:
    """Returns how many labels of the dummy vertex's link are in the border."""
    link = search.link_at[dummy - search.real_count]
    count = 0
    for label in search.link_labels[link.start : link.stop]:
        search.now.work += 1
        if flow.uses[label]:
            count += 1
    return count
