"""The statistics, as functions of a selection's runs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from graphs.graph import Floats

SHIFT = 1.0
"""Seconds. It keeps the differences between very short runs from dominating a geometric mean."""
SHORTEST = 1e-4
"""Seconds. Shorter times count as this in ratios and on log axes."""


def summarise(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The paper's columns and the shifted geometric mean. A run without a cut leaves the mean gap undefined."""
    groups = runs.assign(log_time=np.log(runs.time + SHIFT)).groupby(by)
    summary = groups.agg(
        runs=("time", "size"),
        solved=("solved", "sum"),
        mean_time=("time", "mean"),
        sgm=("log_time", "mean"),
        root_gap=("root_gap", "mean"),
    )
    return summary.assign(sgm=np.exp(summary.sgm) - SHIFT, gap=groups.gap.mean(skipna=False))


def ranked(summary: pd.DataFrame) -> pd.DataFrame:
    """Best first: most proved, then the smallest shifted geometric mean."""
    return summary.sort_values(["solved", "sgm"], ascending=[False, True], kind="stable")


def performance_ratios(runs: pd.DataFrame) -> pd.Series:
    """Dolan and Moré's: a run's time over the best time that proved its instance. Infinite for a time-out."""
    time = runs.time.clip(lower=SHORTEST).where(runs.solved)
    return (time / time.groupby(runs.unit).transform("min")).fillna(np.inf)


def steps(values: Floats, most: int = 400) -> tuple[Floats, Floats]:
    """Finite values in order, and how many values are at most each. Long curves keep evenly spaced points."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    kept = np.unique(np.linspace(0, len(distinct) - 1, min(most, len(distinct))).round().astype(int))
    return distinct[kept], counts.cumsum()[kept].astype(float)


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
