"""An axis for any metric, whose values may be zero or negative."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mlgcp.dashboard.figures.style import log_axis
from mlgcp.graphs.graph import Floats

_WIDE_RANGE = 100
"""Values that include 0 get a logarithmic axis if the others differ by this factor."""
_LEAST_TICK = 1e-9
_GREATEST_TICK = 1e15
"""A logarithmic axis writes its ticks out in full, which is of no use beyond these."""


class Scale(NamedTuple):
    axis: dict[str, Any]
    """Without its title."""
    zero: float = 0.0
    """Where 0 is drawn. A logarithmic axis has a tick for it below the least of the other values."""

    @classmethod
    def of(cls, values: ArrayLike) -> "Scale":
        numbers = np.asarray(values, float)
        numbers = numbers[np.isfinite(numbers)]
        others = numbers[numbers != 0]
        suits_log = ((others >= _LEAST_TICK) & (others <= _GREATEST_TICK)).all()
        if suits_log and len(others) == len(numbers):
            return cls(log_axis("", numbers))
        if suits_log and len(others) and others.max() >= _WIDE_RANGE * others.min():
            return cls._with_tick_for_zero(others)
        low, high = float(numbers.min()), float(numbers.max())
        margin = 0.05 * high - 0.05 * low or 1
        return cls({"type": "linear", "range": [low - margin, high + margin], "showgrid": True})

    @classmethod
    def _with_tick_for_zero(cls, others: Floats) -> "Scale":
        zero = 10.0 ** math.floor(math.log10(others.min() / 2))
        axis = log_axis("", [zero, *others])
        ticks = zip(axis["tickvals"], axis["ticktext"], strict=True)
        above = {tick: text for tick, text in ticks if tick > max(zero, others.min() / 2)}
        return cls(axis | {"tickvals": [zero, *above], "ticktext": ["0", *above.values()]}, zero)

    def places(self, values: ArrayLike) -> Floats:
        """Returns where these values are drawn."""
        numbers = np.asarray(values, float)
        return np.where(numbers == 0, self.zero, numbers)
