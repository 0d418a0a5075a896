"""Sharing the time between the sweep, the rotation and proofs of lower bounds, and stopping on time."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.contract.flow import new_flow
from mlgcp.solvers.contract.pieces import find_pieces
from mlgcp.solvers.contract.rotation import new_circle, rotate
from mlgcp.solvers.contract.small_sides import cheapest_vertex, least_side
from mlgcp.solvers.contract.state import DIGIT_BITS, MARGIN, Search, ceiling_for, new_search
from mlgcp.solvers.contract.sweep import new_sweeper, sweep
from mlgcp.solvers.kernels.compiling import is_uncompiled
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.kernels.whole_costs import WholeCosts
from mlgcp.solvers.results.result import Clock, Metrics, Outcome, Status, TimeUpError

MATHEMATICS = r"""
& c(C) \le B \implies \exists\, s\ \forall k:\quad
c\bigl(C \cap \{l_s, \dots, l_{s+k}\}\bigr) \le \frac{B}{c(L)}\, c\bigl(\{l_s, \dots, l_{s+k}\}\bigr)
"""
IDEA = """No MIP. Keeping a label contracts all its edges, so a few kept labels join most of the graph. With the
labels on a circle, every cut C within the budget B has a start from which it takes no more than its share of
each stretch, which leaves few ways to keep and cut. The remaining vertices are swept into the large part one
by one, each as soon as a flow shows that no cheaper cut separates it. On sparse graphs the sweep works alone."""

ROTATE_ABOVE = 0.2
"""If the first cut takes more than this share of all labels, too few are left for a flow, so rotation leads."""
LEAD = 4
"""How many times more work the leading strategy gets than the other, and than the lower bounds."""
_BRIEF = 2e7
"""Work that ends within a moment, so that nobody needs to watch the clock unless the limit is near."""
_SLOWEST_PACE = 1e7
"""Work in a second, on a graph that fits no cache."""
_EXACT_UP_TO = 10**9
"""Whole costs up to this leave a flow's rounding errors far below 0.001."""


def contract(graph: LabelEdges, costs: WholeCosts, clock: Clock, seed: int) -> Outcome:
    """For a graph that the labels of positive cost connect."""
    solver = _Solver(graph, costs, clock, seed)
    status: Status = "optimal"
    try:
        solver.run()
    except TimeUpError:
        status = "time_limit"
    except KeyboardInterrupt:
        status = "interrupted"
    return Outcome(status, solver.best, solver.real_lower, Metrics(build_seconds=solver.built, nodes=solver.nodes))


def compile_kernels(graph: LabelEdges, costs: WholeCosts) -> None:
    """A solve may need only one of the two strategies; this needs both."""
    solver = _Solver(graph, costs, Clock(None), 0)
    for strategy in (solver.by_sweep, solver.by_rotation):
        strategy(solver.search_below(solver.upper))


def _for_kernels(costs: WholeCosts) -> tuple[int, Floats, NDArray[np.int64]]:
    """How many units count as 1, the costs in those, and their exact digits if the floats are not exact."""
    units = costs.units
    if costs.known is None or (scale := costs.total(costs.known)) <= _EXACT_UP_TO:
        return 1, units.astype(np.float64), np.zeros((len(units), 0), np.int64)
    shifts = range(0, scale.bit_length() + 1, DIGIT_BITS)
    digits = np.column_stack([(units >> shift) % 2**DIGIT_BITS for shift in shifts]).astype(np.int64)
    # Only a label that is really free may cost 0. What the others gain is nothing beside the margin.
    return scale, np.maximum((units / scale).astype(np.float64), (units > 0) * 1e-40), digits


