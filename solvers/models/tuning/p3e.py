"""Tuned P3E."""

from collections.abc import Iterator

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.formulations.p3e import add_pair_variables, all_triangles, something_is_cut, triangles_at
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows, violated_among
from mlgcp.solvers.models.tuning.sides import Positions, SideSteering, choose_anchor

TUNING = """z is binary, and it branches on the n − 1 pairs that hold one fixed vertex, the one with most labels. The
triangles through that vertex and the constraints for z are separated, the most violated first; the other triangles stay
lazy. What a branch implies is fixed without an LP. Where a cut takes half of all labels, it first branches on z until
one is kept."""


class _PairSteering(SideSteering):
    def respects(self, rows: Rows) -> bool:
        """The pairs without the fixed vertex follow from the two sides, whatever their values are in the LP."""
        return bool((rows.variables < len(self.costs)).all())


def tuned_p3e(graph: LabeledGraph) -> Model:
    """Returns P3E's model, with (20) to (23) as lazy constraints, of which the steering also separates some."""
    i, j, label = graph.edges.T
    model = Model(graph.costs, z_is_binary=True)
    z = model.z
    x = add_pair_variables(model, graph.n)
    pair = model.pair
    fixed = choose_anchor(graph)
    model.add(something_is_cut(model, graph))  # (24)

    def away_from_fixed(i: Positions, j: Positions) -> tuple[Positions, Positions]:
        """Returns the ends of those edges that make a triangle with the fixed vertex."""
        is_away = (i != fixed) & (j != fixed)
        return i[is_away], j[is_away]

    def edge_rows(label: Positions, i: Positions, j: Positions) -> list[Rows]:
        """Returns the constraints by which an edge's label pays if i is with the fixed vertex and j is not."""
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

    def violated_lazy_constraints(point: Floats) -> list[Rows]:
        # The triangles through the fixed vertex make the model right. The others are checked only at a real cut.
        found = violated_through_fixed(point)
        if found:
            return found
        return triangles_at(x, pair, point)

    def all_lazy_constraints() -> Iterator[Rows]:
        yield z[label] >= x[pair[i, j]]
        yield from all_triangles(x, pair)

    model.add_lazy_constraints("edges", violated_lazy_constraints)  # (20) to (23)
    model.all_lazy_rows = all_lazy_constraints
    model.steering = _PairSteering(
        model, graph, fixed, place=lambda vertices: x[pair[fixed, vertices]], apart=1, rows=edge_rows
    )
    return model
