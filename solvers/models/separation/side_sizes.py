"""EAC-G's k₀: how many vertices each side of a cheap cut must have. docs/eacg.md has the proof."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints, LabeledGraph
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.kernels.small_sides import least_side
from mlgcp.solvers.models.separation.paths import Adjacency

_MOST_STEPS = 6e8
"""Beyond this, looking at all pairs of vertices would hold up the time limit."""
_BUCKETS = 64
_BUCKETS_BELOW_MEAN = 16
"""The buckets in which shares are counted reach up to four times an edge's mean share. The last has all above that."""


def least_component(graph: LabeledGraph, cutoff: float) -> int:
    """Returns a lower bound on the size of every component that a cut within the cutoff leaves.

    The caller must have ruled out components of one vertex. With terminals, all this is about their two components.
    """
    edges = LabelEdges.of(graph)
    size = least_side(edges, edges.edges, graph.costs, cutoff)
    steps = graph.n * (graph.n**2 + 6 * len(graph.edges))
    if size == 2 or steps > _MOST_STEPS:
        return size
    least_with_pair = sizes_by_pair(Adjacency.of(graph.n, graph.edges), graph.costs, cutoff)
    while size <= graph.n // 2:
        members = _possible_members(least_with_pair, size)
        if graph.terminals:
            members = np.intersect1d(members, graph.terminals)
        if len(members):
            break
        size += 1
    return size


def _possible_members(least_with_pair: Ints, size: int) -> NDArray[np.int64]:
    """Returns the vertices that may be in a component of this size. Each needs enough partners that may be too."""
    members = np.arange(len(least_with_pair))
    are_partners = least_with_pair <= size
    while True:
        has_enough = are_partners.sum(axis=1) >= size
        if has_enough.all():
            return members
        members = members[has_enough]
        are_partners = are_partners[has_enough][:, has_enough]


@kernel
def sizes_by_pair(graph: Adjacency, cost: Floats, cutoff: float) -> Ints:
    """Returns, for each pair u and v, the least size of a component that holds both. The diagonal is 0.

    Each label's cost is divided equally among its edges at u and at v, and the far end of an edge gets that share.
    The vertices outside the component get shares of cut labels only, so theirs add up to at most the cutoff.
    """
    n = len(graph.start) - 1
    least = np.zeros((n, n), np.int32)
    edges_with = np.zeros(len(cost), np.int32)
    share = np.zeros(n)
    bucket_totals = np.zeros(_BUCKETS)
    bucket_counts = np.zeros(_BUCKETS, np.int32)
    degree = graph.start[1:] - graph.start[:-1]
    for u in range(n):
        _count_labels(graph, u, edges_with, 1)
        for v in range(u):
            _count_labels(graph, v, edges_with, 1)
            share[:] = 0
            total = _add_shares(graph, u, cost, edges_with, share) + _add_shares(graph, v, cost, edges_with, share)
            _count_labels(graph, v, edges_with, -1)

            size = 2
            if total > max(cutoff, 0):
                # With no share, u and v are among those that fit, although they are inside.
                share[u] = share[v] = 0
                width = total / (degree[u] + degree[v]) / _BUCKETS_BELOW_MEAN
                size += n - _most_that_fit(share, cutoff, width, bucket_totals, bucket_counts)
            least[u, v] = least[v, u] = size
        _count_labels(graph, u, edges_with, -1)
    return least


@inner_kernel
def _count_labels(graph: Adjacency, vertex: int, edges_with: Ints, step: int) -> None:
    """Adds `step` to a label's count for each of its edges at the vertex."""
    for arc in range(graph.start[vertex], graph.start[vertex + 1]):
        edges_with[graph.label[arc]] += step


@inner_kernel
def _add_shares(graph: Adjacency, vertex: int, cost: Floats, edges_with: Ints, share: Floats) -> float:
    """Gives the far end of each edge at the vertex its share of the label's cost. Returns the sum of these shares."""
    total = 0.0
    for arc in range(graph.start[vertex], graph.start[vertex + 1]):
        label = graph.label[arc]
        part = cost[label] / edges_with[label]
        share[graph.neighbour[arc]] += part
        total += part
    return total


@inner_kernel
def _most_that_fit(values: Floats, budget: float, width: float, totals: Floats, counts: Ints) -> int:
    """Returns an upper bound on how many of the values can add up to at most the budget.

    It takes the smallest values first. It puts them in buckets of this width, because sorting is much slower.
    """
    totals[:] = 0
    counts[:] = 0
    for value in values:
        bucket = int(min(value / width, _BUCKETS - 1))
        totals[bucket] += value
        counts[bucket] += 1

    taken = 0
    for bucket in range(_BUCKETS):
        if bucket > 0 and totals[bucket] > budget:
            least_value = bucket * width
            return taken + min(counts[bucket], int(max(budget, 0) / least_value))
        budget -= totals[bucket]
        taken += counts[bucket]
    return taken
