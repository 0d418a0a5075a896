"""A user's formulations, docplex models and functions, run in this process."""

import traceback
from pathlib import Path

import numpy as np
import pytest
from docplex.mp.model import Model as Docplex

import mlgcp
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.results.checker import InvalidCutError
from tests.oracle import brute_force, multigraph

[GRAPH] = mlgcp.generate(vertices=16, labels=16, density="md", count=1)


def with_integers(graph):
    """PART2 with sides of −1 and 1, and with its rows lazy and weighted differently for each edge."""
    model = mlgcp.Model(graph.costs)
    half = model.variables(graph.n, integer=True, lower=-1, upper=0)
    side = 2 * half + 1
    model.add(side[0] == 1, sum(side) <= graph.n - 2)
    i, j, label = np.vstack([graph.edges, graph.edges[:, [1, 0, 2]]]).T
    weights = 1 + np.arange(len(i)) % 3
    rows = weights * (model.z[label] + model.z[label]) >= weights * (side[i] - side[j])
    model.lazy_rows = lambda point: [found for found in [rows.violated_at(point)] if len(found)]
    return model


def part2_in_docplex(graph, scale=1):
    model = Docplex()
    z = model.binary_var_list(len(graph.labels))
    w = model.binary_var_list(graph.n)
    model.add_constraints([w[0] == 1, model.sum(w) <= graph.n - 1])
    for u, v, label in graph.edges.tolist():
        model.add_constraints([z[label] >= w[u] - w[v], z[label] >= w[v] - w[u]])
    model.minimize(scale * model.dot(z, graph.costs.tolist()))
    return model, z


@pytest.mark.parametrize("engine", ["cplex", "scip"])
def test_an_own_formulation_with_integer_variables(engine):
    for seed in range(15):
        graph = multigraph(seed, 7, costs=seed % 2 == 1)
        result = mlgcp.solve(graph, formulation=with_integers, engine=engine)
        assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph))), seed


@pytest.mark.needs("cplex")
def test_a_docplex_model_keeps_its_lazy_callback_and_gets_the_real_costs():
    from examples.docplex_eac import docplex_eac

    for seed in range(20):
        graph = multigraph(seed, 8, costs=seed % 2 == 1, terminals=seed % 3 == 0)
        result = mlgcp.solve(graph, formulation=docplex_eac)
        assert (result.engine, result.status) == ("cplex", "optimal"), seed
        assert result.objective == pytest.approx(brute_force(graph)), seed


@pytest.mark.needs("cplex")
def test_a_docplex_run_has_its_size_nodes_and_bounds_over_time():
    result = mlgcp.solve(GRAPH, formulation=part2_in_docplex, seed=3)
    assert (result.method, result.objective) == ("part2_in_docplex", mlgcp.solve(GRAPH).objective)
    assert (result.metrics.variables, result.metrics.constraints) == (32, 2 + 2 * len(GRAPH.edges))
    assert result.metrics.nodes is not None and result.metrics.root_bound is not None
    assert len(result.trace) > 1


@pytest.mark.needs("cplex")
def test_we_set_the_limit_the_thread_and_the_seed():
    model, z = part2_in_docplex(GRAPH)
    model.parameters.threads = 2
    mlgcp.solve(GRAPH, formulation=lambda graph: (model, z), time_limit=50, seed=7)
    parameters = model.cplex.parameters
    assert (parameters.threads.get(), parameters.randomseed.get()) == (1, 7)
    assert 40 < parameters.timelimit.get() <= 50


@pytest.mark.needs("cplex")
def test_the_users_own_informational_and_generic_callbacks_are_still_called():
    from cplex.callbacks import Context, MIPInfoCallback

    calls = []

    class Informed(MIPInfoCallback):
        def __call__(self):
            calls.append("informational")

    class Generic:
        def invoke(self, context):
            calls.append("generic")

    for kind in ("informational", "generic"):
        model, z = part2_in_docplex(GRAPH)
        if kind == "generic":
            model.cplex.set_callback(Generic(), Context.id.candidate)
        else:
            model.register_callback(Informed)
        assert mlgcp.solve(GRAPH, formulation=lambda graph, pair=(model, z): pair).status == "optimal"
        assert kind in calls


