"""What both engines do alike during one solve: separate, count, time, and keep a callback's exception."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from graphs.graph import Floats
from solvers.model import Model, Rows
from solvers.result import Clock, Metrics, Outcome, Status

Parameter = bool | int | float | str

_NO_BOUND = 1e19
"""Both engines report a missing bound as a number at least this large."""


@dataclass
class Session:
    model: Model
    clock: Clock
    seed: int
    parameters: Mapping[str, Parameter]
    start: Floats | None
    failure: BaseException | None = None

    def __post_init__(self) -> None:
        self._callback_seconds, self._lazy_rows, self._user_cuts = 0.0, 0, 0
        self._build_seconds = 0.0
        # Engines' tolerances are absolute, so the cheapest label is made to cost 1, if the dearest allows.
        positive = self.model.costs[self.model.costs > 0]
        self._unit = float(max(positive.min(), positive.max() / 1e9)) if len(positive) else 1.0
        self.objective: list[float] = (self.model.costs / self._unit).tolist()

    def built(self) -> float:
        """Marks the end of building, and returns the seconds left for solving."""
        self._build_seconds = self.clock.seconds
        return min(self.clock.remaining, 1e9)

    @contextmanager
    def callback(self) -> Iterator[None]:
        """Engines swallow what a callback raises. This keeps it in `failure`, for `finish` to raise."""
        start = time.perf_counter()
        try:
            yield
        except BaseException as error:
            self.failure = self.failure or error
        self._callback_seconds += time.perf_counter() - start

    def is_cut(self, values: Sequence[float]) -> bool:
        return not (self.model.lazy_rows and self.model.lazy_rows(np.array(values)))

    def lazy_rows(self, values: Sequence[float]) -> list[Rows]:
        found = self.model.lazy_rows(np.array(values)) if self.model.lazy_rows else []
        self._lazy_rows += sum(map(len, found))
        return found

    def user_cuts(self, values: Sequence[float]) -> list[Rows]:
        found = self.model.user_cuts(np.array(values)) if self.model.user_cuts else []
        self._user_cuts += sum(map(len, found))
        return found

    def record(self, lower: float, upper: float) -> None:
        self.clock.record(self._lower(lower), upper * self._unit if upper < _NO_BOUND else math.inf)

    def finish(self, status: Status, z: Sequence[float] | None, lower: float, root: float, nodes: int) -> Outcome:
        if isinstance(self.failure, KeyboardInterrupt):
            # The callback was cut short, so a point that it should have rejected may have been accepted.
            return Outcome("interrupted", None, 0.0)
        if self.failure:
            raise self.failure
        variables, constraints = self.model.size
        metrics = Metrics(
            build_seconds=self._build_seconds,
            callback_seconds=self._callback_seconds,
            nodes=nodes,
            lazy_rows=self._lazy_rows,
            user_cuts=self._user_cuts,
            variables=variables,
            constraints=constraints,
            root_bound=self._lower(min(root, lower)),
        )
        return Outcome(status, None if z is None else np.array(z) > 0.5, self._lower(lower), metrics)

    def _lower(self, bound: float) -> float:
        return bound * self._unit if 0 < bound < _NO_BOUND else 0.0
