"""Tuned PART2."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.formulations.part2 import set_warm_start
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows, violated_among
from mlgcp.solvers.models.tuning.sides import Positions, SideSteering, choose_anchor

TUNING = """z is binary, and the fixed vertex is the one with most labels. The edge constraints are separated, the most
violated of each label and vertex first, so that each LP stays small. It branches on w, and what a branch implies for z
and w is fixed without an LP. Where a cut takes half of all labels, it first branches on z until one is kept."""


def tuned_part2(graph: LabeledGraph) -> Model:
    """Returns PART2's model, with (15) and (16) as lazy constraints that the steering also separates."""
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=True)
    z = model.z
    w = model.w = model.variables(graph.n, binary=True, name="w", vertices=range(graph.n))
    model.fixed = choose_anchor(graph)

    if graph.terminals:
        _, target = graph.terminals
        model.add(w[target] == 0)
    else:
        model.add(w.sum() <= graph.n - 1)  # (13)
    model.add(w[model.fixed] == 1)  # (14)

    def edge_rows(label: Positions, i: Positions, j: Positions) -> list[Rows]:
        """Returns the constraints by which an edge's label pays if i is with the fixed vertex and j is not."""
        return [z[label] >= w[i] - w[j]]

    both_directions = edge_rows(label, i, j) + edge_rows(label, j, i)
    model.add_lazy_constraints("edges", violated_among(both_directions))  # (15), (16)
    model.all_lazy_rows = lambda: both_directions

    set_warm_start(model)
    model.steering = SideSteering(
        model, graph, model.fixed, place=lambda vertices: w[vertices], apart=0, rows=edge_rows
    )
    return model