@pytest.mark.needs("cplex")
def test_errors_come_with_the_users_own_traceback():
    from cplex.callbacks import LazyConstraintCallback

    class Broken(LazyConstraintCallback):
        def __call__(self):
            raise KeyError("in the callback")

    def with_broken_callback(graph):
        model, z = part2_in_docplex(graph)
        model.register_callback(Broken)
        return model, z

    def broken_function(graph):
        raise KeyError("in the function")

    for own, place in [
        ({"formulation": with_broken_callback}, "__call__"),
        ({"function": broken_function}, "broken_function"),
    ]:
        with pytest.raises(KeyError) as caught:
            mlgcp.solve(GRAPH, **own)
        assert f"in {place}" in "".join(traceback.format_exception(caught.value))


@pytest.mark.needs("cplex")
def test_a_docplex_model_is_not_believed_without_the_checks():
    with pytest.raises(InvalidCutError, match="objective is"):
        mlgcp.solve(GRAPH, formulation=lambda graph: part2_in_docplex(graph, scale=2))
    with pytest.raises(mlgcp.InputError, match="only on CPLEX"):
        mlgcp.solve(GRAPH, formulation=part2_in_docplex, engine="scip")

    def with_a_wide_gap(graph):
        model, z = part2_in_docplex(graph)
        model.parameters.mip.tolerances.mipgap = 1
        return model, z

    assert mlgcp.solve(GRAPH, formulation=with_a_wide_gap).status == "time_limit"
    fine = GRAPH.with_costs({label: 10**9 + i for i, label in enumerate(GRAPH.labels)})
    result = mlgcp.solve(fine, formulation=part2_in_docplex)
    assert (result.status, result.objective) == ("optimal", mlgcp.solve(fine).objective)


@pytest.mark.needs("cplex")
def test_a_docplex_model_over_the_free_cap_needs_a_full_licence():
    [graph] = mlgcp.generate(vertices=50, labels=12, density="hd", count=1)
    result = mlgcp.solve(graph, formulation=part2_in_docplex)
    if load_engine("cplex").edition() == "full":
        assert (result.status, result.objective) == ("optimal", mlgcp.solve(graph).objective)
    else:
        assert result.status == "too_large" and "free CPLEX" in result.message


def test_an_own_function_is_checked_and_takes_only_the_arguments_it_wants():
    result = mlgcp.solve(GRAPH, function=lambda graph: graph.labels)
    assert (result.status, result.objective) == ("feasible", 16)
    with pytest.raises(InvalidCutError):
        mlgcp.solve(GRAPH, function=lambda graph, seed: graph.labels[:1])
    with pytest.raises(mlgcp.InputError, match="only one of"):
        mlgcp.solve(GRAPH, "eac", function=len)


def test_the_manuals_model_from_another_library_runs_as_a_function():
    manual = (Path(__file__).parents[2] / "docs/own-methods.md").read_text()
    code = manual.partition("## A model from another library")[2].partition("```python")[2].partition("```")[0]
    exec(code, names := {})
    for graph in (GRAPH, GRAPH.with_costs({label: 0.1 * (1 + i % 7) for i, label in enumerate(GRAPH.labels)})):
        result = mlgcp.solve(graph, function=names["part2_in_scip"])
        assert (result.status, result.objective) == ("optimal", pytest.approx(mlgcp.solve(graph).objective))


@pytest.mark.needs("hermax")
def test_the_maxsat_example_agrees_with_brute_force():
    from examples.maxsat import maxsat

    for seed in range(12):
        graph = multigraph(seed, 8, terminals=seed % 3 == 0)
        graph = graph.with_costs({label: label % 4 / 4 for label in graph.labels if seed % 2})
        result = mlgcp.solve(graph, function=maxsat)
        assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph))), seed
