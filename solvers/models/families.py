"""A family of lazy constraints or of user cuts: its name, and the separator that finds its violated members."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import Floats
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.results.metrics import FAMILY_SECONDS
from mlgcp.solvers.results.recording import LONGEST_NAME, check_name

AnySeparator = Callable[[Floats], Iterable[Rows] | Rows | None]
"""A separator as a user may write it."""


@dataclass(frozen=True)
class Family:
    name: str
    separator: AnySeparator
    is_built_in: bool = False

    def violated_at(self, point: Floats) -> list[Rows]:
        """Returns the constraints that the separator finds, or an empty list unless the point violates one of them.

        An engine rejects a point for which it is given any constraint, even a satisfied one, and so would lose a cut.
        A built-in separator returns a list of violated constraints, and checking that would add up to 5% to its time.
        """
        if self.is_built_in:
            return cast("list[Rows]", self.separator(point))
        found = _as_list(self.separator(point.copy()))
        if any(len(rows.violated_at(point)) for rows in found):
            return found
        return []


def check_family(name: str, separator: AnySeparator, taken: Collection[str]) -> None:
    """Raises an error unless a family can be added under this name, beside those of its kind that are `taken`."""
    check_name(name, "a family", longest=LONGEST_NAME - len(FAMILY_SECONDS))
    if name in taken:
        raise InputError(f"the model has a family named {name!r} already; choose another name")
    if not callable(separator):
        raise TypeError(f"a separator is a function from a point to constraints, not {type(separator).__name__}")


def _as_list(returned: Iterable[Rows] | Rows | None) -> list[Rows]:
    if returned is None:
        return []
    return [rows for rows in flattened([returned]) if len(rows)]


def flattened(items: Iterable[object]) -> Iterator[Rows]:
    """Yields the `Rows` among the items, which may be nested in lists. Raises `TypeError` for anything else."""
    for item in items:
        if isinstance(item, Rows):
            yield item
        elif isinstance(item, Expression):
            raise TypeError("an expression is not a constraint; compare it with >=, <= or ==")
        elif isinstance(item, bool | np.bool_):
            raise TypeError(f"a constraint has no variables and is simply {item}, as when a sum has no terms")
        elif isinstance(item, Iterable) and not isinstance(item, str):
            yield from flattened(item)
        else:
            raise TypeError(f"a constraint is a comparison of expressions, not {type(item).__name__}")
