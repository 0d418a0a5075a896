"""Finding the original benchmark's files."""

from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.formats.parsers.matrix import write_matrix
from mlgcp.graphs.generators import generate
from mlgcp.graphs.original_files import OriginalFiles
from mlgcp.graphs.originals import original_name


def test_a_file_for_each_graph_is_found_by_its_place_and_taken_by_its_content(data, tmp_path):
    graphs = read_graphs(data / "cerulli/LDGraph50_12.txt")
    files = {
        "LDGraph50_12.txt": write_matrix(graphs[:2]),
        "answers/50/ld/12/3.txt": "Cost: 2\nTime: 0.1\n",
        "graphs/50/ld/12/1": write_matrix([graphs[1]]),
        "graphs/50/ld/12/3": write_matrix([graphs[3]]),
        "graphs/50/ld/12/4": write_matrix([generate("random", 50, 12, 0.2)]),
        "graphs/50/ld/12/9.txt": write_matrix([graphs[9]]),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def indices(folder, **count):
        found = OriginalFiles(folder).graphs("LDGraph50_12.txt", **count)
        return [original_name(graph.digest).removeprefix("LDGraph50_12.txt#") for graph in found]

    assert indices(tmp_path) == ["0", "1", "3", "9"]
    assert indices(tmp_path, count=4) == ["0", "1", "3"]
    assert indices(tmp_path / "graphs/50/ld") == ["1", "3", "9"]
