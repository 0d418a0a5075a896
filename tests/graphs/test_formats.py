import gzip
import io
import json

import networkx as nx
import openpyxl
import pytest

import mlgcp
from mlgcp.graphs import limits
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.formats.edge_list import write_edge_list
from mlgcp.graphs.formats.parsers.matrix import write_matrix
from mlgcp.graphs.generators import generate

ROWS = [("São", "NA", "007", 1.5), ("NA", "1e3", "red", 2), ("1e3", "São", "007", 1.5), ("007", "NA", "blue", 0)]
EDGES = {(frozenset(row[:2]), *row[2:]) for row in ROWS}
BODY = "".join(f"{u},{v},{label},{cost}\n" for u, v, label, cost in ROWS)
CLEAN = f"source,target,label,cost\n{BODY}"


@pytest.fixture
def read(tmp_path):
    def read(content, name="network.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return mlgcp.read(tmp_path / name, **options)

    return read


def edges_of(graph):
    names = graph.vertices
    return {(frozenset([names[u], names[v]]), graph.labels[k], graph.costs[k]) for u, v, k in graph.edges}


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "accents stored apart": CLEAN.replace("São", "Sa\u0303o", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": f"Links from A to B, as of May\n\n{CLEAN}",
    "blank and comment lines": "# made today\n" + CLEAN.replace("\n", "\n\n,,,\n# a, b\n"),
    "commented header": f"# {CLEAN}",
    "padded": CLEAN.replace(",", " ,  "),
    "other names": f"From,TO,Colour,Cost (EUR)\n{BODY}",
    "srlg": f"node_1,node_2,SRLG,cost\n{BODY}",
    "extra columns": "id,weight," + CLEAN.replace("\n", "\n7,9,")[:-4],
    "joined files": CLEAN + CLEAN,
    "a cost given once": CLEAN.replace("São,007,1.5", "São,007,"),
}


@pytest.mark.parametrize("way", SAVED)
def test_an_edge_list_reads_alike_however_it_was_saved(read, way):
    assert edges_of(read(SAVED[way])) == EDGES


def network():
    graph = nx.MultiDiGraph()
    graph.add_edges_from((u, v, {"colour": label, "cost": cost}) for u, v, label, cost in ROWS)
    return graph


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    for row in [["My network"], [], ["from", "to", "layer", "cost"], *ROWS]:
        sheet.append([None, *row])
    book.save(file)
    return file.getvalue()


WRITERS = {
    "graphml": lambda: "\n".join(nx.generate_graphml(network())).encode(),
    "gml": lambda: "\n".join(nx.generate_gml(network())).encode(),
    "json": lambda: json.dumps(nx.node_link_data(network())).encode(),
    "xlsx": workbook,
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_other_formats_give_the_same_graph_also_gzipped_or_misnamed(read, suffix):
    content = WRITERS[suffix]()
    assert edges_of(read(content, f"n.{suffix}")) == EDGES
    assert edges_of(read(gzip.compress(content), f"n.{suffix}.gz")) == EDGES
    assert edges_of(read(content, "download")) == EDGES


def test_headerless_files_use_their_formats_column_order(read):
    assert read("a b x\nb c y\n", "n.txt").labels == ("x", "y")
    assert read("x a b 0.5\ny b c 7\n", "n.edges").labels == ("x", "y")
    assert read("x,0,a,b\ny,0,b,c\n", columns=[3, 4, 1]).labels == ("x", "y")
    assert read("#ACTORS\nalone\n#EDGES\na,b,x,3\n", "n.mpx").vertices == ("a", "b", "alone")


def test_a_name_may_start_like_a_comment_or_be_a_headers_word(read):
    assert read("color,from,to\n#ff0000,a,b\n#00ff00,b,c\n").labels == ("#00ff00", "#ff0000")
    assert len(read("source,target,label\na,#1,x\n#1,b,y\n").edges) == 2
    assert len(read("source,target,x\nsource,a,y\na,target,x\n").edges) == 3


def test_it_says_what_it_used_and_set_aside(read):
    notes = "; ".join(read("Title\nfrom,to,layer,weight\na,b,x,1\nb,a,x,2\na,a,y,1\n#c,d,z,1\n").notes)
    for part in ("layer as label", "did not use weight", "1 self-loop", "1 repeated edge", "1 title", "line 6"):
        assert part in notes


def test_numbered_vertices_go_by_their_names_and_still_answer_to_their_ids(read):
    nodes = "".join(f'node [ id {i} label "{name}" ]' for i, name in enumerate(["Oslo", "Rome", "Rome"]))
    graph = read(f"graph [ {nodes} edge [ source 0 target 1 duct 007 ] edge [ source 0 target 1 duct 7 ] ]", "n.gml")
    assert (graph.vertices, graph.labels) == (("Oslo", "Rome (1)", "Rome (2)"), ("7", "007"))
    assert graph.between("0", "Rome (1)").terminals == (0, 1)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("n.csv", "", "empty"),
        ("n.csv", "source,target,label\n", "no edges"),
        ("n.csv", "source,target,label\na,b,x\nb,c,\n", "line 3: the label is missing"),
        ("n.csv", "a,b\nb,c,x\nc,a,y\n", "line 1: the label is missing"),
        ("n.csv", "source,target,weight\na,b,1\n", "no label"),
        ("n.csv", "source,target,layer,colour\na,b,1,2\n", "any of layer, colour"),
        ("n.csv", "a,b,x,1\nb,c,y,2\n", "4 columns and no header"),
        ("n.csv", "Von,Nach,Kabel\na,b,x\nb,c,y\nc,a,x\n", "line 1: .* header or an edge"),
        ("n.csv", "source,target,label,cost\na,b,x,1\nb,c,x,2\n", "line 3: label 'x' costs 2 here but 1 at line 2"),
        ("n.csv", "source,target,label,cost\na,b,x,-1\n", "line 2: .* negative"),
        ("n.csv", "source,target,label,cost\na,b,x,nan\n", "line 2: .* not a number"),
        ("n.csv", "source,target,label,cost\na,b,x,1\nb,c,y,\n", "line 3: label 'y' has no cost"),
        ("n.csv", 'source,target,label,cost\na,b,x,"1,234"\n', "line 2: .* thousands"),
        ("n.csv", "source,target,label,cost\na,b,x,1,5\n", "line 2: 5 cells"),
        ("n.csv", 'source,target,label,note\na,b,x,"oops\nb,c,y,\n', "line 2: a quote is never closed"),
        ("n.txt", "a b x\nb New York y\nc a x\n", "line 2: 4 cells"),
        ("n.txt", "4 3\n0 1 3\n2 0\n", "line 3: the matrix is cut off"),
        ("n.txt", "3 2\n0 1\n9\n", "line 3: label 9 is out of range"),
        ("n.txt", "1000000 5\n1 2 3 4\n", "over the limit"),
        ("n.csv.gz", gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip file is damaged"),
        ("n.xlsx", b"PK\x03\x04 nothing", "not a readable .xlsx"),
        ("n.graphml", "<graphml>\n<graph>", "line 2: the XML is broken"),
        ("n.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        (
            "n.gml",
            "graph [\nedge [ source 0 target 1 label 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3: the label is missing; 1 of the 2 links",
        ),
        ("n.gml", "graph [\nnode [ id 0", "line 2: .* never closed"),
        ("n.json", '{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b", "label": 1}]}', "not declared"),
        ("n.mpx", "#EDGES\na,b\n", "line 2"),
    ],
)
def test_a_broken_or_ambiguous_file_is_refused_with_the_cause(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, name)


def test_a_small_gzip_that_unpacks_to_too_much_is_refused(read):
    with pytest.raises(InputError, match="once unpacked"):
        read(gzip.compress(bytes(2**20)) * (limits.MAX_BYTES // 2**18), "n.csv.gz")


def test_written_graphs_read_back(read, tmp_path):
    graphs = [generate("random", 12, 6, 0.8, index=i) for i in range(3)]
    (tmp_path / "m.txt").write_bytes(write_matrix(graphs).replace("\n", " \r\n").encode())
    assert [graph.digest for graph in read_graphs(tmp_path / "m.txt")] == [graph.digest for graph in graphs]
    assert read(write_edge_list(graphs[0])).digest == graphs[0].digest


@pytest.mark.parametrize(
    ("name", "columns", "counts", "ends", "answer"),
    [
        ("london_transport_raw.edges", None, (369, 503, 13), (None, None), 1),
        ("london_transport_raw.edges", None, (369, 503, 13), ("bakerstreet", "liverpoolstreet"), 4),
        ("fao_trade_multiplex.edges", None, (183, 15893, 339), (None, None), 1),
        ("monastery.mpx", None, (18, 407, 10), (None, None), 8),
        ("Interoute.graphml", None, (110, 154, 10), (None, None), 1),
        ("Interoute.gml", None, (110, 154, 10), (None, None), 1),
        ("routes.dat.gz", "3,5,1", (3425, 34858, 568), (None, None), 0),
        ("routes.dat.gz", "3,5,1", (3425, 34858, 568), ("KEF", "AKL"), 8),
    ],
)
def test_real_networks(data, name, columns, counts, ends, answer):
    graph = mlgcp.read(data / "networks" / name, columns=columns)
    assert (graph.n, len(graph.edges), len(graph.labels)) == counts
    assert mlgcp.solve(graph, source=ends[0], target=ends[1]).objective == answer


def test_names_that_look_alike_stay_apart_and_get_a_note(read):
    graph = read("source,target,label\nRio,Natal,air\nRIO,Natal,air.\nRio,Natal,sea\n")
    assert (graph.n, len(graph.labels)) == (3, 3)
    assert "the vertices 'Rio' and 'RIO'" in graph.notes[1] and "the labels 'air' and 'air.'" in graph.notes[2]
    assert not any("kept apart" in note for note in read(CLEAN).notes)
