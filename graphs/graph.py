"""The edge-labelled multigraph that every other package works on."""

import hashlib
import json
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlgcp.graphs.costs import as_written, checked_costs
from mlgcp.graphs.edge_rows import Ints, canonical_rows, component_numbers
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.limits import check_count
from mlgcp.graphs.names import composed

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Link = tuple[int, int, tuple[int, ...]]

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
    links: tuple[Link, ...] = ()
    """The links that are not in `edges` because they have several labels, and fail when any is removed, or none."""
    places: Mapping[Hashable, tuple[float, float]] = field(default_factory=dict)
    """By vertex, its coordinates, if its file has them. They are no part of the content."""

    @classmethod
    def build(
        cls,
        vertices: Sequence[Hashable],
        labels: Sequence[Hashable],
        edges: ArrayLike,
        costs: Any = None,
        name: str = "graph",
        notes: Sequence[str] = (),
        links: Sequence[tuple[int, int, Iterable[int]]] = (),
    ) -> Self:
        """From names and rows (u, v, label) of positions in them. Self-loops and repeats are set aside."""
        if len(vertices) < 2:
            raise InputError(f"a cut needs at least two vertices, and the graph has {len(vertices)}")
        label_costs, long_costs = (np.ones(len(labels)), {}) if costs is None else checked_costs(labels, costs)
        check_count("edges", len(edges))  # type: ignore[arg-type]
        vertex_order, label_order = _sorted_order(vertices), _sorted_order(labels)
        given, others = np.asarray(edges, np.int64).reshape(-1, 3), set()
        if len(links):
            sets = [(u, v, set(own)) for u, v, own in links]
            given = np.vstack(
                [given, np.array([(u, v, *own) for u, v, own in sets if len(own) == 1], np.int64).reshape(-1, 3)]
            )
            vertex_at, label_at = np.argsort(vertex_order).tolist(), np.argsort(label_order).tolist()
            others = {
                (
                    min(vertex_at[u], vertex_at[v]),
                    max(vertex_at[u], vertex_at[v]),
                    tuple(sorted(label_at[i] for i in own)),
                )
                for u, v, own in sets
                if len(own) != 1 and u != v
            }
        proper = given[given[:, 0] != given[:, 1]]
        ends = np.argsort(vertex_order)[proper[:, :2]]
        rows = canonical_rows(len(vertices), len(labels), ends[:, 0], ends[:, 1], np.argsort(label_order)[proper[:, 2]])

        dropped = {"self-loop": len(given) - len(proper), "repeated edge": len(proper) - len(rows)}
        aside = [f"{count:,} {what}{'s' * (count > 1)}" for what, count in dropped.items() if count]
        if dropped["repeated edge"]:
            aside[-1] += " (in either direction)"
        return cls(
            tuple(vertices[i] for i in vertex_order.tolist()),
            tuple(labels[i] for i in label_order.tolist()),
            rows,
            label_costs[label_order],
            name=name,
            notes=(*notes, f"set aside {' and '.join(aside)}") if aside else tuple(notes),
            long_costs=long_costs,
            links=tuple(sorted(others)),
        )

    def __repr__(self) -> str:
        return f"<LabeledGraph {self.name!r}: {self.summary}>"

    @property
    def n(self) -> int:
        return len(self.vertices)

    @property
    def summary(self) -> str:
        return f"{self.n:,} vertices, {len(self.edges) + len(self.links):,} edges, {len(self.labels):,} labels"

    @cached_property
    def digest(self) -> str:
        """The content hash. Stored runs refer to it, so its definition must never change."""
        head: list[Any] = [list(map(str, self.vertices)), list(map(str, self.labels)), self.terminals]
        if self.long_costs:
            head.append(list(map(str, self.exact_costs())))
        if self.links:
            head.append({"links": self.links})
        arrays = self.edges.astype("<i4").tobytes() + self.costs.astype("<f8").tobytes()
        return hashlib.sha256(json.dumps(head).encode() + arrays).hexdigest()[:24]

    @property
    def density(self) -> float:
        """Edges per vertex pair: exactly 0.2, 0.5 or 0.8 on the paper's recipe, else to two digits."""
        for density in DENSITIES.values():
            if len(self.edges) == edge_count(self.n, density):
                return density
        return float(f"{2 * len(self.edges) / (self.n * (self.n - 1)):.2g}")

    @cached_property
    def has_unit_costs(self) -> bool:
        return not self.long_costs and not np.count_nonzero(self.costs != 1)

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
        for u, v, own in self.all_links():
            names, prices = [self.labels[i] for i in own], [costs[i] for i in own]
            values = {"label": names[0], "cost": prices[0]} if len(own) == 1 else {"label": names, "cost": prices}
            network.add_edge(self.vertices[u], self.vertices[v], **values)
        return network

    def between(self, source: Hashable | None, target: Hashable | None) -> Self:
        """This graph with the two named vertices as terminals; unchanged if both are None."""
        if source is None and target is None:
            return self
        if source is None or target is None:
            raise InputError("a cut between two vertices needs both a source and a target")
        terminals = self.position(source), self.position(target)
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

    def position(self, vertex: Hashable) -> int:
        for name in (vertex, str(vertex), composed(str(vertex)), self.aliases.get(str(vertex))):
            if name in self.vertices:
                return self.vertices.index(name)
        raise unknown("vertex", vertex, self.vertices)

    def components(self, without: Mask | None = None) -> Ints:
        """Each vertex's component number, once the labels marked in `without` are removed."""
        u, v, _ = (self.edges if without is None else self.edges[~without[self.edges[:, 2]]]).T
        if self.links:
            ends = self._link_ends if without is None else self._link_ends[~self.failing(without)]
            u, v = np.concatenate([u, ends[:, 0]]), np.concatenate([v, ends[:, 1]])
        return component_numbers(self.n, u, v)

    def failing(self, removed: Mask) -> Mask:
        """Which of `links` have a label that is removed."""
        link, label = self._link_labels.T
        return np.bincount(link[removed[label]], minlength=len(self.links)) > 0

    @cached_property
    def _link_ends(self) -> Ints:
        return np.array([link[:2] for link in self.links], np.int32)

    @cached_property
    def _link_labels(self) -> Ints:
        return np.array([(i, label) for i, link in enumerate(self.links) for label in link[2]], np.int32).reshape(-1, 2)

    def all_links(self) -> list[Link]:
        """`edges` and `links` in one form."""
        return [*((u, v, (label,)) for u, v, label in self.edges.tolist()), *self.links]

    def with_links(self, links: Sequence[tuple[int, int, Iterable[int]]]) -> Self:
        """The same vertices and labels, joined by other links."""
        built = self.build(self.vertices, self.labels, [], links=links)
        return replace(self, edges=built.edges, links=built.links)

    def without_safe_links(self) -> "LabeledGraph":
        """With the ends of each link that never fails merged. The labels keep their positions."""
        if not (safe := [link for link in self.links if not link[2]]):
            return self
        part = replace(self, edges=self.edges[:0], links=tuple(safe)).components()
        if not part.any() or (self.terminals and len(set(part[list(self.terminals)])) == 1):
            what = "source and target" if self.terminals else "all vertices"
            raise InputError(f"no cut exists: {what} are joined by links that never fail")
        first = np.unique(part, return_index=True)[1]  # Components are numbered in the order of these.
        edges = np.column_stack([part[self.edges[:, :2]], self.edges[:, 2]])
        links = [(int(part[u]), int(part[v]), own) for u, v, own in self.links]
        merged = self.build([self.vertices[i] for i in first], self.labels, edges, name=self.name, links=links)
        terminals = self.terminals and (int(part[self.terminals[0]]), int(part[self.terminals[1]]))
        return replace(merged, costs=self.costs, long_costs=self.long_costs, terminals=terminals)

    def component_sizes(self) -> list[int]:
        """Largest first."""
        return sorted(np.bincount(self.components()).tolist(), reverse=True)

    def side_without(self, removed: Mask) -> Mask | None:
        return self.side_among(self.components(removed))

    def side_among(self, component: Ints) -> Mask | None:
        """The smallest component, or the smaller terminal's. None if they show no cut."""
        sizes = np.bincount(component)
        candidates = np.arange(len(sizes)) if self.terminals is None else np.unique(component[list(self.terminals)])
        return component == candidates[sizes[candidates].argmin()] if len(candidates) > 1 else None

    def cut_off_without(self, removed: Mask) -> Mask:
        return self.cut_off_among(self.components(removed))

    def cut_off_among(self, component: Ints) -> Mask:
        """All outside the largest component. Of equals that is the last, so that it is not the side."""
        sizes = np.bincount(component)
        return component != len(sizes) - 1 - sizes[::-1].argmax()

    def crossing(self, side: Mask) -> Mask:
        """All labels on the links that leave `side`."""
        u, v, label = self.edges.T
        found = np.bincount(label[side[u] != side[v]], minlength=len(self.labels)) > 0
        found[[label for u, v, own in self.links if side[u] != side[v] for label in own]] = True
        return found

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
        edges, links = self.edges[inside[self.edges[:, 0]]], [link for link in self.links if inside[link[0]]]
        used = np.flatnonzero(np.bincount([*edges[:, 2].tolist(), *(i for link in links for i in link[2])] or [0]))
        used, number = used[used < len(self.labels)], np.cumsum(inside) - 1
        part = self.build(
            self.named(inside),
            [self.labels[i] for i in used],
            np.column_stack([number[edges[:, :2]], used.searchsorted(edges[:, 2])]),
            [self.long_costs.get(self.labels[i], self.costs[i]) for i in used],
            f"{self.name} (largest component)",
            self.notes,
            [(number[u], number[v], used.searchsorted(own).tolist()) for u, v, own in links],
        )
        return replace(part, aliases=self.aliases, places=self.places)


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
