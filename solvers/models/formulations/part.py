"""PART (section 3.1 of the paper): split the vertices in two, and pay for the edges between the parts."""

from numpy.typing import ArrayLike

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.models.model import Model

SUMMARY = "Splits the vertices in two, with edge variables"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & 1 \le \sum_{v \in V} w_v \le |V| - 1 \\
& z_{l(e)} \ge x_e && \forall e \in E \\
& x_{e_{ij}} \ge w_i - w_j, \quad x_{e_{ij}} \ge w_j - w_i && \forall e_{ij} \in E \\
& z \ge 0, \quad x \ge 0, \quad w \in \{0, 1\}^V
"""
IDEA = """Each vertex chooses a side (w). An edge whose ends disagree is cut (x), and a cut edge pays for its label (z).
Giving every vertex the same fractional w costs nothing, so the relaxation is 0."""


def part(graph: LabeledGraph) -> Model:
    """Returns PART's model, (4) to (11)."""
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=False)  # (4), (9)
    z = model.z
    x = model.x = model.variables(len(graph.edges), name="x", vertices=graph.edges[:, :2])  # (10)
    w = model.w = model.variables(graph.n, binary=True, name="w", vertices=range(graph.n))  # (11)

    if graph.terminals:
        source, target = graph.terminals
        model.add(w[source] == 1, w[target] == 0)
    else:
        model.add(w.sum() >= 1, w.sum() <= graph.n - 1)  # (5)
    model.add(z[label] >= x)  # (6)
    model.add(x >= w[i] - w[j])  # (7)
    model.add(x >= w[j] - w[i])  # (8)

    def start(labels: Mask, side: Mask) -> list[ArrayLike]:
        """Returns the values of z, x and w at a cut."""
        first = graph.terminals[0] if graph.terminals else 0
        is_cut_edge = side[i] != side[j]
        is_with_first = side == side[first]
        return [labels, is_cut_edge, is_with_first]

    model.start = start
    return model
