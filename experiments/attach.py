"""Giving graphs to runs that came without them."""

from collections.abc import Iterable
from pathlib import Path

from mlgcp.db.connection import verify, writing
from mlgcp.db.instances import Instance, graphless, store_instances
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs


def attach_graphs(paths: Iterable[Path], database: Path) -> int:
    """Stores those graphs in the files that the database's runs lack, and returns how many there were."""
    verify(database)
    wanted_families = graphless(database)
    found = []
    for path in paths:
        for file in _graph_files(path):
            for graph in read_graphs(file):
                if graph.digest in wanted_families:
                    found.append(Instance(graph, wanted_families[graph.digest]))
    if not found:
        return 0
    with writing(database) as connection:
        return store_instances(connection, found)


def _graph_files(path: Path) -> list[Path]:
    """Returns the file itself, or for a folder the original benchmark's files in it."""
    if not path.is_dir():
        return [path]
    files = originals.find_files(path, originals.all_file_names())
    if not files:
        raise InputError(f"{path} has none of the original files. {originals.WHERE}")
    return list(files.values())
