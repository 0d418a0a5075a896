"""EAC-G, whose constraints hold only for the cuts that beat the best one so far."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, count, islice

import numpy as np
import pytest

import mlgcp
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.kernels.small_sides import least_side
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.on_engine import scaled_graph
from mlgcp.solvers.models.separation.side_sizes import least_component
from mlgcp.solvers.models.steering import FREE
from mlgcp.solvers.models.tuning import eacg as eacg_module
from mlgcp.solvers.models.tuning.eacg import eacg
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force, every_cut, multigraph

EACG = Variant.parse("eacg")
both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])
on_one_worker = pytest.mark.xdist_group("eacg")
"""These tests share 2,000 graphs, which take a while to find."""

COSTS = {
    "unit": lambda rng: 1,
    "whole": lambda rng: rng.choice([2, 3, 4]),
    "some free": lambda rng: rng.choice([0, 1, 1, 1, 1, 1, 1, 1.5, 1.5]),
    "close": lambda rng: 1 + rng.random() * rng.choice([1e-7, 0.3]),
}


def two_sided(seed):
    """A dense graph in which the edges between two sides share few labels. A third have terminals."""
    rng = random.Random(seed)
    n = rng.randint(8, 11)
    side = rng.randint(3, n // 2)
    labels = rng.choice([30, 60])
    palette = rng.sample(range(labels), rng.randint(2, n - 2))
    pairs = [pair for pair in combinations(range(n), 2) if rng.random() < 0.97]
    pairs += rng.sample(pairs, rng.choice([0, 0, 3]))
    edges = []
    for u, v in pairs:
        crosses = (u < side) != (v < side)
        edges.append((u, v, palette[(u + v) % len(palette)] if crosses else rng.randrange(labels)))
    kind = rng.choice(list(COSTS))
    costs = [COSTS[kind](rng) for _ in range(labels)]
    graph = LabeledGraph.build(range(n), range(labels), edges, costs, f"{kind}, seed {seed}")
    return graph.between(0, n - 1) if seed % 3 == 0 else graph


def first_k0(graph):
    """The k₀ with which a solve begins, given a warm start at the cheapest vertex."""
    scaled = graph if graph.has_unit_costs else scaled_graph(graph)
    return least_component(scaled, scaled.cheapest_vertex()[1] - 0.999)


@cache
def telling_graphs(how_many):
    """Graphs in which k₀ > 2 and no single vertex is optimal, each with its optimum."""

    def candidates():
        for graph in map(two_sided, count()):
            optimum = brute_force(graph)
            if 0 < optimum < graph.cheapest_vertex()[1] - 1e-9 and first_k0(graph) > 2:
                yield graph, optimum

    return list(islice(candidates(), how_many))


def assert_true_bounds(result, optimum):
    assert result.lower_bound - 1e-12 <= optimum <= result.objective + 1e-12, result.instance
    assert all(point.lower <= optimum + 1e-6 for point in result.trace), result.instance


@pytest.mark.slow
@on_one_worker
def test_the_graphs_for_brute_force_are_those_on_which_a_wrong_constraint_would_show():
    graphs = telling_graphs(2000)
    assert len({graph.digest for graph, _ in graphs}) == 2000
    kinds = Counter((graph.name.split(",")[0], graph.terminals is not None) for graph, _ in graphs)
    assert len(kinds) == 2 * len(COSTS) and min(kinds.values()) >= 40
    tight = 0
    for graph, optimum in graphs:
        sizes, cuts = every_cut(graph)
        smallest_optimal_side = sizes[cuts @ graph.costs <= optimum + 1e-12].min()
        k0 = first_k0(graph)
        assert smallest_optimal_side >= k0 > 2
        tight += smallest_optimal_side == k0
    assert tight > 200


@both_engines
@pytest.mark.slow
@on_one_worker
def test_agrees_with_brute_force_where_the_constraints_cut_off_the_warm_start(engine):
    """Each engine gets half of the graphs."""
    results = []
    for graph, optimum in telling_graphs(2000)[engine == "scip" :: 2]:
        result = solve(graph, EACG, engine)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-12)), graph.name
        assert_true_bounds(result, optimum)
        results.append(result)
    assert sum(result.metrics.custom["cuts.components"] > 0 for result in results) > 600
    assert sum(result.metrics.nodes > 1 for result in results) > 30


@both_engines
@pytest.mark.slow
def test_those_graphs_expose_a_k0_that_is_one_too_large(engine, monkeypatch):
    graphs = [(graph, optimum) for graph, optimum in telling_graphs(100) if graph.has_unit_costs]
    monkeypatch.setattr(eacg_module, "least_component", lambda *arguments: least_component(*arguments) + 1)
    assert any(solve(graph, EACG, engine).objective > optimum + 1e-9 for graph, optimum in graphs)


def test_k0_holds_for_every_ceiling_and_improves_on_the_quick_bound():
    sharper = 0
    graphs = [two_sided(seed) for seed in range(150)]
    graphs += [multigraph(seed, 11, costs=seed % 2, terminals=seed % 3 == 0) for seed in range(150)]
    graphs += [generate("random", 13, labels, 1.0, seed) for seed in range(10) for labels in (15, 30, 60)]
    for graph in graphs:
        sizes, cuts = every_cut(graph)
        costs = cuts @ graph.costs
        steering = eacg(graph).steering
        for cost in np.unique(costs)[:4]:
            cutoff = cost + 1e-6
            assert steering.least_side(cutoff) <= sizes[costs <= cutoff].min(), graph.name
        cutoff = graph.cheapest_vertex()[1] - 1e-6
        assert (costs[sizes < steering.least_side(cutoff)] > cutoff).all(), graph.name
        sharper += steering.least_side(cutoff) > least_side(LabelEdges.of(graph), graph.edges, graph.costs, cutoff)
    assert sharper > 40


def test_no_constraint_and_no_fixing_loses_a_cut_within_the_ceiling():
    """It tries random nodes, and counts the checks to be sure that they had something to check."""
    rng = np.random.default_rng(0)
    constraints = 0
    pruned = 0
    for graph, _ in telling_graphs(100):
        graph = scaled_graph(graph)
        steering = eacg(graph).steering
        cutoff = graph.cheapest_vertex()[1] - 0.999
        _, cuts = every_cut(graph)
        cuts = cuts[cuts @ graph.costs <= cutoff]
        for _ in range(10):
            node = rng.choice(np.array([FREE, 0, 1], np.int8), len(graph.labels), p=[0.9, 0.08, 0.02])
            wanted = cuts[~cuts[:, node == 0].any(axis=1)] | (node == 1)
            wanted = wanted[wanted @ graph.costs <= cutoff]
            for rows in steering.rows(rng.random(len(node)) / 10, node, cutoff):
                assert wanted[:, rows.variables].any(axis=2).all(), graph.name
                constraints += len(rows) * len(wanted)
            is_open = steering.propagate(node, cutoff)
            assert wanted[:, node == 1].all() and (is_open or not len(wanted)), graph.name
            pruned += not is_open
    assert constraints > 1000 and pruned > 100


@both_engines
@pytest.mark.slow
def test_agrees_with_contract_where_it_must_branch(engine):
    branched = 0
    for seed, labels in enumerate([20, 30, 45, 60] * 4):
        graph = generate("planted" if seed % 4 else "random", 70, labels, 0.8, seed)
        if seed % 5 == 4:
            graph = graph.between("1", "2")
        if seed >= 10:
            graph = graph.with_costs({name: 3 + i % 3 for i, name in enumerate(graph.labels)})
        result = solve(graph, EACG, engine)
        assert (result.status, result.objective) == ("optimal", mlgcp.solve(graph).objective)
        branched += result.metrics.nodes > 1
    assert branched >= 6


@both_engines
def test_a_root_bound_above_the_warm_start_is_not_reported(engine):
    """On this graph, hitting the constraints of the first round costs more than the warm start."""
    graph = generate("random", 40, 30, 0.3)
    result = solve(graph, EACG, engine)
    warm_start = graph.cheapest_vertex()[1]
    assert (result.status, result.objective, result.metrics.root_bound) == ("optimal", warm_start, warm_start)
    assert result.metrics.nodes <= 1 and max(point.lower for point in result.trace) == warm_start


@pytest.mark.parametrize(("engine", "limit"), [("cplex", "mip.limits.nodes"), ("scip", "limits/nodes")])
def test_a_run_that_stops_early_has_a_cut_and_a_true_bound(engine, limit):
    stopped = 0
    for seed in range(4):
        graph = generate("planted", 70, 50, 0.8, seed)
        optimum = mlgcp.solve(graph).objective
        results = [solve(graph, EACG, engine, parameters={limit: nodes}) for nodes in (1, 3, 10)]
        results += [solve(graph, EACG, engine, time_limit=seconds) for seconds in (1e-4, 0.01, 0.02)]
        for result in results:
            assert_true_bounds(result, optimum)
            assert result.status == "time_limit" or result.objective == optimum
            stopped += result.objective > optimum
    assert stopped >= 8


@both_engines
def test_close_costs_are_settled_with_the_short_constraints(engine):
    """The second round forbids the cheapest vertex. That vertex must not hold k₀ at 1."""
    graph = generate("random", 80, 100, 0.8)
    rng = random.Random(0)
    graph = graph.with_costs({label: 1 + rng.random() for label in graph.labels})
    result = solve(graph, EACG, engine)
    assert (result.status, result.objective) == ("optimal", mlgcp.solve(graph).objective)

    scaled = scaled_graph(graph)
    second = eacg(scaled).steering.for_round(scaled.costs, [scaled.cheapest_vertex_cut()])
    start = scaled.costs @ scaled.crossing(second.later_start())
    assert start == np.sort(scaled.vertex_costs())[1]
    assert second.least_side(start - 0.999) > 10


@both_engines
def test_without_its_warm_start_it_assumes_nothing_about_small_sides(engine):
    """A user's constraint forbids the cheapest vertex, and the optimum is then another single vertex."""
    graph = generate("random", 12, 60, 1.0)
    kept = int(np.flatnonzero(graph.cheapest_vertex_cut())[0])

    def formulation(graph):
        model = mlgcp.model(graph, "eacg")
        model.add(model.z[kept] == 0)
        return model

    result = mlgcp.solve(graph, formulation=formulation, engine=engine)
    protected = replace(graph, costs=np.where(np.arange(60) == kept, 1000.0, 1.0))
    assert first_k0(graph) > 2
    assert (result.objective, len(result.side)) == (brute_force(protected), 1)


@both_engines
def test_its_constraints_are_a_family_and_lift_the_root_bound(engine):
    graph = generate("random", 60, 75, 0.8)
    ours = solve(graph, EACG, engine).metrics
    tuned = solve(graph, Variant.parse("eac(tuned=true)"), engine).metrics
    assert set(ours.custom) == {"cuts.components", "seconds.components", "lazy.trees", "seconds.trees"}
    assert ours.custom["cuts.components"] == ours.user_cuts > 0
    assert ours.root_bound > 1.2 * tuned.root_bound


@pytest.mark.parametrize("option", ["warm_start=false", "tuned=true", "prune=false"])
def test_it_refuses_options_that_it_would_ignore(option):
    with pytest.raises(InputError, match="eacg option"):
        Variant.parse(f"eacg({option})")
