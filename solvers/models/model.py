"""A formulation's model: variables, rows, and the rows that are separated during the search."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.models.algebra import Expression, Rows, Separator
from mlgcp.solvers.models.steering import Steering


@dataclass
class Model:
    """Minimise the cost of the labels with z = 1. The variables `z` come first, one per label."""

    costs: Floats
    z_is_binary: bool
    lazy_rows: Separator | None = None
    """Called at integer points. It must find a row whenever the point is not a cut."""
    user_cuts: Separator | None = None
    """Called at fractional points of every node. It may miss rows."""
    start: Callable[[Mask, Mask], list[ArrayLike]] | None = None
    """From a cut's labels and side to the values of all variables, in order of creation, for a warm start."""
    steering: Steering | None = None
    """For a tuned form. It starts warm, and the engine's presolve, heuristics and general cuts are off."""
    rows: list[Rows] = field(default_factory=list, init=False)
    is_binary: list[bool] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self.z = self.variables(len(self.costs), binary=self.z_is_binary)

    def variables(self, count: int, *, binary: bool) -> Expression:
        """New variables, either binary or continuous and non-negative."""
        first = len(self.is_binary)
        self.is_binary += [binary] * count
        return Expression(np.arange(first, first + count).reshape(-1, 1), [1.0])

    def values_at(self, labels: Mask, side: Mask) -> Floats:
        assert self.start
        return np.hstack(self.start(labels, side)).astype(np.float64)

    def add(self, *rows: Rows) -> None:
        self.rows += rows

    @property
    def size(self) -> tuple[int, int]:
        """Variables and rows, before any are separated."""
        return len(self.is_binary), sum(map(len, self.rows))

    def solution_at(self, watched_point: Floats) -> Floats | None:
        """Returns the values of all variables if the steering's point is a cut, and otherwise None."""
        assert self.steering
        cut = self.steering.cut_at(watched_point)
        return None if cut is None else self.values_at(*cut)
