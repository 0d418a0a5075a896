"""The edge-labelled multigraph that every other package works on."""

import hashlib
import json
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.costs import as_written, checked_costs
from graphs.errors import InputError, unknown
from graphs.limits import check_count
from graphs.names import composed

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

DENSITIES = {"ld": 0.2, "md": 0.5, "hd": 0.8}


@dataclass(frozen=True, eq=False, repr=False)
class LabeledGraph:
    """An undirected multigraph whose edges carry labels, with a cost per label and optional terminals.

    `build` puts it in canonical form, so the order of a file's rows affects neither `digest` nor a solver:
    names are sorted, and `edges` holds distinct rows (u, v, label) with u < v, sorted by label.
    """

    vertices: tuple[Hashable, ...]
    labels: tuple[Hashable, ...]
    edges: Ints
    costs: Floats
    terminals: tuple[int, int] | None = None
    name: str = "graph"
    notes: tuple[str, ...] = ()
    """What its reader used and set aside, in sentences for the user."""
    aliases: Mapping[Hashable, Hashable] = field(default_factory=dict)
    """From a vertex's id in its file to its name, where the two differ."""
    long_costs: Mapping[Hashable, Fraction] = field(default_factory=dict)
    """By label, the costs that have more digits than `costs` can hold."""

    @classmethod
    def build(
        cls,
        vertices: Sequence[Hashable],
        labels: Sequence[Hashable],
        edges: ArrayLike,
        costs: Any = None,
        name: str = "graph",
        notes: Sequence[str] = (),
    ) -> Self:
        """From names and rows (u, v, label) of positions in them. Self-loops and repeats are set aside."""
        if len(vertices) < 2:
            raise InputError(f"a cut needs at least two vertices, and the graph has {len(vertices)}")
        label_costs, long_costs = (np.ones(len(labels)), {}) if costs is None else checked_costs(labels, costs)
        check_count("edges", len(edges))  # type: ignore[arg-type]
        vertex_order, label_order = _sorted_order(vertices), _sorted_order(labels)
        given = np.asarray(edges, np.int64).reshape(-1, 3)
        proper = given[given[:, 0] != given[:, 1]]
        ends = np.argsort(vertex_order)[proper[:, :2]]
        pair = np.minimum(*ends.T) * len(vertices) + np.maximum(*ends.T)
        label = np.argsort(label_order)[proper[:, 2]]
        order = np.lexsort((pair, label))
        pair, label = pair[order], label[order]
        is_new = np.ones(len(pair), bool)
        is_new[1:] = (pair[1:] != pair[:-1]) | (label[1:] != label[:-1])
        rows = np.column_stack([*np.divmod(pair[is_new], len(vertices)), label[is_new]])

        dropped = {"self-loop": len(given) - len(proper), "repeated edge": len(proper) - len(rows)}
        aside = [f"{count:,} {what}{'s' * (count > 1)}" for what, count in dropped.items() if count]
        if dropped["repeated edge"]:
            aside[-1] += " (in either direction)"
        return cls(
            tuple(vertices[i] for i in vertex_order.tolist()),
            tuple(labels[i] for i in label_order.tolist()),
            rows.astype(np.int32),
            label_costs[label_order],
            name=name,
            notes=(*notes, f"set aside {' and '.join(aside)}") if aside else tuple(notes),
            long_costs=long_costs,
        )

    def __repr__(self) -> str:
        return f"<LabeledGraph {self.name!r}: {self.summary}>"

    @property
    def n(self) -> int:
        return len(self.vertices)

    @property
    def summary(self) -> str:
        return f"{self.n:,} vertices, {len(self.edges):,} edges, {len(self.labels):,} labels"

    @cached_property
    def digest(self) -> str:
        """The content hash. Stored runs refer to it, so its definition must never change."""
        head: list[Any] = [list(map(str, self.vertices)), list(map(str, self.labels)), self.terminals]
        if self.long_costs:
            head.append(list(map(str, self.exact_costs())))
        arrays = self.edges.astype("<i4").tobytes() + self.costs.astype("<f8").tobytes()
        return hashlib.sha256(json.dumps(head).encode() + arrays).hexdigest()[:24]

    @property
    def density(self) -> float:
        """Edges per vertex pair: exactly 0.2, 0.5 or 0.8 on the paper's recipe, else to two digits."""
        for density in DENSITIES.values():
            if len(self.edges) == edge_count(self.n, density):
                return density
        return float(f"{2 * len(self.edges) / (self.n * (self.n - 1)):.2g}")

    @property
    def has_unit_costs(self) -> bool:
        return not self.long_costs and bool((self.costs == 1).all())

    def exact_costs(self, chosen: Mask | None = None) -> list[Fraction]:
        """Of all labels, or of those chosen."""
        positions = np.arange(len(self.labels)) if chosen is None else np.flatnonzero(chosen)
        values = self.costs[positions].tolist()
        meant = {value: as_written(value) for value in set(values)}
        return [self.long_costs.get(self.labels[i], meant[v]) for i, v in zip(positions.tolist(), values, strict=True)]

    def cost_of(self, labels: Mask) -> Fraction:
        return Fraction(int(labels.sum()) if self.has_unit_costs else sum(self.exact_costs(labels)))

    def marked(self, labels: Collection[Hashable]) -> Mask:
        """From labels' names to a mask."""
        names = set(labels)
        return np.array([label in names for label in self.labels], bool)

    def named(self, vertices: Mask) -> tuple[Hashable, ...]:
        return tuple(self.vertices[i] for i in np.flatnonzero(vertices))

    def to_networkx(self) -> Any:
        """A `networkx.MultiGraph` on the vertices' names, whose edges have a `label` and that label's `cost`."""
        import networkx as nx

        network, costs = nx.MultiGraph(name=self.name), self.costs.tolist()
        network.add_nodes_from(self.vertices)
        for u, v, label in self.edges.tolist():
            network.add_edge(self.vertices[u], self.vertices[v], label=self.labels[label], cost=costs[label])
        return network

    def between(self, source: Hashable | None, target: Hashable | None) -> Self:
        """This graph with the two named vertices as terminals; unchanged if both are None."""
        if source is None and target is None:
            return self
        if source is None or target is None:
            raise InputError("a cut between two vertices needs both a source and a target")
        terminals = self._position(source), self._position(target)
        if terminals[0] == terminals[1]:
            raise InputError(f"source and target are both {source!r}; no cut separates a vertex from itself")
        return replace(self, terminals=terminals)

    def with_costs(self, costs: Mapping[Hashable, float]) -> Self:
        """This graph with other costs for the named labels."""
        if not costs:
            return self
        for label in costs.keys() - self.labels:
            raise unknown("label", label, self.labels)
        merged = [costs.get(label, cost) for label, cost in zip(self.labels, self.exact_costs(), strict=True)]
        values, long_costs = checked_costs(self.labels, merged)
        return replace(self, costs=values, long_costs=long_costs)

    def _position(self, vertex: Hashable) -> int:
        for name in (vertex, str(vertex), composed(str(vertex)), self.aliases.get(str(vertex))):
            if name in self.vertices:
                return self.vertices.index(name)
        raise unknown("vertex", vertex, self.vertices)

    def components(self, without: Mask | None = None) -> Ints:
        """Each vertex's component number, once the labels marked in `without` are removed.

        SciPy's takes ten times as long on a small graph, and a suite generates thousands of them.
        """
        u, v, _ = (self.edges if without is None else self.edges[~without[self.edges[:, 2]]]).T
        vertices = np.arange(self.n, dtype=np.int32)
        root = vertices.copy()
        while len(u):  # Each root joins its lowest neighbour, so two rounds at least halve the roots.
            np.minimum.at(root, np.maximum(u, v), np.minimum(u, v))
            while ((above := root[root]) != root).any():
                root = above
            apart = root[u] != root[v]
            u, v = root[u[apart]], root[v[apart]]
        return np.cumsum(root == vertices, dtype=np.int32)[root] - 1

    def component_sizes(self) -> list[int]:
        """Largest first."""
        return sorted(np.bincount(self.components()).tolist(), reverse=True)

    def side_without(self, removed: Mask) -> Mask | None:
        """The smallest component once labels are removed, or the smaller terminal's. None if they are no cut."""
        component = self.components(removed)
        sizes = np.bincount(component)
        candidates = np.arange(len(sizes)) if self.terminals is None else np.unique(component[list(self.terminals)])
        return component == candidates[sizes[candidates].argmin()] if len(candidates) > 1 else None

    def cut_off_without(self, removed: Mask) -> Mask:
        """All outside the largest component. Of equals that is the last, so that it is not the side."""
        component = self.components(removed)
        sizes = np.bincount(component)
        return component != len(sizes) - 1 - sizes[::-1].argmax()

    def crossing(self, side: Mask) -> Mask:
        """The labels on edges that leave `side`."""
        u, v, label = self.edges.T
        return np.bincount(label[side[u] != side[v]], minlength=len(self.labels)) > 0

    def vertex_costs(self) -> Floats:
        """What the labels at each vertex cost."""
        touches = np.sort(self.edges[:, 2:] * np.int64(self.n) + self.edges[:, :2], axis=None)
        label, end = np.divmod(touches[np.diff(touches, prepend=-1) > 0], self.n)
        return np.bincount(end, self.costs[label], self.n).astype(np.float64)

    def cheapest_vertex(self) -> tuple[int, float]:
        """The vertex (with terminals, the terminal) whose labels cost least, and that cost."""
        cost = self.vertex_costs()
        vertex = int(cost.argmin()) if self.terminals is None else min(self.terminals, key=cost.__getitem__)
        return vertex, float(cost[vertex])

    def largest_component(self) -> Self:
        """The largest component as a graph of its own, without terminals."""
        component = self.components()
        if not component.any():
            return replace(self, terminals=None)
        inside = component == np.bincount(component).argmax()
        edges = self.edges[inside[self.edges[:, 0]]]
        used, label = np.unique(edges[:, 2], return_inverse=True)
        return self.build(
            [self.vertices[i] for i in np.flatnonzero(inside)],
            [self.labels[i] for i in used],
            np.column_stack([(np.cumsum(inside) - 1)[edges[:, :2]], label]),
            [self.long_costs.get(self.labels[i], self.costs[i]) for i in used],
            f"{self.name} (largest component)",
            self.notes,
        )


def edge_count(n: int, density: float) -> int:
    """floor(density · n(n−1)/2), the number of edges in the paper's recipe."""
    return int(density * (n * (n - 1) // 2) + 1e-7)


def density_name(density: float) -> str:
    """The paper's name for a density, or the number."""
    return next((name for name, value in DENSITIES.items() if value == density), f"{density:g}")


def _sorted_order(names: Sequence[Hashable]) -> NDArray[np.int64]:
    """Shorter names come first, which keeps numbered names in numeric order."""
    keys = [(len(text), text) for text in map(str, names)]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
