"""Networks whose edges have named attributes: GraphML, GML, node-link JSON, multinet, and networkx graphs."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from graphs.errors import InputError
from graphs.formats import headers
from graphs.formats.assembly import assemble
from graphs.graph import LabeledGraph


class Edge(NamedTuple):
    source: Hashable
    target: Hashable
    attributes: Mapping[str, Any]
    line: int | None = None


@dataclass
class Network:
    vertices: dict[Hashable, str | None] = field(default_factory=dict)
    """By id, the name for people, if it has one."""
    edges: list[Edge] = field(default_factory=list)
    directed: bool = False
    notes: list[str] = field(default_factory=list)

    def attribute_names(self) -> list[str]:
        return [name for name in {key: None for edge in self.edges for key in edge.attributes} if isinstance(name, str)]

    def where(self, position: int) -> str:
        edge = self.edges[position]
        return f"line {edge.line}" if edge.line else f"edge {position + 1} ({edge.source}–{edge.target})"


def from_networkx(graph: Any, label_attr: str | None = None) -> LabeledGraph:
    """Vertices and labels stay the objects that they are."""
    edges = [Edge(u, v, attributes) for u, v, attributes in graph.edges(data=True)]
    network = Network(dict.fromkeys(graph), edges, graph.is_directed())
    return from_network(network, str(graph.name or "graph"), label_attr)


def from_network(network: Network, name: str, label_attr: str | None = None) -> LabeledGraph:
    notes, labels, costs = list(network.notes), [], None
    if network.edges:
        names = network.attribute_names()
        position = headers.find_named("edge attribute", label_attr, names) if label_attr else None
        label = names[headers.find_label(names, "--label-attr") if position is None else position]
        labels = [_label(network, i, label) for i in range(len(network.edges))]
        notes.append(f"used {label} as label")
        if (cost := headers.find_cost(names)) is not None and names[cost] != label:
            costs = [edge.attributes.get(names[cost]) for edge in network.edges]
            notes[-1] += f", {names[cost]} as cost"
    if network.directed:
        notes.append("set aside the edges' direction")

    shown = _names_for_people(network.vertices)
    for i, edge in enumerate(network.edges if network.vertices else ()):
        for end in (edge.source, edge.target):
            if end not in network.vertices:
                raise InputError(f"{network.where(i)}: the vertex {end!r} is not declared; add it, or mend the name")
    sources = [shown.get(edge.source, edge.source) for edge in network.edges]
    targets = [shown.get(edge.target, edge.target) for edge in network.edges]
    vertices = (shown.get(vertex, vertex) for vertex in network.vertices)
    return replace(assemble(name, sources, targets, labels, costs, network.where, notes, vertices), aliases=shown)


def _label(network: Network, position: int, attribute: str) -> Hashable:
    label = network.edges[position].attributes.get(attribute)
    if isinstance(label, str) and label:
        return label
    if isinstance(label, list | set | dict):
        if len(label) != 1 or isinstance(label, dict):
            raise InputError(
                f"{network.where(position)}: {attribute} must be one label. "
                "A link that fails with any one of several groups is a model that mlgcp does not support"
            )
        [label] = label
    if label is None or label == "" or label != label or not isinstance(label, Hashable):
        raise InputError(f"{network.where(position)}: the edge has no {attribute}; give it one, or delete the edge")
    return label


def _names_for_people(vertices: Mapping[Hashable, str | None]) -> dict[Hashable, Hashable]:
    """Where the ids are mere numbers, the vertices' own names; a name that several share gets the id too."""
    if not any(vertices.values()) or not all(re.fullmatch(r"n?-?\d+", str(vertex)) for vertex in vertices):
        return {}
    uses = Counter(name or vertex for vertex, name in vertices.items())
    names: dict[Hashable, Hashable] = {
        vertex: name if uses[name] == 1 else f"{name} ({vertex})" for vertex, name in vertices.items() if name
    }
    return names if len({names.get(vertex, vertex) for vertex in vertices}) == len(vertices) else {}
