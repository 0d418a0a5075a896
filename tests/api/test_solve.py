"""Solving from Python."""

import networkx as nx
import pytest

import mlgcp

[GRAPH] = mlgcp.generate(vertices=16, labels=16, density="md", count=1)


def test_the_api_keeps_networkx_objects_as_they_are():
    grid = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(grid, {(u, v): 1 if u[0] == v[0] else 2 for u, v in grid.edges}, "srlg")
    result = mlgcp.solve(grid, costs={1: 5})
    assert (result.labels, result.side) == ((2,), ((0, 0), (0, 1), (0, 2)))
    with pytest.raises(ValueError, match="no label"):
        mlgcp.solve(nx.path_graph(3))


@pytest.mark.parametrize(
    ("parameters", "engine", "logged"),
    [({"mip.strategy.probe": 3}, "cplex", "MIP_Strategy_Probe"), ({"limits/gap": 0.0}, "scip", "SCIP Status")],
)
def test_parameters_choose_their_engine_and_the_log_goes_to_stderr(capfd, parameters, engine, logged):
    assert mlgcp.solve(GRAPH, "part2", parameters=parameters, log=True).engine == engine
    printed = capfd.readouterr()
    assert logged in printed.err and not printed.out
    mlgcp.solve(GRAPH, "part2", parameters=parameters)
    assert logged not in capfd.readouterr().err


@pytest.mark.needs("cplex")
def test_a_parameter_is_never_passed_over():
    with pytest.raises(mlgcp.InputError, match="uses no engine"):
        mlgcp.solve(GRAPH, parameters={"threads": 1})
    with pytest.raises(mlgcp.InputError, match="nonsense"):
        mlgcp.solve(GRAPH, "eac", parameters={"nonsense": 1})
