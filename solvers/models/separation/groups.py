"""EAC's rows where a link may have several labels: a tree, or a path, must lose one of all its links' labels."""

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.algebra import VIOLATION, Expression, Rows


class GroupSeparator:
    def __init__(self, graph: LabeledGraph, z: Expression, prune: bool) -> None:
        self._graph, self._links, self._z, self._prune = graph, graph.all_links(), z, prune

    def at_integer_point(self, point: Floats) -> list[Rows]:
        """Exact, since a link that survives weighs 0."""
        return self._row(self._z.at(point).round())

    def at_fractional_point(self, point: Floats) -> list[Rows]:
        return self._row(self._z.at(point).clip(0))

    def _row(self, z: Floats) -> list[Rows]:
        import networkx as nx

        graph, weight = self._graph, z.tolist()
        network = nx.MultiGraph()
        network.add_edges_from(
            (u, v, {"weight": sum(weight[i] for i in own), "labels": own}) for u, v, own in self._links
        )
        tree = nx.Graph(nx.minimum_spanning_tree(network))
        if graph.terminals:
            tree = tree.subgraph(nx.shortest_path(tree, *graph.terminals))
        kept = np.zeros(len(z), bool)
        kept[[label for _, _, own in tree.edges(data="labels") for label in own]] = True
        for label in (
            sorted(np.flatnonzero(kept), key=lambda i: -weight[i]) if self._prune and z[kept].sum() < 2 else ()
        ):
            kept[label] = False
            kept[label] = graph.side_without(~kept) is not None
        return [self._z[np.flatnonzero(kept)].sum() >= 1] if z[kept].sum() < 1 - VIOLATION else []
