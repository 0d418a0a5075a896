"""Every part of a file is used, reported or refused, and a graph that falls apart says why it may have."""

import json

import networkx as nx
import pytest

import mlgcp
from mlgcp.graphs import limits
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers import json_graph
from tests.graphs.test_formats import edges_of, read  # noqa: F401
from tests.graphs.test_reading import zipped

# ruff: noqa: F811

PATH = {(frozenset("12"), "x", 1), (frozenset("23"), "y", 1)}
LINKS = [{"source": 1, "target": 2, "label": "x"}, {"source": 2, "target": 3, "label": "y"}]
CSV = "source,target,label\n1,2,x\n2,3,y\n"
MPX = "#EDGES\n1,2,x\n2,3,y\n"
PAJEK = "*Vertices 3\n*Edges\n1 2 1 l x\n2 3 1 l y\n"
LGF = "@nodes\nlabel\n1\n2\n3\n@edges\nduct\n1 2 x\n2 3 y\n"


def graphml(more="", second="y"):
    edges = [
        f'<edge source="{u}" target="{u + 1}"><data key="duct">{d}</data></edge>' for u, d in [(1, "x"), (2, second)]
    ]
    return f"<graphml><graph>{''.join(edges)}{more}</graph></graphml>"


def gexf(more="", second="y", values=""):
    first = f'<edge id="p" source="1" target="2"><attvalue for="duct" value="x"/>{values}</edge>'
    other = f'<edge id="q" source="2" target="3"><attvalue for="duct" value="{second}"/></edge>'
    return f"<gexf><graph><edges>{first}{other}</edges>{more}</graph></gexf>"


def gml(more="", second='"y"'):
    return f'graph [ edge [ source 1 target 2 duct "x" ] edge [ source 2 target 3 duct {second} ] {more} ]'


