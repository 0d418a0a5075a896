"""Proving a cut optimal with an engine that cannot tell all costs apart.

Each cut that the engine finds is priced exactly and then forbidden, until the bound on all the others proves the best.
As a rule the first round does.
"""

import math
from collections.abc import Callable, Sequence

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.gate import is_proved
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import Bound, Outcome

MOST_ROUNDS = 8

Round = Callable[[Sequence[Mask], Mask | None], Outcome]
"""Solves a model in which the given cuts are forbidden. It is also given the best cut so far, if there is one.

The outcome's bound is in real costs, and holds for the cuts that are not forbidden. It is infinite if there are none.
"""


def solve_in_rounds(graph: LabeledGraph, solve_round: Round, known: Mask | None = None) -> Outcome:
    """Returns the outcome of all rounds together. `known` is a cut that was found without a search."""
    found: list[Mask] = []
    best = known
    lower: Bound = 0.0
    metrics: Metrics | None = None
    for _ in range(MOST_ROUNDS):
        outcome = solve_round(found, best)
        metrics = outcome.metrics if metrics is None else metrics.followed_by(outcome.metrics)
        # The round's bound says nothing about the forbidden cuts, but their costs are known.
        bound = min([outcome.lower_bound, *map(graph.cost_of, found)])
        if bound == math.inf:
            raise InvalidCutError(f"the engine says that the model has no solution, although {graph.name} has a cut")
        lower = max(lower, bound)
        if outcome.cut is not None:
            found.append(outcome.cut)
            best = graph.cheaper_of(outcome.cut, best)
        if outcome.ending != "finished" or outcome.cut is None:
            break
        assert best is not None
        if is_proved(graph, best, lower):
            break
    assert metrics is not None
    return Outcome(outcome.ending, best if found else None, lower, metrics, outcome.message)
