"""What a stored method is: one of the paper's three models in some form, another of ours, or a user's."""

import zlib
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Literal, NamedTuple

from mlgcp.solvers.methods import METHODS
from mlgcp.solvers.methods.names import name_order, split_name

PUBLISHED = {"part2": "part2", "p3e": "p3e", "eac": "eac(prune=false)"}
"""By model, the method that the paper describes. Plain `eac` prunes its constraints, which is our own step."""
PRUNED_EAC = "eac"
FORMS = {"published": "As published", "untuned": "Untuned", "tuned": "Tuned", "both": "Both"}
OTHERS = "others"

Form = Literal["published", "untuned", "tuned"]
"""A model is only `untuned` if it is not tuned, but has other options than the paper's."""


class MethodFacts(NamedTuple):
    base: str
    """The method's name, without options."""
    form: Form | None
    """None for a method that is not one of the paper's models."""
    is_tuned: bool
    is_custom: bool
    is_plain: bool
    """Whether it has no options but `tuned`."""
    has_warm_start: bool
    """Whether it starts from the cheapest vertex's cut."""

    @property
    def root_shows_relaxation(self) -> bool:
        """Whether its root bound measures its relaxation. Tuned PART2 and P3E branch before they add constraints."""
        return not (self.is_tuned and self.base in ("part2", "p3e"))


@cache
def facts_of(method: str) -> MethodFacts:
    """Returns what the name of a stored method stands for. Nothing else in the analysis looks into a name."""
    base, options = split_name(method)
    if base not in METHODS:
        # The options of a custom method mean what its author wants, whatever they are called.
        return MethodFacts(base, None, is_tuned=False, is_custom=True, is_plain=not options, has_warm_start=False)
    is_tuned = options.pop("tuned", False) is True
    form: Form | None = None
    if method in PUBLISHED.values():
        form = "published"
    elif base in PUBLISHED:
        form = "tuned" if is_tuned else "untuned"
    has_warm_start = is_tuned or options.get("warm_start") is True or base in ("contract", "eacg")
    return MethodFacts(base, form, is_tuned, is_custom=False, is_plain=not options, has_warm_start=has_warm_start)


def method_order(method: str) -> tuple[int, tuple[str | float, ...]]:
    """Returns a sort key that puts the built-in methods first. Custom methods share three places after them."""
    facts = facts_of(method)
    if facts.is_custom:
        return len(METHODS) + zlib.crc32(facts.base.encode()) % 3, name_order(method)
    return list(METHODS).index(facts.base), name_order(method)


def form_of(methods: Iterable[str]) -> str | None:
    """Returns the key in `FORMS` that describes the paper's models among these methods, or None if there are none."""
    forms = {facts_of(method).form for method in methods} - {None}
    if len(forms) < 2:
        return next(iter(forms), None)
    return "both" if "tuned" in forms else "untuned"


def in_form(methods: Collection[str], form: str, available: Collection[str]) -> tuple[str, ...]:
    """Returns the methods with the paper's models swapped for their available versions in that form.

    Other methods stay as they are. If the methods have none of the models, all three are added. A model that is not
    available as published is taken untuned instead, so ask `form_of` what to call the result.
    """
    models = {facts_of(method).base for method in methods}.intersection(PUBLISHED)
    if not models:
        models = set(PUBLISHED)
    chosen = [method for method in methods if facts_of(method).form is None]
    for model in models:
        chosen += _versions_of(model, form, available)
    return tuple(sorted(chosen, key=method_order))


def _versions_of(model: str, form: str, available: Collection[str]) -> list[str]:
    versions = [method for method in available if facts_of(method).base == model]
    tuned = [method for method in versions if facts_of(method).is_tuned]
    untuned = [method for method in versions if method not in tuned]
    nearest_to_paper = [PUBLISHED[model]] if PUBLISHED[model] in versions else untuned
    by_form = {"published": nearest_to_paper, "untuned": untuned, "tuned": tuned, "both": nearest_to_paper + tuned}
    return by_form[form]


def rivals_by_form(methods: Sequence[str]) -> dict[str | None, list[str]]:
    """Returns the methods to compare in each form. Unless each form has two models, they are all one list.

    A method that is not one of the paper's must not win in the name of a form. It meets the tuned forms under `OTHERS`.
    """
    tuned = [method for method in methods if facts_of(method).form == "tuned"]
    untuned = [method for method in methods if facts_of(method).form in ("published", "untuned")]
    if len(tuned) < 2 or len(untuned) < 2:
        return {None: list(methods)}
    rivals = {"tuned": tuned, form_of(untuned): untuned}
    if others := [method for method in methods if facts_of(method).form is None]:
        rivals[OTHERS] = tuned + others
    return rivals
