"""A small algebra in which a formulation is written once, for any engine.

Expressions are vectors, so `z[label] >= w[i] - w[j]` with index arrays is one row per edge.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.graph import Floats, Mask

if TYPE_CHECKING:
    from solvers.tuning.steering import Steering

VIOLATION = 1e-4
"""By how much a fractional point must violate a row for the row to be worth adding."""


@dataclass(frozen=True)
class Rows:
    """For each r: the sum over k of coefficients[k] · x[variables[r, k]] is `sense` (>=, <= or ==) `bound`."""

    variables: NDArray[np.int64]
    coefficients: list[float]
    sense: str
    bound: float

    def __len__(self) -> int:
        return len(self.variables)

    def __iter__(self) -> Iterator[list[int]]:
        """In batches, so that a time limit can end the building of a huge model."""
        for first in range(0, len(self), 4096):
            yield from self.variables[first : first + 4096].tolist()


@dataclass(frozen=True)
class Expression:
    """A vector of linear expressions that differ only in their variables."""

    variables: NDArray[np.int64]
    coefficients: list[float]

    def __getitem__(self, index: ArrayLike) -> "Expression":
        return Expression(self.variables[np.atleast_1d(index)], self.coefficients)

    def __add__(self, other: "Expression") -> "Expression":
        return Expression(np.hstack([self.variables, other.variables]), self.coefficients + other.coefficients)

    def __rmul__(self, factor: float) -> "Expression":
        return Expression(self.variables, [factor * c for c in self.coefficients])

    def __sub__(self, other: "Expression") -> "Expression":
        return self + -1.0 * other

    def __ge__(self, other: "Expression | float") -> Rows:
        return self._compare(">=", other)

    def __le__(self, other: "Expression | float") -> Rows:
        return self._compare("<=", other)

    def equals(self, other: "Expression | float") -> Rows:
        return self._compare("==", other)

    def _compare(self, sense: str, other: "Expression | float") -> Rows:
        left, bound = (self - other, 0.0) if isinstance(other, Expression) else (self, other)
        return Rows(left.variables, left.coefficients, sense, float(bound))

    def sum(self) -> "Expression":
        return Expression(self.variables.reshape(1, -1), self.coefficients * len(self.variables))

    def at(self, point: Floats) -> Floats:
        """The values at a point, which has a value for each of the model's variables."""
        return point[self.variables] @ self.coefficients


Separator = Callable[[Floats], list[Rows]]
"""From a point to rows that it violates; an empty list if there are none."""


def violated_among(candidates: list[Rows]) -> Separator:
    """Makes rows of sense >= lazy."""

    def separator(point: Floats) -> list[Rows]:
        slacks = ((rows, point[rows.variables] @ rows.coefficients - rows.bound) for rows in candidates)
        found = (replace(rows, variables=rows.variables[slack < -VIOLATION]) for rows, slack in slacks)
        return [rows for rows in found if len(rows)]

    return separator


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
    steering: "Steering | None" = None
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
