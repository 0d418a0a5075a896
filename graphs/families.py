"""Graphs whose cheapest cut is no single vertex: clusters, a map with a river, and Cayley graphs of codes.

Only whole numbers decide anything, so each is the same on every machine. Each returns None for a draw to discard.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.edge_rows import canonical_rows
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph, edge_count

_CLUSTERS = 4
_NEAR_DUCTS = 0.3
"""The share of all labels, the nearest ones, from which an edge on the map draws its own."""


def numbered(n: int, labels: int, edges: NDArray[np.int64]) -> LabeledGraph:
    """Numbers are in canonical order already, and a suite waits for thousands of these, so `build` is passed by."""
    return LabeledGraph(_numbers(n), _numbers(labels), canonical_rows(n, labels, *edges.T), np.ones(labels))


@lru_cache(maxsize=2)
def _numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


def clustered(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Four clusters, each of this density, and few edges between them. All labels are drawn uniformly."""
    if n < 4 * _CLUSTERS:
        raise InputError(f"a clustered graph needs at least {4 * _CLUSTERS} vertices")
    cluster = rng.permutation(n) % _CLUSTERS
    u, v = np.triu_indices(n, 1)
    inside = [np.flatnonzero((cluster[u] == one) & (cluster[v] == one)) for one in range(_CLUSTERS)]
    drawn = [rng.permutation(pairs)[: int(density * len(pairs))] for pairs in inside]
    # A cluster has half of these, which is a little under half of a vertex's edges.
    bridges = max(_CLUSTERS, min(int(density * n) // _CLUSTERS, labels))
    pairs = np.concatenate([*drawn, rng.permutation(np.flatnonzero(cluster[u] != cluster[v]))[:bridges]])
    graph = numbered(
        n, labels, np.column_stack([u[pairs], v[pairs], rng.randint(labels, size=len(pairs), dtype=np.int64)])
    )
    best = min(graph.crossing(cluster == one).sum() for one in range(_CLUSTERS))
    return graph if best < graph.cheapest_vertex()[1] and not graph.components().any() else None


def regional(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """The shortest links between points on a square, each in a duct near it. Few ducts cross the river."""
    points, ducts = (rng.randint(2**20, size=(count, 2), dtype=np.int64) for count in (n, labels))
    u, v = np.triu_indices(n, 1)
    shortest = np.argsort(((points[u] - points[v]) ** 2).sum(axis=1), kind="stable")[: edge_count(n, density)]
    u, v = u[shortest], v[shortest]
    near = max(1, int(_NEAR_DUCTS * labels))
    nearest = np.array([np.argsort(((ducts - point) ** 2).sum(axis=1), kind="stable")[:near] for point in points])
    end = np.where(rng.randint(2, size=len(u)), u, v)
    edges = np.column_stack([u, v, nearest[end, rng.randint(near, size=len(u), dtype=np.int64)]])
    if (graph := numbered(n, labels, edges)).components().any():
        return None
    crosses = (points[u, 0] < 2**19) != (points[v, 0] < 2**19)
    bridges = np.argsort(np.abs(ducts[:, 0] - 2**19), kind="stable")[: int(graph.cheapest_vertex()[1]) * 3 // 4]
    if not len(bridges) or not crosses.any():
        return None
    edges[crosses, 2] = bridges[rng.randint(len(bridges), size=crosses.sum(), dtype=np.int64)]
    graph = numbered(n, labels, edges)
    return graph if len(bridges) < graph.cheapest_vertex()[1] else None


def code(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """The Cayley graph of a random binary code of length L, whose minimum distance is the optimum.

    Its size follows from n and L, so the density only tells draws apart.
    """
    if n & (n - 1) or not n.bit_length() - 1 <= labels < n:
        raise InputError("a code's graph needs 2ᵏ vertices, such as 64, and from k to 2ᵏ − 1 labels")
    points = np.arange(n)
    columns = 1 + rng.permutation(n - 1)[:labels]
    edges = [np.column_stack([points, points ^ column, np.full(n, i)]) for i, column in enumerate(columns)]
    graph = numbered(n, labels, np.vstack([rows[rows[:, 0] < rows[:, 1]] for rows in edges]))
    return None if graph.components().any() else graph
