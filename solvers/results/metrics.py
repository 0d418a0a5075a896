"""The registry of metrics. The database, the tables, the charts and the glossary all read it.

A metric that a solve measures is one field of `Metrics`. It needs no migration: the database keeps a metric that has
no column of its own beside the custom ones.
"""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

FAMILY_CUTS = "cuts."
FAMILY_LAZY = "lazy."
FAMILY_SECONDS = "seconds."
"""The metrics of a family of constraints are named by these prefixes and the family's name."""


@dataclass(frozen=True)
class Metric:
    title: str
    definition: str
    unit: Literal["count", "cost", "LP bound", "percent", "wall time", "CPU time", "memory", "unknown"] = "count"
    better: Literal["lower", "higher"] | None = "lower"
    """None if neither is known to be better. A comparison then says which is lower, and names no winner."""
    grows: bool = True
    """Whether it grows for as long as a run goes on. If so, its value after a timeout depends on the machine."""
    summary: Literal["mean", "mean if all have one", "geometric mean", "sum"] = "mean"
    """How the values of several instances become one. A plain mean is over the instances that have a value."""
    is_stored: bool = True
    """Whether a run stores it. The others follow from what is stored, and from the chosen time limit."""

    @property
    def is_averaged(self) -> bool:
        """Whether its summary is an arithmetic mean, which its title does not say."""
        return self.summary in ("mean", "mean if all have one")


def _measured(title: str, definition: str, **facts: Any) -> Any:
    """Returns a field of `Metrics` that carries its entry in the registry."""
    return field(default=None, metadata={"metric": Metric(title, definition, **facts)})


@dataclass
class Metrics:
    """How a solve went. A metric that does not apply to the method is None."""

    build_seconds: float | None = _measured("Building (s)", "The time spent building the model.", unit="wall time")
    callback_seconds: float | None = _measured(
        "In callbacks (s)", "The time spent separating constraints and recording bounds.", unit="wall time"
    )
    nodes: int | None = _measured(
        "Nodes", "The number of branch-and-bound nodes. A node of CONTRACT is far cheaper than a MIP node."
    )
    lazy_rows: int | None = _measured("Lazy constraints", "The number of constraints added at integer points.")
    user_cuts: int | None = _measured("User cuts", "The number of cutting planes added at fractional points.")
    variables: int | None = _measured("Variables", "The number of variables in the model.", grows=False)
    constraints: int | None = _measured(
        "Constraints", "The number of constraints before the search adds any.", grows=False
    )
    root_bound: float | None = _measured(
        "Root bound",
        "The lower bound at the end of the root node, including cutting planes.",
        unit="LP bound",
        better="higher",
        grows=False,
    )
    custom: dict[str, float] = field(default_factory=dict)
    """By name, the metrics of each family of constraints, and those that the method recorded."""

    def as_fields(self) -> dict[str, Any]:
        """Returns the metrics as `solve --json` and a stored run have them, with the custom ones under `metrics`."""
        return {name: getattr(self, name) for name in MEASURED} | {"metrics": dict(self.custom)}

    def followed_by(self, later: "Metrics") -> "Metrics":
        """Returns the metrics of this solve and a later one on the same graph. Only those that grow are added up."""
        totals = {}
        for name, metric in MEASURED.items():
            if metric.grows and getattr(self, name) is not None:
                totals[name] = getattr(self, name) + (getattr(later, name) or 0)
        custom = dict(self.custom)
        for name, value in later.custom.items():
            custom[name] = custom.get(name, 0) + value
        return replace(self, custom=custom, **totals)


MEASURED: dict[str, Metric] = {one.name: one.metadata["metric"] for one in fields(Metrics) if one.metadata}

TIME = "time"
"""The metric by which methods are compared unless another is chosen."""

METRICS = {
    TIME: Metric(
        "Geometric mean time (s)",
        "The geometric mean of the times, over the instances and their seeds. An unsolved run counts as the time "
        "limit, but a heuristic counts with its actual time.",
        unit="wall time",
        summary="geometric mean",
        is_stored=False,
    ),
    "solved": Metric(
        "O",
        "The number of instances solved to optimality within the time limit.",
        better="higher",
        grows=False,
        summary="sum",
        is_stored=False,
    ),
    "objective": Metric(
        "Best cut",
        "The cost of the run's best cut, as verified by an independent checker.",
        unit="cost",
        grows=False,
        summary="mean if all have one",
    ),
    "lower_bound": Metric("Lower bound", "The run's final lower bound, LB.", unit="cost", better="higher", grows=False),
    "root_bound": MEASURED["root_bound"],
    "gap": Metric(
        "gap",
        "The mean of 100·(UB − LB)/UB, using the method's own bounds. It is * if a run found no cut.",
        unit="percent",
        grows=False,
        summary="mean if all have one",
        is_stored=False,
    ),
    "root_gap": Metric(
        "gapr",
        "The root gap: the mean of 100·(LB − root bound)/LB, over runs with LB above 0. After a timeout, LB is below "
        "the optimum, so this understates the true root gap.",
        unit="percent",
        is_stored=False,
    ),
    "seconds": Metric(
        "Time (s)",
        "Wall time for building and solving on one thread, without imports and compiling.",
        unit="wall time",
    ),
    "cpu_seconds": Metric(
        "CPU (s)", "CPU time on all threads, including any process that the method started.", unit="CPU time"
    ),
    "peak_mb": Metric(
        "Memory (MB)", "Peak memory, including Python and any process that the method started.", unit="memory"
    ),
    **MEASURED,
    "cuts": Metric("Constraints added", "Lazy constraints and user cuts together.", is_stored=False),
}
"""The built-in metrics, by the name that users type. A name appears in links and files, so it never changes."""

STORED = [name for name, metric in METRICS.items() if metric.is_stored]


def metric_named(name: str) -> Metric:
    """Returns the entry of a built-in metric, or else that of a custom one with this name."""
    if name in METRICS:
        return METRICS[name]
    _, _, family = name.partition(".")
    if name.startswith(FAMILY_CUTS):
        return Metric(name, f"How many user cuts the family {family} added.", better=None)
    if name.startswith(FAMILY_LAZY):
        return Metric(name, f"How many lazy constraints the family {family} added.", better=None)
    if name.startswith(FAMILY_SECONDS):
        return Metric(name, f"The seconds spent separating the family {family}.", unit="wall time")
    return Metric(name, "A custom metric, which the method itself records.", unit="unknown", better=None)
