"""Reads the options in a method's name, such as `eac(prune=false)`."""

import json
import re
from functools import cache
from typing import Any

_NUMBER = re.compile(r"((?:(?<=[=,\[])-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)")
"""A number such as 20, 0.5 or 1e-05. A minus belongs to it only at the start of a value."""


def split_name(text: str) -> tuple[str, dict[str, Any]]:
    """Returns the base and the options in a name such as `eac(prune=false)`. It does not check either."""
    base, _, changes = text.strip().removesuffix(")").partition("(")
    options = {}
    for change in changes.replace(",", " ").split():
        option, _, value = change.partition("=")
        try:
            options[option] = json.loads(value)
        except (ValueError, RecursionError):
            options[option] = value
    return base, options


@cache
def name_order(method: str) -> tuple[str | float, ...]:
    """Returns a sort key under which the numbers among the options go by value, so `most=5` is before `most=20`."""
    base, _, options = method.partition("(")
    # Splitting leaves the texts at the even positions and the numbers at the odd ones.
    parts = _NUMBER.split(options)
    return base, *(float(part) if position % 2 else part for position, part in enumerate(parts))
