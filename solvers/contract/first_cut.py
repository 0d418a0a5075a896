"""The cut around the cheapest vertex, from which the search starts."""

import numpy as np

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.contract.pieces import Pieces
from mlgcp.solvers.contract.state import MARGIN
from mlgcp.solvers.kernels.compiling import kernel
from mlgcp.solvers.kernels.label_edges import LabelEdges


@kernel
def cheapest_vertex(graph: LabelEdges, pieces: Pieces, cost: Floats) -> tuple[Mask, bool]:
    """Returns the labels at the vertex, or terminal, where they cost least, and whether floats leave no doubt of it."""
    total = np.zeros(graph.n)
    for pin in range(len(pieces.vertex)):
        total[pieces.vertex[pin]] += cost[pieces.label[pieces.piece[pin]]]
    best = int(np.argmin(total))
    if graph.source >= 0:
        best = graph.source if total[graph.source] <= total[graph.target] else graph.target
    labels = np.zeros(len(cost), np.bool_)
    for at in range(pieces.first_at[best], pieces.first_at[best + 1]):
        labels[pieces.label[pieces.piece[pieces.pins_at[at]]]] = True
    rivals = 0
    for other in total:
        rivals += abs(other - total[best]) <= MARGIN * total[best]
    return labels, rivals == 1
