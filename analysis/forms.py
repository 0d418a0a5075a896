"""Each of the paper's three models has two forms: as published, and tuned."""

from collections.abc import Collection, Iterable

from mlgcp.analysis.series import method_order

MODELS = ("part2", "p3e", "eac")
FORMS = {"published": "As published", "tuned": "Tuned", "both": "Both"}


def model_of(method: str) -> str:
    return method.partition("(")[0]


def is_tuned(method: str) -> bool:
    return "tuned=true" in method


def _form(method: str) -> str:
    return "tuned" if is_tuned(method) else "published"


def form_of(methods: Iterable[str]) -> str | None:
    """Returns the form in which these methods have the paper's models, or None if they have none of the models."""
    forms = {_form(method) for method in methods if model_of(method) in MODELS}
    if not forms:
        return None
    return "both" if len(forms) > 1 else forms.pop()


def in_form(methods: Collection[str], form: str, available: Iterable[str]) -> tuple[str, ...]:
    """Returns the methods with the paper's models swapped for their available versions in that form.

    Other methods stay as they are. If the methods have none of the models, all three are added.
    """
    models = {model_of(method) for method in methods}.intersection(MODELS)
    if not models:
        models = set(MODELS)
    swapped = [method for method in available if model_of(method) in models and form in ("both", _form(method))]
    others = [method for method in methods if model_of(method) not in MODELS]
    return tuple(sorted(swapped + others, key=method_order))
