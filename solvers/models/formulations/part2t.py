"""PART2T: PART2 with EAC's tree inequalities as cuts, which the paper's conclusion leaves as future work."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.formulations.part2 import part2
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.separation.covers import CoverSeparator

SUMMARY = "PART2 with EAC's tree constraints as user cuts"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \text{the constraints of PART2} \\
& \sum_{l \in L(T)} z_l \ge 1 && \forall T \in \mathcal{T} \text{, as cuts}
"""
IDEA = """PART2 is complete without the tree constraints, so they are never needed at integer points. They are added at
fractional points, by EAC's heuristic, to lift the bound while the search still branches on vertices."""


def part2t(graph: LabeledGraph, *, prune: bool = True) -> Model:
    """Returns PART2T's model. With `prune`, a tree's constraint drops each label that the tree can do without."""
    model = part2(graph)
    model.add_cuts("trees", CoverSeparator(graph, model.z, prune).at_fractional_point)  # (28)
    return model
