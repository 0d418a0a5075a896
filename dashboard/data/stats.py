"""The statistics, as functions of a selection's runs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from mlgcp.graphs.graph import Floats, Mask

SHIFT = 1.0
"""Seconds. It keeps the differences between very short runs from dominating a geometric mean."""
SHORTEST = 1e-4
"""Seconds. Shorter times count as this in ratios and on log axes."""


def summarise(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The paper's columns and the shifted geometric mean. A run without a cut leaves the mean gap undefined."""
    groups = runs.groupby(by)
    return pd.DataFrame(
        {
            "runs": groups.size(),
            "solved": groups.solved.sum(),
            "mean_time": groups.spent.mean(),
            "sgm": shifted_geometric_mean(runs, by),
            "root_gap": groups.root_gap.mean(),
            "gap": groups.gap.mean(skipna=False),
        }
    )


def shifted_geometric_mean(runs: pd.DataFrame, by: list[str]) -> pd.Series:
    return np.exp(np.log(runs.time + SHIFT).groupby([runs[name] for name in by]).mean()) - SHIFT


def ranked(summary: pd.DataFrame) -> pd.DataFrame:
    """Best first: most proved, then the smallest shifted geometric mean."""
    return summary.sort_values(["solved", "sgm"], ascending=[False, True], kind="stable")


def quality(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds whether a run `reached` the best known cut, and its `excess` over that in percent."""
    reached = runs.objective <= runs.best
    return runs.assign(reached=reached, excess=(100 * (runs.objective - runs.best) / runs.best).mask(reached, 0))


def performance_ratios(runs: pd.DataFrame) -> pd.Series:
    """Dolan and Moré's: a run's time over the best time that proved its instance. Infinite for a time-out."""
    time = runs.time.clip(lower=SHORTEST).where(runs.solved)
    return (time / time.groupby(runs.unit).transform("min")).fillna(np.inf)


def steps(values: Floats, most: int = 400) -> tuple[Floats, Floats]:
    """Finite values in order, and how many values are at most each. Long curves keep evenly spaced points."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    kept = np.unique(np.linspace(0, len(distinct) - 1, min(most, len(distinct))).round().astype(int))
    return distinct[kept], counts.cumsum()[kept].astype(float)


def thinned(first: Floats, second: Floats, kinds: Mask, most: int = 400) -> Mask:
    """Which pairs of times to draw: all, or one of each kind per square of a log-log grid, so outliers stay."""
    logs = np.log(np.maximum([first, second], SHORTEST))
    x, y = (logs - logs.min()) / (np.ptp(logs) or 1)
    kept, squares = np.ones(len(x), bool), 128
    while kept.sum() > most:
        cells = pd.DataFrame({"x": (x * squares).round(), "y": (y * squares).round(), "kind": kinds})
        kept, squares = ~cells.duplicated().to_numpy(), int(squares * 0.8)
    return kept


class SignedRanks(NamedTuple):
    first_faster: int
    second_faster: int
    ties: int
    ratio: float
    """The geometric mean of second over first."""
    p_value: float | None
    """Two-sided; None if all pairs tie."""


def signed_ranks(first: Floats, second: Floats) -> SignedRanks:
    """Wilcoxon's test on the logarithms of the time ratios, so that each instance counts alike. Ties are dropped."""
    difference = np.log(np.maximum(second, SHORTEST) / np.maximum(first, SHORTEST))
    untied = difference[difference != 0]
    p_value = float(wilcoxon(untied).pvalue) if len(untied) else None
    ratio = float(np.exp(difference.mean()))
    return SignedRanks(int((untied > 0).sum()), int((untied < 0).sum()), len(difference) - len(untied), ratio, p_value)
