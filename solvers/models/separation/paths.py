"""Finding a path between the terminals whose labels weigh little."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints
from mlgcp.solvers.kernels.compiling import kernel

_PER_LABEL = 1e-7
"""Added to each weight, so that of two equally light paths the one with fewer labels wins."""


class Adjacency(NamedTuple):
    """The edges at vertex v are entries start[v] to start[v + 1]."""

    start: NDArray[np.int64]
    neighbour: NDArray[np.int64]
    label: NDArray[np.int64]

    @staticmethod
    def of(n: int, edges: Ints) -> "Adjacency":
        backwards = edges[:, [1, 0, 2]]
        arcs = np.vstack([edges, backwards]).astype(np.int64)
        by_tail = np.argsort(arcs[:, 0], kind="stable")
        tail, head, label = arcs[by_tail].T.copy()
        start = np.searchsorted(tail, np.arange(n + 1))
        return Adjacency(start, neighbour=head, label=label)


@kernel
def lightest_path(graph: Adjacency, weight: Floats, source: int, target: int) -> NDArray[np.int64]:
    """Returns the labels along a path found by Dijkstra's algorithm, where staying on a label is free.

    Labels of weight 1 or more are avoided, since their constraint cannot be violated. Without a path it returns none.
    """
    n = len(graph.start) - 1
    distance = np.full(n, np.inf)
    previous, arrival = np.full(n, -1), np.full(n, -1)
    distance[source] = 0.0
    heap = [(0.0, source)]
    while heap:
        reached, u = heapq.heappop(heap)
        if u == target:
            break
        if reached > distance[u]:
            continue
        for arc in range(graph.start[u], graph.start[u + 1]):
            v, label = graph.neighbour[arc], graph.label[arc]
            through = reached if label == arrival[u] else reached + weight[label] + _PER_LABEL
            if weight[label] < 1 and through < distance[v]:
                distance[v], previous[v], arrival[v] = through, u, label
                heapq.heappush(heap, (through, v))

    labels, size, v = np.empty(n, np.int64), 0, target
    while previous[v] >= 0:
        labels[size] = arrival[v]
        size += 1
        v = previous[v]
    return labels[:size]
