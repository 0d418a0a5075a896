"""The tuned forms where the start is not optimal, so that the search itself has to find the cut."""

import pytest

from mlgcp.graphs.generators import generate
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force, cases, multigraph

PART2 = Variant.parse("part2(tuned=true)")
P3E = Variant.parse("p3e(tuned=true)")
both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])


def optimum_of(graph):
    return solve(graph, Variant.of("contract")).objective


@both_engines
@pytest.mark.parametrize("name", ["planted50-pair", "planted100-triple", "code-bch31-6", "communities120"])
@pytest.mark.slow
def test_the_search_finds_a_cut_below_the_start(engine, name):
    """CPLEX once ended its tree before it took up the 12 that was posted on `planted50-pair`, and proved 13."""
    [(graph, optimum)] = [case for case in cases("dense", "structured") if case[0].name.startswith(name)]
    result = solve(graph, PART2, engine)
    assert optimum < graph.cheapest_vertex()[1]
    assert (result.status, result.objective) == ("optimal", optimum)
    assert result.trace[-2].upper == optimum


@both_engines
@pytest.mark.parametrize("variant", [PART2, P3E], ids=["part2", "p3e"])
def test_planted_cuts_are_found(engine, variant):
    for seed in range(12):
        graph = generate("planted", 22, 10 + 3 * seed, 0.7, seed)
        result = solve(graph, variant, engine, seed=seed)
        assert (result.status, result.objective) == ("optimal", optimum_of(graph))


@pytest.mark.parametrize("variant", [PART2, P3E], ids=["part2", "p3e"])
@pytest.mark.needs("cplex")
def test_cplex_hands_every_node_to_the_steering(variant):
    """Otherwise it asks for lazy rows at most nodes, and its LP grows to thousands of rows."""
    graph = generate("random", 36, 36, 0.8)
    on_cplex, on_scip = (solve(graph, variant, engine).metrics for engine in ("cplex", "scip"))
    assert on_cplex.lazy_rows == 0
    assert on_cplex.nodes <= 1.2 * on_scip.nodes


@pytest.mark.needs("cplex")
def test_the_engines_own_variables_are_in_no_size_and_no_bound():
    graph = generate("random", 30, 30, 0.8)
    on_cplex, on_scip = (solve(graph, PART2, engine) for engine in ("cplex", "scip"))
    assert (on_cplex.metrics.variables, on_cplex.metrics.constraints) == (60, 2)
    assert on_cplex.metrics.root_bound == pytest.approx(on_scip.metrics.root_bound, abs=1e-7)
    assert all(point.upper is None or point.upper == round(point.upper) for point in on_cplex.trace)


@pytest.mark.parametrize(("labels", "fits"), [(51, True), (52, True), (54, True), (55, False)])
@pytest.mark.needs("cplex")
def test_a_model_is_too_large_by_its_own_size_alone(labels, fits):
    """P3E has 946 variables for the pairs of 44 vertices, and one for each label."""
    graph = generate("random", 44, labels, 0.2)
    result = solve(graph, P3E, "cplex")
    if fits or load_engine("cplex").edition() == "full":
        assert (result.status, result.objective) == ("optimal", optimum_of(graph))
    else:
        assert result.status == "too_large"


@pytest.mark.parametrize(
    "parameters",
    [
        {"preprocessing.presolve": 1},
        {"mip.strategy.heuristiceffort": 1, "mip.strategy.nodeselect": 1},
        {"mip.limits.eachcutlimit": 1000, "mip.cuts.cliques": 2, "mip.strategy.presolvenode": 1},
    ],
)
@pytest.mark.parametrize("variant", [PART2, P3E, Variant.of("eacg")], ids=["part2", "p3e", "eacg"])
@pytest.mark.needs("cplex")
def test_cplex_stays_right_when_parameters_undo_the_tuning(variant, parameters):
    graphs = [multigraph(seed, costs=seed % 2 == 0, terminals=seed % 3 == 0) for seed in range(200, 212)]
    graphs += [generate("planted", 14, 12, 0.9, seed) for seed in range(3)]
    for graph in graphs:
        result = solve(graph, variant, "cplex", parameters=parameters)
        assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph)))


@pytest.mark.needs("cplex")
def test_a_stopped_search_keeps_its_best_cut_and_a_true_bound():
    graph = generate("planted", 40, 40, 0.8)
    optimum = optimum_of(graph)
    for nodes in (1, 10, 40):
        result = solve(graph, PART2, "cplex", parameters={"mip.limits.nodes": nodes})
        assert result.lower_bound <= optimum <= result.objective
        assert result.status == "time_limit" or result.objective == optimum
