"""The two quick ways to count a loss, each against a walk of the whole network."""

import random

import numpy as np

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks.recount import components_without_each
from mlgcp.solvers.contract.groups.mesh import Mesh


def network_and_sets(seed):
    """The network is sparse, and often in pieces. There are enough sets for several batches."""
    rng = random.Random(seed)
    n, labels = rng.randint(2, 40), range(30)
    sizes = rng.choice([[1], [0, 1, 1, 2, 3]])
    links = [(*rng.sample(range(n), 2), rng.sample(labels, rng.choice(sizes))) for _ in range(rng.randint(1, 2 * n))]
    pool = rng.sample(labels, rng.choice([4, 30]))
    sets = [frozenset(rng.sample(pool, rng.randint(0, 4))) for _ in range(110)]
    return LabeledGraph.build(range(n), labels, [], links=links), sets


def test_a_batch_has_the_components_of_each_set():
    for seed in range(20):
        graph, sets = network_and_sets(seed)
        for labels, component in zip(sets, components_without_each(graph, sets), strict=True):
            assert component.tolist() == graph.components(graph.marked(labels)).tolist(), seed


def test_walking_from_the_failed_links_finds_the_whole_loss():
    for seed in range(40):
        graph, sets = network_and_sets(seed)
        sites = list(range(0, graph.n, 1 + seed % 3))
        mesh = Mesh.of(graph, sites)
        for labels in sets:
            component = graph.components(graph.marked(labels))
            assert mesh.lost(labels) == len(sites) - np.bincount(component[sites]).max(), seed
