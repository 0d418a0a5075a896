"""Finding the label sets that part vertices, within a budget.

A set that parts two vertices holds a label of every path between them. So the search branches on the labels of one
path, keeping the earlier ones so that no set is met twice, and paths that share out the labels' costs give its bound.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from functools import partial

from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.contract.groups.paths import path_from_both_ends, shortest_path
from mlgcp.solvers.results.result import Clock, TimeUpError

Prunes = Callable[[Labels, int], bool]
"""Whether a set, which has just gained this label, is of no interest, nor any set that holds it."""

FindPath = Callable[[set[int]], set[int] | None]
"""Returns the labels on a path that avoids the given ones, or None if it finds no such path."""


class PathSearch:
    """A search for label sets that cost at most `budget`, in the mesh's units.

    The budget may be lowered while it runs. It raises `TimeUpError` at the clock's limit.
    """

    def __init__(self, mesh: Mesh, budget: int, clock: Clock) -> None:
        self.mesh = mesh
        self.budget = budget
        self.clock = clock
        self.nodes = 0

    def parting(
        self, start: int, goal: Container[int], removed: Labels, prunes: Prunes | None = None
    ) -> Iterator[Labels]:
        """Yields supersets of `removed` that part `start` from all of `goal`. Every minimal one is among them."""
        return self._cutting(partial(shortest_path, self.mesh, start, goal), removed, prunes)

    def _cutting(self, find_path: FindPath, removed: Labels, prunes: Prunes | None = None) -> Iterator[Labels]:
        """Yields supersets of `removed` that leave no path. Every minimal one is among them."""
        # A node has the labels chosen, their cost, the labels that may not be chosen, and the label chosen last.
        stack: list[tuple[Labels, int, Labels, int | None]] = [(removed, self.mesh.total(removed), frozenset(), None)]
        while stack:
            chosen, paid, kept, newest = stack.pop()
            if paid > self.budget:
                continue
            if prunes and newest is not None and prunes(chosen, newest):
                continue
            self.nodes += 1
            if not self.clock.remaining:
                raise TimeUpError
            labels = self._labels_to_try(find_path, chosen, kept, self.budget - paid)
            if labels is None:
                yield chosen
                continue
            for position in reversed(range(len(labels))):
                label = labels[position]
                with_earlier = kept.union(labels[:position])
                stack.append((chosen | {label}, paid + self.mesh.cost[label], with_earlier, label))

    def _labels_to_try(self, find_path: FindPath, chosen: Labels, kept: Labels, spare: int) -> list[int] | None:
        """Returns the labels to branch on, cheapest first: those that may be chosen on the path that has fewest.

        It returns None if no path is left, and an empty list if cutting all paths costs more than `spare`.
        """
        cost = self.mesh.cost
        # Each path takes the same share from the cost of each of its labels, and every cut pays all the shares.
        cost_left: dict[int, int] = {}
        spent = set(chosen)
        shares = 0
        fewest = None
        while (path := find_path(spent)) is not None:
            labels = [label for label in path - kept if cost[label] <= spare]
            if not labels:
                return []
            share = min(cost_left.get(label, cost[label]) for label in labels)
            shares += share
            if shares > spare:
                return []
            for label in labels:
                cost_left[label] = cost_left.get(label, cost[label]) - share
                if not cost_left[label]:
                    spent.add(label)
            if fewest is None or len(labels) < len(fewest):
                fewest = labels
        if fewest is None:
            return None
        return sorted(fewest, key=lambda label: (cost[label], label))

    def merge_the_inseparable(self) -> None:
        """Makes one vertex of neighbours that no set within the budget can part. Little is left of a good network."""
        root = list(range(len(self.mesh.sites)))
        members = [{vertex} for vertex in root]
        tried = set()
        for u, v, _ in self.mesh.links:
            pair = frozenset([root[u], root[v]])
            if len(pair) == 1 or pair in tried:
                continue
            tried.add(pair)
            small, large = (u, v) if len(members[root[u]]) <= len(members[root[v]]) else (v, u)
            # No set within the budget splits a part, so a path to any of its members is as good as one to `large`.
            goal = members[root[large]]
            find_path = partial(path_from_both_ends, self.mesh, small, large, goal)
            if next(self._cutting(find_path, frozenset()), None) is None:
                joining = members[root[small]]
                goal.update(joining)
                for vertex in joining:
                    root[vertex] = root[large]
        self.mesh = self.mesh.merged(root)

    def splitting(self, removed: Labels) -> Iterator[Labels]:
        """Yields supersets of `removed` that part two sites which it leaves together. Every minimal one is among them.

        Of a piece's sites, nearest first, such a set parts a first one from all those before it.
        """
        found: dict[int, list[Labels]] = defaultdict(list)

        def holds_a_known_one(chosen: Labels, newest: int) -> bool:
            return any(map(chosen.issuperset, found.get(newest, ())))

        for first, *others in self.mesh.pieces(removed):
            before = {first}
            for site in others:
                if not self.mesh.sites[site]:
                    continue
                for labels in self.parting(site, before, removed, holds_a_known_one):
                    for label in labels - removed:
                        found[label].append(labels)
                    yield labels
                before.add(site)

    def failures(self, enough: int) -> Iterator[tuple[Labels, int]]:
        """Yields sets of labels, each with the number of sites that it loses.

        Among them is each set that needs all its labels to lose as many. Such a set is reached by splitting one
        piece after another. A set that loses `enough` sites is not extended.
        """
        self.merge_the_inseparable()
        mesh = self.mesh
        cheapest_label = min((mesh.cost[label] for label in mesh.all_labels), default=0)
        nothing: Labels = frozenset()
        lost = mesh.lost(nothing)
        yield nothing, lost
        if lost >= enough:
            return

        seen: set[Labels] = set()
        # The heap gives the cheapest set first, then the one that loses most, then the one that was found first.
        waiting = [(0, 0, 0, nothing)]
        while waiting:
            paid, _, _, removed = heapq.heappop(waiting)
            if paid + cheapest_label > self.budget:
                continue
            for labels in self.splitting(removed):
                if labels in seen:
                    continue
                seen.add(labels)
                lost = mesh.lost(labels)
                yield labels, lost
                if lost < enough:
                    heapq.heappush(waiting, (mesh.total(labels), -lost, len(seen), labels))
