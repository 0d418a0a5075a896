"""Reads JSON: any list of records, or nodes and links as networkx, d3, Cytoscape, graphology and vis.js write them."""

import json
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parsers.json_choice import TRAFFIC, EdgeList, edge_list_in
from mlgcp.graphs.formats.parsers.json_records import Sections, flat
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parts import has_names, names_among
from mlgcp.graphs.formats.vocabulary import find_ends, plain
from mlgcp.graphs.limits import check_count

_ABOUT_THE_GRAPH = ("graph", "data", "attributes", "options", "metadata", "style")
_NAMED_FOR_EDGES = re.compile(r".*(edges|links|arcs)")
_FOR_DRAWING = ("classes", "sourceHandle", "targetHandle")
"""Cytoscape and React Flow keep these beside an edge's data. They are a label only if the user says so."""


@dataclass(frozen=True)
class Document:
    """A JSON file's content. Which of its lists has the edges may depend on the columns that the user names."""

    content: Any

    def network(self, wanted: Sequence[str]) -> Network:
        chosen = edge_list_in(self.content, wanted)
        check_count("edges", len(chosen.edges))
        network = Network(is_typed=True, directed=_is_directed(chosen.others), never_labels=_FOR_DRAWING)
        _add_edges(network, chosen.edges, wanted)
        unused = _add_vertices(network, chosen)
        _pass_over([*chosen.others, *unused], network, wanted)
        return network


def parse_json(text: str) -> Document:
    check_count("lines", text.count("\n"))
    check_count("JSON objects and lists", text.count("{") + text.count("["))  # JSON may be all on one line.
    check_count("JSON values", text.count(",") + 1)
    return Document(_loaded(text))


def _is_directed(sections: Sections) -> bool:
    """Whether the document says that its edges have a direction, as networkx or graphology does."""
    for key, value in sections:
        if key == "directed" and value is True:
            return True
        if key == "options" and isinstance(value, dict) and value.get("type") == "directed":
            return True
    return False


def _with_id(node: Any, name: str) -> dict[str, Any]:
    """Returns the record of a node that the document lists under its id."""
    attributes = node if isinstance(node, dict) else {}
    return attributes | {"id": name}


def _ends(network: Network) -> set[Hashable]:
    """Returns the vertices at which some edge ends."""
    return {edge[0] for edge in network.edges} | {edge[1] for edge in network.edges}


def _pass_over(sections: Sections, network: Network, wanted: Sequence[str]) -> None:
    """Reports the lists and objects that were not used, or refuses one that could hold edges.

    If the user has named the columns, only a section with those names could.
    """
    vertices = set(network.vertices) if network.vertices else _ends(network)
    for key, value in sections:
        if not value or not isinstance(value, list | dict):
            continue
        is_named_so = isinstance(value, list) and bool(_NAMED_FOR_EDGES.fullmatch(plain(key)))
        could_hold_edges = (is_named_so and not wanted) or _has_edges(value, vertices, wanted)
        if TRAFFIC.fullmatch(plain(key)):
            could_hold_edges = False
        if could_hold_edges or key not in _ABOUT_THE_GRAPH:
            network.passed_over.add(f'the section "{key[:40]}"', could_hold_edges=could_hold_edges)


def _has_edges(section: list[Any] | dict[str, Any], vertices: set[Hashable], wanted: Sequence[str]) -> bool:
    """Says whether there is a record like an edge anywhere inside the section."""
    pending: list[Any] = [section]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += item
        elif isinstance(item, dict):
            if item is not section and _is_like_an_edge(item, vertices, wanted):
                return True
            pending += [value for key, value in item.items() if not TRAFFIC.fullmatch(plain(key))]
    return False


def _is_like_an_edge(record: dict[str, Any], vertices: set[Hashable], wanted: Sequence[str]) -> bool:
    """Says whether a record has two ends. Under names such as `start` and `end`, one must be a known vertex."""
    if names_among(wanted):
        return has_names(flat(record), wanted)
    if record.keys() >= {"source", "target"}:
        return True
    values = list(record.values())
    return any(_text(values[end]) in vertices for end in find_ends(list(record)) or ())


