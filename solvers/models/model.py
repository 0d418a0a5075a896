"""A formulation's model: its variables, its constraints, and the families that are separated during the search."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import Floats, Mask
from mlgcp.solvers.models.algebra import Expression
from mlgcp.solvers.models.families import AnySeparator, Family, check_family, flattened
from mlgcp.solvers.models.rows import Rows
from mlgcp.solvers.models.steering import Steering


class Domain(NamedTuple):
    """The values that one variable may take."""

    is_integer: bool
    lower: float
    upper: float


BINARY = Domain(True, 0.0, 1.0)
CONTINUOUS = Domain(False, 0.0, math.inf)


class Naming(NamedTuple):
    """What a vector of variables is called in a model's file."""

    name: str
    length: int
    vertices: ArrayLike | None
    """For each variable, the vertex or the vertices that it is about."""


@dataclass
class Model:
    """A formulation's model, which minimises the cost of the labels with z = 1.

    Its variables are vectors, and comparing two expressions gives `Rows`, with one constraint for each entry.

    | Expression | Meaning |
    | --- | --- |
    | `x[3]`, `x[1:]`, `x[positions]` | Entries of a vector |
    | `1 - x`, `-x`, `2 * x + y`, `weights * x` | Elementwise arithmetic. A scalar is broadcast to any vector. |
    | `x.sum()`, `sum(x)`, `weights @ x` | A sum, and a weighted sum |
    | `z[label] >= w[i] - w[j]`, `x.sum() <= 3`, `x[0] == 1` | Constraints. Write `0 <= x <= 1` as two. |
    | `x.at(point)` | The values at a point that a separator is given |
    """

    costs: Floats
    """Pass `graph.costs`. In the graph that a formulation gets, they are already scaled."""
    z_is_binary: bool = True
    """If this is false, z is continuous."""
    lazy_rows: AnySeparator | None = None
    """Setting this is the same as `add_lazy_constraints("lazy_rows", separator)`."""
    user_cuts: AnySeparator | None = None
    """Setting this is the same as `add_cuts("user_cuts", separator)`."""
    start: Callable[[Mask, Mask], list[ArrayLike]] | None = None
    """From a cut's labels and side to the values of all variables, in order of creation, for a warm start."""
    steering: Steering | None = None
    """For a tuned form. It starts warm, and the engine's presolve, heuristics and general cuts are off."""
    all_lazy_rows: Callable[[], Iterable[Rows]] | None = None
    """Lists every lazy constraint. Without it, a model that has any cannot be written to a file."""
    rows: list[Rows] = field(default_factory=list, init=False)
    domains: list[Domain] = field(default_factory=list, init=False)
    namings: list[Naming] = field(default_factory=list, init=False)
    lazy_families: list[Family] = field(default_factory=list, init=False)
    cut_families: list[Family] = field(default_factory=list, init=False)
    starts_warm: bool = field(default=False, init=False)
    """Whether the method has the option `warm_start`."""

    w: Expression = field(init=False, repr=False, compare=False)
    """In PART and PART2, a variable for each vertex, which says on which side it is."""
    x: Expression = field(init=False, repr=False, compare=False)
    """In PART, a variable for each of `graph.edges`, which is 1 if it is cut. In P3E, one for each pair of vertices."""
    pair: NDArray[np.int64] = field(init=False, repr=False, compare=False)
    """In P3E, `x[pair[u, v]]` is 1 if the vertices u and v are apart."""
    fixed: int = field(init=False, repr=False, compare=False)
    """In PART2, the vertex whose w is fixed to 1. The tuned and the published form fix different vertices."""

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
        if self.steering:
            raise refusal_by_tuned_form("further variables", "its branching rule would ignore them")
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
        added = list(flattened(rows))
        if self.steering and not all(map(self.steering.respects, added)):
            raise refusal_by_tuned_form("constraints on x", "it sets most of x outside the engine")
        self.rows.extend(added)

    def add_cuts(self, name: str, separator: AnySeparator) -> None:
        """Adds a family of user cuts, beside the model's other families.

        The separator gets the LP's point at each node, and returns or yields constraints. They are added if the point
        violates any of them. It may miss some, but each must hold for every solution of the model.
        The run's metrics `cuts.NAME` and `seconds.NAME` say how many were added, and how long the separator took.
        """
        taken = [family.name for family in self.cut_families]
        if self.steering:
            taken.append(self.steering.family)
        check_family(name, separator, taken)
        self.cut_families.append(Family(name, separator))

    def add_lazy_constraints(self, name: str, separator: AnySeparator) -> None:
        """Adds a family of lazy constraints, beside the model's other families.

        The separator gets each integer point, and the point is rejected if it violates a constraint that is returned.
        Together, the families must reject every point that is not a cut.
        The metrics are `lazy.NAME` and `seconds.NAME`.
        """
        if self.steering:
            raise refusal_by_tuned_form("further lazy constraints", "it accepts solutions without checking them")
        check_family(name, separator, [family.name for family in self.lazy_families])
        self.lazy_families.append(Family(name, separator))

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of variables and of constraints, before any are separated."""
        return len(self.domains), sum(map(len, self.rows))

    @property
    def is_binary(self) -> list[bool]:
        """For each variable, whether it is binary."""
        return [domain == BINARY for domain in self.domains]

    def values_at(self, labels: Mask, side: Mask) -> Floats:
        """Returns the values of all variables at the cut with these labels and this side."""
        assert self.start
        values = np.hstack(self.start(labels, side)).astype(np.float64)
        if len(values) != len(self.domains):
            raise InputError(
                f"the warm start has {len(values):,} values, and the model has {len(self.domains):,} variables; "
                "set `model.start` to a function that gives all of them, or leave out the warm start"
            )
        return values

    def solution_at(self, watched_point: Floats) -> Floats | None:
        """Returns the values of all variables if the steering's point is a cut, and otherwise None."""
        assert self.steering
        cut = self.steering.cut_at(watched_point)
        return None if cut is None else self.values_at(*cut)


def refusal_by_tuned_form(what: str, reason: str) -> InputError:
    return InputError(
        f"a tuned form does not accept {what}, because {reason}. It does accept user cuts, through add_cuts. For "
        "anything else, build on part2, p3e or eac without tuned=true"
    )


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
