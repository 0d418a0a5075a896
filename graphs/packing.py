"""A graph as bytes, for the database and for bundles. Stored data relies on this layout."""

import json
import zlib
from fractions import Fraction

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import MAX_BYTES


def pack(graph: LabeledGraph) -> bytes:
    """Deflated: a line of JSON, then the edges' three columns as little-endian 32-bit integers.

    A cost that no float holds is a fraction, as text.
    """
    head = {
        "vertices": list(map(str, graph.vertices)),
        "labels": list(map(str, graph.labels)),
        "costs": [
            str(graph.long_costs[label]) if label in graph.long_costs else cost
            for label, cost in zip(graph.labels, graph.costs.tolist(), strict=True)
        ],
        "terminals": graph.terminals,
    } | ({"links": graph.links} if graph.links else {})
    return zlib.compress(json.dumps(head).encode() + b"\n" + graph.edges.T.astype("<i4").tobytes(), 1)


def unpack(data: bytes, digest: str, name: str) -> LabeledGraph:
    """The bytes may come from a stranger, so the graph is built anew and must have the hash it claims."""
    try:
        line, _, columns = zlib.decompressobj().decompress(data, 2 * MAX_BYTES).partition(b"\n")
        head = json.loads(line)
        edges = np.frombuffer(columns, "<i4").reshape(3, -1).T
        costs = [Fraction(*map(int, cost.split("/"))) if isinstance(cost, str) else cost for cost in head["costs"]]
        graph = LabeledGraph.build(head["vertices"], head["labels"], edges, costs, name, links=head.get("links", ()))
        if head["terminals"]:
            graph = graph.between(*(graph.vertices[i] for i in head["terminals"]))
        if graph.digest == digest:
            return graph
    except (zlib.error, ValueError, LookupError, TypeError, RecursionError, ZeroDivisionError):
        pass
    raise InputError(f"the stored graph of {name} is damaged: it does not match its hash")
