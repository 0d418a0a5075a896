import networkx as nx
import numpy as np
import pytest

from mlgcp.graphs import originals, packing
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import generate, paper_label_counts
from mlgcp.graphs.graph import LabeledGraph
from tests.oracle import brute_force, multigraph


def test_the_hash_ignores_order_direction_repeats_and_name():
    one = LabeledGraph.build("abc", "xy", [(0, 1, 0), (1, 2, 1)], name="one")
    other = LabeledGraph.build("cba", "yx", [(0, 1, 0), (1, 2, 1), (2, 1, 1), (0, 0, 0)], name="other")
    assert one.digest == other.digest
    assert len({one.digest, one.between("a", "c").digest, one.with_costs({"x": 2}).digest}) == 3


def test_generators_and_the_hash_never_change():
    """Stored runs refer to these."""
    assert generate("random", 20, 10, 0.5).digest == "9811771424ee03449af01e68"
    assert generate("planted", 20, 10, 0.5).digest == "fc288193ca11ff4dc9d8826c"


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


def test_generated_graphs_follow_the_recipe_and_are_not_originals():
    assert paper_label_counts(50) == [12, 25, 50, 62]
    graph = generate("random", 50, 12, 0.5)
    assert (graph.n, len(graph.edges), graph.component_sizes()) == (50, 612, [50])
    assert originals.original_name(graph.digest) is None
    assert graph.digest != generate("random", 50, 12, 0.5, seed=1).digest


def test_a_planted_cut_is_cheaper_than_any_vertex():
    for seed in range(20):
        graph = generate("planted", 12, 12, 0.8, seed)
        assert 0 < brute_force(graph) < graph.cheapest_vertex()[1]


def test_a_packed_graph_comes_back_whole_or_not_at_all():
    graph = multigraph(3, costs=True, terminals=True)
    data = packing.pack(graph)
    assert packing.unpack(data, graph.digest, "g").terminals == graph.terminals
    for damaged, digest in ((data[:-20], graph.digest), (data, "another")):
        with pytest.raises(InputError, match="damaged"):
            packing.unpack(damaged, digest, "g")


def test_originals_are_known_by_content(data):
    assert originals.original_name(read_graphs(data / "cerulli/MDGraph50_25.txt")[3].digest) == "MDGraph50_25.txt#3"
