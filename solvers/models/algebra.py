"""A small algebra in which a formulation is written once, for any engine.

Expressions are vectors, so `z[label] >= w[i] - w[j]` with index arrays is one row for each edge.
An expression of length 1, or a number, goes with a vector of any length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.models.rows import Rows

Operand: TypeAlias = "Expression | ArrayLike"


@dataclass(frozen=True, eq=False)
class Expression:
    """A vector of linear expressions. Entry r is constant[r] + the sum of coefficients[r, k] · x[variables[r, k]].

    If all entries have the same coefficients, `coefficients` has a single row, and so has `constant`.
    """

    variables: NDArray[np.int64]
    coefficients: Floats
    constant: Floats

    __array_ufunc__ = None
    """Makes NumPy leave `array * expression` and its like to this class."""

    @classmethod
    def of_variables(cls, first: int, count: int) -> "Expression":
        """Returns the vector of `count` variables, from the one numbered `first`."""
        return cls(np.arange(first, first + count).reshape(-1, 1), np.ones((1, 1)), np.zeros(1))

    def __len__(self) -> int:
        return len(self.variables)

    def __iter__(self) -> Iterator["Expression"]:
        return (self[position] for position in range(len(self)))

    def __getitem__(self, index: ArrayLike | slice) -> "Expression":
        chosen = index if isinstance(index, slice) else _positions(index)
        coefficients = self.coefficients if len(self.coefficients) == 1 else self.coefficients[chosen]
        constant = self.constant if len(self.constant) == 1 else self.constant[chosen]
        return Expression(self.variables[chosen], coefficients, constant)

    def __add__(self, other: Operand) -> "Expression":
        if not isinstance(other, Expression):
            numbers = _numbers(other)
            length = _common_length(len(self), len(numbers))
            return Expression(_stretched(self.variables, length), self.coefficients, self.constant + numbers)
        length = _common_length(len(self), len(other))
        variables = _side_by_side(self.variables, other.variables, length)
        is_shared = len(self.coefficients) == len(other.coefficients) == 1
        coefficients = _side_by_side(self.coefficients, other.coefficients, 1 if is_shared else length)
        return Expression(variables, coefficients, self.constant + other.constant)

    def __radd__(self, other: Operand) -> "Expression":
        return self + other

    def __neg__(self) -> "Expression":
        return Expression(self.variables, -self.coefficients, -self.constant)

    def __pos__(self) -> "Expression":
        return self

    def __sub__(self, other: Operand) -> "Expression":
        return self + -(other if isinstance(other, Expression) else _numbers(other))

    def __rsub__(self, other: Operand) -> "Expression":
        return -self + other

    def __mul__(self, factor: ArrayLike) -> "Expression":
        """Multiplies by a number, or entry by entry by a vector of numbers."""
        factors = _factors(factor)
        length = _common_length(len(self), len(factors))
        coefficients = self.coefficients * factors.reshape(-1, 1)
        return Expression(_stretched(self.variables, length), coefficients, self.constant * factors)

    def __rmul__(self, factor: ArrayLike) -> "Expression":
        return self * factor

    def __truediv__(self, divisor: ArrayLike) -> "Expression":
        divisors = _factors(divisor)
        if not divisors.all():
            raise ZeroDivisionError("an expression cannot be divided by 0")
        return self * (1 / divisors)

    def __matmul__(self, weights: ArrayLike) -> "Expression":
        return self.dot(weights)

    def __rmatmul__(self, weights: ArrayLike) -> "Expression":
        return self.dot(weights)

    def sum(self) -> "Expression":
        """Returns the sum of the entries, as an expression of length 1."""
        coefficients = _stretched(self.coefficients, len(self)).reshape(1, -1)
        constant = _stretched(self.constant, len(self)).sum(keepdims=True)
        return Expression(self.variables.reshape(1, -1), coefficients, constant)

    def dot(self, weights: ArrayLike) -> "Expression":
        """Returns the weighted sum of the entries. `weights @ expression` is the same."""
        factors = _factors(weights)
        if len(factors) != len(self):
            raise ValueError(f"a weighted sum of {len(self)} entries needs as many weights, not {len(factors)}")
        return (self * factors).sum()

    def at(self, point: Floats) -> Floats:
        """Returns the entries' values at a point, which has a value for each of the model's variables."""
        if len(self.coefficients) == 1:
            return point[self.variables] @ self.coefficients[0] + self.constant
        return (point[self.variables] * self.coefficients).sum(axis=1) + self.constant

    def __ge__(self, other: Operand) -> Rows:
        return self._compared(">=", other)

    def __le__(self, other: Operand) -> Rows:
        return self._compared("<=", other)

    def __eq__(self, other: Operand) -> Rows:  # type: ignore[override]
        return self._compared("==", other)

    def equals(self, other: Operand) -> Rows:
        """Returns the same rows as `==`."""
        return self._compared("==", other)

    def _compared(self, sense: str, other: Operand) -> Rows:
        difference = self - other
        coefficients = difference.coefficients
        bounds = 0.0 - difference.constant
        return Rows(
            difference.variables,
            coefficients[0].tolist() if len(coefficients) == 1 else coefficients,
            sense,
            float(bounds[0]) if len(bounds) == 1 else bounds,
        )

    def __gt__(self, other: Operand) -> NoReturn:
        raise TypeError("a linear model has no strict inequality; for whole numbers, write a >= b + 1")

    def __lt__(self, other: Operand) -> NoReturn:
        raise TypeError("a linear model has no strict inequality; for whole numbers, write a <= b - 1")

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("a linear model has no !=; for two binary variables, write a + b == 1")

    def __rtruediv__(self, other: Operand) -> NoReturn:
        raise TypeError("dividing by a variable is not linear")

    def __pow__(self, exponent: Any) -> NoReturn:
        raise TypeError("a power of a variable is not linear")

    def __abs__(self) -> NoReturn:
        raise TypeError("abs() is not linear; add a variable y with y >= a and y >= -a")

    def __array__(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError("an expression is not a NumPy array; use its .sum(), or `weights @ expression`")


def _positions(index: ArrayLike) -> NDArray[Any]:
    positions = np.atleast_1d(index)
    if positions.ndim > 1:
        raise IndexError("an expression is a vector, so it takes one position or a flat list of them")
    return positions if positions.size else positions.astype(np.int64)


def _numbers(value: Any) -> Floats:
    """Returns a number, or a vector of them, as a vector."""
    if isinstance(value, Rows):
        raise TypeError("a comparison cannot be part of an expression; check the brackets")
    try:
        numbers = np.array(value, np.float64, ndmin=1)
    except (TypeError, ValueError):
        numbers = None
    if numbers is None or value is None or isinstance(value, str):
        raise TypeError(
            f"an expression can be combined with numbers and other expressions, not with {type(value).__name__}"
        )
    if numbers.ndim > 1:
        raise ValueError(f"an expression is a vector, and cannot be combined with an array of shape {numbers.shape}")
    if not np.isfinite(numbers).all():
        raise ValueError("the numbers in a model must be finite")
    return numbers


def _factors(value: Any) -> Floats:
    if isinstance(value, Expression):
        raise TypeError(
            "a product or quotient of variables is not linear; "
            "for the product of binary a and b, add a variable y with y <= a, y <= b and y >= a + b - 1"
        )
    return _numbers(value)


def _common_length(first: int, second: int) -> int:
    if first != second and 1 not in (first, second):
        raise ValueError(f"vectors of lengths {first} and {second} cannot be combined; they must have the same length")
    return second if first == 1 else first


def _stretched(array: NDArray[Any], length: int) -> NDArray[Any]:
    """Returns the array with `length` rows, by repeating its only row if need be."""
    return array if len(array) == length else np.repeat(array, length, axis=0)


def _side_by_side(left: NDArray[Any], right: NDArray[Any], length: int) -> NDArray[Any]:
    return np.concatenate([_stretched(left, length), _stretched(right, length)], axis=1)
