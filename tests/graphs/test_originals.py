"""The original benchmark's graphs."""

from mlgcp.graphs import originals
from mlgcp.graphs.formats import read_graphs


def test_originals_are_known_by_content(data):
    assert originals.original_name(read_graphs(data / "cerulli/MDGraph50_25.txt")[3].digest) == "MDGraph50_25.txt#3"
