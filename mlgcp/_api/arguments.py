"""Arguments that several functions share."""

from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item", str, int)


def several(value: Item | Iterable[Item] | None) -> list[Item]:
    """Returns one value, several values or None as a list."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    return list(value)
