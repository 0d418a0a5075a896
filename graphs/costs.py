"""A label's cost is the number as it was written, even where a float cannot hold it."""

import json
import math
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.limits import MAX_COST

_MOST_DIGITS = 1000


def as_written(cost: float) -> Fraction:
    """Returns the exact number that a float stands for.

    That is its shortest decimal, so that 0.1 + 0.2 is 0.3. A whole float below 2⁶³ stands for itself.
    """
    if cost % 1 == 0 and cost < 2**63:
        return Fraction(int(cost))
    return Fraction(Decimal(repr(cost)))


def checked_costs(labels: Sequence[Hashable], costs: Any) -> tuple[NDArray[np.float64], dict[Hashable, Fraction]]:
    """Checks the costs' range. Returns them as floats, and by label the exact costs that a float cannot hold."""
    try:
        values = np.asarray(costs, np.float64) + 0.0  # Turns -0.0 into 0.0, for the hash.
    except OverflowError:
        raise InputError(f"a cost is too large; costs run from 0 to {MAX_COST:g}") from None
    in_range = (values >= 0) & (values <= MAX_COST)
    if not in_range.all():
        bad = int(in_range.argmin())
        raise InputError(f"label {labels[bad]!r} costs {values[bad]}; costs run from 0 to {MAX_COST:g}")
    if isinstance(costs, np.ndarray) and costs.dtype.kind == "f":
        return values, {}

    long = {}
    for label, cost, value in zip(labels, costs, values.tolist(), strict=True):
        is_large_integer = isinstance(cost, int | np.integer) and cost > 2**53
        if not is_large_integer and not isinstance(cost, Decimal | Fraction):
            continue
        if cost and not value:
            raise InputError(f"label {label!r} has a cost too close to 0 to work with; write 0, or scale up")
        exact = Fraction(int(cost) if isinstance(cost, np.integer) else cost)
        if exact != as_written(value):
            long[label] = exact
    return values, long


def cost_text(cost: Fraction) -> str:
    """Returns a whole or decimal cost with every digit, so that two costs that differ never read alike."""
    for digits in range(_MOST_DIGITS):
        scaled = cost * 10**digits
        if scaled.denominator == 1:
            text = str(scaled.numerator).zfill(digits + 1)
            return f"{text[:-digits]}.{text[-digits:]}" if digits else text
    return repr(float(cost))


def reported_cost(cost: Fraction) -> float:
    """Returns the cost as a float, or as an integer if it is whole and a float would lose digits of it."""
    nearest = float(cost)
    if cost.denominator == 1 and as_written(nearest) != cost:
        return int(cost)
    return nearest


def exact_budget(budget: float | Decimal | Fraction, option: str) -> Fraction:
    """Returns the most that a set of labels may cost under this budget.

    A float admits every cost that would be reported as that float, so a reported cost can be given back as a budget.
    """
    is_undefined = isinstance(budget, Decimal) and budget.is_nan()
    if is_undefined or not 0 <= budget < math.inf:
        raise InputError(f"{option} must be a cost of 0 or more, not {budget}")
    if isinstance(budget, Decimal) and abs(budget.adjusted()) > _MOST_DIGITS:
        raise InputError(f"{option} has more than {_MOST_DIGITS} digits")
    if not isinstance(budget, float):
        return Fraction(str(budget))
    if budget >= 2**53:
        return as_written(float(budget))
    return Fraction(budget) + Fraction(math.ulp(budget)) / 2


def json_with_costs(value: Any) -> str:
    """Returns the value as JSON, in which a `Fraction` or a `Decimal` is a number with all its digits."""
    if isinstance(value, Fraction | Decimal):
        return cost_text(Fraction(value))
    if isinstance(value, dict):
        members = [f"{json.dumps(key)}: {json_with_costs(member)}" for key, member in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(json_with_costs, value)) + "]"
    return json.dumps(value)
