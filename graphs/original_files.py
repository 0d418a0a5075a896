"""Finds and reads the files of the original benchmark, in either of the layouts in which it is passed around.

In one, a file such as `HDGraph50_12.txt` has the ten graphs of a group. In the other, each graph has a file of its own,
such as `50/hd/12/3`.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mlgcp.graphs.density import DENSITIES
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import read_graphs
from mlgcp.graphs.generators import paper_label_counts
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.originals import GROUP_SIZE, original_name
from mlgcp.places import is_in_clone

_WHERE = (
    "The paper's instances are not distributed with mlgcp. All of them are in https://github.com/gtvferraz/mlstp, "
    "and those with up to 200 vertices also in https://github.com/rmeloca/ArvoreRotulosMinimos."
)

_GROUP_FILE = re.compile(r"(?P<density>[lmh]d)graph(?P<n>\d+)_(?P<labels>\d+)\.txt(\.gz)?")
_GRAPH_FILE = re.compile(r"(?P<n>\d+)/(?P<density>[lmh]d)/(?P<labels>\d+)/(?P<index>\d)(\.txt)?(\.gz)?")


def where_to_get_them() -> str:
    ways = "`make paper INSTANCES=dir`, or `--instances dir`" if is_in_clone() else "`--instances dir`"
    return f"{_WHERE} Clone a repository and name its folder: {ways}."


def group_names(sizes: Iterable[int]) -> list[str]:
    """Returns the names of the twelve groups for each of these numbers of vertices."""
    names = []
    for n in sizes:
        for labels in paper_label_counts(n):
            names += [_group_name(density, n, labels) for density in DENSITIES]
    return names


def _group_name(density: str, n: int | str, labels: int | str) -> str:
    return f"{density.upper()}Graph{n}_{labels}.txt"


class OriginalFiles:
    """The files below a folder that are named like the originals, gzipped or not."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder. {where_to_get_them()}")
        self._of_groups: dict[str, Path] = {}
        self._of_graphs: dict[str, dict[int, list[Path]]] = defaultdict(lambda: defaultdict(list))
        for path in sorted(folder.resolve().rglob("*")):
            if match := _GROUP_FILE.fullmatch(path.name.lower()):
                self._of_groups.setdefault(_group_name(*match.group("density", "n", "labels")), path)
            elif match := _GRAPH_FILE.fullmatch("/".join(path.parts[-4:]).lower()):
                group = _group_name(*match.group("density", "n", "labels"))
                self._of_graphs[group][int(match["index"])].append(path)

    def has(self, group: str) -> bool:
        return group in self._of_groups or group in self._of_graphs

    def graphs(self, group: str, count: int = GROUP_SIZE) -> list[LabeledGraph]:
        """Returns those of the group's first `count` graphs that are here. Of copies, the first counts."""
        graphs = []
        if path := self._of_groups.get(group):
            graphs = read_graphs(path)[:count]
            if not all(original_name(graph.digest) for graph in graphs):
                message = "%s differs from the benchmark's file, so it is not compared with the paper."
                logging.getLogger("mlgcp").warning(message, path)
        for index in range(len(graphs), count):
            candidates = self._of_graphs.get(group, {}).get(index, [])
            if graph := _first_that_is(f"{group}#{index}", candidates):
                graphs.append(graph)
        return graphs


def _first_that_is(name: str, candidates: list[Path]) -> LabeledGraph | None:
    """Returns the original with this name, if one of the files holds it.

    Only the content tells, because programs write their results into folders of the same layout.
    """
    for path in candidates:
        with suppress(InputError):
            graph = read_graphs(path)[0]
            if original_name(graph.digest) == name:
                return graph
    return None
