"""Reads GML. networkx's reader would turn names into numbers, and refuses parallel edges that are not declared."""

import html
import re
from collections.abc import Iterator
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.vocabulary import find_ends

_PLAIN_EDGE = r'edge\s*\[\s*source\s+(\w+)\s+target\s+(\w+)\s((?:[^][#"]++|"[^"]*+")*+)\]'
_ENTRY = re.compile(rf'\s*(?:{_PLAIN_EDGE}|#.*|(\])|([A-Za-z_]\w*)\s*(?:(\[)|"([^"]*)"|(?<=\s)([^\s\[\]"]+))|(\S))')
_NEEDED: dict[tuple[str, ...], list[str]] = {("graph", "node"): ["id"], ("graph", "edge"): ["source", "target"]}
_ENTITY = re.compile(r"&#?\w+;")


def parse_gml(text: str) -> Network:
    network = Network(is_typed=True)
    graphs = 0
    for path, values, line in _blocks(text, network):
        for key in _NEEDED.get(path, ()):
            if not isinstance(values.get(key), str):
                raise InputError(f"line {line}: the {path[1]} needs exactly one `{key}`")
        if path == ("graph", "node"):
            if values["id"] in network.vertices:
                raise InputError(f"line {line}: a second node has the id {values['id']}; give each its own")
            network.add_vertex(values["id"], values)
        elif path == ("graph", "edge"):
            network.edges.append((values.pop("source"), values.pop("target"), values, line))
        elif path == ("graph",):
            graphs += 1
            network.directed = values.get("directed") == "1"
        elif path[:2] not in _NEEDED or path[-1] == "edge":
            has_ends = bool(find_ends(list(values)))
            network.passed_over.add(f"the block `{path[-1]}`", line, could_hold_edges=has_ends)
    if graphs != 1:
        raise InputError(f"a GML file needs one `graph [ … ]`, and this has {graphs}")
    return network


def _blocks(text: str, network: Network) -> Iterator[tuple[tuple[str, ...], dict[str, Any], int]]:
    """Yields each block as it closes: the keys that lead to it, its plain values, and its first line.

    Nearly all edges are flat and start with their ends. Those go straight into the network, which is far quicker.
    """
    attributes: dict[str, dict[str, Any]] = {}
    stack: list[tuple[tuple[str, ...], dict[str, Any], int]] = [((), {}, 1)]
    line = 1
    counted = 0  # The line ends before this offset are counted in `line`.
    for entry in _ENTRY.finditer(text.rstrip()):
        source, target, rest, closing, key, opening, quoted, bare, stray = entry.groups()
        if source:
            start = entry.start(1)
            line += text.count("\n", counted, start)
            counted = start
            if rest not in attributes:
                attributes[rest] = _edge_values(rest, network, line)
            if stack[-1][0] == ("graph",):
                network.edges.append((source, target, attributes[rest], line))
            else:
                network.passed_over.add("an `edge` that is not directly inside `graph`", line, could_hold_edges=True)
        elif opening or stray or (closing and len(stack) == 1):
            line += text.count("\n", counted, entry.end())
            counted = entry.end()
            if not opening:
                raise InputError(f"line {line}: expected a key and its value, not {stray or closing!r}; fix that line")
            outer_path = stack[-1][0]
            stack.append(((*outer_path[:2], key), {}, line))
        elif closing:
            yield stack.pop()
        elif key:
            if not bare and "&" in quoted:
                quoted = _ENTITY.sub(lambda entity: html.unescape(entity[0]), quoted)
            value = bare or quoted.strip()
            values = stack[-1][1]
            values[key] = _with(values[key], value) if key in values else value
    if len(stack) > 1:
        raise InputError(f"line {stack[-1][2]}: this `[` is never closed; the file may be cut off, so copy it again")


def _edge_values(text: str, network: Network, line: int) -> dict[str, Any]:
    """Returns the keys and values that follow the two ends of a flat edge."""
    try:
        [(_, values, _)] = _blocks(f"values [{text}]", network)
    except InputError:
        raise InputError(f"line {line}: expected keys and their values in this edge; fix it") from None
    return values


def _with(earlier: Any, value: str) -> list[str]:
    """Returns the list of values of a key that comes again."""
    if isinstance(earlier, list):
        earlier.append(value)
        return earlier
    if earlier == "_networkx_list_start":  # networkx starts a list of one with this marker.
        return [value]
    return [earlier, value]
