"""Breadth-first searches for a path that avoids some labels. Each returns the labels on the path, or None."""

from collections.abc import Container

from mlgcp.solvers.contract.groups.mesh import Mesh

Tree = dict[int, tuple[int, tuple[int, ...]]]
"""For each vertex that a search has reached, the vertex that it came from and the labels of that link."""


def shortest_path(mesh: Mesh, start: int, goal: Container[int], removed: set[int]) -> set[int] | None:
    """Finds a shortest path from `start` to any vertex of `goal`."""
    around = mesh.around
    survives = removed.isdisjoint
    tree: Tree = {start: (start, ())}
    queue = [start]
    for u in queue:
        for v, labels in around[u]:
            if v not in tree and survives(labels):
                tree[v] = u, labels
                if v in goal:
                    return _labels_back(tree, v)
                queue.append(v)
    return None


def path_from_both_ends(mesh: Mesh, start: int, end: int, goal: Container[int], removed: set[int]) -> set[int] | None:
    """Finds a path from `start` to any vertex of `goal`, which holds `end`.

    It gives up once either end is seen to be cut off. A search from `start` alone would walk the whole network to learn
    that `end` is.
    """
    around = mesh.around
    survives = removed.isdisjoint
    outward: Tree = {start: (start, ())}
    inward: Tree = {end: (end, ())}
    outward_queue = [start]
    inward_queue = [end]
    # Both queues grow while they are walked, and the loop ends when one of them runs out.
    for near, far in zip(outward_queue, inward_queue, strict=False):
        for v, labels in around[near]:
            if v not in outward and survives(labels):
                outward[v] = near, labels
                if v in goal:
                    return _labels_back(outward, v)
                if v in inward:
                    return _labels_back(outward, v) | _labels_back(inward, v)
                outward_queue.append(v)
        for v, labels in around[far]:
            if v not in inward and survives(labels):
                inward[v] = far, labels
                if v in outward:
                    return _labels_back(outward, v) | _labels_back(inward, v)
                inward_queue.append(v)
    return None


def _labels_back(tree: Tree, vertex: int) -> set[int]:
    """Returns the labels on the way from the vertex back to the tree's root."""
    found: set[int] = set()
    before, labels = tree[vertex]
    while before != vertex:
        found.update(labels)
        vertex = before
        before, labels = tree[vertex]
    return found
