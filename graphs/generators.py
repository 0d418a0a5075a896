"""Generates seeded random graphs: the paper's recipe, the same with a planted cut, and the other `FAMILIES`."""

import re
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mlgcp.graphs.density import DENSITIES, density_name, edge_count
from mlgcp.graphs.edge_rows import Positions, soon_connects
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.families import clustered, code, numbered, regional
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count

_ATTEMPTS = 2000


def _random(n: int, labels: int, density: float, rng: np.random.RandomState) -> LabeledGraph | None:
    """Draws edges and labels uniformly, as in Cerulli et al. (2005). Returns None for a disconnected draw."""
    row_starts = _row_starts(n)
    drawn = rng.permutation(row_starts[-1])[: edge_count(n, density)]
    u = row_starts.searchsorted(drawn, "right") - 1
    v = u + 1 + drawn - row_starts[u]
    edges = np.array([u, v, rng.randint(labels, size=len(drawn), dtype=np.int64)]).T
    return numbered(n, labels, edges) if soon_connects(n, u, v) else None


@lru_cache(maxsize=1)
def _row_starts(n: int) -> Positions:
    """Returns, for each vertex u, where its pairs begin in the list of all pairs u < v, sorted by u."""
    return np.arange(n, 0, -1).cumsum() - n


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


def generate(family: str, n: int, labels: int, density: float, seed: int = 0, index: int = 0) -> LabeledGraph:
    """Returns graph number `index` of a group. It is connected, and the same on every machine."""
    if family not in FAMILIES:
        raise unknown("generator", family, FAMILIES)
    if n < 2 or labels < 1 or not 0 <= seed < 2**32:
        raise InputError("a generator needs at least two vertices, one label, and a seed from 0 to 2³² − 1")
    check_count("matrix entries", n * (n - 1) // 2)
    check_count("labels", labels)
    if edge_count(n, density) < n - 1:
        raise InputError(f"density {density:g} gives too few edges to connect {n} vertices")
    if family == "planted" and (n < 4 or labels < 2):
        raise InputError("a planted cut needs at least four vertices and two labels")
    rng = _own_generator(threading.get_ident())
    rng.seed([list(FAMILIES).index(family), n, labels, round(density * 1e6), seed, index])
    for _ in range(_ATTEMPTS):
        if graph := FAMILIES[family](n, labels, density, rng):
            return replace(graph, name=f"{family}-n{n}-l{labels}-{density_name(density)}-s{seed}#{index}")
    raise InputError(f"found no {family} graph with {n} vertices and {labels} labels; raise the density")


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
