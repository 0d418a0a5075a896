"""What a label's cost means: the number as it was written, even where a float cannot hold it."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphs.errors import InputError
from graphs.limits import MAX_COST


def as_written(cost: float) -> Fraction:
    """A float stands for its shortest decimal, so that 0.1 + 0.2 is 0.3; a whole one, up to 2⁶³, for itself."""
    return Fraction(int(cost)) if cost % 1 == 0 and cost < 2**63 else Fraction(Decimal(repr(cost)))


def checked_costs(labels: Sequence[Hashable], costs: Any) -> tuple[NDArray[np.float64], dict[Hashable, Fraction]]:
    """The costs as floats, and by label those that their floats do not stand for."""
    try:
        values = np.asarray(costs, np.float64) + 0.0  # Turns -0.0 into 0.0, for the hash.
    except OverflowError:
        raise InputError(f"a cost is too large; costs run from 0 to {MAX_COST:g}") from None
    for bad in np.flatnonzero(~((values >= 0) & (values <= MAX_COST)))[:1]:
        raise InputError(f"label {labels[bad]!r} costs {values[bad]}; costs run from 0 to {MAX_COST:g}")
    long = {}
    if not (isinstance(costs, np.ndarray) and costs.dtype.kind == "f"):
        for label, cost, value in zip(labels, costs, values.tolist(), strict=True):
            if isinstance(cost, Decimal | Fraction) or (isinstance(cost, int | np.integer) and cost > 2**53):
                if cost and not value:
                    raise InputError(f"label {label!r} has a cost too close to 0 to work with; write 0, or scale up")
                if (exact := Fraction(int(cost) if isinstance(cost, np.integer) else cost)) != as_written(value):
                    long[label] = exact
    return values, long


def cost_text(cost: Fraction) -> str:
    """With every digit of a whole number or a decimal, so that two costs that differ never read alike."""
    for digits in range(40):
        if (scaled := cost * 10**digits).denominator == 1:
            text = str(scaled.numerator).zfill(digits + 1)
            return f"{text[:-digits]}.{text[-digits:]}" if digits else text
    return repr(float(cost))
