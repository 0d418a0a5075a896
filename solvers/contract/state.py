"""The state of a search for a cut that costs at most `cutoff`: which labels are kept, and which are cut."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.edge_rows import Positions
from mlgcp.graphs.graph import Floats, Ints, Mask
from mlgcp.solvers.contract.subdivision import Subdivision
from mlgcp.solvers.kernels.compiling import inner_kernel, record_type
from mlgcp.solvers.kernels.components import Components, merge, singletons, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges

MARGIN = 1e-9
"""A share of a cost, far above all rounding errors. Cuts whose costs are this close are compared by their digits."""
DIGIT_BITS = 32
TOO_LARGE = -1
"""Stands for a vertex of a part that would leave too few vertices for the other side."""

COUNTERS = record_type(
    [
        ("upper", "f8"),  # the cost of `best`
        ("cutoff", "f8"),  # the most that a cut may cost and still be of interest
        ("step", "f8"),  # 1 if the costs are whole and floats hold them with room to spare, else 0
        ("least_side", "i8"),  # the fewest vertices on either side of a cut of interest
        ("cuts", "i8"),  # how many labels are cut
        ("next_start", "i8"),  # rotation has finished the starts before this one
        ("next_vertex", "i8"),  # so many vertices have been tried as a side of their own
        ("nodes", "i8"),
        ("work", "i8"),  # roughly, edges looked at
        ("budget", "i8"),  # kernels give up once `work` passes it; another thread may lower it
    ]
)


class Search(NamedTuple):
    """The first four fields are those of a `Subdivision`."""

    graph: LabelEdges
    real_count: int
    link_at: Any
    link_labels: Positions
    cost: Floats
    digits: NDArray[np.int64]
    """By label, the exact cost, lowest digit first. There are none if the step is 1."""
    parts: Components
    """Vertices known to share a side. Keeping a label merges the ends of its edges. Sizes count real vertices."""
    is_cut: Mask
    cut_order: Ints
    paid_after: Floats
    """Entry k is the cost of the first k labels in `cut_order`."""
    best: Mask
    best_digits: NDArray[np.int64]
    """The sums of its labels' digits, with nothing carried."""
    now: Any
    """A record of `COUNTERS`."""


class Mark(NamedTuple):
    """A state of the search, to which `restore` can return."""

    merges: int
    cuts: int


def new_search(
    subdivision: Subdivision, cost: Floats, digits: NDArray[np.int64], cutoff: float, least_side: int
) -> Search:
    """Returns a search in which nothing is decided, except that the labels that cost nothing are cut."""
    now = np.zeros(1, COUNTERS)[0]
    now["upper"] = np.inf
    now["cutoff"] = cutoff
    now["step"] = 0.0 if digits.size else 1.0
    now["least_side"] = least_side
    size = len(cost)
    parts = singletons(subdivision.graph.n)
    parts.size[subdivision.real_count :] = 0
    return Search(
        graph=subdivision.graph,
        real_count=subdivision.real_count,
        link_at=subdivision.link_at,
        link_labels=subdivision.link_labels,
        cost=cost,
        digits=digits,
        parts=parts,
        is_cut=cost == 0,
        cut_order=np.empty(size, np.int32),
        paid_after=np.zeros(size + 1),
        best=np.zeros(size, bool),
        best_digits=np.zeros(digits.shape[1], np.int64),
        now=now,
    )


@inner_kernel
def cutoff_for(cost: float, step: float) -> float:
    """Returns a cutoff that admits every cut cheaper than `cost`, with room for rounding errors."""
    return cost - 0.999 if step else cost * (1 + MARGIN)


@inner_kernel
def offer(search: Search, labels: Ints, total: float) -> None:
    """Makes a cut the best one if it is cheaper."""
    now = search.now
    if total > cutoff_for(now.upper, now.step):
        return
    if not now.step and now.upper < np.inf:
        excess = 0  # Carried upwards, rounding down, so that its last sign is that of the whole difference.
        for place in range(len(search.best_digits)):
            excess = (excess >> DIGIT_BITS) + _digit_sum(search, labels, place) - search.best_digits[place]
        if excess >= 0:
            return
    for place in range(len(search.best_digits)):
        search.best_digits[place] = _digit_sum(search, labels, place)
    search.best[:] = False
    for label in labels:
        search.best[label] = True
    now.upper, now.cutoff = total, min(now.cutoff, cutoff_for(total, now.step))


@inner_kernel
def _digit_sum(search: Search, labels: Ints, place: int) -> int:
    total = 0
    for label in labels:
        total += search.digits[label, place]
    return total


@inner_kernel
def paid(search: Search) -> float:
    """Returns the cost of the labels that are cut."""
    return search.paid_after[search.now.cuts]


@inner_kernel
def exhausted(search: Search) -> bool:
    """Whether the budget of work is spent."""
    return search.now.work > search.now.budget


@inner_kernel
def stopped(search: Search) -> bool:
    """Whether the budget was taken away. One pass over a huge graph takes long, so even that is then left undone."""
    return search.now.budget < 0


@inner_kernel
def size_of(search: Search, vertex: int) -> int:
    """Returns the number of real vertices in the vertex's part."""
    return search.parts.size[search.parts.root[vertex]]


@inner_kernel
def real_ends(search: Search, vertex: int) -> tuple[int, int]:
    """Returns the two ends of a dummy vertex's link. For a real vertex, it returns that vertex twice."""
    if vertex < search.real_count:
        return vertex, vertex
    link = search.link_at[vertex - search.real_count]
    return link.u, link.v


@inner_kernel
def hopeless(search: Search, vertex: int) -> bool:
    """Whether too much is paid, the part of `vertex` leaves too few for the other side, or the terminals met."""
    graph, root = search.graph, search.parts.root
    return (
        vertex == TOO_LARGE
        or paid(search) > search.now.cutoff
        or size_of(search, vertex) > search.real_count - search.now.least_side
        or (graph.source >= 0 and root[graph.source] == root[graph.target])
    )


@inner_kernel
def cut(search: Search, label: int) -> None:
    search.is_cut[label] = True
    search.cut_order[search.now.cuts] = label
    search.paid_after[search.now.cuts + 1] = paid(search) + search.cost[label]
    search.now.cuts += 1


@inner_kernel
def keep(search: Search, label: int, giant: int) -> int:
    """Contracts the label's edges. Returns a vertex of the largest among the changed parts and that of `giant`.

    If a merge would leave too few vertices for the other side, it stops there and returns `TOO_LARGE`. That merge is
    often the one that would take longest.
    """
    graph, parts = search.graph, search.parts
    largest = size_of(search, giant)
    most = search.real_count - search.now.least_side
    search.now.work += graph.start[label + 1] - graph.start[label] + 1
    for edge in range(graph.start[label], graph.start[label + 1]):
        u, v = graph.edges[edge, 0], graph.edges[edge, 1]
        if parts.root[u] != parts.root[v]:
            size = size_of(search, u) + size_of(search, v)
            if size > most:
                return TOO_LARGE
            merge(parts, u, v)
            if size > largest:
                giant = u
                largest = size
    return giant


@inner_kernel
def mark(search: Search) -> Mark:
    return Mark(np.int64(search.parts.merges[0]), search.now.cuts)  # type: ignore[arg-type]


@inner_kernel
def restore(search: Search, to: Mark) -> None:
    """Undoes every merge and every cut since the mark."""
    undo(search.parts, to.merges)
    while search.now.cuts > to.cuts:
        search.now.cuts -= 1
        search.is_cut[search.cut_order[search.now.cuts]] = False
