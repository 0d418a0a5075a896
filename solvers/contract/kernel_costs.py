"""Costs in the form that the kernels take: floats, and exact digits where floats cannot tell two cuts apart."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.contract.state import DIGIT_BITS
from mlgcp.solvers.kernels.whole_costs import WholeCosts

_EXACT_UP_TO = 10**9
"""Whole costs up to this leave a flow's rounding errors far below 0.001."""


def for_kernels(costs: WholeCosts) -> tuple[int, Floats, NDArray[np.int64]]:
    """Returns how many units count as 1, the costs as floats on that scale, and the costs' exact digits.

    There are no digits if the floats are exact.
    """
    units = costs.units
    if costs.known is None or costs.total(costs.known) <= _EXACT_UP_TO:
        no_digits = np.zeros((len(units), 0), np.int64)
        return 1, units.astype(np.float64), no_digits
    scale = costs.total(costs.known)
    shifts = range(0, scale.bit_length() + 1, DIGIT_BITS)
    digits = np.column_stack([(units >> shift) % 2**DIGIT_BITS for shift in shifts]).astype(np.int64)
    scaled = (units / scale).astype(np.float64)
    # Only a label that is really free may cost 0. What the others gain is nothing beside the margin.
    least = np.where(units > 0, 1e-40, 0.0)
    return scale, np.maximum(scaled, least), digits
