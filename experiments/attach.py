"""Giving graphs to runs that came without them."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from mlgcp.db.connection import verify, writing
from mlgcp.db.instances import Instance, graphless, store_instances
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.original_files import OriginalFiles, where_to_get_them
from mlgcp.graphs.originals import hashes_by_group


def attach_graphs(paths: Iterable[Path], database: Path) -> int:
    """Stores those graphs in the files that the database's runs lack, and returns how many there were."""
    verify(database)
    wanted_families = graphless(database)
    found = []
    for path in paths:
        graphs = _originals_in(path, wanted_families) if path.is_dir() else read_graphs(path)
        for graph in graphs:
            if graph.digest in wanted_families:
                found.append(Instance(graph, wanted_families[graph.digest]))
    if not found:
        return 0
    with writing(database) as connection:
        return store_instances(connection, found)


def _originals_in(folder: Path, wanted: Collection[str]) -> Iterator[LabeledGraph]:
    """Yields the original graphs below the folder, from those groups that have a wanted hash."""
    files = OriginalFiles(folder)
    groups = hashes_by_group()
    if not any(map(files.has, groups)):
        raise InputError(f"{folder} has none of the benchmark's instance files. {where_to_get_them()}")
    for group, hashes in groups.items():
        if not hashes.isdisjoint(wanted):
            yield from files.graphs(group)
