"""Giving graphs to runs that came without them."""

from collections.abc import Iterable
from pathlib import Path

from mlgcp.db.connection import verify, writing
from mlgcp.db.instances import Instance, graphless, store_instances
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs


def attach_graphs(paths: Iterable[Path], database: Path) -> int:
    """Returns how many graphs the database lacked. A folder is searched for the original benchmark's files."""
    verify(database)
    wanted, found = graphless(database), []
    for path in paths:
        files = list(originals.find_files(path, originals.all_file_names()).values()) if path.is_dir() else [path]
        if not files:
            raise InputError(f"{path} has none of the original files. {originals.WHERE}")
        graphs = (graph for file in files for graph in read_graphs(file))
        found += [Instance(graph, wanted[graph.digest]) for graph in graphs if graph.digest in wanted]
    if not found:
        return 0
    with writing(database) as connection:
        return store_instances(connection, found)
