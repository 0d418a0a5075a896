"""CONTRACT's compiled search on links with several labels."""

import math
from collections import Counter
from contextlib import nullcontext

import numpy as np
import pytest

from benchmarks.solver_graphs import known_cases_with_links, with_more_labels
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.contract import border, branching, flow
from mlgcp.solvers.contract.groups.cheapest import cheapest_cut
from mlgcp.solvers.contract.groups.mesh import Mesh
from mlgcp.solvers.kernels.compiling import uncompiled
from mlgcp.solvers.results.result import Clock
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force_with_links, with_several_labels
from tests.solvers.test_contract import CONTRACT, solver_for


def searched(graph):
    """Returns the graph that the search would get, or None if it would not be called."""
    if not 0 < brute_force_with_links(graph) < math.inf:
        return None
    return graph.without_safe_links()


def finish(solver, strategy):
    """Runs one strategy alone, after the single vertices. Both are stopped and resumed on small budgets."""
    search = solver.search_below(solver.upper)
    budget = 20
    while True:
        solver.try_single_vertices(search, budget)
        if solver.attempt(search, getattr(solver, strategy), budget):
            return
        budget *= 2


@pytest.mark.parametrize("costs", [False, True])
@pytest.mark.parametrize("terminals", [False, True])
def test_the_method_and_each_strategy_alone_agree_with_brute_force(costs, terminals):
    seen = Counter()
    for seed in range(700):
        graph = with_several_labels(seed, costs, terminals)
        optimum = brute_force_with_links(graph)
        if optimum == math.inf:
            with pytest.raises(InputError, match="no cut exists"):
                solve(graph, CONTRACT)
            continue
        result = solve(graph, CONTRACT, seed=seed)
        assert (result.status, graph.cost_of(graph.marked(result.labels))) == ("optimal", optimum), seed
        if not optimum:
            continue

        reduced = graph.without_safe_links()
        for strategy in ("by_sweep", "by_rotation"):
            solver = solver_for(reduced, seed)
            finish(solver, strategy)
            assert graph.cost_of(solver.best) == optimum, (seed, strategy)
            assert graph.side_without(solver.best | (graph.costs == 0)) is not None, (seed, strategy)

        seen["below the cheapest vertex"] += optimum < brute_force_with_links(graph, [1])
        seen["parallel links"] += len({link[:2] for link in graph.links}) < len(graph.links)
        seen["links that never fail"] += reduced is not graph
        seen["no link with one label"] += not len(graph.edges)
        seen["small sides ruled out"] += solver.least_side > 1
        if costs:
            seen["free labels"] += not graph.costs.all()
            seen["costs that floats blur"] += not solver.step
    assert min(seen.values()) >= 10, seen


def test_the_search_for_single_vertices_finds_the_cheapest_one():
    for seed in range(300):
        graph = searched(with_several_labels(seed, costs=seed % 2, terminals=seed % 3 == 0))
        if graph:
            solver = solver_for(graph)
            assert solver.take_turn(solver.search_below(solver.upper), solver.by_single_vertices, 10**7)
            assert graph.cost_of(solver.best) <= brute_force_with_links(graph, [1]), seed


@pytest.mark.parametrize("terminals", [False, True])
def test_the_bound_on_small_sides_holds_for_every_better_cut(terminals):
    useful = 0
    for seed in range(40):
        graph = with_more_labels(generate("planted", 10, 60, 1.0, seed), seed, [0.85, 0.15])
        graph = graph.between(*graph.vertices[:2]) if terminals else graph
        solver = solver_for(graph)
        solver.try_single_vertices(solver.search_below(solver.upper), 10**7)
        useful += solver.least_side > 2
        assert brute_force_with_links(graph, range(1, solver.least_side)) >= solver.upper, seed
    assert useful > 5


def test_a_side_that_only_a_link_with_several_labels_holds_together_is_not_ruled_out():
    """The vertices 0 and 1 share their six labels to the rest. Any two neighbours by a single label have far more."""
    edges = [(u, v, v - 2) for u in (0, 1) for v in range(2, 8)]
    pairs = [(u, v) for v in range(2, 14) for u in range(2, v)]
    edges += [(u, v, 8 + position) for position, (u, v) in enumerate(pairs)]
    graph = LabeledGraph.build(range(14), range(8 + len(pairs)), edges, links=[(0, 1, [6, 7])])
    solver = solver_for(graph)
    solver.best = graph.crossing(np.arange(14) == 0) & (np.arange(len(graph.labels)) != 7)
    solver.upper = 7.0
    solver.rule_out_small_sides()
    assert solver.least_side == 2
    assert solve(graph, CONTRACT).objective == 6


