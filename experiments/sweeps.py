"""A sweep: `for = { most = [1, 5, 20] }` repeats a suite's method over the product of these lists."""

import json
import math
import re
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from mlgcp.db.public import public_settings
from mlgcp.experiments.suite_methods import NOT_OPTIONS, SuiteMethod
from mlgcp.graphs.errors import InputError

MOST_METHODS = 1000
"""The most methods that one sweep may give."""

_PLAIN_WORD = re.compile(r"(?!true$|false$)[^\W\d][\w.-]*")
"""Text that needs no quotes in a method's name, since nobody could take it for another value."""


def methods_of(setting: Any, folder: Path) -> list[SuiteMethod]:
    """Returns the methods for one entry of a suite's `methods`. Only a sweep has several."""
    if not isinstance(setting, dict) or "for" not in setting:
        return [SuiteMethod.from_setting(setting, folder)]
    fixed = {key: value for key, value in setting.items() if key != "for"}
    lists = _checked_lists(setting["for"], fixed)
    methods = []
    for values in product(*lists.values()):
        swept = dict(zip(lists, values, strict=True))
        method = SuiteMethod.from_setting(fixed | swept, folder)
        if method.variant.custom:  # A built-in method is named after its options already.
            variant = replace(method.variant, base=f"{method.variant.base}({_options_text(swept)})")
            method = replace(method, variant=variant)
        methods.append(method)
    return methods


def _checked_lists(lists: Any, fixed: dict[str, Any]) -> dict[str, list[Any]]:
    if not isinstance(lists, dict) or not lists:
        raise InputError(f"`for` is a table of lists, as in for = {{ most = [1, 5, 20] }}, not {lists!r}")
    for option, values in lists.items():
        if option in NOT_OPTIONS or not str(option).isidentifier():
            raise InputError(f"`for` repeats a method over its options, and {option!r} is not one")
        if option in fixed:
            raise InputError(f"the option {option} is both in `for` and beside it; leave out one of the two")
        if not isinstance(values, list) or not values:
            raise InputError(f"in `for`, {option} needs a list of one or more values, not {values!r}")
        if len(set(map(repr, values))) < len(values):
            raise InputError(f"in `for`, the list of {option} has a value twice")
    count = math.prod(map(len, lists.values()))
    if count > MOST_METHODS:
        raise InputError(f"`for` gives {count:,} methods, and the limit is {MOST_METHODS:,}")
    return lists


def _options_text(swept: dict[str, Any]) -> str:
    """Returns text such as `depth=2 most=5`. A method's name is shared with its runs, so it shows no path."""
    shown = json.loads(public_settings(json.dumps(swept)))
    parts = []
    for option, value in sorted(shown.items()):
        is_plain_word = isinstance(value, str) and _PLAIN_WORD.fullmatch(value)
        text = value if is_plain_word else json.dumps(value, separators=(",", ":"), sort_keys=True)
        parts.append(f"{option}={text}")
    return " ".join(parts)
