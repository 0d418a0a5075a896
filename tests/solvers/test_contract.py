import math
import os
import signal
import subprocess
import sys
import time
from contextlib import nullcontext

import networkx as nx
import numpy as np
import pytest

from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.contract import border, branching, flow
from mlgcp.solvers.contract.driver import _Solver
from mlgcp.solvers.contract.pieces import common_labels_last, find_pieces
from mlgcp.solvers.kernels.compiling import uncompiled
from mlgcp.solvers.kernels.label_edges import LabelEdges, survives
from mlgcp.solvers.kernels.whole_costs import WholeCosts
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.result import Clock
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force, cases, multigraph

CONTRACT = Variant.of("contract")


def solver_for(graph, seed=0):
    return _Solver(graph, WholeCosts.of(graph), Clock(None), seed)


@pytest.mark.parametrize("costs", [False, True])
@pytest.mark.parametrize("terminals", [False, True])
def test_each_strategy_alone_agrees_with_brute_force(costs, terminals):
    """Each is also stopped and resumed on small budgets, which must lose nothing."""
    below_the_cheapest_vertex = 0
    for seed in range(450):
        graph = multigraph(seed, 11, costs, terminals)
        if not survives(LabelEdges.of(graph), graph.costs == 0):
            continue
        optimum = brute_force(graph)
        below_the_cheapest_vertex += optimum < graph.cheapest_vertex()[1] - 1e-9
        for name in ("by_sweep", "by_rotation"):
            solver = solver_for(graph, seed)
            search, budget = solver.search_below(solver.upper), 20
            while not solver.attempt(search, getattr(solver, name), budget):
                budget *= 2
            assert graph.costs[solver.best].sum() == pytest.approx(optimum), (seed, name)
            assert graph.side_without(solver.best | (graph.costs == 0)) is not None
    assert below_the_cheapest_vertex > 50


def small_code(seed):
    """The Cayley graph of a random code. Each label that is kept halves the number of parts."""
    return generate("code", 8, 4 + seed % 4, 0.5, seed)


def with_a_common_label(seed):
    """Label 0 has most edges of a complete graph, so the flow tries it last."""
    rng = np.random.RandomState(seed)
    u, v = np.triu_indices(10, 1)
    edges = np.column_stack([u, v, rng.randint(2, 30, len(u))])
    common = np.column_stack([u, v, np.zeros(len(u), int)])[rng.rand(len(u)) < 0.7]
    return LabeledGraph.build(range(10), range(30), np.vstack([common, edges[rng.rand(len(u)) < 0.6]]))


def varied(graph, seed, costs, terminals):
    """Returns the graph with random costs, of which some are 0, and with terminals, if these are asked for."""
    rng = np.random.RandomState(seed)
    prices = rng.randint(12, size=len(graph.labels)) / 4 if costs else None
    graph = LabeledGraph.build(graph.vertices, graph.labels, graph.edges, prices)
    return graph.between(graph.vertices[0], graph.vertices[-1]) if terminals else graph


@pytest.mark.parametrize("mode", [nullcontext, uncompiled])
@pytest.mark.parametrize("costs", [False, True])
@pytest.mark.parametrize("terminals", [False, True])
@pytest.mark.parametrize("draw", [small_code, with_a_common_label, multigraph])
def test_the_shortcuts_lose_no_cut(draw, terminals, costs, mode):
    """These graphs have merges that are too large, walks round the whole circle, and large pieces that close."""
    checked = 0
    for seed in range(30 if mode is nullcontext else 14):
        graph = varied(draw(seed), seed, costs, terminals)
        if not survives(LabelEdges.of(graph), graph.costs == 0):
            continue
        checked += 1
        optimum = brute_force(graph)
        for name in ("by_sweep", "by_rotation"):
            with mode():
                solver = solver_for(graph, seed)
                assert solver.attempt(solver.search_below(solver.upper), getattr(solver, name), 10**7)
            assert graph.costs[solver.best].sum() == pytest.approx(optimum), (seed, name)
            assert graph.side_without(solver.best | (graph.costs == 0)) is not None, (seed, name)
    assert checked > 10


def test_the_pieces_are_the_components_of_each_label():
    for seed in range(100):
        graph = multigraph(seed, 20)
        edges = LabelEdges.of(graph)
        pieces = find_pieces(edges, common_labels_last(edges))
        members = np.split(pieces.vertex, pieces.first_pin[1:-1])
        found = [(label, sorted(members[piece])) for piece, label in enumerate(pieces.label)]
        expected = []
        for label in range(len(graph.labels)):
            network = nx.Graph(graph.edges[graph.edges[:, 2] == label, :2].tolist())
            expected += [(label, sorted(component)) for component in nx.connected_components(network)]
        assert sorted(found) == sorted(expected), seed


def test_only_a_very_common_label_changes_its_place():
    graph = with_a_common_label(0)
    assert common_labels_last(LabelEdges.of(graph)).tolist() == [*range(1, len(graph.labels)), 0]


def test_a_wide_planted_cut_takes_the_sweep_little_work():
    """Scanning a closed piece again from each of its vertices would take several times this budget."""
    for seed in range(3):
        solver = solver_for(generate("planted", 400, 400, 0.2, seed))
        assert solver.attempt(solver.search_below(solver.upper), solver.by_sweep, 10**7), seed


