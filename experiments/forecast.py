"""How long a plan's missing runs will take."""

import math
from collections.abc import Sequence

from mlgcp.experiments.plan import Plan
from mlgcp.experiments.task import Task
from mlgcp.solvers.results.result import NO_LIMIT

_UNITS = (("day", 86_400), ("hour", 3_600), ("minute", 60))


def expected_seconds(plan: Plan, missing: Sequence[Task], workers: int) -> float | None:
    """Returns the wall time that the suite's `typical_seconds` predict, or None if they do not cover these runs."""
    if plan.request is None:
        return None
    choices = plan.request.choices
    if choices.methods or choices.engine or choices.time_limit is not None:
        return None
    typical = plan.request.file.typical_seconds
    if any(str(task.graph.n) not in typical for task in missing):
        return None
    return sum(typical[str(task.graph.n)] for task in missing) / workers


def worst_seconds(missing: Sequence[Task], workers: int) -> float | None:
    """Returns the wall time if every run reaches its limit, or None if a run has no limit."""
    longest = max((task.time_limit for task in missing), default=0.0)
    if longest >= NO_LIMIT:
        return None
    rounds = math.ceil(len(missing) / workers)
    return rounds * longest


def duration_text(seconds: float) -> str:
    """Returns a rough duration, such as "about 80 days". A unit is used once there are about two of it."""
    for unit, length in _UNITS:
        if seconds >= 1.5 * length:
            return f"about {round(seconds / length):,} {unit}s"
    if seconds >= 55:
        return "about a minute"
    if seconds >= 7.5:
        return f"about {5 * round(seconds / 5)} seconds"
    return "a few seconds"
