"""A function: keep labels, in random order with the dear and small ones first, for as long as a cut is left."""

import random
import time

from networkx.utils import UnionFind

import mlgcp


def greedy(graph: mlgcp.LabeledGraph, time_limit: float, seed: int, restarts: int = 20) -> list:
    rng, deadline = random.Random(seed), time.monotonic() + 0.8 * time_limit
    edges: list[list[tuple[int, int]]] = [[] for _ in graph.labels]
    for u, v, label in graph.edges.tolist():
        edges[label].append((u, v))

    best = list(range(len(graph.labels)))
    for _ in range(restarts):
        order = sorted(range(len(edges)), key=lambda i: rng.random() * len(edges[i]) / (graph.costs[i] or 1e-9))
        cut = _cut_in_order(graph, edges, order)
        best = min(best, cut, key=lambda labels: graph.costs[labels].sum())
        if time.monotonic() > deadline:
            break
    return [graph.labels[i] for i in best]


def _cut_in_order(graph: mlgcp.LabeledGraph, edges: list[list[tuple[int, int]]], order: list[int]) -> list[int]:
    part, cut = list(range(graph.n)), []
    for label in order:
        merged = UnionFind()
        for u, v in edges[label]:
            if part[u] != part[v]:
                merged.union(part[u], part[v])
        new = {old: merged[old] for old in set(part)}
        if len({new[part[v]] for v in graph.terminals} if graph.terminals else set(new.values())) > 1:
            part = [new[old] for old in part]
        else:
            cut.append(label)
    return cut
