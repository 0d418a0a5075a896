"""Extending a built-in model: every form, on both engines."""

import re

import numpy as np
import pytest

import mlgcp
from mlgcp.graphs.generators import generate
from mlgcp.places import ROOT
from mlgcp.solvers.methods import METHODS
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.results.recording import run_of_this_thread
from tests.oracle import brute_force, multigraph

TUNED = [*(f"{name}(tuned=true)" for name, method in METHODS.items() if "tuned" in method.options), "eacg"]
UNTUNED = [*(name for name, method in METHODS.items() if "warm_start" in method.options), "eac(prune=false)"]
both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])
every_form = pytest.mark.parametrize("form", UNTUNED + TUNED)

DENSE = generate("random", 26, 32, 0.8)
"""Every form but EAC-G has a gap at its root on this graph."""
LARGER = generate("random", 70, 50, 0.8)
PLANTED = generate("planted", 14, 12, 0.9)


def extended(form, extend):
    def formulation(graph):
        model = mlgcp.model(graph, form)
        extend(model)
        return model

    return formulation


def root_of(engine, graph=DENSE, **method):
    """Solves only the root node."""
    parameters = {"mip.limits.nodes": 1} if engine == "cplex" else {"limits/totalnodes": 1}
    return mlgcp.solve(graph, engine=engine, parameters=parameters, **method)


@both_engines
@every_form
@pytest.mark.parametrize("way", ["add_cuts", "user_cuts"])
def test_an_added_separator_is_called_with_the_models_variables(form, engine, way):
    sizes = []

    def extend(model):
        if way == "add_cuts":
            model.add_cuts("user_cuts", lambda point: sizes.append(len(point)))
        else:
            model.user_cuts = lambda point: sizes.append(len(point))

    metrics = root_of(engine, formulation=extended(form, extend)).metrics
    assert set(sizes) == {metrics.variables}
    assert metrics.custom["cuts.user_cuts"] == 0 < metrics.custom["seconds.user_cuts"]


@both_engines
@every_form
def test_a_cut_at_the_optimum_raises_the_root_bound_to_it(form, engine):
    graph = LARGER if form == "eacg" else DENSE
    optimum = mlgcp.solve(graph).objective
    formulation = extended(form, lambda model: model.add_cuts("oracle", lambda point: model.z.sum() >= optimum))
    metrics = root_of(engine, graph, formulation=formulation).metrics
    assert root_of(engine, graph, method=form).metrics.root_bound < optimum - 1
    assert metrics.root_bound == pytest.approx(optimum)
    assert metrics.user_cuts >= metrics.custom["cuts.oracle"] >= 1


@both_engines
@every_form
def test_a_model_that_is_left_alone_is_searched_as_the_built_in_method_is(form, engine):
    ours = mlgcp.solve(PLANTED, form, engine=engine).metrics
    theirs = mlgcp.solve(PLANTED, formulation=lambda graph: mlgcp.model(graph, form), engine=engine).metrics
    for name in ("nodes", "root_bound", "lazy_rows", "user_cuts", "variables", "constraints"):
        assert getattr(ours, name) == getattr(theirs, name)


@both_engines
@pytest.mark.parametrize("form", ["part2", "p3e", "eac", *TUNED])
def test_valid_cuts_keep_the_optimum(form, engine):
    """The cuts are EAC's own, so they come beside whatever the form separates."""

    def with_trees(graph):
        model = mlgcp.model(graph, form)
        [trees] = mlgcp.model(graph, "eac").cut_families
        model.add_cuts("more trees", trees.separator)
        return model

    for seed in range(300, 312):
        graph = multigraph(seed, costs=seed % 2 == 0, terminals=seed % 3 == 0)
        result = mlgcp.solve(graph, formulation=with_trees, engine=engine)
        assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph)))


@both_engines
@pytest.mark.parametrize(("form", "family"), [("eac(fractional=false)", "trees"), ("p3e", "triangles")])
def test_lazy_constraints_are_counted(form, family, engine):
    metrics = mlgcp.solve(PLANTED, form, engine=engine).metrics
    assert metrics.lazy_rows == metrics.custom[f"lazy.{family}"] > 0
    assert 0 < metrics.custom[f"seconds.{family}"] < metrics.callback_seconds


