"""`mlgcp model`: the file is solved by the engines' own readers."""

import pyscipopt
import pytest
from typer.testing import CliRunner

from mlgcp.cli import app
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.edge_list import write_edge_list
from mlgcp.graphs.generators import generate
from mlgcp.solvers.models import model_file
from tests.oracle import brute_force, multigraph


def write(network, out, *options):
    CliRunner().invoke(app, ["model", str(network), str(out), *options], catch_exceptions=False)
    return out


def solved_by_scip(file):
    problem = pyscipopt.Model()
    problem.hideOutput()
    problem.readProblem(str(file))
    problem.optimize()
    return problem.getObjVal(), {variable.name for variable in problem.getVars() if problem.getVal(variable) > 0.5}


def solved_by_cplex(file):
    import cplex

    with cplex.Cplex() as problem:
        problem.set_results_stream(None)
        problem.read(str(file))
        problem.solve()
        return problem.solution.get_objective_value()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("method", ["part", "part2", "part2t", "p3e", "part2(tuned=true)", "p3e(tuned=true)"])
@pytest.mark.needs("cplex")
def test_the_file_has_the_graphs_optimum(tmp_path, method, suffix):
    written = 0
    for seed in range(8):
        graph = multigraph(seed, 7, costs=True, terminals=seed % 2 == 1)
        if graph.components().any():
            continue
        (tmp_path / "graph.csv").write_text(write_edge_list(graph, always_costs=True))
        options = ["--method", method]
        if graph.terminals:
            options += ["--source", str(graph.terminals[0]), "--target", str(graph.terminals[1])]
        file = write(tmp_path / "graph.csv", tmp_path / f"model.{suffix}", *options)
        assert solved_by_scip(file)[0] == pytest.approx(brute_force(graph)), seed
        assert solved_by_cplex(file) == pytest.approx(brute_force(graph)), seed
        written += 1
    assert written >= 4


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.needs("cplex")
def test_names_lead_back_to_labels_even_where_they_had_to_change(tmp_path, suffix):
    rows = ["source,target,label,cost", "São Paulo,e1,a b,2.5", "e1,End,a_b,7", 'End,São Paulo,"x\nEnd",1.25']
    (tmp_path / "graph.csv").write_text("\n".join(rows), "utf-8")
    file = write(tmp_path / "graph.csv", tmp_path / f"model.{suffix}")
    optimum, chosen = solved_by_scip(file)
    assert optimum == solved_by_cplex(file) == 3.75
    assert {name for name in chosen if name.startswith("z")} == {"z_a_b", "z_x_End"}
    assert 'z_a_b is about ["a b"]' in file.read_text() and "w_Sao_Paulo" in file.read_text()


@pytest.mark.parametrize(
    ("method", "reason"), [("eac", "exponentially"), ("p3e", "over 100"), ("contract", "not a formulation")]
)
def test_no_relaxation_is_written_in_silence(tmp_path, monkeypatch, method, reason):
    monkeypatch.setattr(model_file, "MOST_ROWS", 100)
    (tmp_path / "graph.csv").write_text(write_edge_list(generate("random", 10, 10, 0.5)))
    with pytest.raises(InputError, match=reason):
        write(tmp_path / "graph.csv", tmp_path / "model.lp", "--method", method)
    assert not (tmp_path / "model.lp").exists()
