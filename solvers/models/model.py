"""A formulation's model: its variables, its rows, and the rows that are separated during the search."""

import math
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.steering import Steering

AnySeparator = Callable[[Floats], Iterable[Rows] | Rows | None]
"""A separator as a user may write it. `separated` tidies what it returns."""


class Domain(NamedTuple):
    """The values that one variable may take."""

    is_integer: bool
    lower: float
    upper: float


BINARY = Domain(True, 0.0, 1.0)


class Naming(NamedTuple):
    """What a vector of variables is called in a model's file."""

    name: str
    length: int
    vertices: ArrayLike | None
    """For each variable, the vertex or the vertices that it is about."""


@dataclass
class Model:
    """A formulation's model, which minimises the cost of the labels with z = 1.

    Its variables are vectors, and comparing two expressions gives `Rows`, with one row for each entry.

    | Expression | Meaning |
    | --- | --- |
    | `x[3]`, `x[1:]`, `x[positions]` | Entries of a vector |
    | `1 - x`, `-x`, `2 * x + y`, `weights * x` | Arithmetic by entry. A number or one entry goes with any vector. |
    | `x.sum()`, `sum(x)`, `weights @ x` | A sum, and a weighted sum |
    | `z[label] >= w[i] - w[j]`, `x.sum() <= 3`, `x[0] == 1` | Rows. Write `0 <= x <= 1` as two. |
    | `x.at(point)` | The values at a point that a separator is given |
    """

    costs: Floats
    """Pass `graph.costs`. In the graph that a formulation gets, they are already scaled."""
    z_is_binary: bool = True
    """If this is false, z is continuous."""
    lazy_rows: AnySeparator | None = None
    """A function from an integer point to `Rows`, which it returns or yields.

    It must find a row whenever the point is not a cut. A point is rejected only if it violates one of those rows.
    """
    user_cuts: AnySeparator | None = None
    """The same for the fractional points of every node. It may miss rows."""
    start: Callable[[Mask, Mask], list[ArrayLike]] | None = None
    """From a cut's labels and side to the values of all variables, in order of creation, for a warm start."""
    steering: Steering | None = None
    """For a tuned form. It starts warm, and the engine's presolve, heuristics and general cuts are off."""
    all_lazy_rows: Callable[[], Iterable[Rows]] | None = None
    """Lists every row that `lazy_rows` could find. Without it, a model with lazy rows cannot be written to a file."""
    rows: list[Rows] = field(default_factory=list, init=False)
    domains: list[Domain] = field(default_factory=list, init=False)
    namings: list[Naming] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self.costs = np.asarray(self.costs, np.float64)
        self.z = self.variables(len(self.costs), binary=self.z_is_binary, name="z")
        """The first variables, one for each label. A label is removed if its variable is 1."""

    def variables(
        self,
        count: int,
        *,
        binary: bool = False,
        integer: bool = False,
        lower: ArrayLike = 0.0,
        upper: ArrayLike | None = None,
        name: str = "x",
        vertices: ArrayLike | None = None,
    ) -> Expression:
        """Returns a vector of new variables, which by default are continuous and not negative.

        `lower` and `upper` are numbers, or have one for each variable. `name` and `vertices` serve only to name the
        variables in a model's file: `vertices` has, for each variable, the position of its vertex or a row of them.
        """
        if upper is None:
            upper = 1.0 if binary else math.inf
        if vertices is not None and np.shape(vertices)[:1] != (count,):
            raise ValueError(f"`vertices` needs an entry for each of the {count} variables")
        first = len(self.domains)
        self.domains += _domains(count, binary, integer, lower, upper)
        self.namings.append(Naming(name, count, vertices))
        return Expression.of_variables(first, count)

    def add(self, *rows: Rows | Iterable[Rows]) -> None:
        """Adds comparisons of expressions, or lists of them."""
        self.rows.extend(_flattened(rows))

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of variables and of rows, before any are separated."""
        return len(self.domains), sum(map(len, self.rows))

    @property
    def is_binary(self) -> list[bool]:
        """For each variable, whether it is binary."""
        return [domain == BINARY for domain in self.domains]

    def values_at(self, labels: Mask, side: Mask) -> Floats:
        """Returns the values of all variables at the cut with these labels and this side."""
        assert self.start
        return np.hstack(self.start(labels, side)).astype(np.float64)

    def solution_at(self, watched_point: Floats) -> Floats | None:
        """Returns the values of all variables if the steering's point is a cut, and otherwise None."""
        assert self.steering
        cut = self.steering.cut_at(watched_point)
        return None if cut is None else self.values_at(*cut)


def separated(separator: AnySeparator | None, point: Floats) -> list[Rows]:
    """Returns the rows that the separator finds at the point, as a list that is empty if there are none."""
    returned = None if separator is None else separator(point)
    if returned is None:
        return []
    return [rows for rows in _flattened([returned]) if len(rows)]


def with_checked_separators(model: Model) -> Model:
    """Returns a copy of a user's model whose separators find nothing unless the point violates one of their rows.

    An engine rejects a point for which it is given any row, even a satisfied one, and so would lose a cut.
    Our own separators return only violated rows, and the check would add up to 5% to their times.
    """
    checked = copy(model)
    if model.lazy_rows is not None:
        checked.lazy_rows = partial(_if_violated, model.lazy_rows)
    if model.user_cuts is not None:
        checked.user_cuts = partial(_if_violated, model.user_cuts)
    return checked


def _if_violated(separator: AnySeparator, point: Floats) -> list[Rows]:
    found = separated(separator, point)
    if any(len(rows.violated_at(point)) for rows in found):
        return found
    return []


def _domains(count: int, binary: bool, integer: bool, lower: ArrayLike, upper: ArrayLike) -> list[Domain]:
    try:
        bounds = np.column_stack(np.broadcast_arrays(lower, upper)).astype(np.float64)
        if len(bounds) not in (1, count):
            raise ValueError
    except ValueError:
        raise ValueError(f"`lower` and `upper` are numbers, or have one for each of the {count} variables") from None
    if not (bounds[:, 0] <= bounds[:, 1]).all():
        raise ValueError("a variable's lower bound cannot be above its upper bound")
    if binary and not ((bounds >= 0) & (bounds <= 1)).all():
        raise ValueError("a binary variable's bounds lie between 0 and 1; for other bounds, use integer=True")
    domains = [Domain(binary or integer, low, high) for low, high in bounds.tolist()]
    if len(domains) == count:
        return domains
    return domains * count


def _flattened(items: Iterable[object]) -> Iterator[Rows]:
    for item in items:
        if isinstance(item, Rows):
            yield item
        elif isinstance(item, Expression):
            raise TypeError("an expression is not a row; compare it with >=, <= or ==")
        elif isinstance(item, bool | np.bool_):
            raise TypeError(f"a row has no variables and is simply {item}, as when a sum has no terms")
        elif isinstance(item, Iterable) and not isinstance(item, str):
            yield from _flattened(item)
        else:
            raise TypeError(f"a row is a comparison of expressions, not {type(item).__name__}")
