"""Node-link JSON, as networkx and D3 write it."""

import json
from typing import Any

from graphs.errors import InputError
from graphs.formats.attributed import Edge, Network


def parse_node_link(text: str) -> Network:
    try:
        document = json.loads(text, parse_int=str, parse_float=str)  # Names stay as typed.
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: the JSON is broken or cut off ({error.msg}); mend that line") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a network") from None
    document = document if isinstance(document, dict) else {}
    nodes, links = document.get("nodes") or [], document.get("links") or document.get("edges", document.get("links"))
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError('node-link JSON is an object with the lists "nodes" and "links" (or "edges")')

    network = Network(directed=document.get("directed") is True)
    # Older D3 files give nodes no ids; their links count positions, or use the names.
    by_position = all(isinstance(link, dict) and str(link.get("source")).isdecimal() for link in links)
    for position, node in enumerate(nodes):
        node = node if isinstance(node, dict) else {"id": node}
        name = node.get("label") or node.get("name")
        vertex = _text(node.get("id", str(position) if by_position else name))
        network.vertices[vertex] = name if isinstance(name, str) else None
    for position, link in enumerate(links, 1):
        if not isinstance(link, dict) or link.get("source") is None or link.get("target") is None:
            raise InputError(f'edge {position}: it needs a "source" and a "target"')
        source, target = _text(link.pop("source")), _text(link.pop("target"))
        network.edges.append(Edge(source, target, {key: _value(value) for key, value in link.items()}))
    return network


def _text(name: Any) -> str:
    if isinstance(name, str):
        return name.strip()
    if isinstance(name, dict) and "id" in name:
        name = name["id"]
    return f"({', '.join(map(str, name))})" if isinstance(name, list) else str(name).strip()


def _value(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else json.dumps(value) if isinstance(value, bool) else value
