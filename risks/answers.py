"""What the planner's questions return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction

from mlgcp.risks.scenario import Failure


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What all answers have. If the search was stopped, `complete` is false and the `notes` say why."""

    complete: bool = True
    notes: tuple[str, ...] = ()
    was_interrupted: bool = field(default=False, repr=False)


@dataclass(frozen=True)
class Cuts(Answer):
    """The minimal cuts within a budget, cheapest first."""

    cuts: tuple[Failure, ...]


@dataclass(frozen=True)
class Worst(Answer):
    """The worst failures within a budget. Each step costs more, and loses more sites, than the one before."""

    steps: tuple[Failure, ...]


@dataclass(frozen=True)
class Exposed:
    """One site, with the cheapest set of labels that separates it from the hub."""

    site: Hashable
    cost: float | None
    """The cost of `labels`, or None if no set can separate the site from the hub."""
    labels: tuple[Hashable, ...] | None
    exact_cost: Fraction | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Exposure(Answer):
    """The sites, the most exposed first."""

    sites: tuple[Exposed, ...]
