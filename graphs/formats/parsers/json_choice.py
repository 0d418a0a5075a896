"""Chooses the list of a JSON document that has the edges: the usual one, or else the one with the right names."""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parsers.json_records import (
    RecordList,
    Sections,
    as_part,
    flat,
    record_lists,
    with_column_names,
    with_header,
)
from mlgcp.graphs.formats.parsers.json_unread import refuse_known_layouts
from mlgcp.graphs.formats.parts import has_names, names_among, no_choice
from mlgcp.graphs.formats.vocabulary import find_ends, plain
from mlgcp.text import listing

TRAFFIC = re.compile(r".*(demand|traffic|flow|request|path)s?")
"""Lists under these names have a source and a target too, but are no part of the network."""

_EDGE_LISTS = ("links", "edges")
_WRAPPERS = ("elements", "graph", "graphs", "network", "topology", "data")


class EdgeList(NamedTuple):
    edges: list[Any]
    nodes: Any
    others: Sections
    """All the rest of the document."""
    is_usual: bool
    """Whether the layout is one that graph libraries write, so that the edges must refer to the nodes."""


def edge_list_in(content: Any, wanted: Sequence[str]) -> EdgeList:
    """Returns the document's edges, or refuses it with what it has. `wanted` are the columns that the user named."""
    usual = _usual_list(content, wanted)
    if usual is not None:
        return usual
    lists = record_lists(content, wanted)
    fitting = [one for one in lists if one.part.has_edges(wanted)]
    rivals = [one for one in lists if one.key != "nodes"]
    if wanted and not names_among(wanted):
        fitting = rivals  # Positions fit any list.
    of_the_network = [one for one in fitting if not TRAFFIC.fullmatch(plain(one.key))]
    if of_the_network or (len(rivals) > 1 and not wanted):
        fitting = of_the_network
    if len(fitting) == 1:
        return _unusual_list(fitting[0], wanted)
    if fitting:
        parts = [one.part for one in fitting]
        raise no_choice("the edges could be in several lists of the JSON", parts, ", or join the lists")
    refuse_known_layouts(content)
    keys = f", whose keys are {listing(map(json.dumps, content))}" if content and isinstance(content, dict) else ""
    raise no_choice(f"found no edges in the JSON{keys}", [one.part for one in lists])


def _usual_list(content: Any, wanted: Sequence[str]) -> EdgeList | None:
    """Returns the list "links" or "edges", or the document's one list, if it has the names that it needs."""
    document, others = _graph_in(content, wanted)
    edge_key = "links" if document.get("links") or "edges" not in document else "edges"
    links = document.get(edge_key)
    if not isinstance(links, list):
        return None
    used = {"nodes", *(key for key in _EDGE_LISTS if key == edge_key or document.get(key) == links)}
    others += [(key, value) for key, value in document.items() if key not in used]
    edges = with_header(links, wanted)
    if not edges or not _has_its_names(edges, wanted):
        return None
    has_own_ends = names_among(wanted[:2]) and not find_ends(wanted[:2])
    return EdgeList(edges, document.get("nodes") or [], others, is_usual=not has_own_ends)


def _has_its_names(edges: list[Any], wanted: Sequence[str]) -> bool:
    """Whether the list can be read with the columns that the user named, or else with the names that we know."""
    first = edges[0]
    if isinstance(first, list):
        has_keys = any(isinstance(cell, dict) for cell in first)
        return has_keys or not names_among(wanted)
    if not isinstance(first, dict):
        return False
    keys = as_part("", edges).rows[0]
    if wanted:
        return has_names(keys, wanted)
    return {"source", "target"} <= set(keys) or bool(find_ends(list(flat(first))) or vocabulary.beside_the_label(keys))


def _unusual_list(found: RecordList, wanted: Sequence[str]) -> EdgeList:
    elements = _sorted_elements(found.items, wanted)
    nodes = elements.pop("nodes")
    others = [*found.around, *found.beside]
    listed = dict(found.beside).get("nodes")
    if not nodes and isinstance(listed, list | dict):
        nodes = listed
        others = [(key, value) for key, value in others if value is not listed]
    edges = elements.pop("edges")
    return EdgeList(edges, nodes, [*others, *elements.items()], is_usual=False)


def _graph_in(document: Any, wanted: Sequence[str]) -> tuple[dict[str, Any], Sections]:
    """Returns the object that has the nodes and the edges, however deeply it is wrapped, and what lies around it."""
    around: Sections = []
    while True:
        if isinstance(document, list):
            if not document or not all(map(_is_graph, document)):
                return _sorted_elements(document, wanted), around
            if len(document) > 1:
                raise InputError(f"the JSON holds {len(document):,} graphs; save each in a file of its own")
            document = document[0]
        if not isinstance(document, dict):
            return {}, around
        document = with_column_names(document)
        wrapper = next((key for key in _WRAPPERS if document.get(key)), None)
        if wrapper is None or document.keys() & {*_EDGE_LISTS, "adjacency"}:
            return document, around
        around += [(key, value) for key, value in document.items() if key != wrapper]
        document = document[wrapper]


def _is_graph(item: Any) -> bool:
    if not isinstance(item, dict):
        return False
    return any(isinstance(item.get(key), list) for key in _EDGE_LISTS) and not find_ends(list(item))


def _sorted_elements(elements: list[Any], wanted: Sequence[str]) -> dict[str, Any]:
    """Returns the nodes and the edges of a list in which Cytoscape mixes the two, and GeoJSON's points."""
    document: dict[str, Any] = {"nodes": [], "edges": [], "points": []}
    for element in elements:
        document[_kind_of(element, wanted)].append(element)
    return document


def _kind_of(element: Any, wanted: Sequence[str]) -> str:
    if not isinstance(element, dict):
        return "edges"
    if element.get("group") in ("nodes", "edges"):
        return element["group"]
    geometry = element.get("geometry")
    if isinstance(geometry, dict) and geometry.get("type") == "Point":
        return "points"
    data = element.get("data")
    if not isinstance(data, dict) or "source" in data:
        return "edges"
    keys = list(flat(element))
    has_ends = has_names(keys, wanted[:2]) if names_among(wanted[:2]) else find_ends(keys)
    return "edges" if has_ends else "nodes"
