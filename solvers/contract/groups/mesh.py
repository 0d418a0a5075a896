"""A network as the search sees it: whole costs, and vertices that each stand for some number of sites."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from mlgcp.graphs.graph import LabeledGraph, Link

Labels = frozenset[int]


@dataclass(frozen=True)
class Mesh:
    sites: list[int]
    """By vertex, how many it stands for."""
    links: list[Link]
    cost: list[int]
    unit: Fraction
    """What a cost of 1 really is."""

    @classmethod
    def of(cls, graph: LabeledGraph, sites: Collection[int] | None) -> "Mesh":
        exact, chosen = graph.exact_costs(), set(range(graph.n) if sites is None else sites)
        denominator = math.lcm(*{cost.denominator for cost in exact})
        whole = [int(cost * denominator) for cost in exact]
        step = math.gcd(*whole) or 1
        counts = [int(v in chosen) for v in range(graph.n)]
        return cls(counts, graph.all_links(), [cost // step for cost in whole], Fraction(step, denominator))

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
        return frozenset(label for _, _, labels in self.links for label in labels)

    def total(self, labels: Iterable[int]) -> int:
        return sum(map(self.cost.__getitem__, labels))

    def piece(self, start: int, removed: Labels) -> list[int]:
        """The vertices that `start` still reaches, nearest first."""
        order, seen, survives = [start], {start}, removed.isdisjoint
        for u in order:
            for v, labels in self.around[u]:
                if v not in seen and survives(labels):
                    seen.add(v)
                    order.append(v)
        return order

    def pieces(self, removed: Labels) -> list[list[int]]:
        """Those that have a site, each starting at one."""
        found, seen = [], set[int]()
        for vertex, count in enumerate(self.sites):
            if count and vertex not in seen:
                found.append(self.piece(vertex, removed))
                seen.update(found[-1])
        return found

    def lost(self, removed: Labels) -> int:
        counts = [sum(map(self.sites.__getitem__, piece)) for piece in self.pieces(removed)]
        return sum(counts) - max(counts, default=0)

    def trimmed(self, labels: Labels, least: int) -> Labels:
        """A minimal subset that still loses `least` sites. The dearest labels go first."""
        for label in sorted(labels, key=lambda i: (-self.cost[i], i)):
            if self.lost(labels - {label}) >= least:
                labels -= {label}
        return labels

    def isolating(self, vertex: int) -> Labels | None:
        """Labels that make all links at the vertex fail, or None if one never does."""
        chosen: set[int] = set()
        for _, labels in self.around[vertex]:
            if not labels:
                return None
            if chosen.isdisjoint(labels):
                chosen.add(min(labels, key=self.cost.__getitem__))
        return frozenset(chosen)

    def merged(self, root: list[int]) -> "Mesh":
        """With the vertices that share a root as one."""
        number = {vertex: i for i, vertex in enumerate(dict.fromkeys(root))}
        part, sites = [number[vertex] for vertex in root], [0] * len(number)
        for vertex, count in enumerate(self.sites):
            sites[part[vertex]] += count
        ends = ((part[u], part[v], labels) for u, v, labels in self.links if part[u] != part[v])
        return Mesh(
            sites, list(dict.fromkeys((min(u, v), max(u, v), labels) for u, v, labels in ends)), self.cost, self.unit
        )
