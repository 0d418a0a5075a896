"""The independent check that every cut passes before it is printed or stored. It imports no solver."""

from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.costs import reported_cost
from mlgcp.graphs.graph import Ints, LabeledGraph, Mask

_MANY_EDGES = 3000


class InvalidCutError(Exception):
    """A claimed cut is not one."""


class Goal(NamedTuple):
    """What a cut must do where disconnecting the graph is not enough: lose at least `least` of the `sites`."""

    sites: tuple[int, ...] | Ints
    least: int


def check_loss(component: Ints, goal: Goal) -> list[int]:
    """Returns the sites that are lost, given each vertex's component. Raises `InvalidCutError` if they are too few."""
    sites = np.asarray(goal.sites)
    vertex_counts = np.bincount(component)
    site_counts = np.bincount(component[sites], minlength=len(vertex_counts))
    # The component with most sites stays. Of several with as many, the one with most vertices does.
    stays = np.lexsort((vertex_counts, site_counts))[-1]
    lost = sites[component[sites] != stays].tolist()
    if len(lost) < goal.least:
        raise InvalidCutError(f"a set that should lose {goal.least} sites loses {len(lost)}")
    return lost


def check_cut(graph: LabeledGraph, labels: Collection[Hashable], side: Collection[Hashable]) -> float:
    """Returns the cost of `labels`. Raises `InvalidCutError` unless removing them leaves `side` as a component."""
    removed = set(labels)
    inside = set(side)
    is_removed = graph.marked(removed)
    members = {i for i, vertex in enumerate(graph.vertices) if vertex in inside}
    if is_removed.sum() != len(removed) or len(members) != len(inside):
        raise InvalidCutError("the cut names a label or a vertex that the graph does not have")
    if not 0 < len(members) < graph.n:
        raise InvalidCutError("one side of the cut is empty")

    remaining = _surviving_edges(graph, is_removed, members)
    if _component(graph.n, remaining, min(members)) != members:
        raise InvalidCutError("removing the labels does not cut the side off")
    if graph.terminals and len(members.intersection(graph.terminals)) != 1:
        raise InvalidCutError("removing the labels does not separate the terminals")
    return reported_cost(graph.cost_of(is_removed))


def _surviving_edges(graph: LabeledGraph, is_removed: Mask, side: set[int]) -> NDArray[np.integer]:
    """Returns the ends of the edges at the side, and of all links, that have none of the removed labels."""
    # Edges with no end in the side cannot affect its component, and leaving them out keeps the check quick.
    is_inside = np.zeros(graph.n, bool)
    is_inside[list(side)] = True
    i, j, label = graph.edges.T
    touches_side = is_inside[i] | is_inside[j]
    edges = graph.edges[touches_side & ~is_removed[label], :2]

    links = []
    for u, v, link_labels in graph.links:
        if not any(is_removed[own] for own in link_labels):
            links.append((u, v))
    return np.vstack([edges, np.array(links, int).reshape(-1, 2)])


def _component(n: int, edges: NDArray[np.integer], vertex: int) -> set[int]:
    """Returns the vertices that the edges connect to `vertex`."""
    # networkx needs seconds for a million edges, and SciPy takes longer to import than a small check does.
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
