"""One table of faulty and unusual methods, run through every kind of method."""

import json
import os
import random
import signal
from fractions import Fraction

import numpy as np
import pyscipopt
import pytest
from docplex.mp.model import Model as Docplex

import mlgcp
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.solve import solve
from tests.oracle import brute_force, multigraph

[G] = mlgcp.generate("planted", vertices=16, labels=12, density="hd", count=1)
[SLOW] = mlgcp.generate("random", vertices=24, labels=24, density="md", count=1)
TENTHS = G.with_costs({label: (1 + 7 * int(label) % 10) / 10 for label in G.labels})
both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])


def double_links(*costs):
    """A row of vertices in which two links join each to the next."""
    edges = [(i // 2, i // 2 + 1, i) for i in range(len(costs))]
    return LabeledGraph.build(range(len(costs) // 2 + 1), range(len(costs)), edges, costs)


CLOSE_SUMS = double_links(1.05e-5, 8e-5, 2e-5, 7e-5, 3.05e-5, 6e-5)
LARGE = double_links(10**12, 3, 10**12 + 1, 1)
HUGE = double_links(10**18, 3, 10**18 + 1, 1)


def edge_rows(graph, z, w):
    return [z[label] >= w[i] - w[j] for u, v, label in graph.edges.tolist() for i, j in [(u, v), (v, u)]]


def as_model(graph, least=0, has_edge_rows=True, prices=None):
    model = mlgcp.Model(graph.costs if prices is None else prices)
    w = model.variables(graph.n, binary=True)
    model.add(w[0] == 1, w.sum() <= graph.n - 1, model.z.sum() >= least)
    if has_edge_rows:
        model.add(edge_rows(graph, model.z, w))
    return model


def as_docplex(graph, least=0, has_edge_rows=True, prices=None):
    model = Docplex()
    z = model.binary_var_list(len(graph.labels))
    w = model.binary_var_list(graph.n)
    model.add_constraints([w[0] == 1, model.sum(w) <= graph.n - 1, model.sum(z) >= least])
    if has_edge_rows:
        model.add_constraints(edge_rows(graph, z, w))
    model.minimize(model.dot(z, list(graph.costs if prices is None else prices)))
    return model, z


def printing(folder, claims, then=""):
    """A command that prints the claims."""
    lines = " ".join(f"'{json.dumps(claim)}'" for claim in claims)
    entry = {"name": "mine", "command": ["sh", "-c", f"printf '%s\\n' {lines}; {then}"]}
    return SuiteMethod.from_setting(entry, folder).variant


MODELS = {
    "model on cplex": lambda graph, how: mlgcp.solve(graph, formulation=lambda g: as_model(g, **how), engine="cplex"),
    "model on scip": lambda graph, how: mlgcp.solve(graph, formulation=lambda g: as_model(g, **how), engine="scip"),
    "docplex": lambda graph, how: mlgcp.solve(graph, formulation=lambda g: as_docplex(g, **how)),
}
MARKS = {kind: [pytest.mark.needs("cplex")] for kind in ("model on cplex", "docplex")} | {"model on scip": []}
CLAIMS = {
    "function": lambda graph, claim, folder: mlgcp.solve(graph, function=lambda graph: claim),
    "command": lambda graph, claim, folder: solve(graph, printing(folder, [claim])),
}
CUT = [0, 1]
SQUARE = double_links(1, 1, 1, 1)

# Each row has a graph, how a model is built, what a function or a command claims, and the right answer: a status with
# its cost and bound, or words of the error. A model cannot choose its bound, and a claim has no objective.
TABLE = {
    "sound": (SQUARE, {}, {"labels": CUT, "lower_bound": 2}, ("optimal", 2, 2)),
    "a bound above its own cut": (SQUARE, {"least": 3}, {"labels": CUT, "lower_bound": 3}, "3, above its own cut of 2"),
    "the same, with costs": (
        double_links(0.5, 0.25, 1, 1),
        {"least": 3},
        {"labels": CUT, "lower_bound": 1.75},
        r"above its own cut of 0\.75",
    ),
    "no cut": (SQUARE, {"has_edge_rows": False}, {"labels": [], "lower_bound": 0}, "does not disconnect"),
    "no solution": (SQUARE, {"least": 5}, {"lower_bound": 1}, "no solution|without a cut"),
    "close sums": (CLOSE_SUMS, {}, {"labels": [2, 3], "lower_bound": 2e-5 + 7e-5}, ("optimal", 9e-5, 9e-5)),
    "close sums, the dearer": (CLOSE_SUMS, None, {"labels": CUT, "lower_bound": 9e-5}, ("feasible", 9.05e-5, 9e-5)),
    "large costs": (LARGE, {}, {"labels": [2, 3], "lower_bound": 10**12 + 2}, ("optimal", 10**12 + 2, 10**12 + 2)),
    "huge costs": (HUGE, None, {"labels": [2, 3], "lower_bound": 10**18 + 2}, ("optimal", 10**18 + 2, 10**18 + 2)),
    "huge costs, the dearer": (HUGE, None, {"labels": CUT, "lower_bound": 10**18 + 2}, ("feasible", 10**18 + 3, 1e18)),
    "huge costs, a float": (HUGE, None, {"labels": CUT, "lower_bound": 1e18}, ("feasible", 10**18 + 3, 1e18)),
    "a bound just short": (SQUARE, None, {"labels": CUT, "lower_bound": 1.9999999}, ("optimal", 2, 2)),
    "a bound just over": (SQUARE, None, {"labels": CUT, "lower_bound": 2.0000001}, ("optimal", 2, 2)),
    "a bound that rounds up": (SQUARE, None, {"labels": CUT, "lower_bound": 1.5}, ("optimal", 2, 2)),
    "a bound just over the cost below": (
        SQUARE,
        None,
        {"labels": CUT, "lower_bound": 1.0000001},
        ("feasible", 2, 1.0000001),
    ),
    "a bound short of costs that are not whole": (
        double_links(1, 1, 1, 0.9999999),
        None,
        {"labels": CUT, "lower_bound": 1.9999999},
        ("feasible", 2, 1.9999999),
    ),
    "no bound": (double_links(1, 0, 1, 1), None, {"labels": CUT}, ("feasible", 1, 0)),
    "a bound of minus infinity": (SQUARE, None, {"labels": CUT, "lower_bound": -np.inf}, ("feasible", 2, 0)),
    "a bound that is no number": (SQUARE, None, {"labels": CUT, "lower_bound": np.nan}, "not a finite number"),
    "an objective without the costs": (double_links(1, 1, 0.5, 0.5), {"prices": [1, 1, 2, 2]}, None, "must minimise"),
}


@pytest.mark.parametrize(
    ("case", "kind"),
    [
        *(
            pytest.param(case, kind, marks=MARKS[kind])
            for case, row in TABLE.items()
            for kind in MODELS
            if row[1] is not None
        ),
        *((case, kind) for case, row in TABLE.items() for kind in CLAIMS if row[2] is not None),
    ],
)
def test_every_kind_of_method_gets_the_same_answer(case, kind, tmp_path):
    graph, how, claim, expected = TABLE[case]

    def run():
        return MODELS[kind](graph, how) if kind in MODELS else CLAIMS[kind](graph, claim, tmp_path)

    if isinstance(expected, str):
        with pytest.raises(InvalidCutError, match=expected):
            run()
    else:
        result = run()
        assert (result.status, result.objective, result.lower_bound) == expected


@pytest.mark.parametrize("kind", [pytest.param(kind, marks=MARKS[kind]) for kind in MODELS])
def test_a_row_that_cuts_off_the_optimum_is_a_contradiction(kind):
    with pytest.raises(InvalidCutError, match=r"bound 6, above .* cut of 5"):
        MODELS[kind](G, {"least": 6})


SEPARATORS = {
    "empty rows": lambda rows, point: [one.violated_at(point) for one in rows],
    "a generator": lambda rows, point: (one.violated_at(point) for one in rows),
    "None where nothing is violated": lambda rows, point: [r for r in rows if len(r.violated_at(point))] or None,
    "rows that are no list": lambda rows, point: next((r for r in rows if len(r.violated_at(point))), rows[0]),
    "every row, violated or not": lambda rows, point: rows,
}


@both_engines
@pytest.mark.parametrize("name", SEPARATORS)
def test_only_violated_rows_reject_a_point(name, engine):
    def lazy(graph):
        model = mlgcp.Model(graph.costs)
        w = model.variables(graph.n, binary=True)
        model.add(w[0] == 1, w.sum() <= graph.n - 1)
        i, j, label = graph.edges.T
        rows = [model.z[label] >= w[i] - w[j], model.z[label] >= w[j] - w[i]]
        model.lazy_rows = model.user_cuts = lambda point: SEPARATORS[name](rows, point)
        return model

    result = mlgcp.solve(G, formulation=lazy, engine=engine)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 4, 4)


@both_engines
def test_a_separator_that_returns_no_rows_at_all_is_named(engine):
    model = as_model(G)
    model.lazy_rows = lambda point: [3]
    with pytest.raises(TypeError, match="a row is a comparison of expressions, not int"):
        mlgcp.solve(G, formulation=lambda graph: model, engine=engine)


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
    assert result.lower_bound <= mlgcp.solve(TENTHS).objective <= (result.objective or np.inf)


@pytest.mark.needs("cplex")
def test_a_step_below_1_still_proves_whole_costs():
    result = mlgcp.solve(G, formulation=with_setting("mip.tolerances.objdifference", 0.99))
    assert (result.status, result.objective, result.message) == ("optimal", 4, "")


@pytest.mark.parametrize("scale", [1, 1e-3, 1e-5, 1e-7])
@pytest.mark.needs("cplex")
def test_a_docplex_proof_is_true_for_costs_of_any_size(scale):
    statuses = set()
    for seed in range(8):
        rng = random.Random(seed)
        graph = multigraph(seed, 7)
        graph = graph.with_costs({label: scale * rng.uniform(0.1, 1) for label in graph.labels})
        result = mlgcp.solve(graph, formulation=as_docplex)
        optimum = brute_force(graph)
        assert result.lower_bound <= optimum * (1 + 1e-12), seed
        statuses.add(result.status)
    assert statuses == {"optimal"} or scale < 1e-3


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


def test_a_stopped_engine_returns_the_best_cut_of_its_trace():
    [graph] = mlgcp.generate("clustered", vertices=24, labels=24, density="hd", count=1, seed=119)
    result = mlgcp.solve(graph, "part2", engine="scip", parameters={"limits/bestsol": 2})
    assert (result.status, result.objective) == ("time_limit", 3)


def test_a_commands_cheapest_cut_counts_and_not_its_last(tmp_path):
    result = solve(SQUARE, printing(tmp_path, [CUT, [0, 1, 2]], then="sleep 9"), time_limit=0.2)
    assert (result.status, result.labels) == ("time_limit", (0, 1))


def test_a_function_tells_the_labels_1_and_text_1_apart():
    graph = LabeledGraph.build("abc", [1, "1"], [(0, 1, 0), (1, 2, 1)], [5, 2])
    for label, cost in [(1, 5), ("1", 2)]:
        claim = {"labels": [label], "lower_bound": Fraction(2)}
        assert mlgcp.solve(graph, function=lambda graph, claim=claim: claim).objective == cost


@both_engines
def test_a_model_of_another_library_is_named(engine):
    class Subclass(pyscipopt.Model):
        pass

    from_gurobi = type("Model", (), {"__module__": "gurobipy._model"})
    for built, name in [(Subclass(), "PySCIPOpt"), ((Subclass(), []), "PySCIPOpt"), ((from_gurobi(), []), "gurobipy")]:
        with pytest.raises(TypeError, match=f"from {name},.*A model from another library"):
            mlgcp.solve(G, formulation=lambda graph, built=built: built, engine=engine)
    with pytest.raises(TypeError, match=r"docplex\.mp\.model\.Model alone"):
        mlgcp.solve(G, formulation=lambda graph: Docplex(), engine=engine)


@pytest.mark.parametrize("parallel", [1, -1])
@pytest.mark.parametrize("method", ["eac", "eac(tuned=true)", "part2(tuned=true)", "p3e(tuned=true)"])
@pytest.mark.needs("cplex")
def test_cplexs_threads_share_a_callback_safely(method, parallel):
    result = mlgcp.solve(SLOW, method, parameters={"threads": 4, "parallel": parallel})
    assert (result.status, result.objective) == ("optimal", 6)


def test_scips_epsilon_cannot_be_so_wide_that_its_proofs_are_wrong():
    with pytest.raises(mlgcp.InputError, match="wrong proofs"):
        mlgcp.solve(G, "part2", parameters={"numerics/epsilon": 1e-3})
