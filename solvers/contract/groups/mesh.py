"""A network as the search sees it: whole costs, and vertices that each stand for some number of sites."""

import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from mlgcp.graphs.graph import LabeledGraph, Link

Labels = frozenset[int]


class _Components(NamedTuple):
    """The components of a mesh in which nothing has failed."""

    of_vertex: dict[int, int]
    hubs: list[int]
    """By component, its vertex with most links."""
    sites: list[int]
    """By component, its number of sites."""


@dataclass(frozen=True)
class Mesh:
    sites: list[int]
    """By vertex, how many sites it stands for."""
    links: list[Link]
    cost: list[int]
    """By label, its cost as a whole number of units."""
    unit: Fraction
    """What a cost of 1 really is."""

    @classmethod
    def of(cls, graph: LabeledGraph, sites: Collection[int] | None) -> "Mesh":
        """Returns the graph's mesh. If `sites` is None, every vertex is a site."""
        exact = graph.exact_costs()
        denominator = math.lcm(*{cost.denominator for cost in exact})
        whole = [int(cost * denominator) for cost in exact]
        step = math.gcd(*whole) or 1
        chosen = set(range(graph.n) if sites is None else sites)
        return cls(
            sites=[int(vertex in chosen) for vertex in range(graph.n)],
            links=graph.all_links(),
            cost=[cost // step for cost in whole],
            unit=Fraction(step, denominator),
        )

    @cached_property
    def around(self) -> list[list[tuple[int, tuple[int, ...]]]]:
        """By vertex, each link's other end and labels. Those with fewest labels come first."""
        around: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in self.sites]
        for u, v, labels in sorted(self.links, key=lambda link: len(link[2])):
            around[u].append((v, labels))
            around[v].append((u, labels))
        return around

    @cached_property
    def all_labels(self) -> Labels:
        """The labels that are on some link."""
        return frozenset(label for _, _, labels in self.links for label in labels)

    def total(self, labels: Iterable[int]) -> int:
        """Returns the labels' cost, in units."""
        return sum(map(self.cost.__getitem__, labels))

    def piece(self, start: int, removed: Labels) -> list[int]:
        """Returns the vertices that `start` still reaches without the removed labels, nearest first."""
        order, _ = self._walk(start, (), removed)
        return order

    def pieces(self, removed: Labels) -> list[list[int]]:
        """Returns the pieces that are left with a site in them. Each lists a site first."""
        found = []
        seen: set[int] = set()
        for vertex, count in enumerate(self.sites):
            if count and vertex not in seen:
                piece = self.piece(vertex, removed)
                found.append(piece)
                seen.update(piece)
        return found

    def lost(self, removed: Labels) -> int:
        """Returns how many sites are left outside the piece with most sites.

        A piece that comes off holds an end of a failed link. So it walks only from those ends, and only as far as a
        vertex that is known to reach its component's hub. In a merged mesh that is a step or two.
        """
        component, hubs, sites_by_component = self._components
        with_hub = sites_by_component.copy()
        reaches_hub = set(hubs)
        cut_off: set[int] = set()
        most_in_a_piece = 0
        for label in removed:
            for end in self._ends.get(label, ()):
                if end in reaches_hub or end in cut_off:
                    continue
                walked, has_arrived = self._walk(end, reaches_hub, removed)
                if has_arrived:
                    reaches_hub.update(walked)
                else:
                    cut_off.update(walked)
                    count = self._sites_in(walked)
                    with_hub[component[end]] -= count
                    most_in_a_piece = max(most_in_a_piece, count)
        return sum(sites_by_component) - max(most_in_a_piece, *with_hub)

    def _walk(self, start: int, goal: Container[int], removed: Labels) -> tuple[list[int], bool]:
        """Returns the vertices that `start` reaches, nearest first, until it meets the goal; and whether it did."""
        around = self.around
        survives = removed.isdisjoint
        order = [start]
        seen = {start}
        for u in order:
            for v, labels in around[u]:
                if v not in seen and survives(labels):
                    if v in goal:
                        return order, True
                    seen.add(v)
                    order.append(v)
        return order, False

    def _sites_in(self, vertices: Iterable[int]) -> int:
        return sum(map(self.sites.__getitem__, vertices))

    @cached_property
    def _ends(self) -> dict[int, list[int]]:
        """By label, the ends of its links."""
        ends: dict[int, list[int]] = defaultdict(list)
        for u, v, labels in self.links:
            for label in labels:
                ends[label] += [u, v]
        return ends

    @cached_property
    def _components(self) -> _Components:
        found = _Components({}, [], [])
        for vertex in range(len(self.sites)):
            if vertex not in found.of_vertex:
                piece = self.piece(vertex, frozenset())
                found.of_vertex.update(dict.fromkeys(piece, len(found.hubs)))
                found.hubs.append(max(piece, key=lambda member: len(self.around[member])))
                found.sites.append(self._sites_in(piece))
        return found

    def trimmed(self, labels: Labels, least: int) -> Labels:
        """Returns a minimal subset of the labels that still loses `least` sites. The costliest are dropped first."""
        for label in sorted(labels, key=lambda i: (-self.cost[i], i)):
            if self.lost(labels - {label}) >= least:
                labels -= {label}
        return labels

    def isolating(self, vertex: int) -> Labels | None:
        """Returns labels that make all links at the vertex fail, or None if one of those links cannot fail."""
        chosen: set[int] = set()
        for _, labels in self.around[vertex]:
            if not labels:
                return None
            if chosen.isdisjoint(labels):
                chosen.add(min(labels, key=self.cost.__getitem__))
        return frozenset(chosen)

    def merged(self, root: list[int]) -> "Mesh":
        """Returns the mesh in which the vertices that share a root are one vertex."""
        number = {vertex: i for i, vertex in enumerate(dict.fromkeys(root))}
        part = [number[vertex] for vertex in root]
        sites = [0] * len(number)
        for vertex, count in enumerate(self.sites):
            sites[part[vertex]] += count

        links = []
        for u, v, labels in self.links:
            a, b = part[u], part[v]
            if a != b:
                links.append((min(a, b), max(a, b), labels))
        distinct_links = list(dict.fromkeys(links))
        return Mesh(sites, distinct_links, self.cost, self.unit)