@pytest.mark.parametrize("mode", [nullcontext, uncompiled])
def test_cutting_off_only_the_middle_of_a_link_is_no_cut(mode):
    """Removing both labels of the link between a and b would cost 2."""
    edges = [(0, 2, 2), (1, 2, 3), (0, 2, 4), (1, 2, 5)]
    graph = LabeledGraph.build("abc", range(6), edges, [1, 1, 5, 5, 5, 5], links=[(0, 1, [0, 1])])
    for strategy in ("by_sweep", "by_rotation"):
        with mode():
            solver = solver_for(graph)
            finish(solver, strategy)
        assert graph.cost_of(solver.best) == 11


def test_agrees_with_the_search_by_paths_beyond_the_reach_of_brute_force():
    for seed in range(60):
        graph = with_more_labels(generate("random", 30, 25, 0.2, seed), seed, [0.4, 0.4, 0.2])
        if seed % 2:
            prices = np.random.RandomState(seed).randint(3, 9, len(graph.labels))
            graph = graph.with_costs(dict(zip(graph.labels, prices, strict=True)))
        if seed % 3 == 0:
            graph = graph.between(*graph.vertices[:2])
        by_paths = cheapest_cut(Mesh.of(graph, graph.terminals), 1, Clock(None))
        assert solve(graph, CONTRACT).objective == by_paths.lower_bound, seed


@pytest.mark.needs("hermax")
@pytest.mark.needs("ortools")
def test_agrees_with_the_peers_of_the_benchmark_on_planted_cuts():
    from benchmarks.peers import search_with_cp_sat, search_with_max_sat

    for seed in range(12):
        graph = with_more_labels(generate("planted", 24, 24, 0.5, seed), seed, [0.7, 0.2, 0.1])
        if seed % 2:
            graph = graph.with_costs({label: 1 + position % 7 for position, label in enumerate(graph.labels)})
        if seed % 3 == 0:
            graph = graph.between(*graph.vertices[:2])
        optimum = solve(graph, CONTRACT).objective
        assert search_with_max_sat(graph, 60).optimum == optimum, seed
        assert search_with_cp_sat(graph, 60).optimum == optimum, seed


def test_a_search_stopped_within_a_pass_claims_nothing_false(monkeypatch):
    def stopped(search):
        if next(countdown, None) is None:
            search.now["budget"] = -1
        return search.now["budget"] < 0

    for module in (border, branching, flow):
        monkeypatch.setattr(module, "stopped", stopped)
    unfinished = 0
    for seed in range(300):
        graph = searched(with_several_labels(seed, costs=seed % 3 == 0, terminals=seed % 2))
        countdown = iter(range(seed % 150))
        if graph:
            with uncompiled():
                solver = solver_for(graph)
                search = solver.search_below(solver.upper)
                if seed % 5 == 0:
                    solver.try_single_vertices(search, 10**9)
                unfinished += not solver.attempt(search, solver.by_sweep, 10**9)
            assert solver.real_lower <= brute_force_with_links(graph) * (1 + 1e-12), seed
            assert graph.side_without(solver.best | (graph.costs == 0)) is not None, seed
    assert unfinished > 50


def test_lower_bounds_never_pass_the_optimum():
    raised = 0
    for seed in range(400):
        graph = searched(with_several_labels(seed, costs=seed % 2, terminals=seed % 3 == 0))
        if graph:
            solver = solver_for(graph)
            first = solver.lower
            solver.raise_lower_bound([solver.by_rotation, solver.by_sweep], 4000)
            assert solver.real_lower <= brute_force_with_links(graph) * (1 + 1e-12), seed
            raised += solver.lower > first
    assert raised > 50


def test_solves_the_known_cases_and_keeps_its_bounds_true_when_stopped():
    stopped = 0
    for graph, optimum in known_cases_with_links():
        result = solve(graph, CONTRACT, time_limit=60)
        assert (result.status, result.objective) == ("optimal", optimum), graph.name
        for time_limit in (1e-4, 0.003, 0.01):
            result = solve(graph, CONTRACT, time_limit=time_limit)
            stopped += result.status == "time_limit"
            assert 0 < result.lower_bound <= optimum <= result.objective, (graph.name, time_limit)
    assert stopped >= 10


def test_a_time_limit_returns_a_cut_and_a_bound_above_the_trivial_one():
    graph = with_more_labels(generate("random", 200, 200, 0.8), 0, [0, 0.5, 0.5])
    result = solve(graph, CONTRACT, time_limit=2)
    assert result.status == "time_limit"
    assert 1 <= result.lower_bound < result.objective < graph.cheapest_vertex_cut().sum()
