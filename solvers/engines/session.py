"""What both engines do alike during one solve: separate, count, time, and keep a callback's exception."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph
from mlgcp.solvers.models.algebra import Rows
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.steering import FREE, Node
from mlgcp.solvers.results.result import NO_LIMIT, Clock, Metrics, Outcome, Status, TimeUpError

Parameter = bool | int | float | str
Item = TypeVar("Item")

_NO_BOUND = 1e19
"""Both engines report a missing bound as a number at least this large."""
_TAIL_ROUNDS, _TAIL_SPEED = 2, 3
"""A tuned form stops separating at a node once three times the last two rounds' gain would not prune it."""


@dataclass
class Session:
    model: Model
    clock: Clock
    seed: int
    parameters: Mapping[str, Parameter]
    start: Floats | None
    graph: LabeledGraph
    """With the real costs. The model's are small whole numbers."""
    worth: float
    """The least that 1 in the model really costs."""
    forbidden: float
    """The real cost of the cheapest cut that the model's rows forbid, beyond which its bounds say nothing."""
    failure: BaseException | None = None

    def __post_init__(self) -> None:
        self._callback_seconds, self._lazy_rows, self._user_cuts = 0.0, 0, 0
        self._began, self._build_seconds = self.clock.seconds if self.forbidden < math.inf else 0.0, 0.0
        self._incumbent = math.inf
        self._node, self._bounds = -1, list[float]()

    def on_time(self, items: Iterable[Item]) -> Iterator[Item]:
        """For the loops that build a model."""
        for position, item in enumerate(items):
            if position % 512 == 511 and not self.clock.remaining:
                raise TimeUpError
            yield item

    def built(self) -> float:
        """Marks the end of building, and returns the seconds left for solving.

        An engine cannot be stopped while it loads or frees a model, so a huge one has time kept back for that.
        """
        self._build_seconds = self.clock.seconds - self._began
        return min(self.clock.remaining - max(0.0, self._build_seconds - 2) / 2, NO_LIMIT)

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

    def steered_rows(self, point: Floats, node: Node, number: int, bound: float, best: float) -> list[Rows]:
        """For the node of this number, whose LP has this bound, when the best cut costs `best`."""
        assert self.model.steering
        ceiling = ceiling_below(best)
        self._node, self._bounds = number, [*self._bounds[-_TAIL_ROUNDS:], bound] if number == self._node else [bound]
        if len(self._bounds) > _TAIL_ROUNDS and (bound - self._bounds[0]) * _TAIL_SPEED < ceiling - bound:
            return []
        found = self.model.steering.rows(point, node, ceiling)
        self._user_cuts += sum(map(len, found))
        return found

    def record(self, lower: float, upper: float, z: Callable[[], Sequence[float] | Floats | None]) -> None:
        """`z` fetches the best cut, and is called only when there is a new one."""
        real = math.inf
        if upper < min(self._incumbent, _NO_BOUND):
            self._incumbent, removed = upper, np.array(z()) > 0.5
            if (side := self.graph.side_without(removed)) is not None:
                real = float(self.graph.cost_of(self.graph.crossing(side) & removed))
        self.clock.record(self.real_bound(lower), real)

    def real_bound(self, bound: float) -> float:
        return min(bound * self.worth, self.forbidden) if 0 < bound < _NO_BOUND else 0.0

    def unbuilt(self, status: Status) -> Outcome:
        """For a solve that ended before the engine began."""
        self.built()
        return self.finish(status, None if self.start is None else self.start[: len(self.model.costs)], 0, 0, 0)

    def finish(
        self, status: Status, z: Sequence[float] | Floats | None, lower: float, root: float, nodes: int, why: str = ""
    ) -> Outcome:
        """Its lower bound is in the model's costs. `optimal` without a cut means that the model has none."""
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
            root_bound=self.real_bound(min(root, lower)),
        )
        cut = None if z is None else np.array(z) > 0.5
        return Outcome(status, cut, lower if 0 < lower < _NO_BOUND else 0.0, metrics, why)


def ceiling_below(best: float) -> float:
    """The most that a better cut can cost, since the model's costs are whole."""
    return round(best) - 1 + 1e-3 if best < _NO_BOUND else math.inf


def node_within(lower: Iterable[float], upper: Iterable[float]) -> Node:
    """From the bounds of the watched variables."""
    low, high = np.fromiter(lower, float), np.fromiter(upper, float)
    return np.where(high - low > 0.5, FREE, low > 0.5).astype(np.int8)
