"""PART2 (section 3.1 of the paper): PART without edge variables, and with one vertex fixed."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows, violated_among
from mlgcp.solvers.models.tuning.sides import Positions, SideSteering, choose_anchor

SUMMARY = "Splits the vertices into two sides"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & \sum_{v \in V} w_v \le |V| - 1, \quad w_1 = 1 \\
& z_{l(e_{ij})} \ge w_i - w_j, \quad z_{l(e_{ij})} \ge w_j - w_i && \forall e_{ij} \in E \\
& z \ge 0, \quad w \in \{0, 1\}^V
"""
IDEA = """Each vertex chooses a side (w), and a label (z) is paid for if one of its edges joins the two sides.
Fixing the first vertex removes the mirror image of each cut. The relaxation is very weak, but each branch
places a vertex, which forces many labels. With terminals, w is 1 at the source and 0 at the target."""
TAKES_GROUPS = True
TUNING = """z is binary, and the fixed vertex is the one with most labels. The edge rows are separated, the most
violated of each label and vertex first, so that each LP stays small. It branches on w, and what a branch implies
for z and w is fixed without an LP. Where a cut takes half of all labels, it first branches on z until one is kept."""


def part2(graph: LabeledGraph, *, tuned: bool = False) -> Model:
    """Returns PART2's model. With `tuned`, the search is steered as `TUNING` says."""
    i, j, label = graph.edges.T
    # Whole values of w make z whole only if each link has one label: several labels could pay a half each.
    model = Model(graph.costs, z_is_binary=tuned or bool(graph.links))
    z = model.z
    w = model.variables(graph.n, binary=True, name="w", vertices=range(graph.n))

    if graph.terminals:
        fixed, target = graph.terminals
        model.add(w[target] == 0)
    else:
        fixed = choose_anchor(graph) if tuned else 0
        model.add(w.sum() <= graph.n - 1)
    model.add(w[fixed] == 1)

    def edge_rows(label: Positions, i: Positions, j: Positions) -> list[Rows]:
        """Returns the rows by which an edge's label pays if i is with the fixed vertex and j is not."""
        return [z[label] >= w[i] - w[j]]

    both_directions = edge_rows(label, i, j) + edge_rows(label, j, i)
    if tuned:
        model.lazy_rows = violated_among(both_directions)
        model.all_lazy_rows = lambda: both_directions
        model.steering = SideSteering(model, graph, anchor=fixed, place=w, apart=0, rows=edge_rows)
    else:
        model.add(*both_directions)

    # Any one of a link's labels pays for it.
    for u, v, labels in graph.links:
        model.add(z[labels].sum() >= w[u] - w[v])
        model.add(z[labels].sum() >= w[v] - w[u])

    model.start = lambda labels, side: [labels, side == side[fixed]]
    return model
