"""P3E (section 3.2 of the paper): partition the complete graph into cliques by forbidding induced paths."""

from collections.abc import Iterator

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows, Separator, violated_among
from mlgcp.solvers.models.separation.triangles import violated_triangles
from mlgcp.solvers.models.tuning.sides import Positions, SideSteering, choose_anchor
from mlgcp.solvers.results.result import TooLargeError

SUMMARY = "Decides which pairs of vertices stay together"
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
    """Returns P3E's model. With `tuned`, the search is steered as `TUNING` says."""
    if graph.n > MAX_VERTICES:
        raise TooLargeError(f"P3E has a variable per vertex pair, and is built for up to {MAX_VERTICES} vertices")
    i, j, label = graph.edges.T

    # The variable of the vertices u and v is x[pair[u, v]], in either order.
    first, second = np.triu_indices(graph.n, 1)
    pair = np.zeros((graph.n, graph.n), np.int64)
    pair[first, second] = np.arange(len(first))
    pair[second, first] = np.arange(len(first))

    model = Model(graph.costs, z_is_binary=tuned)
    z = model.z
    x = model.variables(len(first), binary=True, name="x", vertices=np.column_stack([first, second]))

    if not tuned:
        model.add(z[label] >= x[pair[i, j]])
    if graph.terminals:
        source, target = graph.terminals
        model.add(x[pair[source, target]] == 1)
    else:
        adjacent_pairs = np.unique(pair[i, j])
        model.add(x[adjacent_pairs].sum() >= 1)

    def transitivity(point: Floats) -> list[Rows]:
        """Returns the rows of the triangles that have exactly one pair apart."""
        is_apart = x.at(point) > 0.5
        ij, jk, ki = violated_triangles(pair, is_apart).T
        if len(ij) == 0:
            return []
        return [x[ij] + x[jk] >= x[ki]]

    def all_lazy_rows() -> Iterator[Rows]:
        """Yields the rows of all triangles, and for the tuned form the rows for z."""
        if tuned:
            yield z[label] >= x[pair[i, j]]
        for middle in range(graph.n):
            is_opposite = (first != middle) & (second != middle)
            u, v = first[is_opposite], second[is_opposite]
            yield x[pair[u, middle]] + x[pair[middle, v]] >= x[pair[u, v]]

    model.lazy_rows = transitivity
    model.all_lazy_rows = all_lazy_rows
    model.start = lambda labels, side: [labels, side[first] != side[second]]
    if tuned:
        _tune(model, graph, x, pair, transitivity)
    return model


def _tune(model: Model, graph: LabeledGraph, x: Expression, pair: Positions, transitivity: Separator) -> None:
    """Gives the model the lazy rows and the steering of the tuned form."""
    i, j, label = graph.edges.T
    z = model.z
    fixed = choose_anchor(graph)

    def away_from_fixed(i: Positions, j: Positions) -> tuple[Positions, Positions]:
        """Returns the ends of those edges that make a triangle with the fixed vertex."""
        is_away = (i != fixed) & (j != fixed)
        return i[is_away], j[is_away]

    def edge_rows(label: Positions, i: Positions, j: Positions) -> list[Rows]:
        """Returns the rows by which an edge's label pays if i is with the fixed vertex and j is not."""
        a, b = away_from_fixed(i, j)
        return [
            z[label] >= x[pair[i, j]],
            x[pair[fixed, a]] + x[pair[a, b]] >= x[pair[fixed, b]],
        ]

    a, b = away_from_fixed(i, j)
    violated_through_fixed = violated_among(
        [
            *edge_rows(label, i, j),
            x[pair[fixed, b]] + x[pair[a, b]] >= x[pair[fixed, a]],
            x[pair[fixed, a]] + x[pair[fixed, b]] >= x[pair[a, b]],
        ]
    )

    def lazy_rows(point: Floats) -> list[Rows]:
        # The rows through the fixed vertex make the model right; the others are asked only about a real cut.
        found = violated_through_fixed(point)
        if found:
            return found
        return transitivity(point)

    model.lazy_rows = lazy_rows
    model.steering = SideSteering(model, graph, anchor=fixed, place=x[pair[fixed]], apart=1, rows=edge_rows)
