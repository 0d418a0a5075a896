"""What is asked about: which sites matter, what has failed already, and what cannot fail."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from mlgcp.graphs.costs import exact_budget, reported_cost
from mlgcp.graphs.errors import InputError, unknown
from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.graphs.names import composed, several
from mlgcp.risks.recount import components_without_each
from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.results.checker import Goal, check_loss
from mlgcp.text import listing

DIRECTION_IGNORED = "The edges' direction was ignored: each edge joins its two ends both ways."

_CONDITION_TITLES = {
    "source": "Source",
    "target": "Target",
    "sites": "Sites",
    "protect": "Protected",
    "failed": "Failed beforehand",
    "min_lost": "Minimum sites lost",
}


@dataclass(frozen=True)
class Failure:
    """Labels that fail together. The sites that they cut off are those outside the component with most sites."""

    cost: float
    """The labels' total cost. It is an `int` if it is whole and too large for a float."""
    labels: tuple[Hashable, ...]
    lost: int
    """The number of sites in `cut_off`."""
    cut_off: tuple[Hashable, ...]
    exact_cost: Fraction = field(repr=False)
    """The cost with the digits that a float would lose."""


@dataclass(frozen=True)
class Scenario:
    """A network, with the conditions under which a question is asked. `sites` are positions of vertices."""

    graph: LabeledGraph
    """The graph without the failed links, and with the protected labels taken off the other links."""
    sites: tuple[int, ...]
    min_lost: int = 1
    protected: tuple[Hashable, ...] = ()
    failed: tuple[Hashable, ...] = ()

    @classmethod
    def of(
        cls,
        graph: LabeledGraph,
        sites: Iterable[Hashable] = (),
        protect: Iterable[Hashable] = (),
        failed: Iterable[Hashable] = (),
        min_lost: int = 1,
    ) -> "Scenario":
        """Returns the scenario for sites and labels given by name.

        A graph's terminals are two of the sites. Without sites or terminals, every vertex is a site.
        """
        chosen = {graph.position(name) for name in several(sites)}
        if graph.terminals:
            chosen.update(graph.terminals)
        if not chosen:
            chosen = set(range(graph.n))
        if min_lost < 1:
            raise InputError(f"--min-lost must be at least 1, not {min_lost}")
        kept = {_label(graph, name) for name in several(protect)}
        gone = {_label(graph, name) for name in several(failed)}
        if both := kept & gone:
            names = listing([repr(label) for label in _names(graph, both)])
            raise InputError(f"a label cannot be both protected and failed; choose one for {names}")
        if kept or gone:
            surviving = [(u, v, set(own) - kept) for u, v, own in graph.all_links() if gone.isdisjoint(own)]
            graph = graph.with_links(surviving)
        return cls(graph, tuple(sorted(chosen)), min_lost, protected=_names(graph, kept), failed=_names(graph, gone))

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self.graph, self.sites)

    @property
    def as_plain_graph(self) -> LabeledGraph | None:
        """The graph whose cheapest cut is this scenario's, if there is one."""
        if self.min_lost > 1:
            return None
        if not self._has_own_sites:
            return self.graph
        if len(self.sites) == self.graph.n:
            return replace(self.graph, terminals=None)
        if len(self.sites) == 2:
            return replace(self.graph, terminals=(self.sites[0], self.sites[1]))
        return None

    @property
    def _has_own_sites(self) -> bool:
        """Whether the sites differ from those that the graph implies: its terminals, or else all its vertices."""
        implied = 2 if self.graph.terminals else self.graph.n
        return len(self.sites) != implied

    @property
    def goal(self) -> str:
        """What a cut does, in words; empty if it is what the graph alone says."""
        if self.min_lost == 1 and not self._has_own_sites:
            return ""
        return f"cuts off at least {self.min_lost:,} of the {len(self.sites):,} sites"

    @property
    def conditions(self) -> dict[str, Any]:
        """All that is asked beyond the graph as it was read, under the names of `mlgcp.solve`'s arguments."""
        graph = self.graph
        found: dict[str, Any] = {}
        if graph.terminals:
            found["source"] = graph.vertices[graph.terminals[0]]
            found["target"] = graph.vertices[graph.terminals[1]]
        if self._has_own_sites:
            found["sites"] = [graph.vertices[site] for site in self.sites]
        if self.protected:
            found["protect"] = list(self.protected)
        if self.failed:
            found["failed"] = list(self.failed)
        if self.min_lost > 1:
            found["min_lost"] = self.min_lost
        return found

    @property
    def conditions_text(self) -> str:
        """The conditions as sentences, with every name. It is empty if there are none."""
        sentences = []
        for name, value in self.conditions.items():
            text = listing(value, len(value)) if isinstance(value, list) else value
            sentences.append(f"{_CONDITION_TITLES[name]}: {text}.")
        return " ".join(sentences)

    def budget(self, cost: float | Decimal | Fraction, option: str) -> int:
        """Returns the budget in the mesh's units."""
        return int(exact_budget(cost, option) / self.mesh.unit)

    def checked(self, labels: Labels, least: int) -> Failure:
        """Returns the failure of these labels. Raises `InvalidCutError` if it loses fewer than `least` sites."""
        (failure,) = self.all_checked([labels], least)
        return failure

    def all_checked(self, label_sets: Sequence[Labels], least: int) -> list[Failure]:
        """Returns what `checked` does for each set. It counts each loss again, with none of the search's code."""
        graph = self.graph
        goal = Goal(np.array(self.sites), least)
        failures = []
        for labels, component in zip(label_sets, components_without_each(graph, label_sets), strict=True):
            cut_off = tuple(graph.vertices[site] for site in check_loss(component, goal))
            cost = graph.cost_of(self._mask(labels))
            failures.append(Failure(reported_cost(cost), _names(graph, labels), len(cut_off), cut_off, exact_cost=cost))
        return failures

    def _mask(self, labels: Labels) -> Mask:
        removed = np.zeros(len(self.graph.labels), bool)
        removed[list(labels)] = True
        return removed

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences that any answer must come with, since the question may not be the one that was meant."""
        names_vertices = self.graph.terminals is not None or self._has_own_sites
        return caveats_of(self.graph, names_vertices)

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.caveats + self.trivialities

    @property
    def trivialities(self) -> tuple[str, ...]:
        """Sentences that warn of what makes every answer trivial."""
        remarks = []
        already = self.mesh.lost(frozenset())
        if already:
            remarks.append(
                f"The network is already disconnected: {already:,} of {len(self.sites):,} sites are cut off at no cost."
            )
        most = self.mesh.lost(self.mesh.all_labels)
        if most < self.min_lost:
            what = f"No cut exists that loses {self.min_lost:,} sites" if most else "The network cannot be cut at all"
            remarks.append(f"{what}: with every label that can fail removed, {most:,} sites are lost.")
        return tuple(remarks)


def caveats_of(graph: LabeledGraph, names_vertices: bool) -> tuple[str, ...]:
    """Returns the sentences on how the graph was read. Direction matters only to a question that names vertices."""
    caveats = [doubt.with_remedy for doubt in graph.doubts]
    if graph.was_directed and names_vertices:
        caveats.append(DIRECTION_IGNORED)
    return tuple(caveats)


def _names(graph: LabeledGraph, labels: Iterable[int]) -> tuple[Hashable, ...]:
    return tuple(graph.labels[label] for label in sorted(labels))


def _label(graph: LabeledGraph, name: Hashable) -> int:
    """Returns the position of the label with this name. The name may also match as text, or with composed accents."""
    for spelling in (name, str(name), composed(str(name))):
        if spelling in graph.labels:
            return graph.labels.index(spelling)
    raise unknown("label", name, graph.labels)
