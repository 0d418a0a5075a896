"""The rules by which methods win, on invented times."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mlgcp.analysis import rules
from mlgcp.dashboard.content.notes.verdicts import pair_verdict, ratio_text

LIMIT = 100.0


def runs_of(*times_by_series, is_exact=(True, True, True)):
    """Each argument has a series' times: a row for each instance, with a time for each seed. NaN is not run."""
    frames = []
    for series, times in enumerate(times_by_series):
        times = np.array(times, float).reshape(len(times), -1)
        instance = np.repeat(np.arange(len(times)), times.shape[1])
        frames.append(
            pd.DataFrame({"series": series, "instance": instance, "time": times.ravel(), "is_exact": is_exact[series]})
        )
    runs = pd.concat(frames, ignore_index=True).dropna()
    runs = runs.assign(solved=runs.time < LIMIT, time=runs.time.clip(upper=LIMIT), spent=runs.time)
    runs = runs.assign(has_time_out=~runs.solved, has_error=False, has_finished_root=True, cpu_time=runs.time)
    others = ["objective", "found_at", "gap", "root_gap", "root_bound", "lower_bound", "nodes", "cuts"]
    return rules.one_per_instance(runs.assign(**dict.fromkeys(others, 1.0)))


@pytest.mark.slow
@pytest.mark.parametrize(("instances", "seeds"), [(5, 1), (10, 1), (10, 10), (40, 1)])
def test_equal_methods_are_called_different_in_about_five_percent_of_trials(instances, seeds):
    """Each method has its luck with an instance, which all seeds share, and each run has noise of its own."""
    rng = np.random.default_rng(instances + seeds)
    trials = 400
    draws = []
    for _ in range(trials):
        hardness = rng.normal(-2, 1, (instances, 1))
        draws.append(hardness + rng.normal(0, 0.7, (2, instances, 1)) + rng.normal(0, 0.5, (2, instances, seeds)))
    runs = runs_of(*np.exp(np.concatenate(draws, axis=1)))
    contests = rules.contests(runs.assign(trial=runs.instance // instances), ["trial"])
    assert len(contests) == trials
    called_different = sum(contest.winner is not None for contest in contests.values())
    assert 0.02 <= called_different / trials <= 0.08


def test_a_real_lead_is_found():
    rng = np.random.default_rng(0)
    times = np.exp(rng.normal(0, 0.3, (2, 10)))
    contest = rules.contest(runs_of(3 * times[0], times[1]))
    low, high = contest.closest.interval
    assert contest.winner == 1 and low < 3 < high


def test_the_interval_is_the_paired_t_interval_on_log_times():
    first, second = np.random.default_rng(1).uniform(1, 9, (2, 7))
    comparison = rules.head_to_head(runs_of(first / 10, second), 0, 1)
    expected = stats.ttest_rel(np.log(second), np.log(first / 10)).confidence_interval()
    assert comparison.interval == pytest.approx(np.exp(expected))


def test_the_shifted_mean_adds_a_second_and_takes_it_off_again():
    assert rules.shifted_mean(np.array([0.0, 3.0])) == pytest.approx(1)  # √(1 · 4) − 1


@pytest.mark.parametrize(
    ("first", "second", "text", "reversed_certainty"),
    [
        ([1, 1], [4, 4], "4.0×", "exact"),
        ([1, 1], [4, LIMIT], "≥ 20×", "at most"),
        ([1, LIMIT], [4, LIMIT], "≈ 2.0×", "unknown"),
        ([[1, 1, 1]], [[10, 10, LIMIT]], "≥ 22×", "at most"),  # The instance counts as proved, but one seed was not.
    ],
)
def test_a_ratio_that_rests_on_time_outs_says_which_bound_it_is(first, second, text, reversed_certainty):
    comparison = rules.head_to_head(runs_of(first, second), 0, 1)
    assert (ratio_text(comparison), comparison.reversed.certainty) == (text, reversed_certainty)


def test_seeds_are_not_instances():
    runs = runs_of([[1, 4] * 3] * 3, [[8] * 6] * 3)
    comparison = rules.contest(runs).closest
    assert (comparison.count, comparison.ratio, comparison.interval) == (3, pytest.approx(4), None)
    assert runs[["seeds", "fastest_seed", "slowest_seed"]].iloc[0].tolist() == [6, 1, 4]


def test_an_instance_is_proved_if_most_of_its_seeds_are():
    assert runs_of([[1, 1, LIMIT], [1, LIMIT, LIMIT]]).solved.tolist() == [True, False]


@pytest.mark.parametrize(
    ("first", "second", "leaders"),
    [
        ([1] * 10, [1.15] * 10, [0, 1]),  # Steady, but within the machines' noise.
        ([1] * 10, [1.25] * 10, [0]),
        ([1] * 6, [30, 30, 30, 0.1, 0.1, 0.1], [0, 1]),  # A large lead whose interval holds 1.
        ([1] * 4, [30] * 4, []),  # Too few, however clear they look.
        ([1] * 5, [30] * 5, [0]),
        ([90] * 6, [LIMIT] * 6, [0]),  # No lead in speed, but significantly more proofs.
        ([90] * 5, [LIMIT] * 5, [0, 1]),
        ([50] * 10, [1] * 9 + [LIMIT], [0, 1]),  # The faster one proves less, so its lead is not known.
        ([LIMIT] * 6, [LIMIT] * 6, []),
    ],
)
def test_what_is_a_win_and_what_is_a_tie(first, second, leaders):
    contest = rules.contest(runs_of(first, second))
    assert contest.leaders == leaders
    assert contest.winner == (0 if leaders == [0] else None)


def test_nobody_wins_alone_or_against_a_heuristic():
    assert rules.contest(runs_of([1] * 6)).winner is None
    assert rules.contest(runs_of([1] * 6, [50] * 6, is_exact=[True, False])).winner is None


def test_a_contest_uses_only_the_instances_that_all_ran():
    contest = rules.contest(runs_of([1] * 5 + [90], [2] * 5 + [np.nan]))
    assert (contest.winner, contest.closest.count) == (0, 5)


def test_one_sentence_says_both_where_most_instances_and_the_mean_disagree():
    comparison = rules.contest(runs_of([1.1] * 7 + [0.01] * 3, [1] * 10)).closest
    sentence = pair_verdict(comparison, "AB".__getitem__)
    assert (
        "A is 3.7× as fast in geometric mean time" in sentence and "B is faster on most instances (7 of 10)" in sentence
    )


def test_the_virtual_best_takes_each_instances_fastest_proof():
    best = rules.virtual_best(runs_of([1, 9, LIMIT], [5, 2, LIMIT])).sort_values("unit")
    assert (best.time.tolist(), best.solved.tolist()) == ([1, 2, LIMIT], [True, True, False])
