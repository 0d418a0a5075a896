"""EAC's constraints where a link may have several labels: a tree, or a path, must lose one of all its links' labels."""

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.rows import VIOLATION, Rows


class GroupSeparator:
    """Finds a violated constraint from a lightest spanning tree. With `prune`, it drops redundant labels."""

    def __init__(self, graph: LabeledGraph, z: Expression, prune: bool) -> None:
        self._graph = graph
        self._links = graph.all_links()
        self._z = z
        self._prune = prune

    def at_integer_point(self, point: Floats) -> list[Rows]:
        """Returns a constraint whenever the point is no cut. It misses none, since a link that survives weighs 0."""
        return self._row(self._z.at(point).round())

    def at_fractional_point(self, point: Floats) -> list[Rows]:
        """Returns a violated constraint, if the lightest tree gives one."""
        return self._row(self._z.at(point).clip(0))

    def _row(self, z: Floats) -> list[Rows]:
        weight = z.tolist()
        kept = self._lightest_tree(weight)
        if self._prune and z[kept].sum() < 2:
            self._drop_redundant(kept, weight)
        if z[kept].sum() < 1 - VIOLATION:
            return [self._z[np.flatnonzero(kept)].sum() >= 1]
        return []

    def _lightest_tree(self, weight: list[float]) -> Mask:
        """Returns the labels on a minimum spanning tree, or on its path between the terminals."""
        import networkx as nx

        network = nx.MultiGraph()
        network.add_edges_from(
            (u, v, {"weight": sum(weight[i] for i in own), "labels": own}) for u, v, own in self._links
        )
        tree = nx.Graph(nx.minimum_spanning_tree(network))
        if self._graph.terminals:
            tree = tree.subgraph(nx.shortest_path(tree, *self._graph.terminals))
        labels = []
        for _, _, own in tree.edges(data="labels"):
            labels.extend(own)
        kept = np.zeros(len(weight), bool)
        kept[labels] = True
        return kept

    def _drop_redundant(self, kept: Mask, weight: list[float]) -> None:
        """Takes out of `kept`, heaviest first, each label without which the others still connect the graph."""
        for label in sorted(np.flatnonzero(kept), key=lambda i: -weight[i]):
            kept[label] = False
            falls_apart = self._graph.side_without(~kept) is not None
            if falls_apart:
                kept[label] = True
