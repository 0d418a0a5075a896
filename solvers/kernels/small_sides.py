"""A lower bound on the size of each side of a cut that beats the cheapest vertex. CONTRACT and EAC-G both use it."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.label_edges import LabelEdges

_MOST_STEPS = 2e8
"""Beyond this, comparing all neighbours' labels would hold up the time limit."""


@kernel
def least_side(graph: LabelEdges, pairs: Ints, cost: Floats, cutoff: float) -> int:
    """Returns the fewest vertices on a side of a cut within `cutoff`, given that no single vertex beats the best cut.

    A side has two neighbours u and v, and some row of `pairs` must begin with them. The side pays for all labels at u
    and v, except those on edges to its other vertices. Each such vertex saves at most the most expensive bundle of
    parallel edges at u and at v. Links with several labels need not be in `graph`, since they only add to the cost.
    """
    n, words, edges = graph.n, (len(cost) + 63) // 64, graph.edges
    uniform = cost.min() == cost.max()
    if (
        n * n > 32 * len(edges)
        or words > 8 * len(edges) // n
        or len(edges) * (words if uniform else len(cost)) > _MOST_STEPS
    ):
        return 2  # The tables would outgrow the input, and on so sparse a graph the bound is small.
    labels_at, bundle = np.zeros((n, words), np.uint64), np.zeros(n * (n - 1) // 2)
    saving = np.zeros(n)
    for edge in range(len(edges)):
        u, v, label = edges[edge, 0], edges[edge, 1], edges[edge, 2]
        pair = v * (v - 1) // 2 + u
        bundle[pair] += cost[label]
        for end in (u, v):
            labels_at[end, label >> 6] |= np.uint64(1) << np.uint64(label & 63)
            saving[end] = max(saving[end], bundle[pair])

    total = np.zeros(n)
    for u in range(n):
        total[u] = _cost_of_common(labels_at[u], labels_at[u], cost, uniform)

    others = float(n)
    for row in range(len(pairs)):
        u, v = pairs[row, 0], pairs[row, 1]
        both = total[u] + total[v] - _cost_of_common(labels_at[u], labels_at[v], cost, uniform)
        if both - cutoff < others * (saving[u] + saving[v]):
            if both <= cutoff:
                return 2
            others = (both - cutoff) / (saving[u] + saving[v])
    return max(2, 1 + int(np.ceil(others - 1e-6)))


@inner_kernel
def _cost_of_common(first: NDArray[np.uint64], second: NDArray[np.uint64], cost: Floats, uniform: bool) -> float:
    """Returns the cost of the labels that are in both of two bit sets. `uniform` says that all labels cost the same."""
    total, count = 0.0, 0
    for word in range(len(first)):
        bits = first[word] & second[word]
        if uniform:
            count += _count_bits(bits)
            continue
        while bits:
            below = bits - np.uint64(1)
            total += cost[64 * word + _count_bits(below & ~bits)]
            bits &= below
    return total + count * cost[0]


@inner_kernel
def _count_bits(bits: np.uint64) -> int:
    """Returns how many bits are set. The compiler turns this loop into one instruction."""
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count
