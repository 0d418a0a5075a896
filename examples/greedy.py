"""A heuristic as a function. It keeps labels in random order, the dear and small ones first, while a cut is left."""

import random
import time

from networkx.utils import UnionFind

import mlgcp


def greedy(graph: mlgcp.LabeledGraph, time_limit: float, seed: int, restarts: int = 20) -> list:
    rng = random.Random(seed)
    deadline = time.monotonic() + 0.8 * time_limit
    edges: list[list[tuple[int, int]]] = [[] for _ in graph.labels]
    for u, v, label in graph.edges.tolist():
        edges[label].append((u, v))

    def random_rank(label: int) -> float:
        cost = graph.costs[label] if graph.costs[label] > 0 else 1e-9
        return rng.random() * len(edges[label]) / cost

    best = list(range(len(graph.labels)))
    for _ in range(restarts):
        order = sorted(range(len(edges)), key=random_rank)
        cut = _cut_in_order(graph, edges, order)
        best = min(best, cut, key=lambda labels: graph.costs[labels].sum())
        if time.monotonic() > deadline:
            break
    return [graph.labels[i] for i in best]


def _cut_in_order(graph: mlgcp.LabeledGraph, edges: list[list[tuple[int, int]]], order: list[int]) -> list[int]:
    """Returns the labels that must be removed if each label, in this order, is kept whenever a cut is still left."""
    part = list(range(graph.n))  # For each vertex, its component under the labels kept so far.
    cut = []
    for label in order:
        merged = UnionFind()
        for u, v in edges[label]:
            if part[u] != part[v]:
                merged.union(part[u], part[v])
        new = {old: merged[old] for old in set(part)}
        if graph.terminals:
            source, target = graph.terminals
            is_cut_left = new[part[source]] != new[part[target]]
        else:
            is_cut_left = len(set(new.values())) > 1
        if is_cut_left:
            part = [new[old] for old in part]
        else:
            cut.append(label)
    return cut
