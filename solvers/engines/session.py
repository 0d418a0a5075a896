"""What both engines do alike during one solve: time it, keep its best cut, and keep a callback's exception."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from mlgcp.graphs.graph import Floats, LabeledGraph, Mask
from mlgcp.solvers.engines.separation import Separation
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.steering import FREE, Node
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import NO_LIMIT, Clock, Ending, Outcome, TimeUpError

Parameter = bool | int | float | str
Item = TypeVar("Item")

ROOT_ROUNDS = 1000
NODE_ROUNDS = 5
"""The most rounds of user cuts at one node.

CPLEX would go on while it finds any, however little they gain. So would SCIP in a tuned form.
"""

_NO_BOUND = 1e19
"""Both engines report a missing bound as a number at least this large."""
_TAIL_ROUNDS = 2
_TAIL_SPEED = 3
"""A tuned form stops separating at a node once three times the last two rounds' gain would not prune it."""


@dataclass
class Visit:
    """What one of the engine's threads has seen of the node that it is at."""

    number: int = -1
    is_root: bool = False
    rounds: int = 0
    """How often the engine has asked for the cuts of the model's families."""
    steered_rounds: int = 0
    """How often it has asked for those of the steering."""
    bounds: list[float] = field(default_factory=list)
    """The values of the last few LPs."""
    fixed: Node | None = None
    """What the node fixes, once that has been read."""

    def begin_round(self) -> bool:
        """Counts a round of user cuts, and returns whether the node may have it."""
        self.rounds += 1
        return self.rounds <= (ROOT_ROUNDS if self.is_root else NODE_ROUNDS)


