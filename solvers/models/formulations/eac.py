"""EAC (section 3.3 of the paper): hit every spanning tree. With terminals, every path (section 2)."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.separation.covers import CoverSeparator
from mlgcp.solvers.models.separation.groups import GroupSeparator

SUMMARY = "Every spanning tree must lose a label"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \sum_{l \in L(T)} z_l \ge 1 && \forall T \in \mathcal{T} \\
& z \in \{0, 1\}^L
"""
IDEA = """A graph is disconnected when no spanning tree T survives, so each tree must lose a label. The model starts
with no constraints. At an integer point the MVCA heuristic looks for a surviving tree with few labels; at a fractional
point labels are added in order of z until they span the graph. With terminals, the paths from source to target take the
place of the trees."""
TAKES_GROUPS = True


def eac(graph: LabeledGraph, *, fractional: bool = True, prune: bool = True) -> Model:
    """Returns EAC's model, (27) to (29). With terminals it is the model of paths, (1) to (3).

    With `fractional`, the constraints are also separated as user cuts. With `prune`, which is not in the paper, a
    constraint drops each label that its tree can do without.
    """
    model = Model(graph.costs, z_is_binary=True)  # (27), (29)

    separator_class = GroupSeparator if graph.links else CoverSeparator
    trees = separator_class(graph, model.z, prune)
    model.add_lazy_constraints("trees", trees.at_integer_point)  # (28)
    if fractional:
        model.add_cuts("trees", trees.at_fractional_point)  # (28)

    model.start = lambda labels, side: [labels]
    return model
