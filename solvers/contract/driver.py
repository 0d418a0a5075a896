"""Sharing the time between the sweep, the rotation and proofs of lower bounds, and stopping on time."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from fractions import Fraction

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.contract.branching import new_workspace
from mlgcp.solvers.contract.kernel_costs import for_kernels
from mlgcp.solvers.contract.pieces import common_labels_last, find_pieces
from mlgcp.solvers.contract.rotation import new_circle, rotate
from mlgcp.solvers.contract.single_vertices import candidates, first_cut, isolate, neighbour_pairs
from mlgcp.solvers.contract.state import MARGIN, Search, cutoff_for, new_search
from mlgcp.solvers.contract.subdivision import subdivide
from mlgcp.solvers.contract.sweep import sweep
from mlgcp.solvers.kernels.compiling import is_uncompiled
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.kernels.small_sides import least_side
from mlgcp.solvers.kernels.whole_costs import WholeCosts
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import Clock, Ending, Outcome, TimeUpError

SUMMARY = "Our exact method, which needs no MIP solver"
MATHEMATICS = r"""
& c(C) \le B \implies \exists\, s\ \forall k:\quad
c\bigl(C \cap \{l_s, \dots, l_{s+k}\}\bigr) \le \frac{B}{c(L)}\, c\bigl(\{l_s, \dots, l_{s+k}\}\bigr)
"""
IDEA = """CONTRACT is a combinatorial branch and bound. Keeping a label contracts all its edges, so a few kept labels
join most of the graph. With the labels on a circle, every cut C within the budget B has a start from which it takes no
more than its share of each stretch, which leaves few ways to keep and cut. The remaining vertices are swept into the
large part one by one, each as soon as a flow shows that no cheaper cut separates it. On sparse graphs the sweep works
alone."""

ROTATE_ABOVE = 0.2
"""If the best cut takes more than this share of all labels, too few are left for a flow, so rotation leads."""
LEAD = 4
"""How many times more work the leading strategy gets than the other, and than the lower bounds."""
_SWEEP_SLOWNESS = 2
"""A unit of the sweep's work takes about so many times as long as one of the rotation's."""
_BRIEF = 2e7
"""So much work ends within a moment, so nobody needs to watch the clock unless the limit is near."""
_SLOWEST_PACE = 1e7
"""The work that is done in a second on a graph that fits no cache."""


def contract(graph: LabeledGraph, costs: WholeCosts, clock: Clock, seed: int) -> Outcome:
    """Returns the cheapest cut, or the best one found in time. The labels of positive cost must connect the graph."""
    solver = _Solver(graph, costs, clock, seed)
    ending: Ending = "finished"
    try:
        solver.run()
    except TimeUpError:
        ending = "stopped"
    except KeyboardInterrupt:
        ending = "interrupted"
    metrics = Metrics(build_seconds=solver.built, nodes=solver.nodes)
    return Outcome(ending, solver.best, solver.real_lower, metrics)


def compile_kernels(graph: LabeledGraph, costs: WholeCosts) -> None:
    """Runs every search once to have it compiled, since a solve may need only some."""
    solver = _Solver(graph, costs, Clock(None), seed=0)
    for strategy in (solver.by_single_vertices, solver.by_sweep, solver.by_rotation):
        strategy(solver.search_below(solver.upper))


class _Solver:
    """One solve: the best cut, the bounds, and what the strategies keep between their turns.

    `lower`, `upper` and `cost` are on the kernels' scale. `step` is 1 if those costs are exact and whole, and else 0.
    """

    def __init__(self, graph: LabeledGraph, costs: WholeCosts, clock: Clock, seed: int) -> None:
        self.plain = LabelEdges.of(graph)
        self.subdivision = subdivide(graph, self.plain)
        self.graph = self.subdivision.graph
        self.costs = costs
        self.clock = clock
        # Unit costs need no converting, and exact fractions are a fair part of a small solve.
        self.has_unit_costs = costs.known is None
        self.scale, self.cost, self.digits = for_kernels(costs)
        self.step = 0.0 if self.digits.size else 1.0
        pieces = find_pieces(self.graph, common_labels_last(self.graph))
        self.workspace = new_workspace(pieces, self.cost, graph.n)
        self.circle = new_circle(self.cost, seed)

        self.candidates = candidates(self.subdivision)
        self.best, is_cheapest = first_cut(pieces, self.cost, self.candidates)
        self.upper = float(self.cost[self.best].sum())
        if costs.known is not None:
            self.offer(costs.known)
        self.lower = float(self.cost[self.circle.labels].min())
        if not self.step:
            self.lower *= 1 - MARGIN

        # Small sides can be ruled out only if no single vertex is cheaper than the best cut.
        # Where a link has several labels, finding the cheapest vertex is a search of its own.
        self.least_side = 1
        self.must_try_vertices = bool(graph.links)
        if not graph.links and (self.step or is_cheapest):
            self.rule_out_small_sides()
        self.nodes = 0
        self.built = clock.seconds
        self.record(self.upper)

    def run(self) -> None:
        """Searches until the best cut is proved optimal.

        Each strategy is complete alone. They take turns on doubling budgets, and each keeps its progress.
        """
        main = self.search_below(self.upper)
        first_budget = 64 * len(self.graph.edges) + 4_000_000
        if self.must_try_vertices:
            self.improve_first_cut(main, first_budget)

        strategies = [self.by_sweep, self.by_rotation]
        lead = LEAD
        if self.rotation_leads:
            strategies.reverse()
            lead *= _SWEEP_SLOWNESS
        leader, follower = strategies
        budget = first_budget
        while not self.proved:
            self.attempt(main, leader, budget)
            self.attempt(main, follower, budget // lead)
            if budget > first_budget:
                self.raise_lower_bound(strategies, budget // lead)
            budget *= 2
            self.try_single_vertices(main, budget // lead)

    @property
    def rotation_leads(self) -> bool:
        return self.upper > ROTATE_ABOVE * self.cost.sum()

    @property
    def proved(self) -> bool:
        return self.lower >= self.upper

    @property
    def real_lower(self) -> float:
        if self.has_unit_costs:
            return float(self.lower)
        return self.costs.at_least(Fraction(self.lower) * self.scale)

    def record(self, upper: float) -> None:
        """Notes the bounds on the clock, in real costs. `upper` may be that of a cut which a kernel still holds."""
        if self.has_unit_costs:
            real = min(upper, self.upper)
        elif upper < self.upper:
            real = self.costs.at_most(Fraction(upper) * self.scale)
        else:
            real = self.costs.at_most(self.costs.total(self.best))
        self.clock.record(self.real_lower, real)

    def offer(self, cut: Mask) -> None:
        """Makes the cut the best one if it is cheaper."""
        if self.costs.total(cut) < self.costs.total(self.best):
            self.best = cut.copy()
            self.upper = float(self.cost[cut].sum())

    def improve_first_cut(self, search: Search, budget: int) -> None:
        """Tries the single vertices, and then a few starts of the rotation, before the leading strategy is chosen.

        Links with several labels slow the rotation down, so it should not lead if a far cheaper cut is easy to find.
        """
        self.try_single_vertices(search, budget)
        if self.rotation_leads:
            self.attempt(search, self.by_rotation, budget // 16)

    def try_single_vertices(self, search: Search, budget: int) -> None:
        """Goes on with the search for the cheapest vertex, if there is one. Once it ends, small sides are ruled out."""
        if not self.must_try_vertices or self.proved:
            return
        if self.take_turn(search, self.by_single_vertices, budget):
            self.must_try_vertices = False
            self.rule_out_small_sides()
            search.now["least_side"] = self.least_side
        self.record(self.upper)

    def rule_out_small_sides(self) -> None:
        """Sets `least_side`. No cut that leaves a vertex alone may be cheaper than the best cut."""
        pairs = neighbour_pairs(self.plain, self.subdivision)
        self.least_side = least_side(self.plain, pairs, self.cost, cutoff_for(self.upper, self.step))

    def by_single_vertices(self, search: Search) -> bool:
        return isolate(search, self.workspace, self.candidates)

    def by_sweep(self, search: Search) -> bool:
        has_terminals = self.graph.source >= 0
        first = self.graph.source if has_terminals else int(self.workspace.order[0])
        return sweep(search, self.workspace, first)

    def by_rotation(self, search: Search) -> bool:
        return rotate(search, self.workspace, self.circle)

    def search_below(self, cost: float) -> Search:
        """Returns a new search for the cuts that are cheaper than `cost`."""
        return new_search(self.subdivision, self.cost, self.digits, cutoff_for(cost, self.step), self.least_side)

    def raise_lower_bound(self, strategies: Sequence[Callable[[Search], bool]], budget: int) -> None:
        """Bisects for the highest lower bound that the budget proves. Ruling out far cheaper cuts is quick."""
        too_high = self.upper
        for _ in range(4):
            goal = (self.lower + too_high) / 2
            if self.step:
                goal = math.ceil(goal)
            if self.proved or not self.lower < goal < too_high:
                return
            search = self.search_below(goal)
            if not any(self.attempt(search, strategy, budget // 4, goal) for strategy in strategies):
                too_high = goal

    def attempt(self, search: Search, strategy: Callable[[Search], bool], budget: int, goal: float = math.inf) -> bool:
        """Runs a strategy for a budget of work, and returns whether it finished.

        If it did, no cut is cheaper than both `goal` and the best cut.
        """
        if self.proved:
            return True
        finished = self.take_turn(search, strategy, budget)
        if finished:
            self.lower = max(self.lower, min(goal, self.upper))
        self.record(self.upper)
        return finished

    def take_turn(self, search: Search, strategy: Callable[[Search], bool], budget: int) -> bool:
        """Runs a search for a budget of work, and takes its best cut. Returns whether it finished."""
        if not self.clock.remaining:
            raise TimeUpError
        now = search.now
        now["cutoff"] = min(now["cutoff"], cutoff_for(self.upper, self.step))
        now["work"] = 0
        now["budget"] = budget
        now["nodes"] = 0
        try:
            is_brief = budget < min(_BRIEF, self.clock.remaining * _SLOWEST_PACE) and not is_uncompiled.get()
            finished = strategy(search) if is_brief else self.watched(search, strategy)
        finally:
            self.nodes += int(now["nodes"])
            if now["upper"] < math.inf:
                self.offer(search.best)
        return finished

    def watched(self, search: Search, strategy: Callable[[Search], bool]) -> bool:
        """Runs the strategy in another thread. This one watches the clock and Ctrl-C, and can take the budget away."""
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(copy_context().run, strategy, search)
                while self.clock.remaining:
                    if wait([running], timeout=min(0.02, self.clock.remaining)).done:
                        break
                    self.record(float(search.now["upper"]))
            finally:
                search.now["budget"] = -1
            return running.result()
