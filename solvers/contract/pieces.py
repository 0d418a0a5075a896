"""The graph as a hypergraph. A piece is a connected component of one label's edges; a pin is a vertex in a piece."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Ints
from mlgcp.solvers.kernels.compiling import kernel
from mlgcp.solvers.kernels.components import singletons, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges, add_label

_BY_CHANCE = 16
"""Where labels have few edges each, so many more than twice the average are still nothing unusual."""


class Pieces(NamedTuple):
    label: Ints
    """By piece, its label."""
    first_pin: Ints
    """The pins of piece p are first_pin[p] to first_pin[p + 1]."""
    vertex: Ints
    """By pin, its vertex."""
    piece: Ints
    """By pin, its piece."""
    first_at: Ints
    pins_at: Ints
    """The pins at vertex v are entries first_at[v] to first_at[v + 1]."""


def common_labels_last(graph: LabelEdges) -> NDArray[np.int64]:
    """Returns the labels in the order in which a flow should try them.

    A label with far more edges than the average is likely to be needed by some other path, so it goes to the end.
    """
    edge_counts = graph.start[1:] - graph.start[:-1]
    ordinary = 2 * len(graph.edges) // len(edge_counts) + _BY_CHANCE
    return np.maximum(edge_counts, ordinary).argsort(kind="stable")


@kernel
def find_pieces(graph: LabelEdges, labels: NDArray[np.int64]) -> Pieces:
    """Returns the graph's pieces. The pins at each vertex follow the order of `labels`, which lists every label."""
    most = len(graph.edges)
    label_of, first_pin = np.empty(most, np.int32), np.zeros(most + 1, np.int32)
    vertex, piece = np.empty(2 * most, np.int32), np.empty(2 * most, np.int32)
    first_at = np.zeros(graph.n + 1, np.int32)
    components, listed = singletons(graph.n), np.full(graph.n, -1, np.int32)
    pieces = pins = 0
    for label in labels:
        add_label(graph, components, label)
        for edge in range(graph.start[label], graph.start[label + 1]):
            member = components.root[graph.edges[edge, 0]]
            if listed[member] == label:
                continue
            listed[member] = label
            for _ in range(components.size[member]):
                vertex[pins], piece[pins] = member, pieces
                first_at[member + 1] += 1
                pins += 1
                member = components.next[member]
            label_of[pieces], first_pin[pieces + 1] = label, pins
            pieces += 1
        undo(components, 0)

    for v in range(graph.n):
        first_at[v + 1] += first_at[v]
    pins_at, filled = np.empty(pins, np.int32), first_at.copy()
    for pin in range(pins):
        pins_at[filled[vertex[pin]]] = pin
        filled[vertex[pin]] += 1
    return Pieces(label_of[:pieces], first_pin[: pieces + 1], vertex[:pins], piece[:pins], first_at, pins_at)


@kernel
def depth_first(pieces: Pieces) -> NDArray[np.int64]:
    """Returns the vertices in depth-first order from the one with most labels. Each tends to lie next to the last."""
    n = len(pieces.first_at) - 1
    order, seen = np.empty(n, np.int64), np.zeros(n, np.bool_)
    opened, stack = np.zeros(len(pieces.label), np.bool_), np.empty(len(pieces.vertex) + 1, np.int32)
    stack[0] = np.argmax(pieces.first_at[1:] - pieces.first_at[:-1])
    depth, size = 1, 0
    while depth:
        depth -= 1
        vertex = stack[depth]
        if seen[vertex]:
            continue
        seen[vertex], order[size] = True, vertex
        size += 1
        for at in range(pieces.first_at[vertex], pieces.first_at[vertex + 1]):
            piece = pieces.piece[pieces.pins_at[at]]
            if not opened[piece]:
                opened[piece] = True
                for pin in range(pieces.first_pin[piece], pieces.first_pin[piece + 1]):
                    stack[depth] = pieces.vertex[pin]
                    depth += not seen[pieces.vertex[pin]]
    return order[:size]
