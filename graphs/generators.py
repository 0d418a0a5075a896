"""Generates seeded random graphs: the paper's recipe, the same with a planted cut, and the other `FAMILIES`."""

import re
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mlgcp.graphs.density import DENSITIES, density_name, edge_count
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.families import clustered, code, regional, with_numbers_for_names
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count
from mlgcp.graphs.uniform import draw_edges, rows_if_connected

_ATTEMPTS = 2000
_EDGES_IN_A_BATCH = 4000


def _random(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws the paper's kind of graph. Returns None for a disconnected draw."""
    (rows,) = rows_if_connected(n, [draw_edges(n, labels, density, rng)])
    return None if rows is None else with_numbers_for_names(n, labels, rows)


def _planted(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws a random graph in which the edges between two halves share fewer labels than any vertex has.

    It plants as many labels as it can, so that the cut is cheaper than a vertex by little.
    """
    graph = _random(n, labels, density, rng)
    if graph is None:
        return None
    half = rng.permutation(n) < n // 2
    edges = graph.edges.copy()
    across = half[edges[:, 0]] != half[edges[:, 1]]
    palette = rng.permutation(labels)
    for size in range(int(graph.cheapest_vertex()[1]) - 1, 0, -1):
        edges[across, 2] = palette[rng.randint(size, size=across.sum(), dtype=np.int64)]
        planted = LabeledGraph.build(graph.vertices, graph.labels, edges)
        if planted.cheapest_vertex()[1] > size:
            return planted
    return None


FAMILIES: dict[str, Callable[[int, int, float, np.random.RandomState], LabeledGraph | None]] = {
    "random": _random,
    "planted": _planted,
    "clustered": clustered,
    "regional": regional,
    "code": code,
}


@dataclass(frozen=True)
class Recipe:
    """A group of generated graphs. Each is connected, and the same on every machine."""

    family: str
    n: int
    labels: int
    density: float
    seed: int = 0

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise unknown("generator", self.family, FAMILIES)
        n = self.n
        if n < 2 or self.labels < 1 or not 0 <= self.seed < 2**32:
            raise InputError("a generator needs at least two vertices, one label, and a seed from 0 to 2³² − 1")
        check_count("matrix entries", n * (n - 1) // 2)
        check_count("labels", self.labels)
        if edge_count(n, self.density) < n - 1:
            raise InputError(f"density {self.density:g} gives too few edges to connect {n} vertices")
        if self.family == "planted" and (n < 4 or self.labels < 2):
            raise InputError("a planted cut needs at least four vertices and two labels")

    def graph(self, index: int) -> LabeledGraph:
        rng = self._seeded(index)
        for _ in range(_ATTEMPTS):
            if graph := FAMILIES[self.family](self.n, self.labels, self.density, rng):
                return replace(graph, name=self._name(index))
        raise InputError(
            f"found no {self.family} graph with {self.n} vertices and {self.labels} labels; raise the density"
        )

    def graphs(self, count: int) -> list[LabeledGraph]:
        """Returns the first graphs. They are those of `graph`, but the paper's kind is made in batches."""
        if self.family != "random":
            return [self.graph(index) for index in range(count)]
        size = 1 + _EDGES_IN_A_BATCH // edge_count(self.n, self.density)
        batches = [range(count)[first : first + size] for first in range(0, count, size)]
        return [graph for batch in batches for graph in self._random_batch(batch)]

    def _random_batch(self, indices: range) -> Iterator[LabeledGraph]:
        draws = [draw_edges(self.n, self.labels, self.density, self._seeded(index)) for index in indices]
        for index, rows in zip(indices, rows_if_connected(self.n, draws), strict=True):
            if rows is None:
                yield self.graph(index)  # It needs further draws.
            else:
                yield with_numbers_for_names(self.n, self.labels, rows, self._name(index))

    def _seeded(self, index: int) -> np.random.RandomState:
        rng = _own_generator(threading.get_ident())
        rng.seed([list(FAMILIES).index(self.family), self.n, self.labels, round(self.density * 1e6), self.seed, index])
        return rng

    def _name(self, index: int) -> str:
        return f"{self.family}-n{self.n}-l{self.labels}-{density_name(self.density)}-s{self.seed}#{index}"


def generate(family: str, n: int, labels: int, density: float, seed: int = 0, index: int = 0) -> LabeledGraph:
    """Returns graph number `index` of a group."""
    return Recipe(family, n, labels, density, seed).graph(index)


def generating_family(graph: LabeledGraph) -> str | None:
    """Returns the family if the graph is one that `generate` made, and has not been changed since."""
    named = re.fullmatch(r"(\w+)-n(\d+)-l(\d+)-([\w.-]+)-s(\d+)#(\d+)", graph.name)
    if named is None:
        return None
    family, n, labels, density, seed, index = named.groups()
    try:
        again = generate(family, int(n), int(labels), parse_density(density), int(seed), int(index))
    except InputError:
        return None
    return family if again.digest == graph.digest else None


@lru_cache(maxsize=8)
def _own_generator(_thread: int) -> np.random.RandomState:
    """Returns the thread's random generator, which is kept because making one costs as much as a small graph.

    RandomState, unlike Generator, promises the same stream in every NumPy release; the cache relies on it.
    """
    return np.random.RandomState()


def parse_density(value: str | float) -> float:
    """Returns the density that `ld`, `md`, `hd` or a number in (0, 1] stands for."""
    if str(value) in DENSITIES:
        return DENSITIES[str(value)]
    try:
        density = float(value)
    except ValueError:
        density = 0
    if not 0 < density <= 1:
        raise InputError(f"density {value!r} is not ld, md, hd or a number above 0 and at most 1")
    return density


def paper_label_counts(n: int) -> list[int]:
    """Returns the paper's numbers of labels for n vertices: n/4, n/2, n and 5n/4, rounded down."""
    return [max(1, n * quarters // 4) for quarters in (1, 2, 4, 5)]