def _add_edges(network: Network, links: list[Any], wanted: Sequence[str]) -> None:
    # Rows without keys get the roles of their columns as a table without a header does.
    are_rows = all(isinstance(link, list) and not _has_attributes(link) for link in links)
    records = [_record(link, are_rows) for link in links]
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    network.has_names = not are_rows or bool(wanted)
    network.written_order = keys
    if wanted:
        network.end_names = (_key_named(wanted[0], keys), _key_named(wanted[1], keys))
    elif are_rows:
        network.end_names = ("column 1", "column 2")
    elif ends := vocabulary.beside_the_label(keys):
        network.end_names = (keys[ends[0]], keys[ends[1]])

    source_key, target_key = network.end_names
    for position, record in enumerate(records, 1):
        if not wanted and (source_key not in record or target_key not in record):
            own_keys = list(record)
            if found := find_ends(own_keys):
                source_key = own_keys[found[0]]
                target_key = own_keys[found[1]]
        source = record.pop(source_key, None)
        target = record.pop(target_key, None)
        # Numbers are loaded as text, so a float is NaN or infinite.
        if source is None or target is None or isinstance(source, float) or isinstance(target, float):
            raise InputError(f'edge {position}: it needs a "{source_key}" and a "{target_key}"')
        values = {key: _value(value) for key, value in record.items()}
        network.edges.append((_text(source), _text(target), values, None))
    network.end_names = (source_key, target_key)


def _has_attributes(row: list[Any]) -> bool:
    """Whether the row is two ends and a dictionary, as networkx lists an edge."""
    return len(row) == 3 and isinstance(row[2], dict)


def _record(link: Any, are_rows: bool) -> dict[str, Any]:
    """Returns an edge's values by their keys, or nothing if it is no edge."""
    if isinstance(link, dict):
        return flat(link)
    if are_rows:
        return {f"column {number}": cell for number, cell in enumerate(link, 1)}
    if not isinstance(link, list) or not 2 <= len(link) <= 3:
        return {}
    if _has_attributes(link):
        return link[2] | {"source": link[0], "target": link[1]}
    return dict(zip(["source", "target", "label"], link, strict=False))


def _key_named(name: str, keys: list[str]) -> str:
    """Returns the key that the user has named, or has given the position of."""
    if name.isdecimal() and 1 <= int(name) <= len(keys):
        return keys[int(name) - 1]
    for key in [name, *keys]:
        if key in keys and key.strip().casefold() == name.casefold():
            return key
    raise unknown("column", name, keys)


def _add_vertices(network: Network, chosen: EdgeList) -> Sections:
    """Adds the nodes under the names that the edges use. Older d3 files use positions, even beside ids.

    In a layout that we do not know, nodes count only if they have the edges' ends as ids. Otherwise they are returned.
    """
    items = chosen.nodes
    if isinstance(items, dict):
        items = [_with_id(node, name) for name, node in items.items()]
    if not isinstance(items, list):
        raise InputError('the "nodes" must be a list, or an object with a record for each id')
    check_count("vertices", len(items))
    nodes = [flat(node) if isinstance(node, dict) else {"id": node} for node in items]
    used = _ends(network)
    positions = list(map(str, range(len(nodes))))
    ids = [_own_id(node) for node in nodes]
    has_ids = all(node.keys() & {"id", "key"} for node in nodes)
    if not chosen.is_usual and not used <= set(ids):
        return [("nodes", items)]
    if chosen.is_usual and used <= set(positions) and not (has_ids and used <= set(ids)):
        if has_ids and used & set(ids):
            raise InputError("the links name some nodes by id and may name others by position; use the ids throughout")
        for node in nodes:
            if isinstance(node.get("id"), str):
                node.setdefault("name", node["id"])
        ids = positions
    boxes = _compound_nodes(items) - used
    for vertex, node in zip(ids, nodes, strict=True):
        if vertex not in boxes:
            network.add_vertex(vertex, node)
    return []


def _compound_nodes(items: list[Any]) -> set[Hashable]:
    """Returns the ids of the boxes that Cytoscape draws round other nodes."""
    inner = [item["data"] for item in items if isinstance(item, dict) and isinstance(item.get("data"), dict)]
    return {_text(data["parent"]) for data in inner if data.get("parent") and "id" in data}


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
        raise InputError(f"line {error.lineno}: the JSON is broken or cut off ({error.msg}); fix that line") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a network") from None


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
