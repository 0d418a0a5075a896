"""The graph that is left at a node, once the kept labels are contracted, and the label sets that join it.

A label set *joins* the graph if it connects it, or its terminals, or all but fewer than `least_side` of its vertices.
Every cut whose sides have at least `least_side` vertices takes a label of such a set.
"""

from typing import NamedTuple

import numpy as np

from mlgcp.graphs.graph import Ints
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import Components, merge, singletons, undo
from mlgcp.solvers.kernels.label_edges import LabelEdges, add_label, connects
from mlgcp.solvers.models.steering import FREE, Node


class Contraction(NamedTuple):
    graph: LabelEdges
    """Its vertices are the kept labels' components, and it has a spanning forest of each free label."""
    size: Ints
    """For each of those vertices, how many of the original vertices it stands for."""
    total: int
    """The number of original vertices."""
    least_side: int
    """The fewest vertices on a side of a cut that is still of interest. With 1, only trees and paths join the graph."""

    @staticmethod
    def whole(graph: LabelEdges) -> "Contraction":
        """Returns the graph with nothing contracted, in which every cut is of interest."""
        return Contraction(graph, np.ones(graph.n, np.int32), total=graph.n, least_side=1)


@kernel
def contracted(graph: LabelEdges, node: Node, least_side: int) -> Contraction:
    """Returns what is left of the graph at the node."""
    parts = singletons(graph.n)
    for label in range(len(node)):
        if node[label] == 0:
            add_label(graph, parts, label)
    number = np.empty(graph.n, np.int32)
    size = np.empty(graph.n, np.int32)
    n = 0
    for vertex in range(graph.n):
        if parts.root[vertex] == vertex:
            number[vertex] = n
            size[n] = parts.size[vertex]
            n += 1
    number = number[parts.root]

    start = np.zeros(len(node) + 1, np.int64)
    edges = np.empty_like(graph.edges)
    filled = 0
    forest = singletons(n)
    for label in range(len(node)):
        end = graph.start[label + 1] if node[label] == FREE else graph.start[label]
        for edge in range(graph.start[label], end):
            u, v = number[graph.edges[edge, 0]], number[graph.edges[edge, 1]]
            if forest.root[u] != forest.root[v]:
                merge(forest, u, v)
                edges[filled, 0], edges[filled, 1], edges[filled, 2] = u, v, label
                filled += 1
        undo(forest, 0)
        start[label + 1] = filled
    source, target = graph.source, graph.target
    if source >= 0:
        source, target = number[source], number[target]
    return Contraction(LabelEdges(n, start, edges[:filled], source, target), size[:n], graph.n, least_side)


@kernel
def unmerged(left: Contraction) -> Components:
    """Returns a component for each vertex. Their sizes count the original vertices."""
    parts = singletons(left.graph.n)
    for vertex in range(left.graph.n):
        parts.size[vertex] = left.size[vertex]
    return parts


@inner_kernel
def is_joined(left: Contraction, parts: Components) -> bool:
    """Whether the labels that made these components join the graph."""
    if connects(left.graph, parts):
        return True
    if left.least_side == 1:
        return False
    # A root that a merge has absorbed keeps its old size, which is smaller than its component's.
    largest = 0
    for vertex in range(left.graph.n):
        largest = max(largest, parts.size[vertex])
    return left.total - largest < left.least_side


@kernel
def cut_joining_labels(left: Contraction, node: Node) -> bool:
    """Cuts in the node each label that alone joins the graph. Returns False if the kept labels have joined it."""
    graph = left.graph
    parts = unmerged(left)
    if is_joined(left, parts):
        return False
    # With fewer edges, a label leaves too many vertices outside its largest component.
    fewest_edges = 1 if graph.source >= 0 else max(graph.n - left.least_side, 1)
    for label in range(len(node)):
        if graph.start[label + 1] - graph.start[label] >= fewest_edges:
            add_label(graph, parts, label)
            if is_joined(left, parts):
                node[label] = 1
            undo(parts, 0)
    return True
