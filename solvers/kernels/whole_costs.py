"""Costs as the smallest whole numbers that we can find in which the cheapest cuts stay the cheapest."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.kernels.label_edges import is_cut

COSTS_VERSION = 2
"""Part of the cache key of runs on graphs with costs. Version 1 could call a costlier cut optimal."""

SMALL = 100_000
"""The engines' tolerances are near 10⁻⁶, so they tell apart whole numbers up to this with a tenfold margin."""


@dataclass(frozen=True)
class WholeCosts:
    """A graph's costs as whole numbers of units.

    A label that costs more than a known cut is in no optimal one. It is clipped, to cost just more than that cut.
    """

    units: np.ndarray
    """Each label's cost. Where the costs are large they are Python's integers, which have no limit."""
    known: Mask | None = None
    """A cheap cut that was found without a search, or None if every label costs 1."""
    least_worth: Fraction = Fraction(1)
    most_worth: Fraction = Fraction(1)
    """The least and the most that a unit really costs in a label that was not clipped.

    The two differ only if the costs were narrowed.
    """

    @classmethod
    def of(cls, graph: LabeledGraph) -> "WholeCosts":
        """Returns the whole costs of a graph. Its labels of positive cost must connect it."""
        if graph.has_unit_costs:
            return cls(np.ones(len(graph.labels), np.int64))
        exact = graph.exact_costs()
        denominator = math.lcm(*{cost.denominator for cost in exact})
        whole = np.array([cost.numerator * (denominator // cost.denominator) for cost in exact], object)

        candidates = [graph.cheapest_vertex_cut(), _bottleneck_cut(graph)]
        known = min(candidates, key=lambda cut: whole[cut].sum())

        is_useful = whole <= whole[known].sum()
        units_for = _narrowed(Counter(whole[is_useful]))
        units = np.array([units_for.get(cost, 0) for cost in whole], object)
        units[~is_useful] = units[known].sum() + 1

        worths = {Fraction(cost, count * denominator) for cost, count in units_for.items() if count}
        return cls(units, known, least_worth=min(worths), most_worth=max(worths))

    def total(self, cut: Mask) -> int:
        """Returns the cut's cost, in units."""
        return int(self.units[cut].sum())

    def at_least(self, units: float | Fraction) -> float:
        """Returns the lower bound on the real cost that follows from a lower bound in units."""
        return float(Fraction(units) * self.least_worth)

    def at_most(self, units: float | Fraction) -> float:
        """Returns the most that a cut of so many units really costs, if it is no costlier than the known one."""
        return float(Fraction(units) * self.most_worth)


def _bottleneck_cut(graph: LabeledGraph) -> Mask:
    """Returns a cut whose costliest label is as cheap as can be, so that it is within a factor L of the optimum."""
    prices = np.unique(graph.costs)
    first_that_cuts = bisect_left(prices, True, key=lambda price: is_cut(graph, graph.costs <= price))
    affordable = graph.costs <= prices[first_that_cuts]
    side = graph.side_without(affordable)
    assert side is not None
    return graph.crossing(side) & affordable


def _narrowed(counts: Mapping[int, int]) -> dict[int, int]:
    """Maps whole numbers to smaller ones in which any two sums compare the same way.

    `counts` says how often each number occurs. If each is a multiple of a base plus a rest, and all rests together
    are less than the base, then the multiples decide and the rests only break ties. Any base above the rests does
    as well, so 3·10¹² + 1 and 3·10¹² + 2 become 5 and 6.
    """
    step = math.gcd(*counts) or 1
    largest = max(map(abs, counts)) // step
    for base in _bases_for(largest):
        rests = _small_rests(counts, base * step)
        if rests is not None:
            return _with_smaller_base(counts, base * step, rests)
    return {number: number // step for number in counts}


def _bases_for(largest: int) -> list[int]:
    """Returns the bases worth trying: the largest number itself, and then falling powers of ten."""
    if largest <= 1000:
        return []
    powers = [10**digits for digits in range(len(str(largest)), 2, -1)]
    return [base for base in (largest, *powers) if base < 2 * largest]


def _small_rests(counts: Mapping[int, int], base: int) -> dict[int, int] | None:
    """Returns each number less the nearest multiple of the base, or None if those rests add up to over half of it."""
    half = base // 2
    rests = {}
    total = 0
    for number, count in counts.items():
        rests[number] = (number + half) % base - half
        total += count * abs(rests[number])
        if total > half:
            return None
    return rests


def _with_smaller_base(counts: Mapping[int, int], base: int, rests: Mapping[int, int]) -> dict[int, int]:
    """Returns the numbers with their rests narrowed, on the least base that is above all those rests together."""
    rest_counts: Counter[int] = Counter()
    for number, count in counts.items():
        rest_counts[rests[number]] += count
    narrow = _narrowed(rest_counts)
    new_base = sum(abs(narrow[rest]) * count for rest, count in rest_counts.items()) + 1

    multiples = {number: (number - rests[number]) // base for number in counts}
    common = math.gcd(*multiples.values())
    return {number: new_base * multiples[number] // common + narrow[rests[number]] for number in counts}