@pytest.mark.parametrize(
    ("name", "content", "note"),
    [
        ("a.net", "*Vertices 3\n*Intra\n# layer node node\nx 1 2 1\ny 2 3 1\n*Inter\nx 2 y 1\n", "*Inter"),
        ("a.net", "*Vertices 3\n*Multilayer\nx 1 x 2\ny 2 y 3\nx 2 y 2\n", "another layer"),
        ("a.net", "*vertices 3\n*edges\n1 2 1.0 duct x w 2\n2 3 1.0 duct y\n", "duct as label"),
        ("a.net", PAJEK + "*Partition p\n*Vertices 3\n1\n1\n2\n", "*Partition"),
        ("a.net", PAJEK.replace("*Vertices 3", "*Vertices 3 1"), "two-mode"),
        ("a.mpx", MPX + "#NOTES\n1,3,z\n", "#NOTES"),
        ("a.mpx", MPX + "#1,3,z\n", "shaped like edges"),
        ("a.mpx", "1,x,2,x\n2,y,3,y\n", "multilayer"),
        ("a.mpx", "1,2,x,5\n2,3,y,5\n", "further attributes"),
        ("a.lgf", LGF + "@attributes\nsource 1\n", "@attributes"),
        ("a.graphml", graphml("<legend/>"), "<legend>"),
        ("a.gexf", gexf(values='<spells><spell start="1"/></spells>'), "times"),
        ("a.gexf", gexf(values='<attvalue for="km" value="1"/><attvalue for="km" value="2"/>'), "km"),
        ("a.gml", gml("legend [ size 1 ]"), "legend"),
        ("a.json", json.dumps({"links": LINKS, "demands": [{"source": 1, "target": 3}]}), "demands"),
        ("a.json", json.dumps({"graphs": [{"edges": LINKS}]}), "label as label"),
        ("a.json", json.dumps({"links": LINKS, "periods": [{"start": 1990, "end": 1999}]}), "periods"),
        ("a.json", json.dumps({"network": {"links": LINKS}}), "label as label"),
        ("a.zip", zipped(a_dot_csv=CSV, more_dot_bin="1,3,z"), "not more.bin"),
        ("a.csv", "source,target,label\n1,2.0,x\n2,3.0,y\n", "2.0 as 2"),
        ("a.csv", "source,target,label\n1,2.00e+00,x\n2,3.00e+00,y\n", "2.00e+00 as 2"),
        ("a.json", json.dumps({"nodes": [1, 2, 3], "links": [[1.0, 2.0, "x"], [2.0, 3.0, "y"]]}), "1.0 as 1"),
        ("a.csv", "Network: north\nMade: today\n" + CSV, "2 title lines"),
    ],
)
def test_a_file_is_read_with_a_note_on_what_was_done(read, name, content, note):
    graph = read(content, name)
    assert edges_of(graph) == PATH
    assert note in "; ".join(graph.notes)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.net", PAJEK + "*Bridges\n1 3\n", r"line 6: the section \*Bridges .* could hold edges"),
        ("a.net", "1 3 z\n" + PAJEK, "line 1: the text above the first section"),
        ("a.net", "*Vertices 3 2\n*Matrix\n1\n1\n", "two-mode"),
        ("a.net", "*Vertices 3\n*Matrix :1\n0 1\n1\n", "line 3: 2 entries for 3 vertices"),
        ("a.net", "*Vertices 3\n*Matrix :1\n0 1 1\n", "1 rows for 3 vertices"),
        ("a.mpx", MPX + "#INTERLAYER EDGES\n1,x,3,y\n", "#INTERLAYER EDGES .* could hold edges"),
        ("a.mpx", "#ACTORS\n1\n#More edges\n1,3,z\n" + MPX, "#MORE EDGES .* could hold edges"),
        ("a.mpx", "a,x,b,x\nb,x,c,y\n", "line 2: the file is multilayer"),
        ("a.mpx", "#LAYERS\n1\n2\n#EDGES\n1,1,3,2\n", "line 5: the file is multilayer"),
        ("a.lgf", LGF + "@links\n1 3 z\n", "@links .* could hold edges"),
        ("a.lgf", LGF.replace("duct\n", ""), "line 7: @edges needs a first line"),
        ("a.graphml", graphml('<tie from="1" to="3"/>'), "<tie> .* could hold edges"),
        ("a.graphml", graphml(second='y</data><data key="duct">z'), "the label is both 'y' and 'z'"),
        ("a.gexf", gexf('<link source="1" target="3"/>'), "<link> .* could hold edges"),
        ("a.gexf", gexf("</graph><graph>"), "a second graph"),
        ("a.gexf", gexf(values='<attvalue for="duct" value="z" start="3"/>'), "changes over time"),
        ("a.gml", gml("link [ source 1 target 3 ]"), "`link` .* could hold edges"),
        ("a.gml", gml() + " edge [ source 1 target 3 ]", "not directly inside `graph`"),
        ("a.json", json.dumps({"links": LINKS, "edges": [[1, 3, "z"]]}), '"edges" .* could hold edges'),
        ("a.json", json.dumps({"links": LINKS, "spare": {"west": LINKS}}), '"spare" .* could hold edges'),
        ("a.json", json.dumps({"graphs": [{"edges": LINKS}, {"edges": LINKS}]}), "2 graphs"),
        ("a.json", json.dumps({"nodes": [], "adjacency": []}), 'whose keys are "nodes", "adjacency"'),
        ("a.json", '[{"source": NaN, "target": 1, "label": "x"}]', 'needs a "source"'),
        ("a.csv", "1,3,z\n" + CSV, "line 1 looks like an edge, but stands above the header"),
        ("a.txt", "3 2\n1 2 0\n2 3 1\n3 2\n1 3 0\n2 3 1\n", "2 graphs, .* line 4"),
        ("a.csv", "2\n3,3,2\n1,2,0\n2,3,1\n1,3,1\n3,3,1\n1,3,0\n2,3,0\n1,2,0\n", "2 graphs, .* line 6"),
        ("a.csv", CSV + "3.0,4,z\n", "disconnected, and '3' and '3.0'"),
    ],
)
def test_a_file_that_might_be_misread_is_refused_with_the_cause(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, name, unlabelled="own")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.graphml", '<graphml><graph><node id="a"/><node id="b"/></graph></graphml>'),
        ("a.gml", "graph [ node [ id 1 ] node [ id 2 ] ]"),
        ("a.json", '{"nodes": ["a", "b"], "links": []}'),
        ("a.net", "*Vertices 3\n"),
        ("a.mpx", "#ACTORS\na\nb\n"),
        ("a.sif", "a\nb\n"),
        ("a.csv", "source,target,label\na,a,x\nb,b,y\n"),
        ("a.txt", "4 2\n2 2 2\n2 2\n2\n"),
    ],
)
def test_a_file_that_gives_no_edge_is_refused(read, name, content):
    with pytest.raises(InputError, match="no edges"):
        read(content, name)


