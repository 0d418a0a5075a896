"""JSON: a list of records, or nodes and links as networkx, d3, Cytoscape, graphology and vis.js write them."""

import json
from typing import Any

from graphs.errors import InputError
from graphs.formats.network import Network
from graphs.formats.vocabulary import find_ends

_NESTED = ("data", "attributes", "properties", "metadata")


def parse_json(text: str) -> Network:
    document = _loaded(text)
    while isinstance(document, dict) and not document.keys() & {"links", "edges"}:
        document = document.get("elements") or document.get("graph") or document.get("data")
    if isinstance(document, list):  # Records; or Cytoscape's elements, in which nodes and edges are mixed.
        is_node = [
            isinstance(one, dict) and isinstance(one.get("data"), dict) and "source" not in one["data"]
            for one in document
        ]
        document = {
            kind: [one for one, node in zip(document, is_node, strict=True) if node == wanted]
            for kind, wanted in (("nodes", True), ("edges", False))
        }
    document = document if isinstance(document, dict) else {}
    nodes, links = document.get("nodes") or [], document.get("links") or document.get("edges", document.get("links"))
    if isinstance(nodes, dict):
        nodes = [{**(node if isinstance(node, dict) else {}), "id": name} for name, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError('JSON must be a list of edges, or an object with the lists "nodes" and "links" (or "edges")')

    network, ends = Network(directed=document.get("directed") is True), ("source", "target")
    for position, link in enumerate(links, 1):
        link = (
            dict(zip(["source", "target", "label"], link, strict=False))
            if isinstance(link, list) and len(link) < 4
            else link
        )
        link = _flat(link) if isinstance(link, dict) else {}
        if (ends[0] not in link or ends[1] not in link) and (found := find_ends(keys := list(link))):
            ends = keys[found[0]], keys[found[1]]
        if link.get(ends[0]) is None or link.get(ends[1]) is None:
            raise InputError(f'edge {position}: it needs a "source" and a "target"')
        source, target = _text(link.pop(ends[0])), _text(link.pop(ends[1]))
        network.edges.append((source, target, {key: _value(value) for key, value in link.items()}, None))

    # Older d3 files count their nodes' positions, whether or not the nodes have ids.
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    used, positions = {end for edge in network.edges for end in edge[:2]}, list(map(str, range(len(nodes))))
    ids = [_text(node.get("id", node.get("key", node.get("label") or node.get("name")))) for node in nodes]
    has_ids = all(node.keys() & {"id", "key"} for node in nodes)
    if used <= set(positions) and not (has_ids and used <= set(ids)):
        if has_ids and used & set(ids):
            raise InputError("the links name some nodes by id and may name others by position; use the ids throughout")
        nodes, ids = (
            [{"name": node["id"]} | node if isinstance(node.get("id"), str) else node for node in nodes],
            positions,
        )
    for vertex, node in zip(ids, nodes, strict=True):
        network.add_vertex(vertex, node)
    return network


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
    for key in _NESTED:
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return item


def _text(name: Any) -> str:
    if isinstance(name, str):
        return name.strip()
    if isinstance(name, dict) and name.keys() & {"id", "name"}:
        name = name.get("id", name.get("name"))
    return f"({', '.join(map(str, name))})" if isinstance(name, list) else str(name).strip()


def _value(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else json.dumps(value) if isinstance(value, bool) else value
