"""P3E (section 3.2 of the paper): partition the complete graph into cliques by forbidding induced paths."""

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.algebra import Rows, violated_among
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.separation.triangles import violated_triangles
from mlgcp.solvers.models.tuning.sides import Positions, SideSteering, choose_anchor
from mlgcp.solvers.results.result import TooLargeError

MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & z_{l(e)} \ge x_e && \forall e \in E \\
& x_{ij} + x_{jk} \ge x_{ki} && \forall \text{ distinct } i, j, k \in V \\
& \sum_{e \in E} x_e \ge 1 \\
& z \ge 0, \quad x \in \{0, 1\}^{E \cup \overline{E}}
"""
IDEA = """Every pair of vertices, adjacent or not, is either together or apart (x). Being together must be
transitive, so no triangle has exactly one pair apart. Those rows are added lazily, found by enumeration at
integer points. With terminals, their pair is apart."""
TUNING = """z is binary, and it branches on the n − 1 pairs that hold one fixed vertex, the one with most labels.
The triangles through that vertex and the rows for z are separated, the most violated first; the other triangles
stay lazy. What a branch implies is fixed without an LP. Where a cut takes half of all labels, it first branches
on z until one is kept."""

MAX_VERTICES = 1000
"""Half a million binary variables; the model is out of reach long before."""


def p3e(graph: LabeledGraph, *, tuned: bool = False) -> Model:
    if graph.n > MAX_VERTICES:
        raise TooLargeError(f"P3E has a variable per vertex pair, and is built for up to {MAX_VERTICES} vertices")
    i, j, label = graph.edges.T
    first, second = np.triu_indices(graph.n, 1)
    pair = np.zeros((graph.n, graph.n), np.int64)
    pair[first, second] = pair[second, first] = np.arange(len(first))

    model = Model(graph.costs, z_is_binary=tuned)
    z = model.z
    x = model.variables(len(first), binary=True)

    if not tuned:
        model.add(z[label] >= x[pair[i, j]])
    if graph.terminals:
        model.add(x[pair[graph.terminals]].equals(1))
    else:
        model.add(x[np.unique(pair[i, j])].sum() >= 1)

    def transitivity(point: Floats) -> list[Rows]:
        ij, jk, ki = violated_triangles(pair, x.at(point) > 0.5).T
        return [x[ij] + x[jk] >= x[ki]] if len(ij) else []

    model.lazy_rows = transitivity
    if tuned:
        fixed = choose_anchor(graph)

        def edge_rows(label: Positions, i: Positions, j: Positions) -> list[Rows]:
            a, b = i[(i != fixed) & (j != fixed)], j[(i != fixed) & (j != fixed)]
            return [z[label] >= x[pair[i, j]], x[pair[fixed, a]] + x[pair[a, b]] >= x[pair[fixed, b]]]

        # The rows through the fixed vertex make the model right; the others are asked only about a real cut.
        a, b = graph.edges[(i != fixed) & (j != fixed), :2].T
        both_near = x[pair[fixed, a]] + x[pair[fixed, b]] >= x[pair[a, b]]
        first_rows = violated_among([*edge_rows(label, i, j), edge_rows(label, j, i)[1], both_near])
        model.lazy_rows = lambda point: first_rows(point) or transitivity(point)
        model.steering = SideSteering(model, graph, fixed, x[pair[fixed]], 1, edge_rows)
    model.start = lambda labels, side: [labels, side[first] != side[second]]
    return model
