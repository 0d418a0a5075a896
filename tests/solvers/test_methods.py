"""The registry of methods."""

import pytest

from mlgcp.graphs.generators import generate
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.solve import solve

both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])


@both_engines
def test_a_formulation_registered_as_a_method_is_solved(engine, monkeypatch):
    def mine(graph, *, prune=True):
        return eac(graph, prune=prune)

    monkeypatch.setitem(METHODS, "mine", Formulation(mine, version=1))
    graph = generate("random", 12, 12, 0.5)
    result = solve(graph, Variant.parse("mine(prune=false)"), engine)
    assert (result.status, result.objective) == ("optimal", solve(graph, Variant.of("contract")).objective)


def test_a_variants_name_follows_from_its_options():
    assert Variant.of("eac", {"prune": False, "fractional": True}).name == "eac(prune=false)"
    assert Variant.parse("EAC(warm_start=true, prune=false)").name == "eac(prune=false warm_start=true)"


def test_a_change_to_the_tuning_leaves_the_published_forms_cached():
    for model in ("part2", "p3e", "eac"):
        assert Variant.of(model, {"tuned": True}).version > Variant.of(model).version
