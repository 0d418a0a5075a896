"""Seeded random graphs."""

import pytest

from mlgcp.graphs import originals
from mlgcp.graphs.generators import FAMILIES, Recipe, generate, paper_label_counts
from mlgcp.graphs.graph import LabeledGraph
from tests.oracle import brute_force

pytestmark = pytest.mark.slow


def test_each_family_is_the_same_on_every_machine():
    assert {family: generate(family, 32, 16, 0.8).digest[:8] for family in FAMILIES} == {
        "random": "d69350f0",
        "planted": "a498558a",
        "clustered": "6f298cc0",
        "regional": "30428c16",
        "code": "ad0fff2e",
    }


def test_generators_and_the_hash_never_change():
    """Stored runs refer to these."""
    assert generate("random", 20, 10, 0.5).digest == "9811771424ee03449af01e68"
    assert generate("planted", 20, 10, 0.5).digest == "fc288193ca11ff4dc9d8826c"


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


@pytest.mark.parametrize(("n", "density", "count"), [(2, 1.0, 3), (12, 0.2, 40), (30, 0.8, 30), (120, 0.8, 3)])
def test_a_batch_has_the_graphs_that_are_drawn_one_by_one(n, density, count):
    """The sparse ones are often drawn again, and the larger ones fill several batches."""
    recipe = Recipe("random", n, 7, density, seed=3)
    for index, graph in enumerate(recipe.graphs(count)):
        alone = recipe.graph(index)
        rebuilt = LabeledGraph.build(graph.vertices, graph.labels, graph.edges)
        assert (graph.name, graph.digest) == (alone.name, alone.digest) and graph.digest == rebuilt.digest
        assert not graph.components().any()
    assert index == count - 1
