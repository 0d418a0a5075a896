"""P3E (section 3.2 of the paper): partition the complete graph into cliques by forbidding induced paths."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.separation.triangles import violated_triangles
from mlgcp.solvers.results.result import TooLargeError

SUMMARY = "Decides which pairs of vertices stay together"
MATHEMATICS = r"""
\min\ & \sum_{l \in L} c_l z_l \\
\text{s.t. } & z_{l(e)} \ge x_e && \forall e \in E \\
& x_{ij} + x_{jk} \ge x_{ki} && \forall \text{ distinct } i, j, k \in V \\
& \sum_{e \in E} x_e \ge 1 \\
& z \ge 0, \quad x \in \{0, 1\}^{E \cup \overline{E}}
"""
IDEA = """Every pair of vertices, adjacent or not, is either together or apart (x). Being together must be transitive,
so no triangle has exactly one pair apart. Those constraints are added lazily, found by enumeration at integer points.
With terminals, their pair is apart."""

MAX_VERTICES = 1000
"""Half a million binary variables; the model is out of reach long before."""


def p3e(graph: LabeledGraph) -> Model:
    """Returns P3E's model, (19) to (26)."""
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=False)  # (19), (25)
    z = model.z
    x = add_pair_variables(model, graph.n)  # (26)
    pair = model.pair

    model.add(z[label] >= x[pair[i, j]])  # (20)
    model.add_lazy_constraints("triangles", partial(triangles_at, x, pair))  # (21), (22), (23)
    model.add(something_is_cut(model, graph))  # (24)

    model.all_lazy_rows = partial(all_triangles, x, pair)
    return model


def add_pair_variables(model: Model, n: int) -> Expression:
    """Adds a binary x for each pair of vertices, and sets `model.x`, `model.pair` and the warm start."""
    if n > MAX_VERTICES:
        raise TooLargeError(f"P3E has a variable per vertex pair, and is built for up to {MAX_VERTICES} vertices")
    first, second = np.triu_indices(n, 1)
    count = len(first)
    model.x = model.variables(count, binary=True, name="x", vertices=np.column_stack([first, second]))
    # A vertex makes no pair with itself, so the diagonal has a position that x does not have.
    model.pair = np.full((n, n), count, np.int64)
    model.pair[first, second] = np.arange(count)
    model.pair[second, first] = np.arange(count)
    model.start = lambda labels, side: [labels, side[first] != side[second]]
    return model.x


def triangles_at(x: Expression, pair: NDArray[np.int64], point: Floats) -> list[Rows]:
    """Returns the constraints (21) to (23) of the triangles that have exactly one pair apart at an integer point."""
    ij, jk, ki = violated_triangles(pair, x.at(point) > 0.5).T
    if len(ij) == 0:
        return []
    return [x[ij] + x[jk] >= x[ki]]


def something_is_cut(model: Model, graph: LabeledGraph) -> Rows:
    """Returns (24), or with terminals the constraint that they are apart."""
    x, pair = model.x, model.pair
    if graph.terminals:
        source, target = graph.terminals
        return x[pair[source, target]] == 1
    i, j, _ = graph.edges.T
    adjacent_pairs = np.unique(pair[i, j])
    return x[adjacent_pairs].sum() >= 1


def all_triangles(x: Expression, pair: NDArray[np.int64]) -> Iterator[Rows]:
    """Yields (21) to (23) for all triangles."""
    first, second = np.triu_indices(len(pair), 1)
    for middle in range(len(pair)):
        is_opposite = (first != middle) & (second != middle)
        u, v = first[is_opposite], second[is_opposite]
        yield x[pair[u, middle]] + x[pair[middle, v]] >= x[pair[u, v]]
