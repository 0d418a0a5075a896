"""Where a suite's instances come from: generators, files and folders, or the original benchmark."""

import glob
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from mlgcp.db.instances import FILE_FAMILY, Instance
from mlgcp.experiments import suite_limits
from mlgcp.experiments.toml_tables import from_table
from mlgcp.graphs import originals
from mlgcp.graphs.density import DENSITIES, edge_count
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.formats import SUFFIXES, read_graphs, suffix_of
from mlgcp.graphs.generators import FAMILIES, Recipe, generating_family, paper_label_counts, parse_density
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.handed_in import snapshot, with_distinct_texts
from mlgcp.graphs.original_files import OriginalFiles, group_names, where_to_get_them
from mlgcp.graphs.originals import GROUP_SIZE
from mlgcp.text import listing, storable

BACKSLASHES = 'Write a path with forward slashes, as in "data/net.csv"; under WSL, C: is /mnt/c'


def _check_count(count: int | None) -> None:
    if count is not None and count < 1:
        raise InputError(f"`count` must be at least 1, not {count}; leave it out for all of a file's graphs")


class Scope(NamedTuple):
    """A scope says where to look for a suite's files, and which sizes of graph the command line asks for."""

    suite_folder: Path
    instances: Path | None = None
    vertices: Collection[int] = ()
    folders: Mapping[Path, str] = MappingProxyType({})
    """By file, the folders that go before its graphs' names. Only a file whose name another shares has any."""

    @property
    def base(self) -> Path:
        """The folder that a relative path starts from."""
        return self.instances or self.suite_folder

    def wants(self, n: int) -> bool:
        """Whether graphs with `n` vertices are asked for."""
        return not self.vertices or n in self.vertices


@dataclass(frozen=True)
class Generated:
    """This source makes seeded random graphs."""

    generator: str
    vertices: list[int]
    labels: list[int] = field(default_factory=list)
    """If this is empty, each number of vertices gets the paper's four numbers of labels."""
    densities: list[str | float] = field(default_factory=lambda: [*DENSITIES])
    count: int = 10
    seed: int = 0

    def __post_init__(self) -> None:
        if self.generator not in FAMILIES:
            raise unknown("generator", self.generator, FAMILIES)
        _check_count(self.count)

    def load(self, scope: Scope) -> Iterator[Instance]:
        generated_sizes([self], scope)
        for recipe in self.recipes(scope):
            for graph in recipe.graphs(self.count):
                yield Instance(graph, family=self.generator)

    def recipes(self, scope: Scope) -> Iterator[Recipe]:
        """Yields the recipe of each group."""
        densities = [parse_density(density) for density in self.densities]
        for n in filter(scope.wants, self.vertices):
            label_counts = self.labels if self.labels else paper_label_counts(n)
            for labels, density in product(label_counts, densities):
                yield Recipe(self.generator, n, labels, density, self.seed)


@dataclass(frozen=True)
class Files:
    """This source reads the user's own files."""

    path: str
    """This names a file, a folder (searched recursively), or a pattern with `*`."""
    family: str = FILE_FAMILY
    count: int | None = None
    """Only this many graphs are taken from each file."""
    columns: str | None = None
    label_attr: str | None = None
    unlabelled: str | None = None
    split: str | None = None
    source: str | None = None
    target: str | None = None
    link_id: str | None = field(default=None, repr=False)
    """It is not in the `repr`, from which the hashes of stored suites were made."""

    def __post_init__(self) -> None:
        if self.family == originals.FAMILY:
            raise InputError(
                f"`family` cannot be {self.family!r}: the paper's instances are recognised by their content"
            )
        _check_count(self.count)

    def load(self, scope: Scope) -> Iterator[Instance]:
        for path in self.files(scope.base):
            graphs = read_graphs(path, self.columns, self.label_attr, self.unlabelled, self.split, self.link_id)
            for graph in graphs[: self.count]:
                folders = scope.folders.get(path)
                graph = replace(graph, name=storable(f"{folders}/{graph.name}" if folders else graph.name))
                if scope.wants(graph.n):
                    for doubt in graph.doubts:
                        logging.getLogger("mlgcp").warning("%s: %s", graph.name, doubt.with_remedy)
                    yield Instance(graph.between(self.source, self.target), self.family)

    def files(self, base: Path) -> list[Path]:
        """Returns the files that `path` names, sorted. A relative path starts from `base`."""
        pattern = Path(self.path).expanduser()
        path = base / pattern
        if path.is_dir():
            found = [file for file in path.rglob("[!.]*") if suffix_of(file.name) in SUFFIXES]
        elif path.exists():
            found = [path]
        else:
            matches = glob.glob(str(pattern), root_dir=base, recursive=True)  # noqa: PTH207
            found = [base / match for match in matches]
        files = sorted(file for file in found if file.is_file())
        if files:
            return files
        # In a TOML string, a backslash and the letter after it can turn into a control character.
        looks_like_windows = re.search(r"[\\\x00-\x1f]|^[A-Za-z]:", self.path)
        if looks_like_windows:
            raise InputError(f"found no graph file at {self.path!r}. {BACKSLASHES}")
        raise InputError(f"found no graph file at {path}")


