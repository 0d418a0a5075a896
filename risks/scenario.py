"""What is asked about: which sites matter, what has failed already, and what cannot fail."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from graphs.errors import InputError, unknown
from graphs.graph import LabeledGraph, Mask
from graphs.names import composed
from solvers.checker import InvalidCutError
from solvers.groups.mesh import Labels, Mesh


@dataclass(frozen=True)
class Failure:
    """A set of labels, and the sites outside the component that keeps most."""

    cost: float
    labels: tuple[Hashable, ...]
    lost: int
    cut_off: tuple[Hashable, ...]


@dataclass(frozen=True)
class Scenario:
    graph: LabeledGraph
    """Without the failed links, and with the protected labels taken off the others."""
    sites: tuple[int, ...]
    min_lost: int = 1

    @classmethod
    def of(
        cls,
        graph: LabeledGraph,
        sites: Iterable[Hashable] = (),
        protect: Iterable[Hashable] = (),
        failed: Iterable[Hashable] = (),
        min_lost: int = 1,
    ) -> "Scenario":
        """A graph's terminals are two of the sites."""
        chosen = sorted({*map(graph.position, _several(sites)), *(graph.terminals or ())}) or range(graph.n)
        if min_lost < 1:
            raise InputError(f"--min-lost must be at least 1, not {min_lost}")
        kept, gone = ({_label(graph, name) for name in _several(names)} for names in (protect, failed))
        for label in kept & gone:
            raise InputError(f"{graph.labels[label]!r} is both protected and failed; choose one")
        if kept or gone:
            graph = graph.with_links(
                [(u, v, set(own) - kept) for u, v, own in graph.all_links() if gone.isdisjoint(own)]
            )
        return cls(graph, tuple(chosen), min_lost)

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self.graph, self.sites)

    @property
    def as_plain_graph(self) -> LabeledGraph | None:
        """The graph whose cheapest cut is this scenario's, if there is one."""
        if self.min_lost > 1 or len(self.sites) not in (2, self.graph.n):
            return None
        is_pair = len(self.sites) < self.graph.n and not self.graph.terminals
        return replace(self.graph, terminals=(self.sites[0], self.sites[1])) if is_pair else self.graph

    @property
    def goal(self) -> str:
        """What a cut does, in words; empty if it is what the graph alone says."""
        is_usual = self.min_lost == 1 and len(self.sites) == (2 if self.graph.terminals else self.graph.n)
        return "" if is_usual else f"cuts off at least {self.min_lost:,} of the {len(self.sites):,} sites"

    def budget(self, cost: float | Decimal | Fraction, option: str) -> int:
        """In the mesh's units."""
        if not 0 <= cost < float("inf"):
            raise InputError(f"{option} must be a cost of 0 or more, not {cost}")
        return int(Fraction(str(cost)) / self.mesh.unit)

    def mask(self, labels: Labels) -> Mask:
        removed = np.zeros(len(self.graph.labels), bool)
        removed[list(labels)] = True
        return removed

    def checked(self, labels: Labels, least: int) -> Failure:
        """Counts the loss again, with none of the search's code. Of components with as many sites, the larger stays."""
        graph, removed, sites = self.graph, self.mask(labels), np.array(self.sites)
        component = graph.components(removed)
        sizes = np.bincount(component)
        stays = np.lexsort((sizes, np.bincount(component[sites], minlength=len(sizes))))[-1]
        lost = [graph.vertices[site] for site in sites[component[sites] != stays].tolist()]
        if len(lost) < least:
            raise InvalidCutError(f"a set that should lose {least} sites loses {len(lost)}")
        return Failure(
            float(graph.cost_of(removed)), tuple(graph.labels[i] for i in sorted(labels)), len(lost), tuple(lost)
        )

    @property
    def remarks(self) -> tuple[str, ...]:
        """What makes every answer trivial, or changes its meaning."""
        already, most = self.mesh.lost(frozenset()), self.mesh.lost(self.mesh.all_labels)
        pieces = f"The network is already in pieces: {already:,} of {len(self.sites):,} sites are cut off at no cost."
        whole = "The network cannot be cut at all" if not most else f"No cut exists that loses {self.min_lost:,} sites"
        whole += f": with every label that can fail removed, {most:,} sites are lost."
        return (pieces,) * bool(already) + (whole,) * (most < self.min_lost)


def _several(names: Iterable[Hashable]) -> Iterable[Hashable]:
    return [names] if isinstance(names, str) else names


def _label(graph: LabeledGraph, name: Hashable) -> int:
    for spelling in (name, str(name), composed(str(name))):
        if spelling in graph.labels:
            return graph.labels.index(spelling)
    raise unknown("label", name, graph.labels)
