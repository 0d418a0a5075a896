"""The verdicts on the paper's claims, from invented runs."""

import pytest

from mlgcp.analysis import claims
from mlgcp.analysis.claims import Verdict
from mlgcp.analysis.reproduction import reproductions
from mlgcp.analysis.results import by_engine
from mlgcp.graphs.generators import generate
from tests.helpers import store, task
from tests.pages import chosen

pytestmark = pytest.mark.slow


def reproduction(database, groups):
    """`groups` has each model's seconds, by the number of labels and the density of a group with n = 50."""
    runs = []
    for (labels, density), times in groups.items():
        for index in range(5):
            graph = generate("random", 50, labels, density, index=index)
            runs += [(task(method=model, graph=graph), {"seconds": seconds}) for model, seconds in times.items()]
    store(database, *runs)
    [results] = by_engine(chosen(database))
    [found] = reproductions(results)
    return found


@pytest.mark.parametrize(("p3e", "verdict"), [(2.1, Verdict.HOLDS), (1.9, Verdict.FAILS)])
def test_far_behind_is_ten_times_as_slow_as_both_others(database, p3e, verdict):
    found = reproduction(database, {(12, 0.2): {"part2": 0.1, "eac": 0.2, "p3e": p3e}})
    assert claims.p3e_is_far_behind(found).verdict == verdict
    assert claims.part2_is_best(found).verdict == Verdict.UNKNOWN  # One group is not the paper's 36.
    assert claims.eac_suits_few_labels(found) == (Verdict.UNKNOWN, (), ("eac", "part2"))


@pytest.mark.parametrize(("with_many", "verdict"), [(4, Verdict.HOLDS), (2, Verdict.UNKNOWN), (1, Verdict.FAILS)])
def test_eac_must_win_with_few_labels_and_lose_with_many(database, with_many, verdict):
    groups = {(25, 0.2): {"part2": 2, "eac": 1}, (50, 0.5): {"part2": 2, "eac": with_many}}
    assert claims.eac_suits_few_labels(reproduction(database, groups)).verdict == verdict