def ring():
    """Any two of its first five labels are a cheapest cut, and the last label's two links lie side by side."""
    edges = [(i, (i + 1) % 6, i) for i in range(6)]
    return mlgcp.LabeledGraph.build(range(6), range(7), [*edges, (0, 5, 6)])


@both_engines
@pytest.mark.parametrize("form", UNTUNED)
@pytest.mark.parametrize("way", ["add_lazy_constraints", "lazy_rows"])
def test_added_lazy_constraints_hold_beside_the_models_own(form, engine, way):
    def extend(model):
        def only_two_labels(point):
            return model.z[[0, 2, 4]] <= 0

        if way == "lazy_rows":
            model.lazy_rows = only_two_labels
        else:
            model.add_lazy_constraints("lazy_rows", only_two_labels)

    result = mlgcp.solve(ring(), formulation=extended(form, extend), engine=engine)
    assert (result.status, result.labels) == ("optimal", (1, 3))
    assert "lazy.lazy_rows" in result.metrics.custom


@both_engines
@every_form
def test_an_added_constraint_holds_even_if_it_forbids_the_warm_start(form, engine):
    formulation = extended(form, lambda model: model.add(model.z[[0, 2, 4]] <= 0))
    result = mlgcp.solve(ring(), formulation=formulation, engine=engine)
    assert (result.status, result.labels) == ("optimal", (1, 3))


REFUSED = {
    "further variables": lambda model: model.variables(1),
    "further lazy constraints": lambda model: model.add_lazy_constraints("mine", lambda point: []),
    "lazy constraints": lambda model: setattr(model, "lazy_rows", lambda point: []),
    "continuous z": lambda model: setattr(model, "z_is_binary", False),
}


@both_engines
@pytest.mark.parametrize("form", TUNED)
@pytest.mark.parametrize("what", REFUSED)
def test_a_tuned_form_refuses_what_it_would_ignore(form, engine, what):
    with pytest.raises(mlgcp.InputError, match=f"a tuned form does not accept .*{what}, because"):
        mlgcp.solve(PLANTED, formulation=extended(form, REFUSED[what]), engine=engine)


def test_tuned_p3e_refuses_a_constraint_on_the_pairs():
    model = mlgcp.model(PLANTED, "p3e(tuned=true)")
    with pytest.raises(mlgcp.InputError, match="does not accept constraints on x"):
        model.add(model.x[model.pair[1, 2]] == 1)


@both_engines
def test_a_published_form_takes_a_variable_but_its_warm_start_needs_a_value(engine):
    def count_labels(model):
        model.add(model.variables(1, integer=True) == model.z.sum())

    result = mlgcp.solve(ring(), formulation=extended("part2", count_labels), engine=engine)
    assert (result.objective, result.metrics.variables) == (2, 14)
    with pytest.raises(mlgcp.InputError, match="the warm start has 13 values, and the model has 14 variables"):
        mlgcp.solve(ring(), formulation=extended("part2(warm_start=true)", count_labels), engine=engine)


def test_the_warm_start_and_a_binary_z_take_effect():
    graph = generate("random", 60, 60, 0.8)
    result = mlgcp.solve(graph, formulation=lambda graph: mlgcp.model(graph, "eac(warm_start=true)"), time_limit=1e-4)
    assert result.objective == graph.cheapest_vertex()[1]

    def at_least_one_and_a_half(is_binary):
        def formulation(graph):
            model = mlgcp.Model(graph.costs, z_is_binary=not is_binary)
            model.z_is_binary = is_binary
            model.add(model.z[:2] >= 0.75)
            return model

        return mlgcp.solve(ring(), formulation=formulation, engine="scip").metrics.root_bound

    assert (at_least_one_and_a_half(False), at_least_one_and_a_half(True)) == (1.5, 2)


@both_engines
@pytest.mark.parametrize("form", TUNED)
def test_a_tuned_model_that_was_built_with_the_real_costs_is_still_exact(form, engine):
    graph = PLANTED.with_costs(dict.fromkeys(PLANTED.labels, 0.01))
    model = mlgcp.model(graph, form)
    result = mlgcp.solve(graph, formulation=lambda graph: model, engine=engine)
    assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(graph)))


