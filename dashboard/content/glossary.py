"""Defines the metrics and the other terms of the pages, and holds the sentences that several pages share."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mlgcp.analysis.rules import FEWEST_INSTANCES, NOISE, SHIFT
from mlgcp.dashboard.content.blocks import Column, Text, plain_number
from mlgcp.solvers.results.metrics import METRICS, TIME


class Term(NamedTuple):
    title: str
    definition: str


CITATION = Text(
    "The paper is “Solving the minimum labeling global cut problem by mathematical programming”, by Silva, "
    "Sousa Filho, Ochi, Michelon, Gueye and Cabral (2019).",
    action=("arXiv:1903.04319", "https://arxiv.org/abs/1903.04319"),
)
PAPERS_SETTING = "The paper gave each run 3,600 s of CPLEX 12.4 on a 2.93 GHz Core i7."
PRUNED = "EAC pruned is not the paper's method: it shortens each row, which is our own step."
NO_RELAXATION = (
    "Tuned PART2 and P3E add next to no rows at the root, so their root gap does not measure their relaxation."
)

TERMS = {
    "best": Term("UB", "The mean cost of the best cut of any stored run, also of methods that are not shown."),
    "mean_time": Term("t (s)", "Mean seconds. A time-out or an error counts at the limit."),
    "geometric_mean_time": Term("Typical time (s)", METRICS[TIME].definition),
    "shifted_mean": Term(
        "Shifted mean (s)",
        f"The shifted geometric mean: {SHIFT:g} s is added to each time, and taken off the geometric mean again.",
    ),
    "cost": Term("cost", "The mean cost of a heuristic's cuts. Compare it with UB."),
    "errors": Term("errors", "Runs that crashed, hung or gave no valid cut. They count as unsolved at the limit."),
    "too_large": Term("not run", "Runs whose model was too large. They count in no other column."),
    "winner": Term(
        "Winner",
        "The method that beats every other on the same instances. It does so by proving significantly more (sign test, "
        f"5%), or by proving no fewer and leading by {NOISE:g}× or more in geometric mean time, with a 95% interval "
        "that excludes 1. The CPU times must show such a lead too. Anything else is a tie. With fewer than "
        f"{FEWEST_INSTANCES} instances there is no winner.",
    ),
    "cuts_first": Term(
        "Head to head with a heuristic",
        "The side whose cut is cheaper on significantly more instances wins (sign test, 5%). So does one whose lead "
        f"in cost is {NOISE:g}× or more, with a 95% interval that does not hold 1. Otherwise proofs and "
        "speed decide, but never for a side whose cut is more often dearer than cheaper.",
    ),
    "interval": Term("95% interval", "The paired t interval on the logarithms of the two methods' times."),
    "ratio": Term(
        "≥, ≤ and ≈",
        "A time-out would have taken longer than it counts. So a ratio of times is a lower bound if the slower method "
        "timed out, an upper bound if the faster one did, and no bound at all if both did.",
    ),
    "integral": Term(
        "Primal-dual integral (s)",
        "The area under the gap (cut − bound)/cut over time, up to the limit; the gap is 1 until there is a cut. "
        "Lower is better, and it tells apart runs that all time out. The table gives the mean.",
    ),
    "virtual_best": Term("Virtual best", "What you would get by choosing the best of these methods for each instance."),
    "heuristic": Term("Heuristic", "It claims no bound, so it is judged on its cuts and its real time."),
    "status": Term(
        "Status",
        "optimal: proved. feasible: ended with a cut and no proof. time_limit: stopped without a proof. "
        "too_large: the licence refuses the model, or its costs are too fine for the engine; it counts as not run. "
        "error: it crashed, hung or gave no valid cut; it counts as unsolved at the time limit.",
    ),
    **{name: Term(metric.title, metric.definition) for name, metric in METRICS.items()},
    "families": Term(
        "cuts.NAME, lazy.NAME, seconds.NAME",
        "For a family of constraints: how many user cuts and lazy constraints it added, and how long it took.",
    ),
    "density": Term("d", "Edges per pair of vertices: ld is 0.2, md 0.5 and hd 0.8."),
    "profile": Term(
        "Performance profile",
        "For each factor τ, the share of instances that a method proved within τ times the fastest method's time "
        "(Dolan and Moré). Higher is better: the left end shows how often it is fastest, the right how much it proves.",
    ),
}


def term_column(term: str, show: Callable[[Any], str] | None = plain_number, **others: str) -> Column:
    """Returns the column for a term of the glossary, with the term's title and definition."""
    return Column(TERMS[term].title, show, TERMS[term].definition, **others)
