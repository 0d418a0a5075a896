"""What an answer must say about its question."""

import json

import networkx as nx
import pytest

import mlgcp
from tests import helpers
from tests.graphs.test_formats import read  # noqa: F401
from tests.graphs.test_reading import lines, network, records

# ruff: noqa: F811

ROWS = [("a", "b", "north"), ("b", "c", "east"), ("c", "d", "south"), ("d", "a", "west")]


KNOWN = records(ROWS, "from", "to")


DIRECTED = nx.MultiDiGraph([(u, v, {"duct": label}) for u, v, label in ROWS])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.graphml", "\n".join(nx.generate_graphml(DIRECTED))),
        ("a.gml", "\n".join(nx.generate_gml(DIRECTED))),
        ("a.gexf", "".join(nx.generate_gexf(network(ROWS))).replace("<edge ", '<edge type="directed" ')),
        ("a.json", json.dumps(nx.node_link_data(DIRECTED))),
        ("a.cyjs", json.dumps(nx.cytoscape_data(DIRECTED))),
        ("a.json", json.dumps({"options": {"type": "directed"}, "edges": KNOWN})),
        ("a.csv", "Source,Target,Type,Label\n" + lines("{0},{1},Directed,{2}", ROWS)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_answer_between_two_vertices_says_that_direction_was_ignored(read, name, content):
    graph = read(content, name)
    asked = {"source": "a", "target": "c"}
    answers = [mlgcp.solve(graph, **asked), mlgcp.cuts(graph, **asked), mlgcp.worst(graph, 2, **asked)]
    for answer in [*answers, mlgcp.exposure(graph, "a")]:
        assert ["direction was ignored" in note for note in answer.notes] == [True]
    assert "direction was ignored" in repr(answers[0])
    assert mlgcp.solve(graph).notes == mlgcp.solve(network(ROWS), **asked).notes == ()


@pytest.mark.slow
def test_the_command_prints_that_note_with_the_answer(tmp_path):
    nx.write_graphml(DIRECTED, file := tmp_path / "a.graphml")
    command = ["solve", file, "--source", "a", "--target", "c", "--largest-component"]
    assert "direction was ignored" in helpers.mlgcp(*command).stdout
    assert "direction was ignored" in json.loads(helpers.mlgcp(*command, "--json").stdout)["notes"][0]
