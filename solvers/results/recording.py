"""The run that is under way, and the custom metrics that its method records."""

import logging
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Real
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.solvers.results.metrics import METRICS, Metrics
from mlgcp.solvers.results.result import Clock
from mlgcp.text import listing

MOST_METRICS = 1000
"""The most custom metrics of one run, those of its families included."""
LONGEST_NAME = 200

_NOT_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
"""Control characters, and what stands for the bytes of a text that could not be decoded."""


@dataclass(eq=False)
class Run:
    clock: Clock
    recorded: dict[str, float] = field(default_factory=dict)
    process: int = field(default_factory=os.getpid)

    def added_to(self, metrics: Metrics) -> Metrics:
        """Returns the metrics with the recorded ones beside those of the model's families."""
        if both := metrics.custom.keys() & self.recorded.keys():
            raise InputError(f"{listing(sorted(both))} cannot be recorded, since a family of the model reports it")
        custom = metrics.custom | self.recorded
        _check_count(len(custom))
        return replace(metrics, custom=custom)


run_of_this_thread: ContextVar[Run | None] = ContextVar("run_of_this_thread", default=None)
_runs_under_way: list[Run] = []


@contextmanager
def recording(clock: Clock) -> Iterator[Run]:
    """Yields a new run, to which `record` writes until the body ends."""
    run = Run(clock)
    token = run_of_this_thread.set(run)
    _runs_under_way.append(run)
    try:
        yield run
    finally:
        _runs_under_way.remove(run)
        run_of_this_thread.reset(token)


def running_clock() -> Clock | None:
    """Returns the clock of this thread's run, or None if there is no run or its clock is paused already."""
    run = run_of_this_thread.get()
    return None if run is None or run.clock.is_paused else run.clock


def record(name: str, value: float) -> None:
    """Stores a number as a metric of the run that is under way. The last value of a name counts.

    Call it from anywhere in your function, formulation or separator. The number is then in `result.metrics.custom`,
    and tables, charts and comparisons take its name wherever they take a built-in metric's.

    Raises:
        InputError: The value is not a finite number, or the name is that of a built-in metric. A name may have 200
            characters, and a run 1,000 metrics.
    """
    check_name(name, "a metric")
    if name in METRICS:
        raise InputError(f"{name!r} is a built-in metric; record yours under another name")
    number = _finite_number(name, value)
    run = _current_run()
    if run is None:
        logging.getLogger("mlgcp").warning("The metric %r is not stored, since no run is under way here.", name)
        return
    if name not in run.recorded:
        _check_count(len(run.recorded) + 1)
    run.recorded[name] = number


def check_name(name: Any, owner: str, longest: int = LONGEST_NAME) -> None:
    """Raises `InputError` unless the name is one line of text. `owner` says what it names, such as "a metric"."""
    if not isinstance(name, str) or not name.strip() or _NOT_TEXT.search(name):
        raise InputError(f"the name of {owner} must be one line of text, not {name!r:.60}")
    if len(name) > longest:
        raise InputError(f"the name of {owner} may have {longest} characters, and {name[:30]!r}… has {len(name):,}")


def _check_count(count: int) -> None:
    if count > MOST_METRICS:
        raise InputError(f"a run may have {MOST_METRICS:,} custom metrics, and this one has more")


def _finite_number(name: str, value: Any) -> float:
    number = math.nan
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            raise InputError(f"the metric {name!r} must be a finite number that a float can hold") from None
    if not math.isfinite(number):
        raise InputError(f"the metric {name!r} must be a finite number, not {value!r:.60}")
    return number


def _current_run() -> Run | None:
    """Returns the caller's run. A thread that a method has started belongs to the only run, and a process to none."""
    run = run_of_this_thread.get()
    if run is None:
        under_way = list(_runs_under_way)
        if len(under_way) > 1:
            raise InputError("several runs are under way, so record metrics from the thread that your method runs in")
        run = next(iter(under_way), None)
    if run is None or run.process != os.getpid():
        return None
    return run
