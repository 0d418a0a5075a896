"""What a tuned form tells an engine at each node. It names no engine, and keeps no state between calls."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.models.algebra import Rows

Node = NDArray[np.int8]
"""For each watched variable: 0, 1 or `FREE`."""
FREE = -1


class Steering(ABC):
    """Points and nodes cover only the `watched` binary variables, of which z come first. They decide the rest.

    A `ceiling` is the most that a cut may cost and still beat the best one.
    """

    has_integer_points = False
    """Whether most LP points are integer without being cuts. The steering must see those nodes too."""

    def __init__(self, costs: Floats, watched: NDArray[np.int64]) -> None:
        self.costs = costs
        self.watched = watched

    @abstractmethod
    def rows(self, point: Floats, node: Node, ceiling: float) -> list[Rows]:
        """Rows of the model that the point violates. They may leave out variables that the node fixes."""

    @abstractmethod
    def branch(self, node: Node, ceiling: float) -> tuple[int, int]:
        """A free variable, and the value to try first."""

    @abstractmethod
    def propagate(self, node: Node) -> bool:
        """Fixes what the model's rows imply. False if they cannot hold."""

    @abstractmethod
    def side_at(self, point: Mask) -> Mask | None:
        """One side of the cut at an integer point, or None if it is no cut."""

    def cut_at(self, point: Floats) -> tuple[Mask, Mask] | None:
        """Returns the labels and one side of the cut at the point, or None if the point is no cut."""
        is_fractional = np.abs(point - point.round()).max() > 1e-6
        if is_fractional:
            return None
        side = self.side_at(point > 0.5)
        if side is None:
            return None
        return point[: len(self.costs)] > 0.5, side

    def children(self, node: Node, ceiling: float) -> list[Node]:
        """Those that may hold a better cut, in the order to try them. The node must have a free variable."""
        variable, first = self.branch(node, ceiling)
        children = [node.copy(), node.copy()]
        children[0][variable], children[1][variable] = first, 1 - first
        return [child for child in children if self.propagate(child) and self.paid(child) <= ceiling]

    def paid(self, node: Node) -> float:
        return float(self.costs @ (node[: len(self.costs)] == 1))

    def compile_kernels(self) -> None:
        """A small solve may never branch or separate."""
        node = np.full(len(self.watched), FREE, np.int8)
        self.side_at(node == 1)
        for child in [node, *self.children(node, np.inf)]:
            self.rows(np.zeros(len(node)), child, 0.0)
