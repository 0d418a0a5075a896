"""What a tuned form tells an engine at each node. It names no engine, and no answer depends on an earlier call."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.models.rows import Rows

Node = NDArray[np.int8]
"""For each watched variable: 0, 1 or `FREE`."""
FREE = -1


class Steering(ABC):
    """The constraints, the branching and the propagation of a tuned form.

    Points and nodes cover only the `watched` binary variables, of which z come first. Those decide the rest.
    A `cutoff` is the most that a cut may cost and still beat the best one. The engine keeps that best cut, so
    constraints and fixings need to hold only for the cuts within the cutoff.
    """

    family: str
    """The name under which the constraints from `rows` are counted, as user cuts."""
    has_integer_points = False
    """Whether most LP points are integer without being cuts. The steering must see those nodes too."""

    def __init__(self, costs: Floats, watched: NDArray[np.int64]) -> None:
        self.costs = costs
        self.watched = watched

    @abstractmethod
    def rows(self, point: Floats, node: Node, cutoff: float) -> list[Rows]:
        """Returns constraints that the point violates. They may leave out variables that the node fixes."""

    @abstractmethod
    def branch(self, node: Node, cutoff: float) -> tuple[int, int]:
        """Returns a free variable to branch on, and the value to try first."""

    @abstractmethod
    def propagate(self, node: Node, cutoff: float) -> bool:
        """Fixes in the node what the model's constraints imply. Returns False if the constraints cannot hold."""

    @abstractmethod
    def side_at(self, point: Mask) -> Mask | None:
        """Returns one side of the cut at an integer point, or None if the point is no cut."""

    def separates(self, is_root: bool, rounds_done: int) -> bool:
        """Whether a node that has had so many rounds of `rows` gets another, if its bound still rises fast enough."""
        return True

    def for_round(self, costs: Floats, forbidden: Sequence[Mask]) -> Self:
        """Returns a copy for one solve with these costs, in which no cut may contain a forbidden one."""
        steering = copy(self)
        steering.costs = costs
        return steering

    def later_start(self) -> Mask | None:
        """Returns the side of a warm start for a round with forbidden cuts, or None to start without one."""
        return None

    def respects(self, rows: Rows) -> bool:
        """Whether every cut that the search accepts satisfies these further constraints, once they are in the LP."""
        return True

    def cut_at(self, point: Floats) -> tuple[Mask, Mask] | None:
        """Returns the labels and one side of the cut at the point, or None if the point is no cut."""
        is_fractional = np.abs(point - point.round()).max() > 1e-6
        if is_fractional:
            return None
        side = self.side_at(point > 0.5)
        if side is None:
            return None
        labels = point[: len(self.costs)] > 0.5
        return labels, side

    def children(self, node: Node, cutoff: float) -> list[Node]:
        """Returns the children that may hold a better cut, in the order to try them.

        The node must have a free variable.
        """
        variable, first_value = self.branch(node, cutoff)
        children = []
        for value in (first_value, 1 - first_value):
            child = node.copy()
            child[variable] = value
            if self.propagate(child, cutoff) and self.paid(child) <= cutoff:
                children.append(child)
        return children

    def paid(self, node: Node) -> float:
        """Returns the cost of the labels that the node cuts."""
        return float(self.costs @ (node[: len(self.costs)] == 1))

    def compile_kernels(self) -> None:
        """Calls each kernel to have it compiled, since a small solve may never branch or separate."""
        node = np.full(len(self.watched), FREE, np.int8)
        self.side_at(node == 1)
        for child in [node, *self.children(node, np.inf)]:
            self.rows(np.zeros(len(node)), child, 0.0)