def test_the_variables_have_the_papers_names():
    n, labels, edges = PLANTED.n, len(PLANTED.labels), len(PLANTED.edges)
    part = mlgcp.model(PLANTED, "part")
    assert (len(part.z), len(part.x), len(part.w)) == (labels, edges, n)
    side = np.arange(n) < 3
    for form in ("part2", "part2t", "part2(tuned=true)"):
        model = mlgcp.model(PLANTED, form)
        assert model.w[model.fixed].at(model.values_at(PLANTED.crossing(side), side)) == 1
    for form in ("p3e", "p3e(tuned=true)"):
        model = mlgcp.model(PLANTED, form)
        point = model.values_at(PLANTED.crossing(side), side)
        assert model.x[model.pair[[0, 5, 5], [1, 0, 6]]].at(point).tolist() == [0, 1, 0]
        with pytest.raises(IndexError):
            model.x[model.pair[2, 2]]


@pytest.mark.parametrize(
    ("mistake", "says"),
    [
        (lambda: mlgcp.model(PLANTED, "contract"), "contract is not a formulation.*part2, p3e, eac"),
        (lambda: mlgcp.model(PLANTED, "part2(tund=true)"), "Did you mean 'tuned'"),
        (lambda: mlgcp.model(PLANTED, "eac").add_cuts("trees", print), "a family named 'trees' already"),
        (lambda: mlgcp.model(PLANTED, "part2(tuned=true)").add_cuts("edges", print), "named 'edges' already"),
        (lambda: mlgcp.model(PLANTED).add_cuts(print, print), "must be one line of text"),
        (lambda: mlgcp.model(PLANTED.with_links([(0, 1, [0, 1])]), "p3e"), "a link with several labels"),
    ],
)
def test_a_mistake_is_named(mistake, says):
    with pytest.raises(mlgcp.InputError, match=says):
        mistake()


@both_engines
def test_the_families_metrics_add_up_over_the_solves_that_close_costs_need(engine):
    graph = ring().with_costs({label: 10**9 + label**0.5 for label in range(7)}).between(1, 3)
    builds = []

    def formulation(graph):
        builds.append(graph)
        mlgcp.record("builds", len(builds))
        return mlgcp.model(graph, "eac(fractional=false)")

    metrics = mlgcp.solve(graph, formulation=formulation, engine=engine).metrics
    assert metrics.custom["builds"] == len(builds) > 1
    assert metrics.custom["lazy.trees"] == metrics.lazy_rows >= len(builds)


def test_loading_a_models_kernels_is_not_timed(monkeypatch):
    paused = []

    def note_the_clock(*arguments):
        if run := run_of_this_thread.get():
            paused.append(run.clock.is_paused)

    monkeypatch.setattr(Formulation, "compile_kernels", note_the_clock)
    monkeypatch.setitem(METHODS, "fresh", Formulation(lambda graph: mlgcp.model(graph, "eac")))
    mlgcp.solve(ring(), formulation=lambda graph: mlgcp.model(graph, "fresh"), engine="scip")
    assert set(paused) == {True}


def test_the_solvers_readme_quotes_the_code_of_each_equation():
    folder = ROOT / "solvers"
    readme = (folder / "README.md").read_text("utf-8")
    rows = re.findall(r"^\| (\(\d.*?) \| .*\]\((.*?)\) \| `(.*)` \|$", readme, re.MULTILINE)
    covered = set()
    for numbers, file, code in rows:
        lines = (folder / file).read_text("utf-8").splitlines()
        [line] = [line for line in lines if code.removesuffix(" …)") in line and "# (" in line]
        assert line.endswith(f"# {numbers}")
        covered.update(map(int, re.findall(r"\d+", numbers)))
    assert covered == set(range(4, 30))


@both_engines
@pytest.mark.parametrize("form", ["part2", "part2(tuned=true)"])
def test_a_cut_that_a_separator_adds_and_does_not_return_is_refused(form, engine):
    def extend(model):
        model.add_cuts("mine", lambda point: model.add(model.z.sum() >= 1))

    with pytest.raises(mlgcp.InputError, match="it must return its constraints"):
        root_of(engine, formulation=extended(form, extend))
