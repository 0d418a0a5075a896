"""An answer for someone who waits for it. Suites do not come here: what they time is always compiled."""

import math
from dataclasses import replace

from graphs.graph import LabeledGraph
from solvers.compiled import uncompiled
from solvers.methods import Variant
from solvers.result import Result
from solvers.solve import check_time_limit, solve

UNCOMPILED = "run uncompiled, so the time is no measure of the method"
SMALL = 1500
"""Edges. Up to here, plain Python mostly needs less than 0.2 s."""

_seconds_left = 0.5
"""For uncompiled solves in this process. By then, loading the compiled kernels would have been as quick."""


def solve_promptly(graph: LabeledGraph, variant: Variant, engine: str, time_limit: float | None, seed: int) -> Result:
    """Formulations are always compiled, since people compare their times."""
    global _seconds_left
    check_time_limit(time_limit)
    if not variant.method.formulation and not graph.without_safe_links().links:
        if len(graph.edges) <= SMALL and (seconds := min(_seconds_left, time_limit or math.inf)) > 0:
            with uncompiled():
                result = solve(graph, variant, engine, seconds, seed)
            _seconds_left -= result.seconds
            if result.status != "time_limit":
                return replace(result, message=UNCOMPILED)
        _seconds_left = 0
    return solve(graph, variant, engine, time_limit, seed)
