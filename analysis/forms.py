"""What a stored method is: one of the paper's three models, as published or tuned, another of ours, or a user's."""

import zlib
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Literal, NamedTuple

from mlgcp.solvers.methods import METHODS, split_name

MODELS = ("part2", "p3e", "eac")
FORMS = {"published": "As published", "tuned": "Tuned", "both": "Both"}

Form = Literal["published", "tuned"]


class MethodFacts(NamedTuple):
    base: str
    """The method's name, without options."""
    form: Form | None
    """None for a method that is not one of the paper's models."""
    is_tuned: bool
    is_own: bool
    is_plain: bool
    """Whether it has no options but `tuned`."""


@cache
def facts_of(method: str) -> MethodFacts:
    """Returns what the name of a stored method stands for. Nothing else in the analysis looks into a name."""
    base, options = split_name(method)
    is_tuned = options.pop("tuned", False) is True
    form: Form | None = None
    if base in MODELS:
        form = "tuned" if is_tuned else "published"
    return MethodFacts(base, form, is_tuned, is_own=base not in METHODS, is_plain=not options)


def method_order(method: str) -> tuple[int, str]:
    """Returns a sort key that puts the built-in methods first. Users' own methods share three places after them."""
    facts = facts_of(method)
    if facts.is_own:
        return len(METHODS) + zlib.crc32(facts.base.encode()) % 3, method
    return list(METHODS).index(facts.base), method


def form_of(methods: Iterable[str]) -> str | None:
    """Returns the form in which these methods have the paper's models, or None if they have none of the models."""
    forms = {facts_of(method).form for method in methods} - {None}
    if not forms:
        return None
    return "both" if len(forms) > 1 else forms.pop()


def in_form(methods: Collection[str], form: str, available: Iterable[str]) -> tuple[str, ...]:
    """Returns the methods with the paper's models swapped for their available versions in that form.

    Other methods stay as they are. If the methods have none of the models, all three are added.
    """
    models = {facts_of(method).base for method in methods}.intersection(MODELS)
    if not models:
        models = set(MODELS)
    chosen = [method for method in methods if facts_of(method).form is None]
    for method in available:
        facts = facts_of(method)
        if facts.base in models and form in ("both", facts.form):
            chosen.append(method)
    return tuple(sorted(chosen, key=method_order))


def rivals_by_form(methods: Sequence[str]) -> dict[Form | None, list[str]]:
    """Returns the methods to compare in each form. Unless each form has two models, they are all one list."""
    tuned = [method for method in methods if facts_of(method).form == "tuned"]
    published = [method for method in methods if facts_of(method).form == "published"]
    if len(tuned) < 2 or len(published) < 2:
        return {None: list(methods)}
    others = [method for method in methods if facts_of(method).form is None]
    return {"tuned": tuned + others, "published": published + others}
