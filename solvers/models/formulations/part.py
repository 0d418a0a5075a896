"""PART (section 3.1 of the paper): split the vertices in two, and pay for the edges between the parts."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model

MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & 1 \le \sum_{v \in V} w_v \le |V| - 1 \\
& z_{l(e)} \ge x_e && \forall e \in E \\
& x_{e_{ij}} \ge w_i - w_j, \quad x_{e_{ij}} \ge w_j - w_i && \forall e_{ij} \in E \\
& z \ge 0, \quad x \ge 0, \quad w \in \{0, 1\}^V
"""
IDEA = """Each vertex chooses a side (w). An edge whose ends disagree is cut (x), and a cut edge pays for its
label (z). Giving every vertex the same fractional w costs nothing, so the relaxation is 0."""


def part(graph: LabeledGraph) -> Model:
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=False)
    z = model.z
    x = model.variables(len(graph.edges), binary=False)
    w = model.variables(graph.n, binary=True)

    if graph.terminals:
        model.add(w[graph.terminals[0]].equals(1))
        model.add(w[graph.terminals[1]].equals(0))
    else:
        model.add(w.sum() >= 1)
        model.add(w.sum() <= graph.n - 1)
    model.add(z[label] >= x)
    model.add(x >= w[i] - w[j])
    model.add(x >= w[j] - w[i])

    source = graph.terminals[0] if graph.terminals else 0
    model.start = lambda labels, side: [labels, side[i] != side[j], side == side[source]]
    return model
