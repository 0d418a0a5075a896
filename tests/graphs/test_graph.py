import networkx as nx
import numpy as np
import pytest

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph


def test_the_hash_ignores_order_direction_repeats_and_name():
    one = LabeledGraph.build("abc", "xy", [(0, 1, 0), (1, 2, 1)], name="one")
    other = LabeledGraph.build("cba", "yx", [(0, 1, 0), (1, 2, 1), (2, 1, 1), (0, 0, 0)], name="other")
    assert one.digest == other.digest
    assert len({one.digest, one.between("a", "c").digest, one.with_costs({"x": 2}).digest}) == 3


def test_components_and_the_cheapest_vertex_agree_with_networkx():
    rng = np.random.RandomState(0)
    for n in rng.randint(2, 60, size=200).tolist():
        edges = rng.randint([n, n, 5], size=(rng.randint(3 * n), 3))
        graph = LabeledGraph.build(range(n), range(5), edges, rng.randint(1, 9, size=5))
        network = nx.empty_graph(n, nx.MultiGraph)
        network.add_edges_from(graph.edges.tolist())  # The label is the edge's key.
        component = graph.components()
        found = [set(np.flatnonzero(component == number)) for number in range(component.max() + 1)]
        assert found == sorted(nx.connected_components(network), key=min)
        costs = [sum(graph.costs[k] for k in {k for *_, k in network.edges(v, keys=True)}) for v in range(n)]
        assert graph.cheapest_vertex() == (costs.index(min(costs)), min(costs))


def test_fewer_than_two_vertices_is_an_error():
    with pytest.raises(InputError, match="at least two vertices"):
        LabeledGraph.build("a", "x", [(0, 0, 0)])
