"""PART2 (section 3.1 of the paper): PART without edge variables, and with one vertex fixed."""

from graphs.graph import LabeledGraph
from solvers.model import Model

MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \sum_{v \in V} w_v \le |V| - 1, \quad w_1 = 1 \\
& z_{l(e_{ij})} \ge w_i - w_j, \quad z_{l(e_{ij})} \ge w_j - w_i && \forall e_{ij} \in E \\
& z \ge 0, \quad w \in \{0, 1\}^V
"""
IDEA = """Each vertex chooses a side (w), and a label (z) is paid for if one of its edges joins the two sides.
Fixing the first vertex removes the mirror image of each cut. The relaxation is very weak, but each branch
places a vertex, which forces many labels. With terminals, w is 1 at the source and 0 at the target."""


def part2(graph: LabeledGraph) -> Model:
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=False)
    z = model.z
    w = model.variables(graph.n, binary=True)

    source = graph.terminals[0] if graph.terminals else 0
    model.add(w[graph.terminals[1]].equals(0) if graph.terminals else w.sum() <= graph.n - 1)
    model.add(w[source].equals(1))
    model.add(z[label] >= w[i] - w[j])
    model.add(z[label] >= w[j] - w[i])

    model.start = lambda labels, side: [labels, side == side[source]]
    return model
