"""PART2 (section 3.1 of the paper): PART without edge variables, and with one vertex fixed."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model

SUMMARY = "Splits the vertices into two sides"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \sum_{v \in V} w_v \le |V| - 1, \quad w_1 = 1 \\
& z_{l(e_{ij})} \ge w_i - w_j, \quad z_{l(e_{ij})} \ge w_j - w_i && \forall e_{ij} \in E \\
& z \ge 0, \quad w \in \{0, 1\}^V
"""
IDEA = """Each vertex chooses a side (w), and a label (z) is paid for if one of its edges joins the two sides. Fixing
the first vertex removes the mirror image of each cut. The relaxation is very weak, but each branch places a vertex,
which forces many labels. With terminals, w is 1 at the source and 0 at the target."""
TAKES_GROUPS = True


def part2(graph: LabeledGraph) -> Model:
    """Returns PART2's model, (12) to (18)."""
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=_needs_binary_z(graph))  # (12), (17)
    z = model.z
    w = model.w = model.variables(graph.n, binary=True, name="w", vertices=range(graph.n))  # (18)

    if graph.terminals:
        model.fixed, target = graph.terminals
        model.add(w[target] == 0)
    else:
        model.fixed = 0
        model.add(w.sum() <= graph.n - 1)  # (13)
    model.add(w[model.fixed] == 1)  # (14)
    model.add(z[label] >= w[i] - w[j])  # (15)
    model.add(z[label] >= w[j] - w[i])  # (16)

    _add_links_with_several_labels(model, graph)
    set_warm_start(model)
    return model


def set_warm_start(model: Model) -> None:
    """Tells the model the values of z and w at a cut."""
    fixed = model.fixed
    model.start = lambda labels, side: [labels, side == side[fixed]]


def _needs_binary_z(graph: LabeledGraph) -> bool:
    """Whole values of w make z whole only if each link has one label, since several labels could pay a half each."""
    return bool(graph.links)


def _add_links_with_several_labels(model: Model, graph: LabeledGraph) -> None:
    """Adds (15) and (16) for the links that the paper does not have. Any one of a link's labels pays for it."""
    z, w = model.z, model.w
    for u, v, labels in graph.links:
        model.add(z[labels].sum() >= w[u] - w[v])
        model.add(z[labels].sum() >= w[v] - w[u])
