import pytest

import mlgcp
from mlgcp.experiments.one_graph import SUITE, compare_methods, keep_runs
from mlgcp.graphs.generators import generate
from tests.oracle import brute_force

pytestmark = pytest.mark.slow


@pytest.mark.needs("cplex")
def test_methods_share_an_engine_and_are_stored_only_when_kept(database):
    graph = generate("random", 10, 10, 0.5)
    plan, rows = compare_methods(graph, ["eac", "contract", "part2"], 30)
    assert [(row["method"], row["engine"]) for row in rows] == [
        ("eac", "cplex"),
        ("contract", "native"),
        ("part2", "cplex"),
    ]
    assert {(row["status"], row["objective"]) for row in rows} == {("optimal", brute_force(graph))}
    assert not database.exists()

    for _ in range(2):
        keep_runs(plan, rows, database, timeout=5)
    assert mlgcp.runs(database).suites.map(list).tolist() == [[SUITE]] * 3


def test_a_method_that_cannot_handle_the_graph_is_an_error_beside_the_others():
    graph = mlgcp.LabeledGraph.build("uv", "ab", [], links=[(0, 1, [0, 1])])
    _, (refused, answered) = compare_methods(graph, ["p3e", "contract"], 30)
    assert refused["status"] == "error" and "several labels" in refused["message"]
    assert answered["objective"] == 1