def test_a_graph_built_in_python_is_taken_as_it_is():
    assert mlgcp.solve(nx.empty_graph(3)).objective == 0
    assert mlgcp.solve(nx.Graph([("1", "2", {"label": "nan"}), ("2.0", "3", {"label": "x"})])).objective == 0


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.graphml", graphml(second="nan")),
        ("a.gexf", gexf(second="NaN")),
        ("a.gml", gml(second="NAN")),
        ("a.json", '[[1, 2, "x"], [2, 3, NaN]]'),
        ("a.json", '[[1, 2, "x"], [2, 3, ["nan"]]]'),
        ("a.net", PAJEK.replace("l y", "l nan")),
        ("a.txt", "1 2 {'duct': 'x'}\n2 3 {'duct': np.float64(nan)}\n"),
    ],
)
def test_nan_is_a_missing_label_in_a_typed_format(read, name, content):
    with pytest.raises(InputError, match="the label is missing"):
        read(content, name)
    assert read(content, name, unlabelled="own").labels == ("x", "2–3")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CSV + "3,1,nan\n", "took 'nan' for a label"),
        (CSV + "3,2.0,z\n", "kept apart the vertices '2' and '2.0'"),
        (CSV + "003,4,z\n", "'3' and '003', which differ only in leading zeros"),
        ("from,to,duct\na,São Paulo,x\nsao_paulo,b,y\n", "differ only in case, accents, spacing or punctuation"),
        ("*Vertices 4\n*Edges\n1 2 1 l x\n2 3 1 l y\n", "no edge joins 4 to another vertex"),
        ("from,to,duct\n" + "".join(f"id{i},town{i},x\n" for i in range(10)), "no source is also a target"),
    ],
)
def test_a_likely_slip_is_named(read, content, note):
    assert note in "; ".join(read(content).notes)


def test_an_empty_label_column_is_named_as_the_cause(read):
    with pytest.raises(InputError, match="only an empty label"):
        read("source,target,label\na,b,\n")


def test_no_cause_is_given_where_none_fits(read):
    assert not any("because" in note for note in read(CSV + "-1,1.5,z\n15,4,z\n").notes)


def test_a_full_list_of_pajek_vertices_may_count_from_0(read):
    assert read("*Vertices 2\n0 a\n1 b\n*Edges\n0 1 1 l x\n", "a.net").vertices == ("a", "b")


def test_named_columns_are_found_in_a_comment(read):
    text = "# made today\n# km here there pipe\n5 1 2 x\n7 2 3 y\n"
    assert edges_of(read(text, "a.txt", columns="here,there,pipe")) == PATH


def test_an_edges_own_id_is_its_label_only_if_asked(read):
    text = '<graphml><graph><edge id="p" source="1" target="2"/><edge id="q" source="2" target="3"/></graph></graphml>'
    assert read(text, "a.graphml", label_attr="id").labels == ("p", "q")
    assert read(gexf(), "a.gexf", label_attr="id").labels == ("p", "q")
    with pytest.raises(InputError, match="no label, only id"):
        read(text, "a.graphml")


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("a.txt", "?SNDlib native format; type: network\nNODES (\n)\n", "SNDlib"),
        ("a.xml", '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network"/>', "SNDlib"),
        ("a.xml", '<?xml version="1.0"?>\n<network version="5"><node id="1" xCoord="0"/></network>', "Net2Plan"),
        ("a.n2p", "<network/>", "Net2Plan"),
        ("a.txt", "DL n=3\nformat=edgelist1\ndata:\n1 2 1\n", "UCINET"),
        ("a.##h", b"\0\1", "UCINET"),
        ("a.yml", "links: []\n", "YAML"),
        ("a.txt", "---\nname: ring\nlinks:\n- source: a\n  target: b\n", "YAML"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_a_remedy(read, name, content, called):
    with pytest.raises(InputError, match=f"{called}.* does not read; (write|open|export|convert)"):
        read(content, name)


@pytest.mark.parametrize(("limit", "indent"), [("lines", 1), ("JSON objects and lists", None)])
def test_json_is_measured_before_it_is_loaded(read, monkeypatch, limit, indent):
    monkeypatch.setitem(limits.MAX_COUNTS, limit, 2)
    monkeypatch.delattr(json_graph, "_loaded")
    with pytest.raises(InputError, match=f"{limit} is over the limit"):
        read(json.dumps(LINKS, indent=indent), "a.json")
