"""A graph as the bytes that a database keeps."""

import pytest

from mlgcp.graphs import packing
from mlgcp.graphs.errors import InputError
from tests.oracle import multigraph


def test_a_packed_graph_comes_back_whole_or_not_at_all():
    graph = multigraph(3, costs=True, terminals=True)
    data = packing.pack(graph)
    assert packing.unpack(data, graph.digest, "g").terminals == graph.terminals
    for damaged, digest in ((data[:-20], graph.digest), (data, "another")):
        with pytest.raises(InputError, match="damaged"):
            packing.unpack(damaged, digest, "g")
