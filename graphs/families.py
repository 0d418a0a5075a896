"""Draws graphs whose cheapest cut is no single vertex: clusters, a map with a river, and Cayley graphs of codes.

Only whole numbers decide anything, so a graph is the same on every machine. Each function returns None for a draw that
must be discarded.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.density import edge_count
from mlgcp.graphs.edge_rows import canonical_rows
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import Ints, LabeledGraph

_CLUSTERS = 4
_NEAR_DUCTS = 0.3
"""The share of all labels, the nearest ones, from which an edge on the map draws its own."""
_SIDE = 2**20
"""The width and height of the map."""
_RIVER = _SIDE // 2
"""The x coordinate along which the river runs."""


def numbered(n: int, labels: int, edges: NDArray[np.int64]) -> LabeledGraph:
    """Returns the graph with these rows (u, v, label), unit costs, and numbers for names.

    Numbers are in canonical order already, so this skips `LabeledGraph.build`.
    """
    return with_numbers_for_names(n, labels, canonical_rows(n, labels, *edges.T))


def with_numbers_for_names(n: int, labels: int, rows: Ints, name: str = "graph") -> LabeledGraph:
    """Returns what `numbered` does, for rows that are in canonical form already."""
    return LabeledGraph(_numbers(n), _numbers(labels), rows, np.ones(labels), name=name)


@lru_cache(maxsize=2)
def _numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


def clustered(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws four clusters, each of this density, with few edges between them. Labels are drawn uniformly."""
    if n < 4 * _CLUSTERS:
        raise InputError(f"a clustered graph needs at least {4 * _CLUSTERS} vertices")
    cluster = rng.permutation(n) % _CLUSTERS
    u, v = np.triu_indices(n, 1)
    inside = [np.flatnonzero((cluster[u] == one) & (cluster[v] == one)) for one in range(_CLUSTERS)]
    drawn = [rng.permutation(pairs)[: int(density * len(pairs))] for pairs in inside]
    # A cluster has half of these, which is a little under half of a vertex's edges.
    bridges = max(_CLUSTERS, min(int(density * n) // _CLUSTERS, labels))
    between = rng.permutation(np.flatnonzero(cluster[u] != cluster[v]))[:bridges]
    pairs = np.concatenate([*drawn, between])
    edge_labels = rng.randint(labels, size=len(pairs), dtype=np.int64)
    graph = numbered(n, labels, np.column_stack([u[pairs], v[pairs], edge_labels]))
    cheapest_cluster = min(graph.crossing(cluster == one).sum() for one in range(_CLUSTERS))
    if cheapest_cluster >= graph.cheapest_vertex()[1] or graph.components().any():
        return None
    return graph


def regional(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws the shortest links between points on a square, each in a duct near it. Few ducts cross the river."""
    points = rng.randint(_SIDE, size=(n, 2), dtype=np.int64)
    ducts = rng.randint(_SIDE, size=(labels, 2), dtype=np.int64)
    u, v = np.triu_indices(n, 1)
    shortest = _shortest_first(points[u] - points[v])[: edge_count(n, density)]
    u, v = u[shortest], v[shortest]

    near = max(1, int(_NEAR_DUCTS * labels))
    nearest = np.array([_shortest_first(ducts - point)[:near] for point in points])
    end = np.where(rng.randint(2, size=len(u)), u, v)
    duct = nearest[end, rng.randint(near, size=len(u), dtype=np.int64)]
    edges = np.column_stack([u, v, duct])
    graph = numbered(n, labels, edges)
    if graph.components().any():
        return None

    # The links over the river move into the ducts nearest to it, which are fewer than any vertex has.
    crosses = (points[u, 0] < _RIVER) != (points[v, 0] < _RIVER)
    bridge_count = int(graph.cheapest_vertex()[1]) * 3 // 4
    bridges = np.argsort(np.abs(ducts[:, 0] - _RIVER), kind="stable")[:bridge_count]
    if not len(bridges) or not crosses.any():
        return None
    edges[crosses, 2] = bridges[rng.randint(len(bridges), size=crosses.sum(), dtype=np.int64)]
    graph = numbered(n, labels, edges)
    return graph if len(bridges) < graph.cheapest_vertex()[1] else None


def _shortest_first(vectors: NDArray[np.int64]) -> NDArray[np.intp]:
    """Returns the positions of the vectors in order of their length."""
    return np.argsort((vectors**2).sum(axis=1), kind="stable")


def code(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws the Cayley graph of a random binary code of length L, whose minimum distance is the optimum.

    Its size follows from n and L, so the density only tells draws apart.
    """
    is_power_of_two = n & (n - 1) == 0
    dimension = n.bit_length() - 1
    if not is_power_of_two or not dimension <= labels < n:
        raise InputError("a code's graph needs 2ᵏ vertices, such as 64, and from k to 2ᵏ − 1 labels")
    points = np.arange(n)
    columns = 1 + rng.permutation(n - 1)[:labels]
    edges = [np.column_stack([points, points ^ column, np.full(n, i)]) for i, column in enumerate(columns)]
    graph = numbered(n, labels, np.vstack([rows[rows[:, 0] < rows[:, 1]] for rows in edges]))
    return None if graph.components().any() else graph
