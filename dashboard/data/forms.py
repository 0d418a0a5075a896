"""The paper's three models, each as published or tuned."""

from collections.abc import Collection, Iterable

from mlgcp.dashboard.data.series import method_order

MODELS = ("part2", "p3e", "eac")
FORMS = {"published": "As published", "tuned": "Tuned", "both": "Both"}


def model_of(method: str) -> str:
    return method.partition("(")[0]


def is_tuned(method: str) -> bool:
    return "tuned=true" in method


def form_of(methods: Iterable[str]) -> str | None:
    tuned = {is_tuned(method) for method in methods if model_of(method) in MODELS}
    return "both" if len(tuned) > 1 else None if not tuned else "tuned" if tuned.pop() else "published"


def in_form(methods: Collection[str], form: str, available: Iterable[str]) -> tuple[str, ...]:
    """The same models in that form, and all other methods as they are."""
    models = {model_of(method) for method in methods}.intersection(MODELS) or set(MODELS)
    swapped = [
        m for m in available if model_of(m) in models and form in ("both", "tuned" if is_tuned(m) else "published")
    ]
    return tuple(sorted([*swapped, *(m for m in methods if model_of(m) not in MODELS)], key=method_order))
