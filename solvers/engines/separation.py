"""Asks a model's families for lazy constraints and user cuts, and keeps each family's count and time."""

import time
from collections.abc import Sequence

import numpy as np

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.models.families import Family
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.steering import Node
from mlgcp.solvers.results.metrics import FAMILY_CUTS, FAMILY_LAZY, FAMILY_SECONDS


class Separation:
    """The separation of one solve. An engine adds all the constraints that it is given here."""

    def __init__(self, model: Model) -> None:
        self._model = model
        # A family that the engine never asks still reports its zeros.
        self.lazy_counts = {family.name: 0 for family in model.lazy_families}
        self.cut_counts = {family.name: 0 for family in model.cut_families}
        if model.steering:
            self.cut_counts[model.steering.family] = 0
        self._seconds = dict.fromkeys([*self.lazy_counts, *self.cut_counts], 0.0)

    def lazy_constraints(self, values: Sequence[float]) -> list[Rows]:
        """Returns the lazy constraints that an integer point violates."""
        return self._separate(self._model.lazy_families, values, self.lazy_counts)

    def is_feasible(self, values: Sequence[float]) -> bool:
        """Whether an integer point violates no lazy constraint. None is added, so none is counted."""
        return not self._separate(self._model.lazy_families, values, counts=None)

    def user_cuts(self, values: Sequence[float]) -> list[Rows]:
        """Returns the user cuts that the model's families find at an LP's point."""
        return self._separate(self._model.cut_families, values, self.cut_counts)

    def steered_cuts(self, point: Floats, node: Node, cutoff: float) -> list[Rows]:
        """Returns the user cuts that a tuned form's steering finds at a node."""
        steering = self._model.steering
        assert steering
        start = time.perf_counter()
        found = steering.rows(point, node, cutoff)
        self._seconds[steering.family] += time.perf_counter() - start
        self.cut_counts[steering.family] += sum(map(len, found))
        return found

    def metrics(self) -> dict[str, float]:
        """Returns each family's metrics. A lazy family and a family of cuts with one name share their seconds."""
        metrics: dict[str, float] = {}
        metrics |= {FAMILY_LAZY + name: count for name, count in self.lazy_counts.items()}
        metrics |= {FAMILY_CUTS + name: count for name, count in self.cut_counts.items()}
        metrics |= {FAMILY_SECONDS + name: seconds for name, seconds in self._seconds.items()}
        return metrics

    def _separate(self, families: list[Family], values: Sequence[float], counts: dict[str, int] | None) -> list[Rows]:
        point = np.array(values, np.float64)
        found = []
        for family in families:
            start = time.perf_counter()
            own = family.violated_at(point)
            self._seconds[family.name] += time.perf_counter() - start
            if own and counts is not None:
                counts[family.name] += sum(map(len, own))
            found += own
        return found
