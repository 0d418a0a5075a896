"""Two series head to head by a metric other than time.

1. An instance counts if both series have a value for it. If the metric grows while a run goes on, a run that timed out
   has none, since its value would depend on the machine.
2. One series is lower if the 95% confidence interval of the ratio excludes 1, and the ratio is beyond the noise. For a
   part of the wall time, the same must hold once the values are scaled to CPU time.
3. The better series wins, unless it has a value on fewer instances or claims a false bound. Of a custom metric it is
   not known which is better, so nobody wins.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.pairs.pairing import Movers, Pairing, largest_movers
from mlgcp.analysis.summaries.metric_values import summary_of, values_by_instance
from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.results.metrics import Metric, metric_named

_COUNTED_UNITS = ("count", "cost", "LP bound", "percent")
"""A metric in any other unit may differ between two runs of the same work."""


@dataclass(frozen=True, eq=False)
class MetricComparison:
    """Each pair of values is for the pairing's first and second series, and a series is named by 0 or 1."""

    pairing: Pairing
    metric: str

    @property
    def entry(self) -> Metric:
        return metric_named(self.metric)

    @cached_property
    def values(self) -> list[Floats]:
        """Each one's values on the instances that both ran, with NaN where it has none that counts."""
        by_instance = values_by_instance(self.pairing.selection, self.metric)
        values = []
        for rows in self.pairing.rows:
            own = by_instance.loc[rows.index]
            if self.entry.grows:
                own = own.mask(rows.has_time_out)
            values.append(own.to_numpy())
        return values

    @property
    def available(self) -> list[int]:
        """On how many of the shared instances each has a value."""
        return [int(np.isfinite(own).sum()) for own in self.values]

    @cached_property
    def is_compared(self) -> Mask:
        """For each shared instance, whether both have a value."""
        first, second = self.values
        return np.isfinite(first) & np.isfinite(second)

    @property
    def count(self) -> int:
        return int(self.is_compared.sum())

    @cached_property
    def compared(self) -> Floats:
        """A row for each series, with its values on the instances that count."""
        return np.array(self.values)[:, self.is_compared]

    @property
    def summaries(self) -> list[float]:
        return [summary_of(pd.Series(own), self.metric) for own in self.compared]

    @property
    def has_ratio(self) -> bool:
        """Whether ratios mean anything. If a value is negative, the differences are tested in their place."""
        return self.count > 0 and bool((self.compared >= 0).all())

    @cached_property
    def shift(self) -> float:
        """What is added to each value before ratios are taken. It is 0 unless a value is 0."""
        if (self.compared > 0).all():
            return 0.0
        return float(self.compared[self.compared > 0].min(initial=1))

    @property
    def ratio(self) -> float | None:
        """How many times as high the second's values are, in geometric mean."""
        return _factor(self._leads.mean()) if self.has_ratio else None

    @property
    def interval(self) -> rules.Interval | None:
        interval = rules.mean_interval(self._leads) if self.has_ratio else None
        return None if interval is None else (_factor(interval[0]), _factor(interval[1]))

    @cached_property
    def lower(self) -> int | None:
        """The series whose values are clearly lower, or None if neither's are."""
        if self._is_lower(0):
            return 0
        return 1 if self._is_lower(1) else None

    @property
    def better(self) -> int | None:
        """The series whose values are clearly better."""
        if self.lower is None or self.entry.better is None:
            return None
        return self.lower if self.entry.better == "lower" else 1 - self.lower

    @property
    def winner(self) -> int | None:
        better = self.better
        if better is None or self.pairing.false_bounds[better]:
            return None
        return better if self.available[better] == max(self.available) else None

    @cached_property
    def movers(self) -> Movers:
        """Where the first gained and lost most. Lower counts as a gain, unless higher is known to be better."""
        gains = np.zeros(len(self.is_compared))
        gains[self.is_compared] = -self._leads if self.entry.better == "higher" else self._leads
        return largest_movers([(gain,) for gain in gains.round(9).tolist()])

    @cached_property
    def _leads(self) -> Floats:
        """For each instance, how far the first's value is below the second's."""
        first, second = np.log(self.compared + self.shift) if self.has_ratio else self.compared
        return second - first

    def _is_lower(self, series: int) -> bool:
        if self.metric == "solved":
            comparison = self.pairing.comparison
            assert comparison
            return comparison.solves_more if series == 1 else comparison.reversed.solves_more
        sign = 1 if series == 0 else -1
        if not self.has_ratio:
            return rules.is_a_clear_lead(sign * self._leads, noise=1)
        noise = rules.LEAST_LEAD if self.entry.unit in _COUNTED_UNITS else rules.NOISE
        is_lower = rules.is_a_clear_lead(sign * self._leads, noise)
        if self.entry.unit != "wall time":
            return is_lower
        first, second = (rules.log_times(rows.cpu_time) - rules.log_times(rows.time) for rows in self.pairing.rows)
        cpu_leads = self._leads + (second.to_numpy() - first.to_numpy())[self.is_compared]
        return is_lower and rules.is_a_clear_lead(sign * cpu_leads, noise)


def _factor(logarithm: float) -> float:
    """Returns the factor with this logarithm. Custom values can be so far apart that it has to be kept finite."""
    return math.exp(np.clip(logarithm, -700, 700))
