"""One table of faulty and unusual methods, run through every kind of method."""

import json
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
from tests.solvers.own_models import HUGE, SLOW, G, as_docplex, as_model, double_links

both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])


CLOSE_SUMS = double_links(1.05e-5, 8e-5, 2e-5, 7e-5, 3.05e-5, 6e-5)
LARGE = double_links(10**12, 3, 10**12 + 1, 1)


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
    "close sums, the costlier": (CLOSE_SUMS, None, {"labels": CUT, "lower_bound": 9e-5}, ("feasible", 9.05e-5, 9e-5)),
    "large costs": (LARGE, {}, {"labels": [2, 3], "lower_bound": 10**12 + 2}, ("optimal", 10**12 + 2, 10**12 + 2)),
    "huge costs": (HUGE, None, {"labels": [2, 3], "lower_bound": 10**18 + 2}, ("optimal", 10**18 + 2, 10**18 + 2)),
    "huge costs, the costlier": (
        HUGE,
        None,
        {"labels": CUT, "lower_bound": 10**18 + 2},
        ("feasible", 10**18 + 3, 1e18),
    ),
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
    with pytest.raises(TypeError, match="a constraint is a comparison of expressions, not int"):
        mlgcp.solve(G, formulation=lambda graph: model, engine=engine)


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
    with pytest.raises(mlgcp.InputError, match="suboptimal cut as optimal"):
        mlgcp.solve(G, "part2", parameters={"numerics/epsilon": 1e-3})
