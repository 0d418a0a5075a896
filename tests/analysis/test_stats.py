"""Each expected value is worked out independently, in the comment beside it."""

import math

import numpy as np
import pandas as pd
import pytest

from mlgcp.analysis.summaries import stats


def test_the_summary_has_the_papers_means_and_the_mean_cost():
    runs = pd.DataFrame(
        {"series": 0, "time": [1, 3, 7], "solved": [True, True, False], "gap": [0, 0, 30], "root_gap": [10, 20, None]}
    )
    runs["objective"] = [2, 2, 5]
    [row] = stats.summarise(runs.assign(spent=runs.time), ["series"]).itertuples()
    assert row.cost == 3  # (2 + 2 + 5)/3
    assert (row.solved, row.mean_time, row.gap, row.root_gap) == (2, pytest.approx(11 / 3), 10, 15)
    assert math.isnan(stats.summarise(runs.assign(spent=runs.time, gap=[0, 0, None]), ["series"]).gap[0])


def test_a_time_out_is_never_within_any_factor_nor_the_best_time():
    runs = pd.DataFrame({"unit": [0, 0, 1, 1, 2, 2], "time": [1, 4, 10, 5, 10, 10], "solved": [1, 1, 0, 1, 0, 0]})
    ratios = stats.performance_ratios(runs.astype({"solved": bool}))
    assert ratios.tolist() == [1, 4, math.inf, 1, math.inf, math.inf]
    assert [values.tolist() for values in stats.steps(ratios.to_numpy())] == [[1, 4], [2, 3]]


def test_a_thinned_curve_keeps_its_ends():
    x, count = stats.steps(np.arange(1.0, 10_001), most=50)
    assert (len(x), x[0], x[-1]) == (50, 1, 10_000)
    assert (x == count).all()


def test_a_crowded_scatter_is_thinned_but_keeps_its_outliers_and_its_time_outs():
    first, second = np.random.RandomState(0).lognormal(size=(2, 5000))
    first[-1], proved = 1e4, np.arange(5000) != 4000
    kept = stats.thinned(first, second, proved, most=300)
    assert 150 < kept.sum() <= 300
    assert kept[[-1, 4000]].all()
    assert stats.thinned(first[:300], first[:300], proved[:300], most=300).all()
