"""Reading graphs from files."""

from pathlib import Path

from graphs.formats import source
from graphs.formats.matrix import read_matrix
from graphs.graph import LabeledGraph


def read_graphs(path: Path, columns: object = None, label_attr: object = None) -> list[LabeledGraph]:
    return read_matrix(source.decode(source.unpack(source.load(path)))[0], path.name)


SUFFIXES = {".txt"}
