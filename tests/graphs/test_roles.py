"""A format's structure is never data, a weak guess fits or is a question, and names find their list anywhere."""

import io
import json

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import mlgcp
from mlgcp.graphs.errors import InputError
from tests.graphs.test_formats import edges_of, read  # noqa: F401
from tests.graphs.test_reading import lines, network, records, zipped

# ruff: noqa: F811

ROWS = [("a", "b", "north"), ("b", "c", "east"), ("c", "d", "south"), ("d", "a", "west")]
RING = {(frozenset([u, v]), label, 1) for u, v, label in ROWS}
KNOWN = records(ROWS, "from", "to")
OWN = records(ROWS, "near", "far")
SITES = [{"uid": name, "kind": "town"} for name in "abcd"]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "duct"])[["duct", "source", "target"]]


def cytoscape(key="group", **outer):
    nodes = [{"group": "nodes", "data": {"id": name, "source": "census", "parent": "box"}} for name in "abcd"]
    nodes.append({"group": "nodes", "data": {"id": "box"}})
    edges = [{"group": "edges", "data": {"source": u, "target": v, key: label}, **outer} for u, v, label in ROWS]
    return nodes + edges


def geojson():
    points = [{"type": "Feature", "geometry": {"type": "Point"}, "properties": site} for site in SITES]
    line = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
    links = [
        {"type": "Feature", "geometry": line, "properties": {"from": u, "to": v, "type": label}} for u, v, label in ROWS
    ]
    return {"type": "FeatureCollection", "features": points + links}


def sheets(**tables):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


BUSES = [["u", "name", "v"], *([1, name, 110] for name in "abcd")]
LINES = [["bus0", "bus1", "owner", "km"], *([*row, 1.5] for row in ROWS)]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (cytoscape(), None),
        (cytoscape("pipe", classes="thin", selected=False, position={}), None),
        ({"view": {"cells": cytoscape()}}, None),
        (geojson(), None),
        *((json.loads(FRAME.to_json(orient=how)), None) for how in ("split", "records", "table", "index")),
        ([["duct", "from", "to"], *([label, u, v] for u, v, label in ROWS)], None),
        (list(network(ROWS).edges(data=True)), None),
        ({"sites": SITES, "cables": KNOWN}, None),
        ({"nodes": SITES, "cables": KNOWN, "demands": KNOWN[:2]}, None),
        ({"paths": KNOWN}, None),
        ({"valid": {"from": "May", "to": "June"}, "grid": {"cables": KNOWN}}, None),
        ({"years": [{"start": 1990, "end": 1999, "label": "x"}], "a": [{"b": {"cables": KNOWN}}]}, None),
        ({"sites": SITES, "cables": OWN}, "near,far,duct"),
        ({"nodes": SITES, "links": OWN}, "NEAR,far,duct"),
        ({"links": KNOWN[:1], "cables": OWN, "spares": [{"near": "a", "far": "c"}]}, "near,far,duct"),
        ({"cables": {f"L{i}": link for i, link in enumerate(OWN)}}, "near,far,duct"),
        ([{"data": link} for link in OWN], "near,far,duct"),
        ({"links": KNOWN}, "to,from,duct"),
        ({"cables": LINES}, "bus0,bus1,owner"),
        ([[7, label, u, v] for u, v, label in ROWS], "3,4,2"),
        ({"cables": OWN}, "1,2,3"),
    ],
)
def test_json_gives_its_edges_wherever_they_are(read, content, columns):
    graph = read(json.dumps(content), "a.json", columns=columns)
    assert edges_of(graph) == RING and graph.n == 4


