"""EAC (section 3.3 of the paper): hit every spanning tree. With terminals, every path (section 2)."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.separation.covers import CoverSeparator
from mlgcp.solvers.models.separation.groups import GroupSeparator
from mlgcp.solvers.models.tuning.covers import CoverSteering

SUMMARY = "Makes every spanning tree lose a label"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \sum_{l \in L(T)} z_l \ge 1 && \forall T \in \mathcal{T} \\
& z \in \{0, 1\}^L
"""
IDEA = """A graph is disconnected when no spanning tree T survives, so each tree must lose a label. The model
starts with no rows. At an integer point the MVCA heuristic looks for a surviving tree with few labels; at a
fractional point labels are added in order of z until they span the graph. With terminals, the paths from
source to target take the place of the trees."""
TAKES_GROUPS = True
TUNING = """Each round adds up to 50 short rows, found by MVCA weighted with z in the graph that is left once the
node's kept labels are contracted. It branches on the label that joins most components, and a label that would
complete a tree is cut without an LP."""


def eac(graph: LabeledGraph, *, fractional: bool = True, prune: bool = True, tuned: bool = False) -> Model:
    """Returns EAC's model.

    With `fractional`, rows are also separated at fractional points. With `prune`, a row drops each label that its
    tree can do without. With `tuned`, the search is steered as `TUNING` says.
    """
    model = Model(graph.costs, z_is_binary=True)

    separator_class = GroupSeparator if graph.links else CoverSeparator
    separator = separator_class(graph, model.z, prune)

    model.lazy_rows = separator.at_integer_point
    if tuned:
        model.steering = CoverSteering(model, graph)
    elif fractional:
        model.user_cuts = separator.at_fractional_point

    model.start = lambda labels, side: [labels]
    return model
