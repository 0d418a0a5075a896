"""A user's docplex model gives no false proof, whatever its parameters, costs and callbacks."""

import os
import random
import signal

import numpy as np
import pytest

import mlgcp
from tests.oracle import brute_force, multigraph
from tests.solvers.own_models import HUGE, SLOW, G, as_docplex, as_model, double_links

TENTHS = G.with_costs({label: (1 + 7 * int(label) % 10) / 10 for label in G.labels})


def with_setting(name, value):
    def formulation(graph):
        model, z = as_docplex(graph)
        parameter = model.parameters
        for part in name.split("."):
            parameter = getattr(parameter, part)
        parameter.set(value)
        # With a dear cut to start from, CPLEX has something to call optimal.
        alone = np.arange(graph.n) == graph.vertex_costs().argmax()
        model.add_mip_start(model.new_solution(dict(zip(z, graph.crossing(alone).astype(int).tolist(), strict=True))))
        return model, z

    return formulation


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("mip.tolerances.objdifference", 0.99),
        ("mip.tolerances.relobjdifference", 0.9),
        ("mip.tolerances.uppercutoff", 0.5),
        ("mip.tolerances.absmipgap", 5),
        ("mip.limits.lowerobjstop", 100),
        ("mip.limits.solutions", 1),
        ("simplex.tolerances.optimality", 0.1),
    ],
)
@pytest.mark.needs("cplex")
def test_a_docplex_models_own_parameters_give_no_false_proof(name, value):
    result = mlgcp.solve(TENTHS, formulation=with_setting(name, value))
    assert result.status == "time_limit" and result.message
    optimum = mlgcp.solve(TENTHS).objective
    assert result.lower_bound <= optimum
    if name == "mip.tolerances.uppercutoff":  # It is below the optimum.
        assert result.objective is None
    else:
        assert result.objective >= optimum


@pytest.mark.needs("cplex")
def test_a_step_below_1_still_proves_whole_costs():
    result = mlgcp.solve(G, formulation=with_setting("mip.tolerances.objdifference", 0.99))
    assert (result.status, result.objective, result.message) == ("optimal", 4, "")


@pytest.mark.parametrize("scale", [1, 1e-3, 1e-5, 1e-7])
@pytest.mark.needs("cplex")
def test_a_docplex_proof_is_true_for_costs_of_any_size(scale):
    for seed in range(8):
        rng = random.Random(seed)
        graph = multigraph(seed, 7)
        graph = graph.with_costs({label: scale * rng.uniform(0.1, 1) for label in graph.labels})
        result = mlgcp.solve(graph, formulation=as_docplex)
        optimum = brute_force(graph)
        assert result.lower_bound <= optimum * (1 + 1e-12), seed
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0)), seed


@pytest.mark.needs("cplex")
def test_cplexs_error_adds_up_over_labels_that_cost_less_than_its_tolerance():
    for seed in range(6):
        rng = random.Random(seed)
        graph = G.with_costs({label: rng.uniform(1e-7, 1e-6) for label in G.labels})
        assert mlgcp.solve(graph, formulation=as_docplex).lower_bound <= mlgcp.solve(graph).objective, seed


@pytest.mark.needs("cplex")
def test_costs_that_span_more_digits_than_cplex_has_are_too_large_only_in_the_cut():
    assert mlgcp.solve(HUGE, formulation=as_docplex).status == "too_large"
    assert mlgcp.solve(double_links(10**18, 1, 2, 1), formulation=as_docplex).objective == 3


@pytest.mark.needs("cplex")
def test_more_near_ties_than_rounds_leave_a_docplex_model_unproved():
    graph = double_links(*(1 + i * 1e-9 for i in range(24)))
    result = mlgcp.solve(graph, formulation=as_docplex)
    assert result.status == "feasible" and "tolerances" in result.message and 1.99 < result.lower_bound < 2


@pytest.mark.parametrize("build", [as_model, as_docplex])
@pytest.mark.needs("cplex")
def test_a_model_that_is_handed_in_twice_is_not_changed_by_its_rounds(build):
    graph = double_links(0.123456789012, 0.987654321098, 0.5555555555555, 0.5555555555556)
    built = {}

    def same_model(scaled):
        return built.setdefault(scaled.costs.tobytes(), build(scaled))

    for _ in range(2):
        result = mlgcp.solve(graph, formulation=same_model, engine="cplex")
        assert (result.status, result.labels) == ("optimal", (0, 1))


def stopping(how):
    """A docplex model that does something once it has a cut."""
    from cplex.callbacks import Context, LazyConstraintCallback, MIPInfoCallback

    class Informed(MIPInfoCallback):
        def __call__(self):
            if self.has_incumbent():
                how(self)

    class Lazy(LazyConstraintCallback):
        __call__ = Informed.__call__

    class Generic:
        def invoke(self, context):
            if context.get_int_info(Context.info.feasible):
                how(context)

    return {
        "informational": lambda model: model.register_callback(Informed),
        "control": lambda model: model.register_callback(Lazy),
        "generic": lambda model: model.cplex.set_callback(Generic(), Context.id.relaxation),
    }


@pytest.mark.parametrize("kind", ["informational", "control", "generic"])
@pytest.mark.needs("cplex")
def test_a_callbacks_abort_keeps_the_cut_and_is_told_from_ctrl_c(kind):
    ways = {"time_limit": lambda owner: owner.abort(), "interrupted": lambda _: os.kill(os.getpid(), signal.SIGINT)}
    for status, how in ways.items():
        model, z = as_docplex(SLOW)
        stopping(how)[kind](model)
        result = mlgcp.solve(SLOW, formulation=lambda graph, pair=(model, z): pair)
        assert result.status == status and result.lower_bound <= 6 <= result.objective
        assert ("own callback" in result.message) == (status == "time_limit")


@pytest.mark.needs("cplex")
def test_an_aborter_keeps_the_cut_too():
    import cplex

    model, z = as_docplex(SLOW)
    aborter = model.cplex.use_aborter(cplex.Aborter())
    stopping(lambda _: aborter.abort())["informational"](model)
    result = mlgcp.solve(SLOW, formulation=lambda graph: (model, z))
    assert result.status == "time_limit" and result.objective >= 6
