"""Taking over a graph from a Python program, which may have edited its arrays or named things alike."""

import logging
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from mlgcp.graphs.costs import checked_costs
from mlgcp.graphs.edge_rows import canonical_rows
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph


def snapshot(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph as it is now, checked, in canonical form, and with arrays that no later edit can reach."""
    costs, _ = checked_costs(graph.labels, graph.costs)
    now = dict(zip(graph.labels, costs.tolist(), strict=True))
    long_costs = {label: cost for label, cost in graph.long_costs.items() if float(cost) == now[label]}

    edges = graph.edges.astype(np.int64)
    if (edges < 0).any() or (edges >= [graph.n, graph.n, len(graph.labels)]).any():
        raise InputError(f"an edge of {graph.name} has a vertex or a label that the graph does not have")
    u, v, label = edges[edges[:, 0] != edges[:, 1]].T
    rows = canonical_rows(graph.n, len(graph.labels), u, v, label)
    return replace(graph, edges=rows, costs=costs, long_costs=long_costs)


def has_distinct_texts(graph: LabeledGraph) -> bool:
    """Whether no two vertices, and no two labels, read the same. The number 1 and the text "1" do."""
    return all(len(set(map(str, names))) == len(names) for names in (graph.vertices, graph.labels))


def with_distinct_texts(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph with names that stay distinct as text, which is how the database keeps them."""
    if has_distinct_texts(graph):
        return graph
    vertices = _distinct(graph.vertices)
    renamed = LabeledGraph.build(
        vertices, _distinct(graph.labels), graph.edges, graph.exact_costs(), graph.name, graph.notes, graph.links
    )
    if graph.terminals is None:
        return renamed
    source, target = graph.terminals
    return renamed.between(vertices[source], vertices[target])


def _distinct(names: Sequence[Hashable]) -> list[Hashable]:
    """Returns the names, with its type added to each that reads like another. One that is text keeps its name."""
    taken = set(map(str, names))
    keeper: dict[str, int] = {}
    for position, name in enumerate(names):
        if isinstance(name, str) or str(name) not in keeper:
            keeper[str(name)] = position

    distinct = list(names)
    for position, name in enumerate(names):
        if keeper[str(name)] == position:
            continue
        text = f"{name} ({type(name).__name__})"
        while text in taken:
            text += "′"
        taken.add(text)
        distinct[position] = text
        logging.getLogger("mlgcp").warning("Two names read as %s, so %r is stored as %r.", name, name, text)
    return distinct
