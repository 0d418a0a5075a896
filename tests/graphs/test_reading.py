"""Any graph reads back from any format, a guess is tested on the data, and any bytes give a graph or a refusal."""

import csv
import io
import json
import random
import shlex
import zipfile

import networkx as nx
import openpyxl
import pytest

import mlgcp
from mlgcp.graphs import limits
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.formats.tables import delimited
from tests.graphs.test_formats import edges_of, read  # noqa: F401
from tests.helpers import OWN_DATA


def network(rows):
    graph = nx.MultiGraph()
    graph.add_edges_from((u, v, {"duct": label}) for u, v, label in rows)
    return graph


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_dot_", "."), text)
    return data.getvalue()


def workbook(rows, merge=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(file)
    return file.getvalue()


def lines(pattern, rows):
    return "".join(pattern.format(*row, i=i) + "\n" for i, row in enumerate(rows, 1))


def pajek(rows):
    number = {name: i for i, name in enumerate(network(rows), 1)}
    relation = {label: i for i, label in enumerate({row[2]: None for row in rows}, 1)}
    edges = [(relation[label], label, number[u], number[v]) for u, v, label in rows]
    return f"*Vertices {len(number)}\n" + lines('{i} "{0}"', zip(number)) + lines('*Edges :{0} "{1}"\n{2} {3} 1', edges)


def records(rows, source="source", target="target"):
    return [{source: u, target: v, "duct": label} for u, v, label in rows]


WRITERS = {
    "a.csv": lambda rows: "from,to,duct\n" + lines("{0},{1},{2}", rows),
    "r.txt": lambda rows: '"from" "to" "duct"\n' + lines('"{i}" "{0}" "{1}" "{2}"', rows),
    "pandas.csv": lambda rows: ",0,1,2\n" + lines("{i},{0},{1},{2}", rows),
    "triples.txt": lambda rows: lines("{0}\t{2}\t{1}", rows),
    "a.edges": lambda rows: lines("{2} {0} {1} 1", rows),
    "layers.edges": lambda rows: lines("{0} {2} {1} {2} 1", rows),
    "a.sif": lambda rows: lines("{0} {2} {1}", rows),
    "a.mpx": lambda rows: "#EDGES\n" + lines("{0},{1},{2}", rows) + "#NOTES\na,b,c",
    "a.net": pajek,
    "a.zip": lambda rows: zipped(README_dot_txt="hello", a_dot_csv=WRITERS["a.csv"](rows)),
    "a.xlsx": lambda rows: workbook([["from", "to", "duct"], *rows]),
    "networkx.txt": lambda rows: "\n".join(nx.generate_edgelist(network(rows))),
    "a.gexf": lambda rows: "\n".join(nx.generate_gexf(network(rows))),
    "a.gml": lambda rows: "\n".join(nx.generate_gml(network(rows))),
    "graphml.csv": lambda rows: "\n".join(nx.generate_graphml(network(rows))),
    "records.json": lambda rows: json.dumps(records(rows)),
    "vis.json": lambda rows: json.dumps({"edges": records(rows, "from", "to")}),
    "cables.json": lambda rows: json.dumps({"grid": {"sites": [{"uid": 1}], "cables": records(rows, "from", "to")}}),
    "split.json": lambda rows: json.dumps({"columns": ["from", "to", "duct"], "data": rows}),
    "rows.json": lambda rows: json.dumps(rows),
    "a.cyjs": lambda rows: json.dumps(nx.cytoscape_data(network(rows))),
}


def some_rows(seed):
    rng = random.Random(seed)
    names = rng.sample(["a", "b", "São", "007", "NA", "1e3", "x_y", "Z"], rng.randint(4, 8))
    return [(*rng.sample(names, 2), rng.choice(["red", "L2", "é", "null"])) for _ in range(rng.randint(20, 30))]


@pytest.mark.parametrize("name", WRITERS)
def test_any_graph_reads_back_from_any_format(read, name):  # noqa: F811
    for rows in map(some_rows, range(15)):
        assert edges_of(read(WRITERS[name](rows), name)) == {(frozenset([u, v]), label, 1) for u, v, label in rows}


OTHERS = {
    "m.txt": "4 3\n3 0 3 2\n3 1 1\n3 0\n3\n",
    "h.hgr": "3 4 1\n5 1 2 3\n2 3 4\n1 1 4\n",
    "g.lgf": "@nodes\nlabel coords\n0 (0,0)\n1 (1,1)\n@edges\nlabel\n0 1 0\n@srlgs\n0\n",
    "c.csv": 'source,target,srlgs,cost\na,b,1;7,"1,250.75"\nb,c,"[2, 3]",2;3\n',
}


@pytest.mark.parametrize("name", [*WRITERS, *OTHERS])
def test_any_bytes_give_a_graph_or_a_clear_refusal(tmp_path, name):
    sound = OTHERS.get(name) or WRITERS[name](some_rows(0)[:5])
    rng, sound = random.Random(name), sound if isinstance(sound, bytes) else sound.encode()
    for _ in range(60):
        data = bytearray(sound)
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(sound))
            data[at : at + rng.choice([0, 1, 9])] = rng.choice(
                [b"", sound[other : other + 9], bytes([rng.choice(b'\n ,"[]{}-09:#*\xff')])]
            )
        (tmp_path / name).write_bytes(data)
        try:
            assert all(graph.n > 1 for graph in read_graphs(tmp_path / name))
        except InputError as error:
            assert len(str(error).partition(": ")[2]) > 10


