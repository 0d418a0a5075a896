"""The independent check that every cut passes before it is printed or stored. It imports no solver."""

from collections.abc import Collection, Hashable

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.costs import reported_cost
from mlgcp.graphs.graph import LabeledGraph

_MANY_EDGES = 3000


class InvalidCutError(Exception):
    """A claimed cut is not one."""


def check_cut(graph: LabeledGraph, labels: Collection[Hashable], side: Collection[Hashable]) -> float:
    """The cost of `labels`, provided that removing them cuts exactly `side` off as a component."""
    removed, inside = set(labels), set(side)
    is_removed = graph.marked(removed)
    members = {i for i, vertex in enumerate(graph.vertices) if vertex in inside}
    if is_removed.sum() != len(removed) or len(members) != len(inside):
        raise InvalidCutError("the cut names a label or a vertex that the graph does not have")
    if not 0 < len(members) < graph.n:
        raise InvalidCutError("one side of the cut is empty")

    # Edges with no end in the side cannot affect its component, and leaving them out keeps the check quick.
    is_member = np.bincount(list(members), minlength=graph.n) > 0
    touching = is_member[graph.edges[:, 0]] | is_member[graph.edges[:, 1]]
    surviving = np.array([(u, v) for u, v, own in graph.links if not any(is_removed[label] for label in own)], int)
    remaining = np.vstack([graph.edges[touching & ~is_removed[graph.edges[:, 2]], :2], surviving.reshape(-1, 2)])
    if _component(graph.n, remaining, min(members)) != members:
        raise InvalidCutError("removing the labels does not cut the side off")
    if graph.terminals and len(members.intersection(graph.terminals)) != 1:
        raise InvalidCutError("removing the labels does not separate the terminals")
    return reported_cost(graph.cost_of(is_removed))


def _component(n: int, edges: NDArray[np.integer], vertex: int) -> set[int]:
    """networkx needs seconds for a million edges, and SciPy takes longer to import than a small check does."""
    if len(edges) > _MANY_EDGES:
        from scipy.sparse import coo_array, csgraph

        adjacency = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(n, n))
        _, number = csgraph.connected_components(adjacency, directed=False)
        return set(np.flatnonzero(number == number[vertex]).tolist())
    import networkx as nx

    network = nx.Graph()
    network.add_node(vertex)
    network.add_edges_from(edges.tolist())
    return nx.node_connected_component(network, vertex)
