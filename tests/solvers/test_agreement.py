"""One suite for every method on every engine."""

import pytest

from mlgcp.graphs.generators import generate
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.results.checker import check_cut
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force, cases, multigraph

FORMULATIONS = [name for name, method in METHODS.items() if method.needs_engine]
TUNED = [f"{name}(tuned=true)" for name, method in METHODS.items() if "tuned" in method.options]
WARM = [f"{name}(warm_start=true)" for name, method in METHODS.items() if "warm_start" in method.options]
SOLVERS = [*((name, engine) for name in FORMULATIONS + TUNED for engine in ("cplex", "scip")), ("contract", "auto")]
every_solver = pytest.mark.parametrize(("method", "engine"), SOLVERS)


def assert_proves(graph, method, engine, optimum):
    result = solve(graph, Variant.parse(method), engine)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum)), graph.name
    assert result.lower_bound == result.objective == check_cut(graph, result.labels, result.side)
    assert all(point.lower <= optimum + 1e-6 for point in result.trace)
    assert all(point.upper is None or point.upper >= optimum - 1e-3 for point in result.trace)


@every_solver
@pytest.mark.parametrize("costs", [False, True])
@pytest.mark.parametrize("terminals", [False, True])
def test_agrees_with_brute_force(method, engine, costs, terminals):
    for seed in range(10 * (2 * costs + terminals), 10 * (2 * costs + terminals + 1)):
        graph = multigraph(seed, costs=costs, terminals=terminals)
        assert_proves(graph, method, engine, brute_force(graph))


@pytest.mark.parametrize("engine", ["cplex", "scip"])
@pytest.mark.parametrize("method", ["eac(prune=false)", "eac(fractional=false)", *WARM])
def test_options_keep_the_answer(method, engine):
    for seed in range(100, 108):
        graph = multigraph(seed, terminals=seed % 3 == 0)
        assert_proves(graph, method, engine, brute_force(graph))


@every_solver
@pytest.mark.slow
def test_agrees_with_the_small_cases(method, engine):
    for graph, optimum in cases("small"):
        if method != "p3e" or len(graph.edges) < 90:  # As published, it needs long for the dense ones.
            assert_proves(graph, method, engine, optimum)


@every_solver
@pytest.mark.slow
def test_agrees_with_the_cases_that_have_costs_or_terminals(method, engine):
    fits = {"p3e": 24, "part": 24 if engine == "cplex" else 100}.get(method.partition("(")[0], 100)
    for graph, optimum in cases("costs", "terminals"):
        if graph.n <= fits:
            assert_proves(graph, method, engine, optimum)


@every_solver
def test_a_disconnected_graph_has_answer_zero(method, engine):
    result = solve(LabeledGraph.build("abc", "x", [(0, 1, 0)]), Variant.parse(method), engine)
    assert (result.status, result.objective, result.labels, result.side) == ("optimal", 0, (), ("c",))


@pytest.mark.parametrize(("method", "engine"), [("eac", "cplex"), ("eac", "scip"), ("p3e", "scip"), ("part2", "scip")])
def test_a_time_limit_leaves_bounds_around_the_optimum(method, engine):
    graph = generate("planted", 70, 87, 0.8)
    optimum = solve(graph, Variant.of("contract")).objective
    # Only with a warm start is there sure to be a cut by then.
    cold, warm = (solve(graph, Variant.of(method, {"warm_start": on}), engine, time_limit=0.3) for on in (False, True))
    assert cold.status == warm.status == "time_limit"
    assert max(cold.lower_bound, warm.lower_bound) <= optimum
    assert optimum <= warm.objective == check_cut(graph, warm.labels, warm.side)


@pytest.mark.parametrize("engine", ["cplex", "scip"])
@pytest.mark.parametrize("method", TUNED)
def test_tuned_forms_agree_with_contract_where_they_must_branch(method, engine):
    """With few labels they branch on z first; a planted cut is one that the warm start does not have."""
    branched = 0
    for seed, labels in enumerate([6, 12, 30, 45] * 3):
        graph = generate("planted" if seed % 3 else "random", 24, labels, 0.8, seed)
        graph = graph.between("1", "2") if seed % 5 == 4 else graph
        graph = graph.with_costs({name: 1 + i % 4 for i, name in enumerate(graph.labels)}) if seed > 7 else graph
        result = solve(graph, Variant.parse(method), engine)
        assert (result.status, result.objective) == ("optimal", solve(graph, Variant.of("contract")).objective)
        branched += result.metrics.nodes > 1
    assert branched > 3


@pytest.mark.parametrize("method", TUNED)
def test_a_tuned_form_is_no_larger_than_the_published_one(method):
    graph, variant = generate("random", 30, 30, 0.5), Variant.parse(method)
    tuned, published = (variant.method.model(graph, {"tuned": tuned}).size for tuned in (True, False))
    assert tuned[0] == published[0] and tuned[1] <= published[1]


def test_all_outside_the_largest_piece_are_cut_off():
    star = LabeledGraph.build(
        "abcdefg", "xy", [(0, 1, 0), (1, 2, 0), (0, 3, 1), (1, 4, 1), (2, 5, 1), (5, 6, 0)], [9, 1]
    )
    result = solve(star, Variant.of("contract"))
    assert (result.labels, result.side, result.cut_off) == (("y",), ("d",), tuple("defg"))
