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
"""Part of the cache key of runs on graphs with costs. Version 1 could call a dearer cut optimal."""

SMALL = 100_000
"""The engines' tolerances are near 10⁻⁶, so they tell apart whole numbers up to this with a tenfold margin."""


@dataclass(frozen=True)
class WholeCosts:
    """A label that costs more than a known cut is in no optimal one, and here costs just more than that cut."""

    units: np.ndarray
    """By label. Where they are large they are Python's integers, which have no limit."""
    known: Mask | None = None
    """None if all labels cost the same."""
    least_worth: Fraction = Fraction(1)
    most_worth: Fraction = Fraction(1)
    """What a unit stands for in the labels that were not clipped. The two differ only if costs were narrowed."""

    @classmethod
    def of(cls, graph: LabeledGraph) -> "WholeCosts":
        """For a graph that the labels of positive cost connect."""
        if graph.has_unit_costs:
            return cls(np.ones(len(graph.labels), np.int64))
        exact = graph.exact_costs()
        denominator = math.lcm(*{cost.denominator for cost in exact})
        whole = np.array([cost.numerator * (denominator // cost.denominator) for cost in exact], object)
        vertex = graph.crossing(np.arange(graph.n) == graph.cheapest_vertex()[0])
        known = min(vertex, _bottleneck_cut(graph), key=lambda cut: whole[cut].sum())
        useful = whole <= whole[known].sum()
        small = _narrowed(Counter(whole[useful]))
        units = np.array([small.get(cost, 0) for cost in whole], object)
        units[~useful] = units[known].sum() + 1
        worth = {Fraction(cost, count * denominator) for cost, count in small.items() if count}
        return cls(units, known, min(worth), max(worth))

    def total(self, cut: Mask) -> int:
        return int(self.units[cut].sum())

    def at_least(self, units: float | Fraction) -> float:
        """What a lower bound in units says of the real cost."""
        return float(Fraction(units) * self.least_worth)

    def at_most(self, units: float | Fraction) -> float:
        """The most that a cut of so many units, and no dearer than the known one, really costs."""
        return float(Fraction(units) * self.most_worth)


def _bottleneck_cut(graph: LabeledGraph) -> Mask:
    """A cut whose dearest label is as cheap as can be, so that it is within a factor L of the optimum."""
    prices = np.unique(graph.costs)
    dearest = prices[bisect_left(prices, True, key=lambda price: is_cut(graph, graph.costs <= price))]
    side = graph.side_without(graph.costs <= dearest)
    assert side is not None
    return graph.crossing(side) & (graph.costs <= dearest)


def _narrowed(counts: Mapping[int, int]) -> dict[int, int]:
    """For whole numbers, each with how often it occurs, smaller ones in which any two sums compare the same way.

    If each is a multiple of a base plus a rest, and all rests together are less than the base, then the multiples
    decide and the rests only break ties. Any base above the rests does as well, so 3·10¹² + 1 and 3·10¹² + 2
    become 5 and 6.
    """
    step = math.gcd(*counts) or 1
    largest = max(map(abs, counts)) // step
    bases = [largest, *(10**digits for digits in range(len(str(largest)), 2, -1))] if largest > 1000 else []
    for base in (base * step for base in bases if base < 2 * largest):
        rest, room = {}, base // 2
        for number, count in counts.items():
            rest[number] = (number + base // 2) % base - base // 2
            if (room := room - count * abs(rest[number])) < 0:
                break
        else:
            rests = Counter[int]()
            for number, count in counts.items():
                rests[rest[number]] += count
            small = _narrowed(rests)
            weight = sum(abs(small[number]) * count for number, count in rests.items()) + 1
            multiple = {number: (number - rest[number]) // base for number in counts}
            common = math.gcd(*multiple.values())
            return {number: weight * multiple[number] // common + small[rest[number]] for number in counts}
    return {number: number // step for number in counts}