@pytest.mark.parametrize(
    "matrix",
    [
        "0 3 2\n1 1\n0",
        "3 0 3 2\n3 1 1\n3 0\n3",
        "0 3 2 -1\n1 1 -1\n0 -1\n-1",
        "0\n3 1\n2 1 0",
        "0 0 3 2\n0 0 1 1\n3 1 0 0\n2 1 0 0",
    ],
)
def test_each_shape_of_matrix_gives_the_same_graph(read, matrix):  # noqa: F811
    edges = read(f"4 3\n{matrix}\n", "m.txt").edges.tolist()
    assert edges == [[0, 1, 0], [2, 3, 0], [1, 2, 1], [1, 3, 1], [0, 3, 2]]


def test_the_quick_reader_of_large_files_agrees_with_the_plain_one(read, monkeypatch):  # noqa: F811
    body = lines(' {0} ,"{1}",{2}', some_rows(1))
    text = f"My network\nfrom,to,duct\n{body},,\nfrom,to,duct\n{body}"
    plain = read(text)
    monkeypatch.setattr(delimited, "_LARGE", 0)
    assert read(text).digest == plain.digest


def test_links_with_no_label(read):  # noqa: F811
    text = "from,to,duct\na,b,x\nb,c,\nb,c,\nc,a,y\nc,d,\n"
    with pytest.raises(InputError, match=r"3 of the 5 links.*--unlabelled own.*--unlabelled safe"):
        read(text)
    assert read(text, unlabelled="own").labels == ("x", "y", "b–c", "c–d", "b–c (2)")
    safe = mlgcp.solve(read(text, unlabelled="safe"))
    assert (safe.labels, safe.cut_off) == (("x", "y"), ("a",))
    with pytest.raises(InputError, match="no cut exists"):
        mlgcp.solve(read(text, unlabelled="safe"), source="b", target="d")


def test_a_workbooks_merged_cells_keep_their_label_and_its_errors_are_named(read):  # noqa: F811
    rows = [["from", "to", "duct", "cost"], ["a", "b", "x", 2], ["b", "c", None, 2], ["c", "a", "y", 3]]
    assert read(workbook(rows, "C2:C3"), "a.xlsx").costs.tolist() == [2, 3]
    for cell, cause in [("#REF!", "line 2: the cost is the error #REF!"), ("=1+1", "never calculated")]:
        with pytest.raises(InputError, match=cause):
            read(workbook([rows[0], ["a", "b", "x", cell]]), "a.xlsx")


@pytest.mark.parametrize("name", ["a.csv", "a.mpx", "a.sif", "a.net", "a.zip", "networkx.txt"])
def test_each_format_of_lines_obeys_their_limit(read, name, monkeypatch):  # noqa: F811
    monkeypatch.setitem(limits.MAX_COUNTS, "lines", 10)
    with pytest.raises(InputError, match="lines is over the limit"):
        read(WRITERS[name](some_rows(0)), name)


@pytest.mark.parametrize("table", ["expected.csv", "expected_whole.csv", "expected_roles.csv", "expected_doubts.csv"])
def test_each_kind_of_file_that_people_bring(table):
    with (OWN_DATA / "inputs" / table).open() as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        words = shlex.split(case["args"])
        options = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
        path = OWN_DATA / "inputs" / case["file"]
        try:
            graph = mlgcp.read(path, **options)
        except InputError as error:
            message = str(error).removeprefix(str(path))  # The file's own name often holds the expected word.
            assert case["says"] and case["says"] in message, case
        else:
            result = mlgcp.solve(graph)
            is_right = case["optimum"] and result.objective == float(case["optimum"])
            if table == "expected_doubts.csv":
                assert is_right or any(case["says"] in note for note in result.notes), case
            else:
                assert is_right and not result.notes, case


def test_real_hypergraphs(data):
    assert [mlgcp.solve(file).objective for file in sorted(data.glob("hypergraphs/*.hgr"))] == [5, 3, 2, 4, 4]


@pytest.mark.parametrize(
    ("name", "text", "labels"),
    [
        ("a.txt", "0 1 1\n0 2 2\n0 3 1\n1 2 3\n", ("1", "2", "3")),
        ("a.txt", "3 2\n0 1 0\n", ("0", "1")),
        ("a.txt", "5 5 2\n0 1 0\n1 2 1\n2 3 0\n3 4 1\n4 0 1\n", ("0", "1")),
        ("a.csv", "from,to,label,color\na,b,x,red\nb,c,x,blue\nc,a,y,red\n", ("x", "y")),
        ("a.csv", "from,to,frequency\na,b,2.4\nb,c,5\n", ("5", "2.4")),
        ("a.csv", "from,to,label\na,b,[1]\nb,c,y\n", ("y", "[1]")),
        ("a.csv", "from,to,label\na,b,[1]\nb,c,\"['p', 'q']\"\n", ("1", "p", "q")),
        ("a.csv", "subject,predicate,object\na,p,b\nb,q,c\n", ("p", "q")),
        ("a.csv", "0,1,2\n1,2,7\n2,3,8\n3,0,7\n", "could number the columns"),
        ("a.txt", "1 2 1\n2 3 1\n3 4 1\n4 1 1\n", "looks like weights"),
        ("a.csv", "from,to,label,duct\na,b,x,p\nb,c,x,q\nc,a,y,p\n", "any of label, duct"),
    ],
)
def test_a_guess_fits_the_data_or_becomes_a_question(read, name, text, labels):  # noqa: F811
    if isinstance(labels, str):
        with pytest.raises(InputError, match=labels):
            read(text, name)
    else:
        assert read(text, name).labels == labels
