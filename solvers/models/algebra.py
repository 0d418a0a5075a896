"""A small algebra in which a formulation is written once, for any engine.

Expressions are vectors, so `z[label] >= w[i] - w[j]` with index arrays is one row per edge.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlgcp.graphs.graph import Floats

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
