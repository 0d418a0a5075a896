"""A docplex model as a formulation: EAC, with its tree constraints added by a lazy-constraint callback."""

import networkx as nx
from cplex.callbacks import LazyConstraintCallback
from docplex.mp.callbacks.cb_mixin import ConstraintCallbackMixin
from docplex.mp.model import Model

import mlgcp


class SurvivingTreeCallback(ConstraintCallbackMixin, LazyConstraintCallback):
    """If the labels that are kept still connect the graph, it demands that a spanning tree of theirs lose one."""

    graph: mlgcp.LabeledGraph
    z: list

    def __init__(self, env: object) -> None:
        LazyConstraintCallback.__init__(self, env)
        ConstraintCallbackMixin.__init__(self)

    def __call__(self) -> None:
        solution = self.make_solution_from_vars(self.z)
        is_kept = [solution[variable] < 0.5 for variable in self.z]
        labels = connecting_labels(self.graph, is_kept)
        if labels:
            constraint = self.model.sum(self.z[label] for label in labels) >= 1
            left_side, sense, right_side = self.linear_ct_to_cplex(constraint)
            self.add(left_side, sense, right_side)


def connecting_labels(graph: mlgcp.LabeledGraph, is_kept: list[bool]) -> set[int]:
    """Returns the labels of a surviving spanning tree, or of a path between the terminals. It is empty at a cut."""
    left = nx.empty_graph(graph.n)
    for u, v, label in graph.edges.tolist():
        if is_kept[label] and not left.has_edge(u, v):
            left.add_edge(u, v, label=label)
    if graph.terminals:
        if not nx.has_path(left, *graph.terminals):
            return set()
        path = nx.shortest_path(left, *graph.terminals)
        return {left.edges[edge]["label"] for edge in nx.utils.pairwise(path)}
    if not nx.is_connected(left):
        return set()
    # Taking the labels in order uses each as far as it goes, which keeps the constraint short.
    tree = nx.minimum_spanning_tree(left, weight="label")
    return {label for _, _, label in tree.edges(data="label")}


def docplex_eac(graph: mlgcp.LabeledGraph) -> tuple[Model, list]:
    model = Model(name="eac")
    z = model.binary_var_list(len(graph.labels), name="z")
    model.minimize(model.dot(z, graph.costs.tolist()))
    model.add_constraint(model.sum(z) >= 1)

    callback = model.register_callback(SurvivingTreeCallback)
    callback.graph = graph
    callback.z = z
    return model, z
