"""The state of a search for a cut that costs at most `ceiling`: which labels are kept, and which are cut."""

import math
from typing import Any, NamedTuple

import numpy as np

from graphs.graph import Floats, Ints, Mask
from solvers.compiled import inner_kernel, kernel
from solvers.components import Components, merge, singletons, undo
from solvers.label_edges import LabelEdges

PRECISION = 1e-12
"""Relative. Where costs lie on no grid, a cut must be cheaper by this much to count as better."""

COUNTERS = np.dtype(
    [
        ("upper", "f8"),  # the cost of `best`
        ("ceiling", "f8"),  # the most that a cut may cost and still be of interest
        ("step", "f8"),  # the least by which two cuts' costs can differ, or 0
        ("least_side", "i8"),  # the fewest vertices on either side of a cut of interest
        ("cuts", "i8"),  # how many labels are cut
        ("next_start", "i8"),  # rotation has finished the starts before this one
        ("nodes", "i8"),
        ("work", "i8"),  # roughly, edges looked at
        ("budget", "i8"),  # kernels give up once `work` passes it; another thread may lower it
    ],
    align=True,
)


class Search(NamedTuple):
    graph: LabelEdges
    cost: Floats
    parts: Components
    """Vertices known to share a side. Keeping a label merges the ends of its edges."""
    is_cut: Mask
    cut_order: Ints
    paid_after: Floats
    """Entry k is the cost of the first k labels in `cut_order`."""
    best: Mask
    now: Any
    """A record of `COUNTERS`."""


class Mark(NamedTuple):
    merges: int
    cuts: int


def new_search(graph: LabelEdges, cost: Floats, ceiling: float, step: float, least_side: int) -> Search:
    """Labels that cost nothing are cut from the start."""
    now = np.zeros(1, COUNTERS)[0]
    now["upper"], now["ceiling"], now["step"], now["least_side"] = np.inf, ceiling, step, least_side
    size = len(cost)
    return Search(
        graph,
        cost,
        singletons(graph.n),
        cost == 0,
        np.empty(size, np.int32),
        np.zeros(size + 1),
        np.zeros(size, bool),
        now,
    )


@kernel
def grid_step(costs: Floats) -> float:
    """The largest decimal that divides every cost, or 0. Two cuts' costs are equal or differ by at least this."""
    for digits in range(7):
        scale, step = 10**digits, 0
        for cost in costs:
            whole = np.rint(cost * scale)
            if whole >= 2**53 or abs(whole - cost * scale) > 1e-14 * whole:
                break
            step = math.gcd(step, int(whole))
        else:
            return step / scale
    return 0.0


@inner_kernel
def just_below(cost: float, step: float) -> float:
    """A ceiling that admits every cut cheaper than `cost`, with room for rounding errors."""
    return cost - max(0.999 * step, cost * PRECISION)


@inner_kernel
def paid(search: Search) -> float:
    return search.paid_after[search.now.cuts]


@inner_kernel
def exhausted(search: Search) -> bool:
    return search.now.work > search.now.budget


@inner_kernel
def size_of(search: Search, vertex: int) -> int:
    """Of the vertex's part."""
    return search.parts.size[search.parts.root[vertex]]


@inner_kernel
def hopeless(search: Search, vertex: int) -> bool:
    """Whether too much is paid, the part of `vertex` leaves too few for the other side, or the terminals met."""
    graph, root = search.graph, search.parts.root
    return (
        paid(search) > search.now.ceiling
        or size_of(search, vertex) > graph.n - search.now.least_side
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
    """Contracts the label's edges. Returns a vertex of the largest among the changed parts and that of `giant`."""
    graph, parts = search.graph, search.parts
    largest, most = size_of(search, giant), graph.n - search.now.least_side
    search.now.work += graph.start[label + 1] - graph.start[label] + 1
    for edge in range(graph.start[label], graph.start[label + 1]):
        u, v = graph.edges[edge, 0], graph.edges[edge, 1]
        if parts.root[u] != parts.root[v]:
            merge(parts, u, v)
            if parts.size[parts.root[u]] > largest:
                giant, largest = u, parts.size[parts.root[u]]
                if largest > most:
                    break  # It is hopeless already.
    return giant


@inner_kernel
def mark(search: Search) -> Mark:
    return Mark(np.int64(search.parts.merges[0]), search.now.cuts)  # type: ignore[arg-type]


@inner_kernel
def restore(search: Search, to: Mark) -> None:
    undo(search.parts, to.merges)
    while search.now.cuts > to.cuts:
        search.now.cuts -= 1
        search.is_cut[search.cut_order[search.now.cuts]] = False
