"""Gives each metric a title and a definition, and holds the sentences that several pages share."""

from typing import NamedTuple

from mlgcp.analysis.rules import FEWEST_INSTANCES, NOISE, SHIFT
from mlgcp.dashboard.content.blocks import Text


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
    "solved": Term("O", "How many instances were proved optimal within the time limit."),
    "mean_time": Term("t (s)", "Mean seconds. A time-out or an error counts at the limit."),
    "gap": Term("gap", "The mean of 100·(UB − LB)/UB, with the method's own bounds; * if a run found no cut."),
    "root_gap": Term(
        "gapr",
        "The mean of 100·(LB − root bound)/LB, over runs with LB above 0. After a time-out LB is below the optimum, "
        "so this understates how weak the root is.",
    ),
    "typical_time": Term(
        "Typical time (s)",
        "The geometric mean over the instances. A run with no proof counts at the limit, unless its method claims no "
        "bound. An instance with several seeds counts once, with their geometric mean.",
    ),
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
    "objective": Term("Best cut", "The cost of the run's best cut, as the independent checker counts it."),
    "lower_bound": Term("Lower bound", "No cut costs less; called LB."),
    "root_bound": Term("Root bound", "The lower bound at the end of the root node, cuts included."),
    "seconds": Term("Time (s)", "Wall time for building and solving on one thread, without imports and compiling."),
    "cpu_seconds": Term("CPU (s)", "CPU time on all threads, with that of any process that the method started."),
    "peak_mb": Term("Memory (MB)", "The peak of the solving process, Python included, and of any that it started."),
    "build_seconds": Term("Building (s)", "The part of the time before the search starts."),
    "callback_seconds": Term("In callbacks (s)", "The part of the time spent finding rows and recording bounds."),
    "nodes": Term("Nodes", "Branch-and-bound nodes. CONTRACT's are far cheaper than a MIP's."),
    "lazy_rows": Term("Lazy rows", "Rows added at integer points that were not cuts."),
    "user_cuts": Term("User cuts", "Rows added at fractional points."),
    "cuts": Term("Rows added", "Lazy rows and user cuts together."),
    "variables": Term("Variables", "Of the model as built."),
    "constraints": Term("Rows", "Of the model as built, before any are added."),
    "density": Term("d", "Edges per pair of vertices: ld is 0.2, md 0.5 and hd 0.8."),
    "profile": Term(
        "Performance profile",
        "For each factor τ, the share of instances that a method proved within τ times the fastest method's time "
        "(Dolan and Moré). Higher is better: the left end shows how often it is fastest, the right how much it proves.",
    ),
}