@dataclass
class Session:
    """One run of an engine on a model. The engine reads its task from here, and its callbacks report here."""

    model: Model
    clock: Clock
    seed: int
    parameters: Mapping[str, Parameter]
    start: Floats | None
    """The values of all variables for a warm start, if there is one."""
    graph: LabeledGraph
    """The graph with its real costs. The model's costs are small whole numbers."""
    worth: float
    """The least that 1 in the model really costs."""
    forbidden: float
    """The real cost of the cheapest cut that the model's constraints forbid, beyond which its bounds say nothing."""
    log: bool = False
    """Whether the engine writes its own log to stderr."""
    failure: BaseException | None = None
    """The first exception that a callback raised."""

    def __post_init__(self) -> None:
        # The first round's building counts from the start of the solve. Only a later round has a forbidden cut.
        is_later_round = self.forbidden < math.inf
        self._began = self.clock.seconds if is_later_round else 0.0
        self._build_seconds = 0.0
        self._callback_seconds = 0.0
        self.separation = Separation(self.model)
        self._incumbent = math.inf
        self._best_cut: Mask | None = None
        self._visits: dict[int, Visit] = defaultdict(Visit)
        self._lock = threading.RLock()  # SCIP calls one callback from within another.

    def on_time(self, items: Iterable[Item]) -> Iterator[Item]:
        """Yields the items, and raises `TimeUpError` once the time is up. The loops that build a model use it."""
        for position, item in enumerate(items):
            if position % 512 == 511 and not self.clock.remaining:
                raise TimeUpError
            yield item

    def built(self) -> float:
        """Marks the end of building, and returns the seconds left for solving.

        An engine cannot be stopped while it loads or frees a model, so a huge one has time kept back for that.
        """
        self._build_seconds = self.clock.seconds - self._began
        kept_back = max(0.0, self._build_seconds - 2) / 2
        return min(self.clock.remaining - kept_back, NO_LIMIT)

    @contextmanager
    def callback(self) -> Iterator[None]:
        """Times a callback, and keeps what it raises in `failure` for `finish` to raise. Engines would swallow it.

        Only one thread is in a callback at a time, since the counts, the best cut and the separators are shared.
        """
        with self._lock:
            start = time.perf_counter()
            try:
                yield
            except BaseException as error:
                if self.failure is None:
                    self.failure = error
            self._callback_seconds += time.perf_counter() - start

    def visit(self, number: int, is_root: bool, thread: int = 0) -> Visit:
        """Returns the thread's visit to the node with this number. It starts afresh at each new node."""
        if self._visits[thread].number != number:
            self._visits[thread] = Visit(number, is_root)
        return self._visits[thread]

    def steered_rows(self, point: Floats, node: Node, visit: Visit, bound: float, best: float) -> list[Rows]:
        """Returns a tuned form's constraints at a node's LP point, or none if the rounds are used up or gain little.

        `bound` is the value of the node's LP, and `best` is the cost of the best cut.
        """
        assert self.model.steering
        if not self.model.steering.separates(visit.is_root, visit.steered_rounds):
            return []
        visit.steered_rounds += 1
        visit.bounds = visit.bounds[-_TAIL_ROUNDS:]
        visit.bounds.append(bound)

        cutoff = cutoff_below(best)
        gain = bound - visit.bounds[0]
        if len(visit.bounds) > _TAIL_ROUNDS and gain * _TAIL_SPEED < cutoff - bound:
            return []
        return self.separation.steered_cuts(point, node, cutoff)

    def record(self, lower: float, upper: float, z: Callable[[], Sequence[float] | Floats | None]) -> None:
        """Notes the engine's bounds on the clock, in real costs.

        `z` fetches the engine's best solution, and is called only when there is a new one.
        """
        cost = None
        if upper < min(self._incumbent, _NO_BOUND):
            self._incumbent = upper
            cost = self._keep_cut(z())
        self.clock.record(self.real_bound(lower), math.inf if cost is None else cost)

    def _keep_cut(self, z: Sequence[float] | Floats | None) -> float | None:
        """Keeps a solution's cut unless an earlier one is cheaper. Returns its real cost, or None if it is no cut.

        A solution may pay for labels that it does not need, so the engine's last one is not always the best cut.
        """
        cut = self.graph.needed_among(np.array(z) > 0.5)
        if cut is None:
            return None
        if self._best_cut is None or self.model.costs @ cut <= self.model.costs @ self._best_cut:
            self._best_cut = cut
        return float(self.graph.cost_of(cut))

    def real_bound(self, bound: float) -> float:
        """Returns the lower bound on the real cost that follows from a bound in the model's costs."""
        return min(usable_bound(bound) * self.worth, self.forbidden)

    def unbuilt(self, ending: Ending) -> Outcome:
        """Returns the outcome of a solve that ended before the engine began. Its cut is the warm start, if any."""
        self.built()
        z = None if self.start is None else self.start[: len(self.model.costs)]
        return self.finish(ending, z, lower=0, root=0, nodes=0)

    def finish(
        self, ending: Ending, z: Sequence[float] | Floats | None, lower: float, root: float, nodes: int, why: str = ""
    ) -> Outcome:
        """Returns the solve's outcome, or raises what a callback raised.

        `lower` and `root` are in the model's costs, and so is the outcome's lower bound. A solve that has
        `finished` without a cut says that the model has none.
        """
        if isinstance(self.failure, KeyboardInterrupt):
            # The callback was cut short, so a point that it should have rejected may have been accepted.
            return Outcome("interrupted", self._best_cut, 0.0)
        if self.failure:
            raise self.failure
        variables, constraints = self.model.size
        metrics = Metrics(
            build_seconds=self._build_seconds,
            callback_seconds=self._callback_seconds,
            nodes=nodes,
            lazy_rows=sum(self.separation.lazy_counts.values()),
            user_cuts=sum(self.separation.cut_counts.values()),
            variables=variables,
            constraints=constraints,
            root_bound=self.real_bound(min(root, lower)),
            custom=self.separation.metrics(),
        )
        if z is not None and self._keep_cut(z) is None:
            raise InvalidCutError(
                f"the model's solution does not disconnect {self.graph.name}; some constraints are missing"
            )
        return Outcome(ending, self._best_cut, usable_bound(lower), metrics, why)


def usable_bound(bound: float) -> float:
    """Returns an engine's lower bound, or 0 if it has none."""
    return bound if 0 < bound < _NO_BOUND else 0.0


def cutoff_below(best: float) -> float:
    """Returns the most that a cut cheaper than `best` can cost, given that the model's costs are whole."""
    if best < _NO_BOUND:
        return round(best) - 1 + 1e-3
    return math.inf


def node_within(lower: Iterable[float], upper: Iterable[float]) -> Node:
    """Returns the node at which the watched variables have these bounds."""
    low = np.fromiter(lower, float)
    high = np.fromiter(upper, float)
    is_free = high - low > 0.5
    return np.where(is_free, FREE, low > 0.5).astype(np.int8)