@pytest.mark.parametrize(
    ("name", "content", "columns"),
    [
        ("a.xlsx", sheets(edges=BUSES, Line=LINES), "bus0,bus1,owner"),
        ("a.xlsx", sheets(Bus=BUSES, Line=[["u", "v", "duct"], *ROWS]), None),
        ("a.zip", zipped(b_dot_csv="id,x\na,1\n", l_dot_csv="p,q,r\n" + lines("{0},{1},{2}", ROWS)), "p,q,r"),
        ("a.zip", zipped(b_dot_csv="id,x\na,1\n", l_dot_csv="from,to,duct\n" + lines("{0},{1},{2}", ROWS)), None),
        ("a.zip", zipped(b_dot_json='{"name": "x"}', l_dot_json=json.dumps(OWN)), "near,far,duct"),
        ("a.graphml", "\n".join(nx.generate_graphml(network(ROWS))), "source,target,duct"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_names_pick_the_sheet_or_the_file(read, name, content, columns):
    assert edges_of(read(content, name, columns=columns)) == RING


def flagged(*values):
    return "from,to,onring\n" + lines("{0},{1},{2}", [(u, v, values[i % 2]) for i, (u, v, _) in enumerate(ROWS)])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", json.dumps(cytoscape("id"))),
        ("a.json", json.dumps([{"data": {"source": u, "target": v}, "classes": label} for u, v, label in ROWS])),
        ("a.json", json.dumps([[u, v, i + 0.5] for i, (u, v, _) in enumerate(ROWS)])),
        ("a.csv", flagged(0, 1)),
        ("a.csv", flagged("Yes", "no")),
    ],
)
def test_structure_a_flag_or_a_weight_is_no_label(read, name, content):
    with pytest.raises(InputError, match=r"no label.*--unlabelled own"):
        read(content, name)
    assert len(read(content, name, unlabelled="own").labels) == 4


def test_json_rows_still_call_their_third_item_label(read):
    assert read(json.dumps([[u, v, 1] for u, v, _ in ROWS]), "a.json", label_attr="label").labels == ("1",)


def test_0_and_1_are_labels_in_a_graph_built_in_python():
    triangle = nx.Graph([(0, 1, {"kind": 0}), (1, 2, {"kind": 1}), (2, 0, {"kind": 0})])
    assert mlgcp.solve(triangle).labels == (0,)


def test_a_flag_or_a_class_is_the_label_if_the_user_says_so(read):
    assert read(flagged(0, 1), label_attr="onring").labels == ("0", "1")
    styled = json.dumps([{"data": {"source": u, "target": v}, "classes": label} for u, v, label in ROWS])
    assert edges_of(read(styled, "a.json", label_attr="classes")) == RING


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("0 1\n1 2\n2 3\n3 0\n", 4),
        ("0 1\n1 2\n", 2),
        ("4 5\n1 2\n2 3\n3 4\n5 1\n1 3\n", 6),
        ("2 3\n0 1\n1 2\n3 4\n4 0\n", 5),
        ("4 4\n1 2\n2 3\n3 4\n4 1\n", 4),
        ("4 5\n0 1\n1 2\n2 3\n3 0\n0 2\n", 5),
        ("4 3\n1 2\n2 3\n4 3\n", 3),
        ("4 3\n1 2\n1 3\n1 4\n", 3),
        ("5 4\n4 3\n3 2\n2 1\n1 5\n", None),
        ("4 5\n1 2\n2 3\n3 4\n1 5\n", None),
        ("6 5\n1 2\n2 3\n3 4\n4 5\n5 1\n", None),
    ],
)
def test_a_first_line_is_a_count_only_if_it_fits_and_can_be_no_edge(read, text, edges):
    if edges is None:
        with pytest.raises(InputError, match="could count the vertices and edges, or be an edge"):
            read(text, "a.txt", unlabelled="own")
    else:
        assert len(read(text, "a.txt", unlabelled="own").edges) == edges


@pytest.mark.parametrize(
    ("name", "content", "shown"),
    [
        ("a.json", json.dumps({"sites": SITES, "cables": OWN}), ['"cables": near, far, duct / a, b, north', "uid"]),
        ("a.json", json.dumps({"cables": OWN, "demands": KNOWN}), ['"demands": from, to']),
        ("a.json", json.dumps({"cables": KNOWN, "radio": KNOWN}), ["several lists", '"cables"', '"radio"']),
        ("a.json", FRAME.to_json(), ['keys are "duct", "source", "target"']),
        ("a.xlsx", sheets(Bus=BUSES, Line=LINES), ["sheet Line: bus0, bus1, owner, km / a, b, north, 1.5"]),
        ("a.xlsx", sheets(Bus=BUSES), ["u and v never change", "1, a, 110"]),
        ("a.zip", zipped(b_dot_csv="id,x\na,1\n", l_dot_csv="p,q,r\na,b,c\n"), ["l.csv: p, q, r / a, b, c"]),
        ("a.csv", lines("{0},{1},{2},{3}", LINES), ["first row is: bus0, bus1, owner, km"]),
        ("case.m", "function mpc = ring\n1 2 0.5 3 7\n2 3 0.5 3\n3 1 0.5 3 7\n1 3 0.5 3 7\n", ["function, mpc"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_last_resort_shows_what_was_found_and_the_option(read, name, content, shown):
    with pytest.raises(InputError) as refusal:
        read(content, name)
    assert all(text in str(refusal.value) for text in [*shown, "--columns SOURCE,TARGET,LABEL"]), refusal.value


def test_unknown_xml_is_shown_too(read):
    with pytest.raises(InputError, match="only <grid>, <line near far>"):
        read('<?xml version="1.0"?><grid><line near="a" far="b"/></grid>', "a.xml")


def test_a_second_list_with_the_users_names_is_not_passed_over(read):
    for content in ({"links": OWN, "spare": OWN[:1]}, {"main": OWN, "spare": OWN[:1]}):
        with pytest.raises(InputError, match='"spare"'):
            read(json.dumps(content), "a.json", columns="near,far,duct")
