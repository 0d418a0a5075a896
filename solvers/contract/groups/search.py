"""Finding the label sets that part vertices, within a budget.

A set that parts two vertices holds a label of every path between them. So the search branches on the labels of one
path, keeping the earlier ones so that no set is met twice, and paths that share out the labels' costs give its bound.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from typing import Any

from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.results.result import Clock, TimeUpError

Prunes = Callable[[Labels, int], bool]
"""Whether a set, which has just gained this label, is of no interest, nor any set that holds it."""


class Search:
    """Its `budget` may be lowered while it runs. It raises `TimeUpError` at the clock's limit."""

    def __init__(self, mesh: Mesh, budget: int, clock: Clock) -> None:
        self.mesh, self.budget, self.clock, self.nodes = mesh, budget, clock, 0

    def parting(
        self, start: int, goal: Container[int], removed: Labels, prunes: Prunes | None = None
    ) -> Iterator[Labels]:
        """Supersets of `removed` that part `start` from all of `goal`; among them, every minimal one."""
        stack = [(removed, self.mesh.total(removed), frozenset[int](), -1)]
        while stack:
            chosen, paid, kept, newest = stack.pop()
            if paid > self.budget or (prunes and newest >= 0 and prunes(chosen, newest)):
                continue
            self.nodes += 1
            if not self.clock.remaining:
                raise TimeUpError
            labels = self._labels_to_try(start, goal, chosen, kept, self.budget - paid)
            if labels is None:
                yield chosen
                continue
            for position in reversed(range(len(labels))):
                label = labels[position]
                stack.append((chosen | {label}, paid + self.mesh.cost[label], kept.union(labels[:position]), label))

    def _labels_to_try(
        self, start: int, goal: Container[int], chosen: Labels, kept: Labels, spare: int
    ) -> list[int] | None:
        """Those of the path that has fewest. None if there is no path, and empty if the paths cost too much to cut."""
        cost, spent, left, fewest, room = self.mesh.cost, set(chosen), dict[int, int](), None, spare
        while (path := self._path(start, goal, spent)) is not None:
            labels = [label for label in path - kept if cost[label] <= spare]
            if not labels or (room := room - (share := min(left.get(i, cost[i]) for i in labels))) < 0:
                return []
            for label in labels:
                left[label] = left.get(label, cost[label]) - share
                if not left[label]:
                    spent.add(label)
            if fewest is None or len(labels) < len(fewest):
                fewest = labels
        return fewest and sorted(fewest, key=lambda label: (cost[label], label))

    def _path(self, start: int, goal: Container[int], removed: set[int]) -> set[int] | None:
        """The labels on a shortest path."""
        around, survives = self.mesh.around, removed.isdisjoint
        came_by: dict[int, tuple[int, tuple[int, ...]]] = {start: (start, ())}
        queue = [start]
        for u in queue:
            for v, labels in around[u]:
                if v not in came_by and survives(labels):
                    if v in goal:
                        found = set(labels)
                        while u != start:
                            u, labels = came_by[u]
                            found.update(labels)
                        return found
                    came_by[v] = u, labels
                    queue.append(v)
        return None

    def merge_the_inseparable(self) -> None:
        """Neighbours that no set within the budget can part become one vertex. Little is left of a good network."""
        from networkx.utils import UnionFind

        parts, tried = UnionFind(range(len(self.mesh.sites))), set()
        for u, v, _ in self.mesh.links:
            if parts[u] != parts[v] and (pair := frozenset([parts[u], parts[v]])) not in tried:
                tried.add(pair)
                small, large = sorted([u, v], key=lambda vertex: parts.weights[parts[vertex]])
                if next(self.parting(small, _Part(parts, parts[large]), frozenset()), None) is None:
                    parts.union(u, v)
        self.mesh = self.mesh.merged([parts[vertex] for vertex in range(len(self.mesh.sites))])

    def splitting(self, removed: Labels) -> Iterator[Labels]:
        """Supersets of `removed` that part two sites which it leaves together; among them, every minimal one.

        Of a piece's sites, nearest first, such a set parts a first one from all those before it.
        """
        found: dict[int, list[Labels]] = defaultdict(list)

        def holds_a_known_one(chosen: Labels, newest: int) -> bool:
            return any(map(chosen.issuperset, found.get(newest, ())))

        for first, *others in self.mesh.pieces(removed):
            before = {first}
            for site in (vertex for vertex in others if self.mesh.sites[vertex]):
                for labels in self.parting(site, before, removed, holds_a_known_one):
                    for label in labels - removed:
                        found[label].append(labels)
                    yield labels
                before.add(site)

    def failures(self, enough: int) -> Iterator[tuple[Labels, int]]:
        """Sets with the sites that they lose; among them, each set that needs all its labels to lose as many.

        Such a set is reached by splitting one piece after another. One that loses `enough` is not extended.
        """
        self.merge_the_inseparable()
        mesh, seen = self.mesh, set[Labels]()
        cheapest = min((mesh.cost[label] for label in mesh.all_labels), default=0)
        yield frozenset(), (lost := mesh.lost(frozenset()))
        waiting = [(0, 0, 0, frozenset[int]())] if lost < enough else []
        while waiting:
            paid, _, _, removed = heapq.heappop(waiting)
            for labels in self.splitting(removed) if paid + cheapest <= self.budget else ():
                if labels not in seen:
                    seen.add(labels)
                    yield labels, (lost := mesh.lost(labels))
                    if lost < enough:
                        heapq.heappush(waiting, (mesh.total(labels), -lost, len(seen), labels))


class _Part:
    def __init__(self, parts: Any, root: int) -> None:
        self.parts, self.root = parts, root

    def __contains__(self, vertex: object) -> bool:
        return bool(self.parts[vertex] == self.root)
