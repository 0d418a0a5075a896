"""What a solve returns, and what a method hands to the checker on the way."""

import math
import time
from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from mlgcp.graphs.graph import Mask
from mlgcp.graphs.notebook import facts_html
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.text import listing

if TYPE_CHECKING:
    from resource import struct_rusage

Status = Literal["optimal", "feasible", "time_limit", "too_large", "interrupted"]

Ending = Literal["finished", "stopped", "interrupted", "too_large"]
"""How a method ended: of its own accord, at a limit, on Ctrl-C, or before it began. It claims no proof by that."""

Bound = Fraction | float
"""A lower bound. A `Fraction` is exact, and a float may be off in its last digits."""

NO_LIMIT = 1e9
"""Seconds, over thirty years: what is stored for a run that had no time limit."""


def limit_text(seconds: float) -> str:
    return "none" if seconds >= NO_LIMIT else f"{seconds:g} s"


class TooLargeError(Exception):
    """The model is over what the engine's licence, memory or precision allows."""


class LicenceError(TooLargeError):
    """The model is over what the engine's licence allows, and a full licence would take it."""


class TimeUpError(Exception):
    """The time limit has passed."""


class Bounds(NamedTuple):
    """The bounds at one moment of a solve; `upper` is None until there is a cut."""

    seconds: float
    lower: float
    upper: float | None

    @classmethod
    def of(cls, seconds: float, lower: float, upper: float | None) -> "Bounds":
        """Returns the bounds as floats, which is how they are stored, even if a cost is a huge integer."""
        return cls(seconds, float(lower), None if upper is None else float(upper))


@dataclass(frozen=True, repr=False)
class Result:
    """The best cut that a method found, with its lower bound. The cut has been checked independently."""

    instance: str
    """The graph's name."""
    method: str
    """The method's name, with its options."""
    engine: str
    """`cplex`, `scip`, or `native` for a method that needs no engine."""
    status: Status
    """`optimal` if solved to optimality, and otherwise `feasible`, `time_limit`, `too_large` or `interrupted`."""
    objective: float | None
    """The total cost of `labels`, or None if the method stopped without a cut.

    It is an `int` if the cost is whole and too large for a float to hold exactly.
    """
    lower_bound: float
    """A lower bound on the cost of every cut."""
    labels: tuple[Hashable, ...]
    """The labels to remove."""
    side: tuple[Hashable, ...]
    """One side of the cut: the smallest component that is left, or the smaller of the terminals' two."""
    seconds: float
    """The wall time for building and solving."""
    message: str = ""
    """Why the graph was not solved to optimality, or a remark on the time."""
    metrics: Metrics = field(default_factory=Metrics, repr=False)
    """The `nodes`, `root_bound` and other metrics that `mlgcp solve --json` prints, as attributes.

    `metrics.custom` is a dictionary with those of each family of constraints, and those that the method recorded.
    """
    trace: tuple[Bounds, ...] = field(default=(), repr=False)
    """The bounds over time, each with `seconds`, `lower` and `upper`."""
    cut_off: tuple[Hashable, ...] = ()
    """Every vertex outside the largest component that is left."""
    notes: tuple[str, ...] = ()
    """Warnings that qualify the answer, such as that the edges' direction was ignored."""
    needs_licence: bool = False
    """Whether the status is `too_large` only because CPLEX is the free edition."""

    def __repr__(self) -> str:
        facts = "; ".join(f"{name.lower()} {value}" for name, value in self._facts().items())
        return f"<Result {self.instance!r}: {facts}>"

    def _repr_html_(self) -> str:
        """Returns the summary that a notebook shows."""
        return facts_html(self.instance, self._facts())

    def _facts(self) -> dict[str, str]:
        facts = {"Status": f"{self.status} ({self.message})" if self.message else self.status}
        if self.objective is not None:
            facts["Cost"] = str(self.objective).removesuffix(".0")
        if self.status != "optimal":
            facts["Lower bound"] = f"{self.lower_bound:.10g}"
        if self.objective is not None:
            facts["Remove"] = listing(self.labels) or "nothing"
            facts["Cut off"] = listing(self.cut_off)
        if self.notes:
            facts["Note"] = " ".join(self.notes)
        facts["Method"] = self.method if self.engine == "native" else f"{self.method} on {self.engine}"
        facts["Time"] = f"{self.seconds:.3g} s"
        return facts


@dataclass(frozen=True)
class Outcome:
    """A method's claim, not yet checked. The gate decides what it proves."""

    ending: Ending
    cut: Mask | None
    lower_bound: Bound
    metrics: Metrics = field(default_factory=Metrics)
    message: str = ""
    """Why there is no proof, should the gate find none."""
    as_given: bool = False
    """Whether labels that the cut does not need stay in it. Dropping them would flatter a user's heuristic."""
    seconds: float | None = None
    """The method's own time, if it ended before its answers were read. Otherwise the clock's time counts."""
    needs_licence: bool = False


class Clock:
    """Times one solve against its limit, and keeps its bounds over time."""

    _MOST_POINTS = 120

    def __init__(self, time_limit: float | None) -> None:
        self._start = time.perf_counter()
        self._end: float | None = None
        self._paused_at: float | None = None
        self.limit = math.inf if time_limit is None else time_limit
        self._points: list[Bounds] = []
        self._lower = 0.0
        self._upper = math.inf

    def restart(self) -> None:
        self._start = time.perf_counter()

    def stop(self) -> None:
        """Ends the timing, once the method has returned."""
        self._end = time.perf_counter()

    @property
    def is_paused(self) -> bool:
        return self._paused_at is not None

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leaves the time of the body out of the solve's. The clock must not be paused already."""
        self._paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._start += time.perf_counter() - self._paused_at
            self._paused_at = None

    def compiling(self) -> AbstractContextManager[None]:
        """Pauses the clock while kernels are compiled or loaded, which can take longer than the time limit."""
        return self.paused()

    def note_process(self, usage: "struct_rusage") -> None:
        """Is told of each process of a user's command that has ended. A clock that measures memory needs to know."""

    @property
    def seconds(self) -> float:
        return (self._end or self._paused_at or time.perf_counter()) - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.seconds)

    def record(self, lower: float, upper: float, seconds: float | None = None) -> None:
        """Notes the bounds if either improved. No cut yet is an infinite `upper`."""
        upper = min(upper, self._upper)
        lower = min(max(lower, self._lower), upper)
        if lower > self._lower + 1e-9 or upper < self._upper - 1e-9:
            self._lower, self._upper = lower, upper
            if seconds is None:
                seconds = self.seconds
            self._points.append(Bounds(seconds, lower, upper if upper < math.inf else None))

    def trace(self) -> list[Bounds]:
        """Returns the noted bounds, thinned evenly. Every point with a new cut stays."""
        step = len(self._points) // self._MOST_POINTS + 1
        kept = []
        for position, point in enumerate(self._points):
            has_new_cut = point.upper != self._points[position - 1].upper
            if position % step == 0 or has_new_cut:
                kept.append(point)
        return kept
