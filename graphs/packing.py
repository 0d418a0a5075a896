"""Turns a graph into bytes and back, for the database and for bundles. Stored data relies on this layout."""

import json
import zlib
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import MAX_BYTES


def pack(graph: LabeledGraph) -> bytes:
    """Returns the graph as deflated bytes: a line of JSON, then the edges' three columns as little-endian int32.

    A cost that no float holds is written as a fraction, in text.
    """
    costs = [
        str(graph.long_costs[label]) if label in graph.long_costs else cost
        for label, cost in zip(graph.labels, graph.costs.tolist(), strict=True)
    ]
    head: dict[str, object] = {
        "vertices": list(map(str, graph.vertices)),
        "labels": list(map(str, graph.labels)),
        "costs": costs,
        "terminals": graph.terminals,
    }
    if graph.links:
        head["links"] = graph.links
    columns = graph.edges.T.astype("<i4").tobytes()
    return zlib.compress(json.dumps(head).encode() + b"\n" + columns, level=1)


def unpack(data: bytes, digest: str, name: str) -> LabeledGraph:
    """Returns the graph that `pack` wrote.

    The bytes may come from a stranger, so the graph is built anew and must have the hash that it claims.
    """
    try:
        line, _, columns = zlib.decompressobj().decompress(data, 2 * MAX_BYTES).partition(b"\n")
        head = json.loads(line)
        edges = np.frombuffer(columns, "<i4").reshape(3, -1).T
        costs = [_stored_cost(cost) for cost in head["costs"]]
        graph = LabeledGraph.build(head["vertices"], head["labels"], edges, costs, name, links=head.get("links", ()))
        if head["terminals"]:
            # By position, since two vertices of a graph from an earlier release may have the same name.
            source, target = head["terminals"]
            are_positions = all(type(end) is int and 0 <= end < graph.n for end in (source, target))
            if source == target or not are_positions:
                raise ValueError
            graph = replace(graph, terminals=(source, target))
        if graph.digest == digest:
            return graph
    except (zlib.error, ValueError, LookupError, TypeError, RecursionError, ZeroDivisionError):
        pass
    raise InputError(f"the stored graph of {name} is damaged: it does not match its hash")


def _stored_cost(cost: str | float) -> Fraction | float:
    if not isinstance(cost, str):
        return cost
    return Fraction(*map(int, cost.split("/")))