class _Solver:
    def __init__(self, graph: LabelEdges, costs: WholeCosts, clock: Clock, seed: int) -> None:
        self.graph, self.costs, self.clock = graph, costs, clock
        self.scale, self.cost, self.digits = _for_kernels(costs)
        self.step = 0.0 if self.digits.size else 1.0
        pieces = find_pieces(graph)
        self.sweeper = new_sweeper(new_flow(pieces, self.cost))
        self.circle = new_circle(self.cost, seed)
        self.best, is_cheapest = cheapest_vertex(graph, pieces, self.cost)
        self.upper = float(self.cost[self.best].sum())
        if costs.known is not None:
            self.offer(costs.known)
        self.lower = float(self.cost[self.circle].min()) * (1 if self.step else 1 - MARGIN)
        ceiling = ceiling_for(self.upper, self.step)
        self.least_side = least_side(graph, self.cost, ceiling) if self.step or is_cheapest else 1
        self.nodes, self.built = 0, clock.seconds
        self.record(self.upper)

    def run(self) -> None:
        """Each strategy is complete alone. They take turns on doubling budgets, and each keeps its progress."""
        strategies = [self.by_sweep, self.by_rotation]
        if self.upper > ROTATE_ABOVE * self.cost.sum():
            strategies.reverse()
        main = self.search_below(self.upper)
        budget = first_budget = 64 * len(self.graph.edges) + 4_000_000
        while not self.proved:
            self.attempt(main, strategies[0], budget)
            self.attempt(main, strategies[1], budget // LEAD)
            if budget > first_budget:
                self.raise_lower_bound(strategies, budget // LEAD)
            budget *= 2

    @property
    def proved(self) -> bool:
        return self.lower >= self.upper

    @property
    def real_lower(self) -> float:
        return self.costs.at_least(Fraction(self.lower) * self.scale)

    def record(self, upper: float) -> None:
        if upper < self.upper:
            real = self.costs.at_most(Fraction(upper) * self.scale)
        else:
            real = self.costs.at_most(self.costs.total(self.best))
        self.clock.record(self.real_lower, real)

    def offer(self, cut: Mask) -> None:
        if self.costs.total(cut) < self.costs.total(self.best):
            self.best, self.upper = cut.copy(), float(self.cost[cut].sum())

    def by_sweep(self, search: Search) -> bool:
        return sweep(search, self.sweeper, self.graph.source if self.graph.source >= 0 else int(self.sweeper.order[0]))

    def by_rotation(self, search: Search) -> bool:
        return rotate(search, self.sweeper, self.circle)

    def search_below(self, cost: float) -> Search:
        return new_search(self.graph, self.cost, self.digits, ceiling_for(cost, self.step), self.least_side)

    def raise_lower_bound(self, strategies: Sequence[Callable[[Search], bool]], budget: int) -> None:
        """Ruling out cuts far cheaper than the best is quick. Bisects for the highest goal that the budget proves."""
        too_high = self.upper
        for _ in range(4):
            goal = (self.lower + too_high) / 2
            goal = math.ceil(goal) if self.step else goal
            if self.proved or not self.lower < goal < too_high:
                return
            search = self.search_below(goal)
            if not any(self.attempt(search, strategy, budget // 4, goal) for strategy in strategies):
                too_high = goal

    def attempt(self, search: Search, strategy: Callable[[Search], bool], budget: int, goal: float = math.inf) -> bool:
        """Runs a strategy for a budget of work. If it finishes, no cut is cheaper than both `goal` and the best."""
        if self.proved:
            return True
        if not self.clock.remaining:
            raise TimeUpError
        now = search.now
        now["ceiling"] = min(now["ceiling"], ceiling_for(self.upper, self.step))
        now["work"], now["budget"], now["nodes"] = 0, budget, 0
        try:
            is_brief = budget < min(_BRIEF, self.clock.remaining * _SLOWEST_PACE) and not is_uncompiled.get()
            finished = strategy(search) if is_brief else self.watched(search, strategy)
        finally:
            self.nodes += int(now["nodes"])
            if now["upper"] < math.inf:
                self.offer(search.best)
        if finished:
            self.lower = max(self.lower, min(goal, self.upper))
        self.record(self.upper)
        return finished

    def watched(self, search: Search, strategy: Callable[[Search], bool]) -> bool:
        """The kernel runs in a thread, while this one watches the clock and Ctrl-C and can take its budget away."""
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(copy_context().run, strategy, search)
                while self.clock.remaining and not wait([running], min(0.02, self.clock.remaining)).done:
                    self.record(float(search.now["upper"]))
            finally:
                search.now["budget"] = -1
            return running.result()
