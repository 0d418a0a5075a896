"""Defines the edge-labelled multigraph that every other package works on."""

import hashlib
import json
import zlib
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlgcp.graphs.canonical import Link, canonical_edges, canonical_links, sorted_order, with_single_labels
from mlgcp.graphs.costs import as_written, checked_costs
from mlgcp.graphs.density import DENSITIES, edge_count
from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.edge_rows import Ints, component_numbers
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.limits import check_count
from mlgcp.graphs.link_table import LinkTable
from mlgcp.graphs.names import composed
from mlgcp.graphs.notebook import facts_html
from mlgcp.text import listing

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False, repr=False)
class LabeledGraph:
    """An undirected multigraph whose edges carry labels, with a cost per label and optional terminals.

    `build` puts it in canonical form, so the order of a file's rows affects neither `digest` nor a solver.
    """

    vertices: tuple[Hashable, ...]
    """The vertices' names, sorted."""
    labels: tuple[Hashable, ...]
    """The labels' names, sorted."""
    edges: Ints
    """Distinct rows (u, v, label) of positions in `vertices` and `labels`, with u < v, sorted by label."""
    costs: Floats
    """The cost of each label."""
    terminals: tuple[int, int] | None = None
    """The positions of the source and the target, if a cut must separate two vertices."""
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
    was_directed: bool = False
    """Whether its file gave the edges a direction, which has been set aside."""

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
        """Returns the graph in canonical form, given names and rows (u, v, label) of positions in those names.

        Self-loops and repeated edges are set aside, with a note.
        """
        if len(vertices) < 2:
            raise InputError(f"a cut needs at least two vertices, and the graph has {len(vertices)}")
        if costs is None:
            costs = np.ones(len(labels))
        label_costs, long_costs = checked_costs(labels, costs)
        check_count("edges", len(edges))  # type: ignore[arg-type]
        vertex_order = sorted_order(vertices)
        label_order = sorted_order(labels)
        given = np.asarray(edges, np.int64).reshape(-1, 3)
        other_links: tuple[Link, ...] = ()
        if len(links):
            with_sets = [(u, v, set(own)) for u, v, own in links]
            given = with_single_labels(given, with_sets)
            other_links = canonical_links(with_sets, vertex_order, label_order)
        rows, set_aside = canonical_edges(given, vertex_order, label_order)
        return cls(
            vertices=tuple(vertices[i] for i in vertex_order.tolist()),
            labels=tuple(labels[i] for i in label_order.tolist()),
            edges=rows,
            costs=label_costs[label_order],
            name=name,
            notes=(*notes, *set_aside),
            long_costs=long_costs,
            links=other_links,
        )

    def __repr__(self) -> str:
        return f"<LabeledGraph {self.name!r}: {self.summary}>"

    def _repr_html_(self) -> str:
        """Returns the summary that a notebook shows."""
        facts = {
            "Size": self.summary,
            "Vertices": listing(self.vertices),
            "Labels": listing(self.labels),
            "Costs": "1 each" if self.has_unit_costs else f"from {self.costs.min():g} to {self.costs.max():g}",
        }
        if self.terminals:
            facts["Source and target"] = listing(self.vertices[vertex] for vertex in self.terminals)
        if self.notes:
            facts["Notes"] = "; ".join(self.notes)
        return facts_html(self.name, facts)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.vertices)

    @property
    def summary(self) -> str:
        return f"{self.n:,} vertices, {len(self.edges) + len(self.links):,} edges, {len(self.labels):,} labels"

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """Those of the `notes` that tell of another likely reading of the file. Every answer repeats them."""
        return tuple(note for note in self.notes if isinstance(note, Doubt))

    @property
    def digest(self) -> str:
        """Returns the content hash. A quick checksum notices if the arrays have been edited since it was computed."""
        checksum = zlib.crc32(self.edges.tobytes() + self.costs.tobytes())
        if checksum not in self._digests:
            self._digests[checksum] = self._content_hash()
        return self._digests[checksum]

    @cached_property
    def _digests(self) -> dict[int, str]:
        return {}

    def _content_hash(self) -> str:
        """Stored runs refer to this hash, so its definition must never change."""
        head: list[Any] = [list(map(str, self.vertices)), list(map(str, self.labels)), self.terminals]
        if self.long_costs:
            head.append(list(map(str, self.exact_costs())))
        if self.links:
            head.append({"links": self.links})
        arrays = self.edges.astype("<i4").tobytes() + self.costs.astype("<f8").tobytes()
        return hashlib.sha256(json.dumps(head).encode() + arrays).hexdigest()[:24]

    @property
    def density(self) -> float:
        """Returns the edges per vertex pair: exactly 0.2, 0.5 or 0.8 on the paper's recipe, else to two digits."""
        for density in DENSITIES.values():
            if len(self.edges) == edge_count(self.n, density):
                return density
        return float(f"{2 * len(self.edges) / (self.n * (self.n - 1)):.2g}")

    @property
    def has_unit_costs(self) -> bool:
        return not self.long_costs and not np.count_nonzero(self.costs != 1)

    def exact_costs(self, chosen: Mask | None = None) -> list[Fraction]:
        """Returns the exact cost of every label, or of each chosen one."""
        positions = np.arange(len(self.labels)) if chosen is None else np.flatnonzero(chosen)
        values = self.costs[positions].tolist()
        meant = {value: as_written(value) for value in set(values)}
        return [self.long_costs.get(self.labels[i], meant[v]) for i, v in zip(positions.tolist(), values, strict=True)]

    def cost_of(self, labels: Mask) -> Fraction:
        """Returns the exact total cost of the marked labels."""
        if self.has_unit_costs:
            return Fraction(int(np.count_nonzero(labels)))
        return Fraction(sum(self.exact_costs(labels)))

    def cheaper_of(self, labels: Mask, others: Mask | None) -> Mask:
        """Returns the cheaper of two sets of labels, or the first if they cost the same."""
        if others is None or self.cost_of(labels) <= self.cost_of(others):
            return labels
        return others

    def marked(self, labels: Collection[Hashable]) -> Mask:
        """Returns a mask over the graph's labels that is true for those named."""
        names = set(labels)
        return np.array([label in names for label in self.labels], bool)

    def named(self, vertices: Mask) -> tuple[Hashable, ...]:
        """Returns the names of the marked vertices."""
        return tuple(self.vertices[i] for i in np.flatnonzero(vertices))

    def to_networkx(self) -> Any:
        """Returns a `networkx.MultiGraph` on the vertices' names, whose edges have a `label` and its `cost`."""
        import networkx as nx

        network = nx.MultiGraph(name=self.name)
        costs = self.costs.tolist()
        network.add_nodes_from(self.vertices)
        for u, v, own in self.all_links():
            names = [self.labels[i] for i in own]
            prices = [costs[i] for i in own]
            values = {"label": names[0], "cost": prices[0]} if len(own) == 1 else {"label": names, "cost": prices}
            network.add_edge(self.vertices[u], self.vertices[v], **values)
        return network

    def between(self, source: Hashable | None, target: Hashable | None) -> Self:
        """Returns this graph with the two named vertices as terminals, or unchanged if both are None."""
        if source is None and target is None:
            return self
        if source is None or target is None:
            raise InputError("a cut between two vertices needs both a source and a target")
        terminals = self.position(source), self.position(target)
        if terminals[0] == terminals[1]:
            raise InputError(f"source and target are both {source!r}; no cut separates a vertex from itself")
        return replace(self, terminals=terminals, costs=self.costs.copy())

    def with_costs(self, costs: Mapping[Hashable, float]) -> Self:
        """Returns this graph with other costs for the named labels."""
        if not costs:
            return self
        if strays := costs.keys() - self.labels:
            raise unknown("label", next(iter(strays)), self.labels)
        merged = [costs.get(label, cost) for label, cost in zip(self.labels, self.exact_costs(), strict=True)]
        values, long_costs = checked_costs(self.labels, merged)
        return replace(self, costs=values, long_costs=long_costs)

    def position(self, vertex: Hashable) -> int:
        """Returns a vertex's position. It may be given as its name, that name as text, or its id in the file."""
        for name in (vertex, str(vertex), composed(str(vertex)), self.aliases.get(str(vertex))):
            if name in self.vertices:
                return self.vertices.index(name)
        raise unknown("vertex", vertex, self.vertices)

    def components(self, without: Mask | None = None) -> Ints:
        """Returns each vertex's component number, once the labels marked in `without` are removed."""
        edges = self.edges if without is None else self.edges.compress(~without[self.edges[:, 2]], axis=0)
        u, v, _ = edges.T
        if self.links:
            survives = np.ones(len(self.links), bool) if without is None else ~self.failing(without)
            u = np.concatenate([u, self.link_table.u[survives]])
            v = np.concatenate([v, self.link_table.v[survives]])
        return component_numbers(self.n, u, v)

    def failing(self, removed: Mask) -> Mask:
        """Returns a mask over `links` that is true for those with a removed label."""
        table = self.link_table
        return np.bincount(table.link[removed[table.label]], minlength=len(self.links)) > 0

    @cached_property
    def link_table(self) -> LinkTable:
        """`links` as arrays."""
        return LinkTable.of(self.links)

    def all_links(self) -> list[Link]:
        """Returns `edges` and `links` together, each as (u, v, labels)."""
        edges: list[Link] = [(u, v, (label,)) for u, v, label in self.edges.tolist()]
        return [*edges, *self.links]

    def with_links(self, links: Sequence[tuple[int, int, Iterable[int]]]) -> Self:
        """Returns a graph with the same vertices and labels, joined by these links instead."""
        built = self.build(self.vertices, self.labels, [], links=links)
        return replace(self, edges=built.edges, links=built.links)

    def without_safe_links(self) -> "LabeledGraph":
        """Returns this graph with the two ends of each link that never fails merged. Labels keep their positions."""
        safe = tuple((u, v, own) for u, v, own in self.links if not own)
        if not safe:
            return self
        part = replace(self, edges=self.edges[:0], links=safe).components()
        terminals = None
        if self.terminals:
            source, target = self.terminals
            terminals = int(part[source]), int(part[target])
        if not part.any() or (terminals and terminals[0] == terminals[1]):
            what = "source and target" if self.terminals else "all vertices"
            raise InputError(f"no cut exists: {what} are joined by links that never fail")
        first = np.unique(part, return_index=True)[1]  # Components are numbered in the order of these.
        edges = np.column_stack([part[self.edges[:, :2]], self.edges[:, 2]])
        links = [(int(part[u]), int(part[v]), own) for u, v, own in self.links]
        merged = self.build([self.vertices[i] for i in first], self.labels, edges, name=self.name, links=links)
        return replace(merged, costs=self.costs, long_costs=self.long_costs, terminals=terminals)

    def component_sizes(self) -> list[int]:
        """Returns the number of vertices in each component, the largest first."""
        return sorted(np.bincount(self.components()).tolist(), reverse=True)

    def side_without(self, removed: Mask) -> Mask | None:
        """Returns `side_among` the components that are left once these labels are removed."""
        return self.side_among(self.components(removed))

    def needed_among(self, removed: Mask) -> Mask | None:
        """Returns those of the removed labels that leave the side which comes off. It is None if they are no cut."""
        side = self.side_without(removed)
        return None if side is None else self.crossing(side) & removed

    def side_among(self, component: Ints) -> Mask | None:
        """Returns the smallest component, or the smaller of the terminals' two. It is None if there is no cut."""
        sizes = np.bincount(component)
        candidates = np.arange(len(sizes)) if self.terminals is None else np.unique(component[list(self.terminals)])
        if len(candidates) < 2:
            return None
        smallest = candidates[sizes[candidates].argmin()]
        return component == smallest

    def cut_off_without(self, removed: Mask) -> Mask:
        """Returns the vertices outside the largest component, once these labels are removed."""
        return self.cut_off_among(self.components(removed))

    def cut_off_among(self, component: Ints) -> Mask:
        """Returns the vertices outside the largest component.

        Among components of equal size the last counts as the largest, so that it is not the one that `side_among`
        picks.
        """
        sizes = np.bincount(component)
        largest = len(sizes) - 1 - sizes[::-1].argmax()
        return component != largest

    def crossing(self, side: Mask) -> Mask:
        """Returns a mask of all labels on the links that leave `side`."""
        u, v, label = self.edges.T
        found = np.bincount(label[side[u] != side[v]], minlength=len(self.labels)) > 0
        if self.links:
            table = self.link_table
            leaves = side[table.u] != side[table.v]
            found[table.label[leaves[table.link]]] = True
        return found

    def vertex_costs(self) -> Floats:
        """Returns, for each vertex, the total cost of the distinct labels at it."""
        # Each pair of a label and an end is one number, so that sorting finds the distinct pairs.
        touches = np.sort(self.edges[:, 2:] * np.int64(self.n) + self.edges[:, :2], axis=None)
        distinct = touches[np.diff(touches, prepend=-1) > 0]
        label, end = np.divmod(distinct, self.n)
        return np.bincount(end, self.costs[label], self.n).astype(np.float64)

    def cheapest_vertex(self) -> tuple[int, float]:
        """Returns the vertex (with terminals, the terminal) whose labels cost least, and that cost."""
        cost = self.vertex_costs()
        vertex = int(cost.argmin()) if self.terminals is None else min(self.terminals, key=cost.__getitem__)
        return vertex, float(cost[vertex])

    def cheapest_vertex_cut(self) -> Mask:
        """Returns the labels at `cheapest_vertex`, which are a cut."""
        return self.crossing(np.arange(self.n) == self.cheapest_vertex()[0])

    def largest_component(self) -> Self:
        """Returns the largest component as a graph of its own, without terminals."""
        component = self.components()
        if not component.any():
            return replace(self, terminals=None)
        inside = component == np.bincount(component).argmax()
        edges = self.edges[inside[self.edges[:, 0]]]
        links = [(u, v, own) for u, v, own in self.links if inside[u]]
        on_them = edges[:, 2].tolist()
        for _, _, own in links:
            on_them += own
        if not on_them:
            on_them = [0]
        used = np.flatnonzero(np.bincount(on_them))
        used = used[used < len(self.labels)]
        number = np.cumsum(inside) - 1
        part = self.build(
            vertices=self.named(inside),
            labels=[self.labels[i] for i in used],
            edges=np.column_stack([number[edges[:, :2]], used.searchsorted(edges[:, 2])]),
            costs=[self.long_costs.get(self.labels[i], self.costs[i]) for i in used],
            name=f"{self.name} (largest component)",
            notes=self.notes,
            links=[(number[u], number[v], used.searchsorted(own).tolist()) for u, v, own in links],
        )
        return replace(part, aliases=self.aliases, places=self.places, was_directed=self.was_directed)