def test_a_search_stopped_within_a_pass_claims_nothing_false(monkeypatch):
    def stopped(search):
        if next(countdown, None) is None:
            search.now["budget"] = -1
        return search.now["budget"] < 0

    for module in (border, branching, flow):
        monkeypatch.setattr(module, "stopped", stopped)
    unfinished = 0
    for seed in range(400):
        graph, countdown = multigraph(seed, 11, terminals=seed % 2), iter(range(seed % 60))
        if survives(LabelEdges.of(graph), graph.costs == 0):
            with uncompiled():
                solver = solver_for(graph)
                unfinished += not solver.attempt(solver.search_below(solver.upper), solver.by_sweep, 10**9)
            assert solver.lower <= brute_force(graph), seed
            assert graph.side_without(solver.best) is not None, seed
    assert unfinished > 50


@pytest.mark.parametrize("costs", [False, True])
def test_lower_bounds_never_pass_the_optimum(costs):
    raised = 0
    for seed in range(300):
        graph = multigraph(seed, 11, costs)
        if survives(LabelEdges.of(graph), graph.costs == 0):
            solver = solver_for(graph)
            first = solver.lower
            solver.raise_lower_bound([solver.by_rotation, solver.by_sweep], 2000)
            assert solver.real_lower <= brute_force(graph) + 1e-9
            raised += solver.lower > first
    assert raised > 50


def test_the_bound_on_small_sides_holds_for_every_better_cut():
    useful = 0
    for seed in range(60):
        graph = generate("planted", 12, 60, 1.0, seed)
        least, upper = solver_for(graph).least_side, graph.cheapest_vertex()[1]
        useful += least > 2
        sides = (np.arange(1, 2**11)[:, None] >> np.arange(12)) & 1 == 1
        for side in sides[np.minimum(sides.sum(1), 12 - sides.sum(1)) < least]:
            assert graph.crossing(side).sum() >= upper
    assert useful > 10


def test_agrees_with_stoer_wagner_when_each_edge_has_its_own_label():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        network = nx.connected_watts_strogatz_graph(80, 6, 0.03, seed=seed)
        weights = rng.integers(1, 30, len(network.edges)) / 4
        nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
        edges = [(u, v, i) for i, (u, v) in enumerate(network.edges)]
        graph = LabeledGraph.build(range(80), range(len(edges)), edges, weights)
        assert solve(graph, CONTRACT).objective == nx.stoer_wagner(network)[0]


def test_agrees_with_eac_beyond_the_reach_of_brute_force():
    for seed in range(40):
        graph = multigraph(seed, 45, costs=seed % 2, terminals=seed % 5 == 0)
        assert solve(graph, CONTRACT).objective == pytest.approx(solve(graph, Variant.of("eac")).objective)


@pytest.mark.slow
def test_agrees_with_the_dense_and_structured_cases():
    for graph, optimum in cases("dense", "structured"):
        result = solve(graph, CONTRACT, time_limit=60)
        assert (result.status, result.objective) == ("optimal", optimum), graph.name


def test_agrees_with_the_optima_of_the_originals(data):
    for line in (data / "cerulli/optima.csv").read_text().split()[1:]:
        file, index, optimum = line.split(",")
        if index == "0":
            graphs = read_graphs(data / "cerulli" / file)
        assert solve(graphs[int(index)], CONTRACT).objective == int(optimum)


def test_a_long_thin_graph_needs_neither_a_table_nor_recursion():
    n = 100_000
    ring = np.column_stack([np.arange(n), (np.arange(n) + 1) % n, np.arange(n)])
    result = solve(LabeledGraph.build(range(n), range(n), ring), CONTRACT, time_limit=60)
    assert (result.status, result.objective) == ("optimal", 2)


def hard_graph():
    """The Cayley graph of a random binary code; its minimum cut is the code's minimum distance."""
    points, columns = np.arange(2**13), np.random.RandomState(0).randint(1, 2**13, 200)
    edges = [np.column_stack([points, points ^ c, np.full(len(points), i)]) for i, c in enumerate(columns[:90])]
    distance = min(np.count_nonzero(np.bitwise_count(word & columns[:90]) % 2) for word in points[1:])
    return LabeledGraph.build(range(len(points)), range(90), np.vstack(edges)), distance


def test_a_time_limit_returns_a_cut_and_a_proved_bound():
    graph, distance = hard_graph()
    result = solve(graph, CONTRACT, time_limit=1)
    assert result.status == "time_limit"
    assert 1 <= result.lower_bound <= distance <= result.objective < math.inf
    assert [point.lower for point in result.trace] == sorted(point.lower for point in result.trace)


def test_ctrl_c_returns_the_best_cut_so_far():
    script = """
import signal
from tests.solvers.test_contract import *
signal.signal(signal.SIGINT, signal.default_int_handler)
graph, distance = hard_graph()
solve(multigraph(1), CONTRACT)
print("ready", flush=True)
result = solve(graph, CONTRACT)
print(result.status, result.lower_bound <= distance <= result.objective)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            time.sleep(1.5)
            os.kill(process.pid, signal.SIGINT)
            assert process.communicate(timeout=20)[0] == "interrupted True\n"
        finally:
            process.kill()
