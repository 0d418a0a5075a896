"""The verdicts on the paper's claims, from invented runs."""

from itertools import product

import pytest

from mlgcp.analysis import claims
from mlgcp.analysis.claims import MeanRootGaps, NotCompared, TooFewGroups, Verdict
from mlgcp.analysis.forms import PUBLISHED
from mlgcp.analysis.reproduction import reproductions
from mlgcp.graphs.generators import generate
from tests.helpers import store, task
from tests.pages import chosen

pytestmark = pytest.mark.slow

LATE = {"status": "time_limit"}


def reproduction(database, groups):
    """`groups` has each model's seconds or figures, by the number of labels and the density of a group with n = 50."""
    runs = []
    for ((labels, density), models), index in product(groups.items(), range(6)):
        graph = generate("random", 50, labels, density, index=index)
        for model, how in models.items():
            runs.append(
                (task(method=PUBLISHED[model], graph=graph), how if isinstance(how, dict) else {"seconds": how})
            )
    store(database, *runs)
    [found] = reproductions(chosen(database))
    return found


@pytest.mark.parametrize(("p3e", "verdict"), [(2.1, Verdict.HOLDS), (1.9, Verdict.FAILS)])
def test_far_behind_is_ten_times_as_slow_as_both_others(database, p3e, verdict):
    found = reproduction(database, {(12, 0.2): {"part2": 0.1, "eac": 0.2, "p3e": p3e}})
    assert claims.p3e_is_far_behind(found).verdict == verdict
    assert claims.part2_is_best(found) == (Verdict.UNKNOWN, TooFewGroups(1), "all")


def test_a_model_that_proves_nothing_is_far_behind_those_that_prove_all(database):
    found = reproduction(database, {(12, 0.2): {"part2": 5, "eac": 5, "p3e": LATE}})
    assert claims.p3e_is_far_behind(found).verdict == Verdict.HOLDS


@pytest.mark.parametrize(("with_many", "verdict"), [(4, Verdict.HOLDS), (2, Verdict.UNKNOWN), (1, Verdict.FAILS)])
def test_eac_must_win_with_few_labels_and_lose_with_many(database, with_many, verdict):
    groups = {(25, 0.2): {"part2": 2, "eac": 1, "p3e": 5}, (50, 0.5): {"part2": 2, "eac": with_many}}
    assert claims.eac_suits_few_labels(reproduction(database, groups)).verdict == verdict


@pytest.mark.parametrize(("eac", "verdict"), [(1, Verdict.UNKNOWN), (4, Verdict.FAILS)])
def test_two_models_can_refute_a_conclusion_about_three_but_not_confirm_it(database, eac, verdict):
    groups = {(25, 0.2): {"part2": 2, "eac": eac}, (50, 0.5): {"part2": 2, "eac": 4}}
    assert claims.eac_suits_few_labels(reproduction(database, groups)).verdict == verdict


@pytest.mark.parametrize(
    ("nodes", "finding"),
    [(2, (Verdict.HOLDS, MeanRootGaps(25, "part2", 75))), (1, (Verdict.UNKNOWN, NotCompared(("eac", "p3e"))))],
)
def test_a_root_that_was_cut_short_says_nothing_of_the_relaxation(database, nodes, finding):
    proved = {"objective": 4, "lower_bound": 4}
    models = {
        "eac": proved | {"root_bound": 3},
        "part2": proved | {"root_bound": 1},
        "p3e": LATE | {"objective": 4, "root_bound": 0, "nodes": nodes},
    }
    assert claims.eac_has_the_strongest_relaxation(reproduction(database, {(12, 0.2): models}))[:2] == finding
