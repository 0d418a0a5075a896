"""The verdicts on the paper's claims, from invented runs."""

from functools import cache
from itertools import product

import pytest

from mlgcp.analysis.paper import claims
from mlgcp.analysis.paper.claims import NotCompared, Tally, Verdict, verdict_of
from mlgcp.analysis.paper.published import published_sizes
from mlgcp.analysis.paper.reproduction import reproductions
from mlgcp.analysis.runs.forms import PUBLISHED
from mlgcp.graphs.density import DENSITIES
from mlgcp.graphs.generators import generate
from tests.helpers import store, task
from tests.pages import chosen

pytestmark = pytest.mark.slow

LATE = {"status": "time_limit"}
SMALLEST = (50, 12, "ld")


@cache
def graph_of(size, index):
    vertices, labels, density = size
    return generate("random", vertices, labels, DENSITIES[density], index=index)


def reproduction(database, groups, count=6, **view):
    """`groups` has each model's seconds or figures, by the size of the group."""
    runs = []
    for (size, models), index in product(groups.items(), range(count)):
        for model, how in models.items():
            figures = how if isinstance(how, dict) else {"seconds": how}
            runs.append((task(method=PUBLISHED[model], graph=graph_of(size, index)), figures))
    store(database, *runs)
    [found] = reproductions(chosen(database, **view))
    return found


def with_root(bound, **others):
    return {"objective": 4, "lower_bound": 4, "root_bound": bound} | others


@pytest.mark.parametrize(("p3e", "verdict"), [(2.1, Verdict.HOLDS), (1.9, Verdict.FAILS)])
def test_far_behind_is_ten_times_as_slow_as_both_others(database, p3e, verdict):
    found = reproduction(database, {SMALLEST: {"part2": 0.1, "eac": 0.2, "p3e": p3e}})
    assert verdict_of(claims.p3e_is_far_behind(found)) == verdict


def test_a_model_that_proves_nothing_is_far_behind_those_that_prove_all(database):
    found = reproduction(database, {SMALLEST: {"part2": 5, "eac": 5, "p3e": LATE}})
    assert verdict_of(claims.p3e_is_far_behind(found)) == Verdict.HOLDS


def test_best_overall_needs_every_group_in_which_the_paper_ran_the_rival(database):
    groups = {size: {"part2": 1, "eac": 2, "p3e": 3} for size in published_sizes("p3e")}
    against_eac, against_p3e = claims.part2_is_best(reproduction(database, groups, count=1))
    assert (against_eac.verdict, len(against_eac.pooled.sizes), against_eac.covered) == (Verdict.UNKNOWN, 12, 36)
    assert (against_p3e.verdict, against_p3e.covered) == (Verdict.HOLDS, 12)


@pytest.mark.parametrize(
    ("seconds", "tally", "verdict"),
    [
        ([1, 1, 1, 1, 1], Tally(5, 0, 0, 5), Verdict.HOLDS),
        ([0.1, 0.1, 0.1, 0.1, 4], Tally(4, 1, 0, 5), Verdict.IN_PART),  # The pooled instances would hide this loss.
        ([1, 1, 1, 1, 2], Tally(4, 0, 1, 5), Verdict.IN_PART),
        ([1, 1], Tally(2, 0, 0, 5), Verdict.IN_PART),
        ([2, 4], Tally(0, 1, 1, 5), Verdict.FAILS),
        ([2, 2], Tally(0, 0, 2, 5), Verdict.UNKNOWN),
    ],
)
def test_few_labels_are_tested_in_each_of_the_papers_five_groups(database, seconds, tally, verdict):
    groups = {size: {"part2": 2, "eac": eac, "p3e": 9} for size, eac in zip(claims.FEW_LABELS, seconds, strict=False)}
    findings = claims.eac_is_fastest_with_few_labels(reproduction(database, groups, count=5))
    assert [finding.tally for finding in findings] == [tally, Tally(2, 0, 0, 2)]
    assert verdict_of(findings) == verdict


@pytest.mark.parametrize(("eac", "verdict"), [(1, Verdict.UNKNOWN), (4, Verdict.FAILS)])
def test_two_models_can_refute_a_conclusion_about_three_but_not_confirm_it_even_in_part(database, eac, verdict):
    groups = {size: {"part2": 2, "eac": eac} for size in claims.FEW_LABELS[:4]}
    findings = claims.eac_is_fastest_with_few_labels(reproduction(database, groups, count=5))
    assert findings[1] == NotCompared(("eac", "p3e"))
    assert verdict_of(findings) == verdict


@pytest.mark.parametrize(("dense", "verdict"), [(3, Verdict.HOLDS), (1, Verdict.UNKNOWN), (0.5, Verdict.FAILS)])
def test_eac_must_degrade_with_both_the_labels_and_the_density(database, dense, verdict):
    seconds = {SMALLEST: 1, (50, 25, "ld"): 0.1, (50, 62, "ld"): 4, (50, 12, "hd"): dense}
    findings = claims.eac_degrades(reproduction(database, {size: {"eac": time} for size, time in seconds.items()}))
    assert [finding.by_model["eac"].comparison.ratio for finding in findings] == pytest.approx([4, dense])
    assert verdict_of(findings) == verdict


def test_one_group_with_a_tighter_rival_is_not_hidden_by_the_mean(database):
    groups = {
        size: {"eac": with_root(3), "part2": with_root(0), "p3e": with_root(0)} for size in published_sizes("p3e")
    }
    groups[SMALLEST]["part2"] = with_root(3.1)
    groups[50, 12, "md"]["part2"] = with_root(3.0001)
    findings = claims.eac_has_the_strongest_relaxation(reproduction(database, groups, count=5))
    assert [tuple(finding) for finding in findings] == [
        (Verdict.IN_PART, "part2", Tally(10, 1, 1, 36), 60, 5),
        (Verdict.HOLDS, "p3e", Tally(12, 0, 0, 12), 60, 0),
    ]


@pytest.mark.parametrize(("nodes", "instances"), [(2, 6), (1, 0)])
def test_a_root_that_was_cut_short_says_nothing_of_the_relaxation(database, nodes, instances):
    models = {"eac": with_root(3), "p3e": with_root(0, lower_bound=0.5, nodes=nodes, **LATE)}
    _, against_p3e = claims.eac_has_the_strongest_relaxation(reproduction(database, {SMALLEST: models}))
    assert (against_p3e.instances, against_p3e.tally.confirming) == (instances, instances // 6)


@pytest.mark.parametrize(("limit", "instances"), [(3, 6), (1.5, 0)])
def test_under_a_shorter_limit_a_root_counts_only_if_it_had_ended(database, limit, instances):
    trace = [{"seconds": seconds, "lower": lower, "upper": 4} for seconds, lower in [(1, 1), (2, 2), (8, 4)]]
    models = {"eac": with_root(3, seconds=1), "part2": with_root(2, seconds=8, nodes=50, trace=trace)}
    found = reproduction(database, {SMALLEST: models}, limit=limit)
    assert claims.eac_has_the_strongest_relaxation(found)[0].instances == instances
