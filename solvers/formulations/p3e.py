"""P3E (section 3.2 of the paper): partition the complete graph into cliques by forbidding induced paths."""

import numpy as np

from graphs.graph import Floats, LabeledGraph
from solvers.model import Model, Rows
from solvers.result import TooLargeError
from solvers.separation.triangles import violated_triangles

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

MAX_VERTICES = 1000
"""Half a million binary variables; the model is out of reach long before."""


def p3e(graph: LabeledGraph) -> Model:
    if graph.n > MAX_VERTICES:
        raise TooLargeError(f"P3E has a variable per vertex pair, and is built for up to {MAX_VERTICES} vertices")
    i, j, label = graph.edges.T
    first, second = np.triu_indices(graph.n, 1)
    pair = np.zeros((graph.n, graph.n), np.int64)
    pair[first, second] = pair[second, first] = np.arange(len(first))

    model = Model(graph.costs, z_is_binary=False)
    z = model.z
    x = model.variables(len(first), binary=True)

    model.add(z[label] >= x[pair[i, j]])
    if graph.terminals:
        model.add(x[pair[graph.terminals]].equals(1))
    else:
        model.add(x[np.unique(pair[i, j])].sum() >= 1)

    def transitivity(point: Floats) -> list[Rows]:
        ij, jk, ki = violated_triangles(pair, x.at(point) > 0.5).T
        return [x[ij] + x[jk] >= x[ki]] if len(ij) else []

    model.lazy_rows = transitivity
    model.start = lambda labels, side: [labels, side[first] != side[second]]
    return model
