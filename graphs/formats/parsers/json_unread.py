"""Recognises two ways to write a network in JSON that mlgcp does not read, in order to say what to do with them."""

from itertools import islice
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parts import SAMPLE_ROWS


def refuse_known_layouts(content: Any) -> None:
    """Refuses a hypergraph's incidences and an adjacency list. This is for a document in which no edges were found."""
    if not isinstance(content, dict):
        return
    if _has_incidences(content):
        raise InputError(
            "this is a hypergraph in the interchange format HIF, which mlgcp does not read; write it in hMETIS's "
            "format, or as source,target,label with a chain of links through the nodes of each hyperedge"
        )
    if content.get("adjacency") or any(map(_is_adjacency, [content, *islice(content.values(), SAMPLE_ROWS)])):
        raise InputError(
            "this is an adjacency list, which mlgcp does not read; "
            "write a record with a source, a target and a label for each edge, as networkx's node_link_data does"
        )


def _has_incidences(content: dict[str, Any]) -> bool:
    incidences = content.get("incidences")
    if not isinstance(incidences, list) or not incidences:
        return False
    return isinstance(incidences[0], dict) and incidences[0].keys() >= {"edge", "node"}


def _is_adjacency(section: Any) -> bool:
    """Whether the object lists, under each vertex, other vertices that are its keys too."""
    if not isinstance(section, dict) or len(section) < 2:
        return False
    named = []
    for vertex, neighbours in islice(section.items(), SAMPLE_ROWS):
        if not isinstance(neighbours, dict | list):
            return False
        for neighbour in islice(neighbours, SAMPLE_ROWS):
            # A neighbour may stand first in a list, before its label.
            name = neighbour[0] if isinstance(neighbour, list) and neighbour else neighbour
            named.append(isinstance(name, str) and name != vertex and name in section)
    return sum(named) > len(named) / 4
