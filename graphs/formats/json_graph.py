"""Reads JSON: a list of records, or nodes and links as networkx, d3, Cytoscape, graphology and vis.js write them."""

import json
import re
from collections.abc import Hashable
from typing import Any

from mlgcp.graphs.errors import InputError, listing
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.formats.vocabulary import find_ends, plain
from mlgcp.graphs.limits import check_count, check_lines

_NESTED = ("data", "attributes", "properties", "metadata")
_EDGE_LISTS = ("links", "edges")
_WRAPPERS = ("elements", "graph", "graphs", "network", "topology", "data")
_ABOUT_THE_GRAPH = ("graph", "data", "attributes", "options", "metadata", "style")
_TRAFFIC = re.compile(r".*(demand|traffic|flow|request|path)s?")
"""These have a source and a target too, but are no part of the network."""
_NAMED_FOR_EDGES = re.compile(r".*(edges|links|arcs)")

Sections = list[tuple[str, Any]]
"""Parts of a JSON document, each as its key and its value."""


def parse_json(text: str) -> Network:
    """Returns the document's one network."""
    check_lines(text)
    check_count("JSON objects and lists", text.count("{") + text.count("["))  # JSON may be all on one line.
    network = Network(is_typed=True)
    document, others = _graph_in(_loaded(text))
    edge_key = "links" if document.get("links") or "edges" not in document else "edges"
    links = document.get(edge_key)
    nodes = document.get("nodes") or []
    if isinstance(nodes, dict):
        nodes = [_with_id(node, name) for name, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        found = f"; this one has {listing(map(json.dumps, document))}" if document else ""
        raise InputError(
            f'JSON must be a list of edges, or an object with the lists "nodes" and "links" (or "edges"){found}'
        )
    check_count("edges", len(links))
    check_count("vertices", len(nodes))
    used = {"nodes", *(key for key in _EDGE_LISTS if key == edge_key or document.get(key) == links)}
    others += [(key, value) for key, value in document.items() if key not in used]
    network.directed = document.get("directed") is True
    _add_edges(network, links)
    _add_vertices(network, nodes)
    _pass_over(others, network)
    return network


def _with_id(node: Any, name: str) -> dict[str, Any]:
    """Returns the record of a node that the document lists under its id."""
    attributes = node if isinstance(node, dict) else {}
    return attributes | {"id": name}


def _ends(network: Network) -> set[Hashable]:
    """Returns the vertices at which some edge ends."""
    return {edge[0] for edge in network.edges} | {edge[1] for edge in network.edges}


def _graph_in(document: Any) -> tuple[dict[str, Any], Sections]:
    """Returns the object that has the nodes and the edges, however deeply it is wrapped, and what lies around it."""
    around: Sections = []
    while True:
        if isinstance(document, list):
            if not document or not all(map(_is_graph, document)):
                return _sorted_elements(document), around
            if len(document) > 1:
                raise InputError(f"the JSON holds {len(document):,} graphs; save each in a file of its own")
            document = document[0]
        if not isinstance(document, dict):
            return {}, around
        wrapper = next((key for key in _WRAPPERS if document.get(key)), None)
        if wrapper is None or document.keys() & {*_EDGE_LISTS, "adjacency"}:
            return document, around
        around += [(key, value) for key, value in document.items() if key != wrapper]
        document = document[wrapper]


def _is_graph(item: Any) -> bool:
    if not isinstance(item, dict):
        return False
    return any(isinstance(item.get(key), list) for key in _EDGE_LISTS) and not find_ends(list(item))


def _sorted_elements(elements: list[Any]) -> dict[str, Any]:
    """Returns the nodes and the edges of a list of records, in which Cytoscape mixes the two."""
    document: dict[str, Any] = {"nodes": [], "edges": []}
    for element in elements:
        data = element.get("data") if isinstance(element, dict) else None
        is_node = isinstance(data, dict) and "source" not in data and not find_ends(list(element))
        document["nodes" if is_node else "edges"].append(element)
    return document


def _pass_over(sections: Sections, network: Network) -> None:
    """Reports the lists and objects that were not used, or refuses one that could hold edges."""
    vertices = set(network.vertices) if network.vertices else _ends(network)
    for key, value in sections:
        if not value or not isinstance(value, list | dict):
            continue
        is_named_so = isinstance(value, list) and bool(_NAMED_FOR_EDGES.fullmatch(plain(key)))
        could_hold_edges = not _TRAFFIC.fullmatch(plain(key)) and (is_named_so or _has_edges(value, vertices))
        if could_hold_edges or key not in _ABOUT_THE_GRAPH:
            network.passed_over.add(f'the section "{key[:40]}"', could_hold_edges=could_hold_edges)


def _has_edges(section: list[Any] | dict[str, Any], vertices: set[Hashable]) -> bool:
    """Says whether there is a record like an edge anywhere inside the section."""
    pending: list[Any] = [section]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += item
        elif isinstance(item, dict):
            if item is not section and _is_like_an_edge(item, vertices):
                return True
            pending += [value for key, value in item.items() if not _TRAFFIC.fullmatch(plain(key))]
    return False


def _is_like_an_edge(record: dict[str, Any], vertices: set[Hashable]) -> bool:
    """Says whether a record has two ends. Under names such as `start` and `end`, one must be a known vertex."""
    if record.keys() >= {"source", "target"}:
        return True
    values = list(record.values())
    return any(_text(values[end]) in vertices for end in find_ends(list(record)) or ())


def _add_edges(network: Network, links: list[Any]) -> None:
    source_key = "source"
    target_key = "target"
    for position, link in enumerate(links, 1):
        if isinstance(link, list) and len(link) < 4:
            link = dict(zip(["source", "target", "label"], link, strict=False))
        link = _flat(link) if isinstance(link, dict) else {}
        if source_key not in link or target_key not in link:
            keys = list(link)
            if found := find_ends(keys):
                source_key = keys[found[0]]
                target_key = keys[found[1]]
        source = link.pop(source_key, None)
        target = link.pop(target_key, None)
        # Numbers are loaded as text, so a float is NaN or infinite.
        if source is None or target is None or isinstance(source, float) or isinstance(target, float):
            raise InputError(f'edge {position}: it needs a "source" and a "target"')
        values = {key: _value(value) for key, value in link.items()}
        network.edges.append((_text(source), _text(target), values, None))


def _add_vertices(network: Network, nodes: list[Any]) -> None:
    """Adds the nodes under the names that the edges use. Older d3 files use positions, even beside ids."""
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    used = _ends(network)
    positions = list(map(str, range(len(nodes))))
    ids = [_own_id(node) for node in nodes]
    has_ids = all(node.keys() & {"id", "key"} for node in nodes)
    if used <= set(positions) and not (has_ids and used <= set(ids)):
        if has_ids and used & set(ids):
            raise InputError("the links name some nodes by id and may name others by position; use the ids throughout")
        for node in nodes:
            if isinstance(node.get("id"), str):
                node.setdefault("name", node["id"])
        ids = positions
    for vertex, node in zip(ids, nodes, strict=True):
        network.add_vertex(vertex, node)


def _own_id(node: dict[str, Any]) -> str:
    """Returns a node's id, or else its key, its label or its name."""
    for field in ("id", "key"):
        if field in node:
            return _text(node[field])
    return _text(node.get("label") or node.get("name"))


def _loaded(text: str) -> Any:
    decoder = json.JSONDecoder(parse_int=str, parse_float=str)  # Names stay as typed.
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return decoder.decode("[" + text.strip().replace("}\n", "},\n") + "]")  # A record on each line.
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: the JSON is broken or cut off ({error.msg}); mend that line") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a network") from None


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Returns a record with the fields of its nested `data`, `attributes` and the like lifted to the top."""
    for key in _NESTED:
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return item


def _text(name: Any) -> str:
    """Returns a vertex's name as text. The file may give it as text, as the node's record, or as a list."""
    if isinstance(name, str):
        return name.strip()
    if isinstance(name, dict) and name.keys() & {"id", "name"}:
        name = name.get("id", name.get("name"))
    if isinstance(name, list):
        return f"({', '.join(map(str, name))})"
    return str(name).strip()


def _value(value: Any) -> Any:
    """Returns an attribute's value, with text stripped, and `true` and `false` as text."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return json.dumps(value)
    return value
