"""The independent check of a cut."""

import pytest

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.checker import InvalidCutError, check_cut


@pytest.mark.parametrize("many", [0, 100_000])
def test_the_checker_accepts_only_real_cuts(monkeypatch, many):
    monkeypatch.setattr("mlgcp.solvers.results.checker._MANY_EDGES", many)
    graph = LabeledGraph.build("abc", "xyz", [(0, 1, 0), (0, 1, 1), (1, 2, 2)], [1, 2, 4])
    assert check_cut(graph, "xy", "a") == check_cut(graph, "xy", "bc") == 3
    for labels, side in [("x", "a"), ("xy", ""), ("xy", "abc"), ("xyw", "a"), ("xy", "ab")]:
        with pytest.raises(InvalidCutError):
            check_cut(graph, labels, side)
    with pytest.raises(InvalidCutError, match="terminals"):
        check_cut(graph.between("b", "c"), "xy", "a")
