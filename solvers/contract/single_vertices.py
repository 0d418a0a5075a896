"""The cuts that leave one vertex alone. The search starts from the cheapest, and then rules out all small sides."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Ints, Mask
from mlgcp.solvers.contract.branching import Workspace, separate
from mlgcp.solvers.contract.pieces import Pieces
from mlgcp.solvers.contract.state import MARGIN, Search, mark, real_ends, restore
from mlgcp.solvers.contract.subdivision import Subdivision
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import merge
from mlgcp.solvers.kernels.label_edges import LabelEdges


def candidates(subdivision: Subdivision) -> NDArray[np.int64]:
    """Returns the vertices that a cut may leave alone: the terminals, or else all real vertices."""
    graph = subdivision.graph
    if graph.source >= 0:
        return np.array([graph.source, graph.target], np.int64)
    return np.arange(subdivision.real_count, dtype=np.int64)


@kernel
def first_cut(pieces: Pieces, cost: Floats, vertices: NDArray[np.int64]) -> tuple[Mask, bool]:
    """Returns the labels at the cheapest of these vertices, and whether floats leave no doubt which that is."""
    total = np.zeros(len(pieces.first_at))
    for pin in range(len(pieces.vertex)):
        total[pieces.vertex[pin]] += cost[pieces.label[pieces.piece[pin]]]
    best = vertices[0]
    for vertex in vertices:
        if total[vertex] < total[best]:
            best = vertex
    labels = np.zeros(len(cost), np.bool_)
    for at in range(pieces.first_at[best], pieces.first_at[best + 1]):
        labels[pieces.label[pieces.piece[pieces.pins_at[at]]]] = True
    rivals = 0
    for vertex in vertices:
        rivals += abs(total[vertex] - total[best]) <= MARGIN * total[best]
    return labels, rivals == 1


@kernel
def isolate(search: Search, workspace: Workspace, vertices: NDArray[np.int64]) -> bool:
    """Finds the best cut that leaves one of these vertices alone.

    Returns False if the budget ran out first. A later call goes on from the unfinished vertex.
    """
    start = mark(search)
    while search.now.next_vertex < len(vertices):
        vertex = vertices[search.now.next_vertex]
        rest = _merge_neighbours(search, workspace.flow.pieces, vertex)
        finished = separate(search, workspace, vertex, rest)
        restore(search, start)
        if not finished:
            return False
        search.now.next_vertex += 1
    return True


@inner_kernel
def _merge_neighbours(search: Search, pieces: Pieces, vertex: int) -> int:
    """Merges the vertex's real neighbours into one part, with the other terminal. Returns a vertex of that part.

    It may merge other real vertices with them too, since a cut that leaves the vertex alone has them all on one side.
    """
    graph = search.graph
    rest = (vertex + 1) % search.real_count
    if graph.source >= 0:
        rest = graph.target if vertex == graph.source else graph.source
    for at in range(pieces.first_at[vertex], pieces.first_at[vertex + 1]):
        piece = pieces.piece[pieces.pins_at[at]]
        for pin in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
            search.now.work += 4
            for end in real_ends(search, pieces.vertex[pin]):
                if end != vertex:
                    merge(search.parts, rest, end)
    return rest


def neighbour_pairs(plain: LabelEdges, subdivision: Subdivision) -> Ints:
    """Returns rows that begin with the two ends of an edge or link. With terminals, one of the two is a terminal."""
    pairs = plain.edges
    links = subdivision.link_at
    if len(links):
        pairs = np.vstack([pairs[:, :2], np.column_stack([links["u"], links["v"]])])
    if plain.source < 0:
        return pairs
    is_terminal = np.zeros(plain.n, bool)
    is_terminal[[plain.source, plain.target]] = True
    return pairs.compress(is_terminal.take(pairs[:, 0]) | is_terminal.take(pairs[:, 1]), axis=0)
