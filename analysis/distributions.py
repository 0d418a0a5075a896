"""The two distributions that a verdict needs. Importing SciPy for them would take longer than any verdict does."""

import math
from functools import cache

import numpy as np

_HALVINGS = 50


def chance_of_at_most(heads: int, tosses: int) -> float:
    """Returns the chance that a fair coin shows at most so many heads."""
    k = np.arange(1, heads + 1)
    log_ways = np.cumsum([0, *np.log((tosses - k + 1) / k)])
    return float(np.exp(log_ways - tosses * math.log(2)).sum())


@cache
def student_margin(degrees: int, confidence: float) -> float:
    """Returns the t for which Student's distribution has this chance between −t and t."""
    low = 0.0
    high = math.pi / 2
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _chance_within(middle, degrees) < confidence:
            low = middle
        else:
            high = middle
    return math.sqrt(degrees) * math.tan(low)


def _chance_within(angle: float, degrees: int) -> float:
    """Returns the chance between −t and t, for t = √degrees · tan(angle).

    It is a finite sum of the cosine's powers, in which each term is the one before times cos² · (power − 1) / power.
    """
    is_odd = degrees % 2
    cosine = math.cos(angle)
    powers = np.arange(2 + is_odd, degrees - 1, 2)
    series = 1 + np.cumprod(cosine**2 * (powers - 1) / powers).sum()
    if not is_odd:
        return math.sin(angle) * series
    if degrees == 1:
        return 2 / math.pi * angle
    return 2 / math.pi * (angle + math.sin(angle) * cosine * series)
