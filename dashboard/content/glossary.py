"""Defines the metrics and the other terms of the pages, and holds the sentences that several pages share."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mlgcp.analysis.rules import FEWEST_INSTANCES, NOISE, SHIFT
from mlgcp.dashboard.content.blocks import Column, Text, plain_number, significant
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
PRUNED = "EAC pruned is not the paper's method: it drops redundant labels from each constraint."
NO_RELAXATION = (
    "Tuned PART2 and P3E branch before adding most of their constraints, so their root gap is not meaningful."
)

TERMS = {
    "best": Term("UB", "The mean cost of the best known cuts. These may come from methods that are not shown."),
    "mean_time": Term("t (s)", "The mean time in seconds. A timeout or an error counts as the time limit."),
    "shifted_mean": Term(
        "Shifted geometric mean (s)",
        f"A shift of {SHIFT:g} s is added to each time, and then subtracted from the geometric mean.",
    ),
    "cost": Term("cost", "The mean cost of a heuristic's cuts. Compare it with UB."),
    "errors": Term("errors", "Runs that crashed, hung or gave no valid cut. They count as timeouts."),
    "too_large": Term("not run", "Runs whose model was too large. They count in no other column."),
    "winner": Term(
        "Winner",
        "The method that beats every other on the same instances. It must solve significantly more of them (sign "
        f"test at 5%), or solve at least as many and be at least {NOISE:g}× as fast in geometric mean time, with a "
        "95% confidence interval that excludes 1. The CPU times must confirm a win on speed. Anything else is a tie. "
        f"With fewer than {FEWEST_INSTANCES} instances there is no winner.",
    ),
    "cuts_first": Term(
        "Head to head with a heuristic",
        "A series wins if its cut is cheaper on significantly more instances (sign test at 5%). It also wins if the "
        f"other's cuts cost at least {NOISE:g}× as much, with a 95% confidence interval that excludes 1. Otherwise "
        "the number solved and the speed decide, but a series cannot win if its cut is more often worse than better.",
    ),
    "interval": Term("95% confidence interval", "The paired t interval on the logarithms of the two methods' times."),
    "ratio": Term(
        "≥, ≤ and ≈",
        "A timeout counts as the time limit, although the run needed longer. A speed-up is therefore a lower bound "
        "(≥) if the slower method timed out, an upper bound (≤) if the faster one did, and only indicative (≈) if "
        "both did.",
    ),
    "integral": Term(
        "Primal-dual integral (s)",
        "The area under the gap (UB − LB)/UB over time, up to the time limit. The gap is 1 until a cut is found. "
        "Lower is better, and it can rank runs that all time out. The table gives the mean.",
    ),
    "virtual_best": Term("Virtual best", "What you would get by choosing the best of these methods for each instance."),
    "heuristic": Term(
        "Heuristic", "A heuristic gives no lower bound, so it is judged on its cuts and its actual time."
    ),
    "status": Term(
        "Status",
        "optimal: solved to optimality. feasible: ended with a cut that may not be optimal. time_limit: stopped with "
        "a gap. too_large: the model exceeds the licence's limits or the engine's precision, and counts as not run. "
        "error: the run crashed, hung or gave no valid cut, and counts as a timeout.",
    ),
    **{name: Term(metric.title, metric.definition) for name, metric in METRICS.items()},
    "families": Term(
        "cuts.NAME, lazy.NAME, seconds.NAME",
        "For a family of constraints: how many user cuts and lazy constraints it added, and how long it took.",
    ),
    "density": Term(
        "d", "The density, which is the number of edges per pair of vertices: ld is 0.2, md 0.5 and hd 0.8."
    ),
    "profile": Term(
        "Performance profile",
        "For each factor τ, the share of instances that a method solved within τ times the fastest method's time "
        "(Dolan and Moré). Higher is better. The left end shows how often a method is fastest, and the right end how "
        "many instances it solves.",
    ),
}


def term_column(term: str, show: Callable[[Any], str] | None = plain_number, **others: str) -> Column:
    """Returns the column for a term of the glossary, with the term's title and definition."""
    return Column(TERMS[term].title, show, TERMS[term].definition, **others)


GEOMETRIC_MEAN_TIME = term_column(TIME, significant, key="Typical time (s)")
