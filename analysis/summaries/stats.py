"""Summaries and curves of a selection's runs. Who wins is decided in `rules`."""

from typing import Any

import numpy as np
import pandas as pd

from mlgcp.analysis.rules import SHORTEST
from mlgcp.graphs.graph import Floats, Mask

Summary = dict[str, Any]
"""One row of what `summarise` returns."""


def summarise(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Returns the paper's columns and the mean cost. A run without a cut leaves that and the mean gap undefined."""
    groups = runs.groupby(by)
    return pd.DataFrame(
        {
            "runs": groups.size(),
            "solved": groups.solved.sum(),
            "mean_time": groups.spent.mean(),
            "cost": groups.objective.mean(skipna=False),
            "root_gap": groups.root_gap.mean(),
            "gap": groups.gap.mean(skipna=False),
        }
    )


def smallest_gaps(summaries: dict[int, Summary], figure: str) -> list[int]:
    """Returns the series with the smallest value of a gap, or none if all have the same."""
    values = {}
    for series, summary in summaries.items():
        # A run that stopped at its root has a gapr of 0, which is no merit.
        is_misleading = figure == "root_gap" and summary["solved"] < summary["runs"]
        if not is_misleading and pd.notna(summary[figure]):
            values[series] = round(summary[figure], 6)  # An engine's last digits must not break a tie.
    if len(set(values.values())) < 2:
        return []
    return [series for series, value in values.items() if value == min(values.values())]


def quality(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the runs with whether each `reached` the best known cut, and its `excess` over that in percent."""
    reached = runs.objective <= runs.best
    excess = 100 * (runs.objective - runs.best) / runs.best
    return runs.assign(reached=reached, excess=excess.mask(reached, 0))


def root_gaps(runs: pd.DataFrame) -> pd.Series:
    """Returns how far each root bound is below the best known cut, in percent.

    The paper's gapr is measured against a run's own bound, which flatters a run that timed out.
    """
    return 100 * (runs.best - runs.root_bound) / runs.best


def finished_root_gaps(runs: pd.DataFrame) -> pd.Series:
    """Returns one series' root gap on each instance, by `unit`, but not where time ran out within the root node."""
    finished = runs[runs.has_finished_root]
    return root_gaps(finished).set_axis(finished.unit).dropna()


def performance_ratios(runs: pd.DataFrame) -> pd.Series:
    """Returns each run's time over the best time that proved its instance. It is infinite for a timeout."""
    time = runs.time.clip(lower=SHORTEST).where(runs.solved)
    best_time = time.groupby(runs.unit).transform("min")
    return (time / best_time).fillna(np.inf)


def steps(values: Floats, most: int = 400) -> tuple[Floats, Floats]:
    """Returns the finite values in order, and how many values are at most each. Long curves keep `most` points."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    evenly_spaced = np.linspace(0, len(distinct) - 1, min(most, len(distinct)))
    kept = np.unique(evenly_spaced.round().astype(int))
    return distinct[kept], counts.cumsum()[kept].astype(float)


def ended(runs: pd.DataFrame) -> Mask:
    """Returns on which instances the time is a real one: that of a proof, or of a heuristic that ended by itself."""
    return runs.solved.to_numpy() | ~runs.has_time_out.to_numpy()


def thinned(first: Floats, second: Floats, kinds: Mask, most: int = 400) -> Mask:
    """Returns which pairs of times to draw: all, or one of each kind per square of a log-log grid, so outliers stay."""
    logs = np.log(np.maximum([first, second], SHORTEST))
    x, y = (logs - logs.min()) / (np.ptp(logs) or 1)
    kept = np.ones(len(x), bool)
    squares = 128
    while kept.sum() > most:
        cells = pd.DataFrame({"x": (x * squares).round(), "y": (y * squares).round(), "kind": kinds})
        kept = ~cells.duplicated().to_numpy()
        squares = int(squares * 0.8)
    return kept