@dataclass(frozen=True)
class Originals:
    """This source reads the original benchmark's files from the folder given with `--instances`."""

    originals: list[int]
    """The graphs with these numbers of vertices are taken."""
    count: int = GROUP_SIZE

    def __post_init__(self) -> None:
        _check_count(self.count)

    def load(self, scope: Scope) -> Iterator[Instance]:
        if scope.instances is None:
            raise InputError(where_to_get_them())
        files = OriginalFiles(scope.instances)
        groups = group_names(filter(scope.wants, self.originals))
        by_group = {group: files.graphs(group, self.count) for group in groups}
        if groups and not any(by_group.values()):
            raise InputError(f"{scope.instances} has no file named like {groups[0]}. {where_to_get_them()}")
        self._say_what_is_missing(by_group)
        for graphs in by_group.values():
            yield from map(Instance, graphs)

    def _say_what_is_missing(self, by_group: dict[str, list[LabeledGraph]]) -> None:
        wanted = min(self.count, GROUP_SIZE)
        missing = {group: wanted - len(graphs) for group, graphs in by_group.items() if len(graphs) < wanted}
        if missing:
            share = f"{sum(missing.values())} of {wanted * len(by_group)} graphs"
            logging.getLogger("mlgcp").warning("%s are missing and left out, from %s", share, listing(missing, 4))


@dataclass(frozen=True)
class Given:
    """This source is a graph that a Python program hands over."""

    graph: LabeledGraph = field(repr=False)
    digest: str
    """This stands for the graph in the hash of the suite's settings."""

    def load(self, scope: Scope) -> Iterator[Instance]:
        if scope.wants(self.graph.n):
            yield Instance(self.graph, generating_family(self.graph) or FILE_FAMILY)


Source = Generated | Files | Originals | Given

_KINDS: dict[str, type[Source]] = {"generator": Generated, "path": Files, "originals": Originals}


def generated_sizes(sources: Iterable[Source], scope: Scope) -> Counter[int]:
    """Returns how many graphs will be generated, by their number of vertices. Refuses more than the limits allow."""
    sizes: Counter[int] = Counter()
    instances = 0
    edges = 0
    labels = 0
    for source in sources:
        if not isinstance(source, Generated):
            continue
        for recipe in source.recipes(scope):
            sizes[recipe.n] += source.count
            instances += source.count
            edges += source.count * edge_count(recipe.n, recipe.density)
            labels += source.count * recipe.labels
            suite_limits.check_count("instances", instances)
            suite_limits.check_count("edges in generated graphs", edges)
            suite_limits.check_count("labels in generated graphs", labels)
    return sizes


def telling_folders(sources: Iterable[Source], base: Path) -> dict[Path, str]:
    """Returns, for each file whose name another file has too, as many of its folders as tell them apart."""
    by_name: dict[str, dict[Path, tuple[str, ...]]] = defaultdict(dict)
    start = base.resolve()
    for source in sources:
        if isinstance(source, Files):
            for path in source.files(base):
                folder = path.parent.resolve()
                # A site shows these names, so they do not go above the suite's own folder unless they must.
                is_below = folder.is_relative_to(start)
                by_name[path.name][path] = folder.relative_to(start).parts if is_below else folder.parts
    found: dict[Path, str] = {}
    for folders_of in by_name.values():
        distinct = set(folders_of.values())
        if len(distinct) == 1:
            continue
        depth = 1
        while len({folders[-depth:] for folders in distinct}) < len(distinct):
            depth += 1
        found |= {path: "/".join(folders[-depth:]) for path, folders in folders_of.items()}
    return found


def source_from_table(table: Any) -> Source:
    """Returns the source that one entry of a suite's `instances` describes. Plain text is a path."""
    if isinstance(table, str):
        return Files(table)
    if isinstance(table, LabeledGraph):
        graph = with_distinct_texts(snapshot(table))
        return Given(graph, graph.digest)
    for key, kind in _KINDS.items():
        if isinstance(table, dict) and key in table:
            return from_table(kind, table)
    raise InputError(f"each of `instances` needs one of the keys {listing([*_KINDS, 'suite'])}; found {table!r}")
