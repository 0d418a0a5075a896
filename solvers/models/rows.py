"""Constraints of a model: what comparing two expressions gives, and what a separator returns."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Mask

VIOLATION = 1e-4
"""By how much a fractional point must violate a constraint for the constraint to be worth adding."""

_BATCH = 4096

Row = tuple[list[int], list[float], float]
"""One constraint's variables, their coefficients, and its bound."""


@dataclass(frozen=True)
class Rows:
    """A batch of linear constraints, which is what comparing two expressions returns.

    Constraint r says that the sum over k of coefficients[k] · x[variables[r, k]] is `sense` (>=, <= or ==) `bound`.

    If they differ between the constraints, `coefficients` is a matrix and `bound` is a vector.
    """

    variables: NDArray[np.int64]
    coefficients: list[float] | Floats
    sense: str
    bound: float | Floats

    def __len__(self) -> int:
        return len(self.variables)

    def __bool__(self) -> bool:
        warnings.warn(
            "a chain such as 0 <= x <= 1 keeps only its last comparison, so add the two separately; to test whether "
            "there are any constraints, use len()",
            stacklevel=2,
        )
        return len(self) > 0

    def __iter__(self) -> Iterator[list[int]]:
        """Yields each constraint's variables, in batches, so that a time limit can end the building of a model."""
        for first in range(0, len(self), _BATCH):
            yield from self.variables[first : first + _BATCH].tolist()

    def each(self) -> Iterator[Row]:
        """Yields each constraint as an engine takes it, with no variable twice."""
        lines: Iterable[Any] = repeat(self.coefficients)
        if self._has_own_coefficients:
            lines = np.asarray(self.coefficients).tolist()
        bounds = self.bound.tolist() if isinstance(self.bound, np.ndarray) else repeat(self.bound)
        for variables, line, bound in zip(self, lines, bounds, strict=False):
            if len(set(variables)) == len(variables):
                yield variables, line, bound
            else:
                yield *_merged(variables, line), bound

    def violated_at(self, point: Floats) -> "Rows":
        """Returns those of the constraints that the point violates."""
        if self._has_own_coefficients:
            sides = (point[self.variables] * self.coefficients).sum(axis=1)
        else:
            sides = point[self.variables] @ self.coefficients
        excess = sides - self.bound
        if self.sense == ">=":
            return self._only(excess < -VIOLATION)
        if self.sense == "<=":
            return self._only(excess > VIOLATION)
        return self._only(np.abs(excess) > VIOLATION)

    @property
    def _has_own_coefficients(self) -> bool:
        """Whether each constraint has coefficients of its own."""
        return isinstance(self.coefficients, np.ndarray) and self.coefficients.ndim == 2

    def _only(self, chosen: Mask) -> "Rows":
        coefficients = self.coefficients
        if self._has_own_coefficients:
            coefficients = np.asarray(coefficients)[chosen]
        bound = self.bound[chosen] if isinstance(self.bound, np.ndarray) else self.bound
        return Rows(self.variables[chosen], coefficients, self.sense, bound)


Separator = Callable[[Floats], list[Rows]]
"""From a point to constraints that it violates; an empty list if there are none."""


def violated_among(candidates: list[Rows]) -> Separator:
    """Returns a separator that finds the violated ones among these constraints."""

    def separator(point: Floats) -> list[Rows]:
        found = [rows.violated_at(point) for rows in candidates]
        return [rows for rows in found if len(rows)]

    return separator


def _merged(variables: list[int], coefficients: list[float]) -> tuple[list[int], list[float]]:
    """Returns each variable once, with the sum of its coefficients."""
    totals = dict.fromkeys(variables, 0.0)
    for variable, coefficient in zip(variables, coefficients, strict=True):
        totals[variable] += coefficient
    return list(totals), list(totals.values())
