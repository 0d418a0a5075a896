"""What a stored method's name stands for."""

import pytest

from mlgcp.analysis.runs.forms import facts_of, form_of, in_form
from mlgcp.analysis.views.series import method_title


@pytest.mark.parametrize(
    ("method", "form", "is_own", "title"),
    [
        ("eac", "untuned", False, "EAC pruned"),
        ("eac(tuned=true)", "tuned", False, "EAC tuned"),
        ("eac(prune=false)", "published", False, "EAC as published"),
        ("eac(fractional=false prune=false)", "untuned", False, "EAC (fractional=false prune=false)"),
        ("part2", "published", False, "PART2 as published"),
        ("part2(warm_start=true)", "untuned", False, "PART2 (warm_start=true)"),
        ("part2(tuned=true warm_start=true)", "tuned", False, "PART2 (tuned=true warm_start=true)"),
        ("eacg", None, False, "EAC-G"),
        ("contract", None, False, "CONTRACT"),
        ("retuned=true", None, True, "RETUNED=TRUE"),
    ],
)
def test_a_name_gives_its_form_and_its_title(method, form, is_own, title):
    facts = facts_of(method)
    assert (facts.form, facts.is_tuned, facts.is_custom) == (form, form == "tuned", is_own)
    assert method_title(method) == title


def test_swapping_forms_leaves_other_methods_alone():
    available = ["eac", "eac(tuned=true)", "part2", "part2(tuned=true)", "retuned=true"]
    swapped = in_form(["eac", "retuned=true"], "tuned", available)
    assert swapped == ("eac(tuned=true)", "retuned=true")
    assert (form_of(swapped), form_of(available), form_of(["retuned=true"])) == ("tuned", "both", None)


def test_the_pruned_eac_stands_in_only_for_a_missing_published_one_and_is_never_called_published():
    with_both = in_form([], "published", ["part2", "eac", "eac(prune=false)"])
    assert (with_both, form_of(with_both)) == (("part2", "eac(prune=false)"), "published")
    with_pruned = in_form([], "published", ["part2", "eac"])
    assert (with_pruned, form_of(with_pruned)) == (("part2", "eac"), "untuned")
