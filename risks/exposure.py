"""Each site's exposure: the cheapest set of labels that parts it from a hub."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from mlgcp.graphs.costs import reported_cost
from mlgcp.graphs.errors import InputError
from mlgcp.risks.answers import Exposed, Exposure
from mlgcp.risks.progress import OnStatus, Stopping, silent, start_clock
from mlgcp.risks.recount import components_without_each
from mlgcp.risks.scenario import Scenario, caveats_of
from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.contract.groups.search import PathSearch
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import Clock


def exposure_of_sites(
    scenario: Scenario, hub: Hashable, time_limit: float | None = None, progress: OnStatus = silent
) -> Exposure:
    """Returns, for each site but the hub, the cheapest set that parts the two. The most exposed site comes first."""
    clock = start_clock(time_limit)
    mesh = scenario.mesh
    centre = scenario.graph.position(hub)
    if scenario.min_lost > 1:
        raise InputError("--min-lost has no meaning for exposure, which takes each site alone")

    wanted = set(scenario.sites) - {centre}
    partings = _Partings(mesh, centre, clock)
    with Stopping() as stopping:
        partings.offer_obvious_sets()
        for site in partings.outwards():
            if site in wanted and site not in partings.settled:
                partings.settle(site)
                progress(f"{len(partings.settled):,} of {len(wanted) + 1:,} sites")

    sites = _checked_sites(scenario, partings, wanted)
    with_hub = replace(scenario, sites=tuple(sorted(wanted | {centre})))
    # The hub is a source, even if every vertex is a site.
    caveats = caveats_of(scenario.graph, names_vertices=True)
    return Exposure(sites, **stopping.answer_fields([*caveats, *with_hub.trivialities]))


class _Partings:
    """The cheapest sets found so far that part each vertex from the hub. Costs are in the mesh's units.

    Sites are taken from the hub outwards. One that costs more than the budget to part from the hub is as good a goal
    as the hub, so the paths stay short.
    """

    def __init__(self, mesh: Mesh, hub: int, clock: Clock) -> None:
        self.mesh = mesh
        self.hub = hub
        self.search = PathSearch(mesh, budget=0, clock=clock)
        inseparable = mesh.piece(hub, mesh.all_labels)
        self.settled: dict[int, float] = dict.fromkeys(inseparable, math.inf)
        """The proved least cost, for the vertices that have one. It is infinite where no set parts the two."""
        separable = set(range(len(mesh.sites))) - self.settled.keys()
        self.best = dict.fromkeys(separable, mesh.all_labels)
        self.price = dict.fromkeys(self.best, mesh.total(mesh.all_labels) + 1)
        """The cost of each set in `best`. It starts too high, so that the first offer is taken."""

    def outwards(self) -> list[int]:
        """Returns the vertices, nearest to the hub first. Those with no path to the hub come last."""
        reached = self.mesh.piece(self.hub, frozenset())
        return list(dict.fromkeys([*reached, *self.best]))

    def offer_obvious_sets(self) -> None:
        """Offers all labels, no labels, and the labels around the hub."""
        self._offer(self.mesh.all_labels)
        self._offer(frozenset())
        around_hub = self.mesh.isolating(self.hub)
        if around_hub is not None:
            self._offer(around_hub)

    def settle(self, site: int) -> None:
        """Finds the cheapest set that parts the site from the hub."""
        around_site = self.mesh.isolating(site)
        if around_site:
            self._offer_to([site], around_site)
        self.search.budget = self.price[site] - 1
        for labels in self.search.parting(site, _Costlier(self.settled, self.search), frozenset()):
            self._offer(labels)
            self.search.budget = self.price[site] - 1
        self.settled[site] = self.price[site]

    def _offer(self, labels: Labels) -> None:
        """Offers the set to every vertex that it parts from the hub."""
        parted = self.best.keys() - self.mesh.piece(self.hub, labels)
        self._offer_to(parted, labels)

    def _offer_to(self, vertices: Iterable[int], labels: Labels) -> None:
        cost = self.mesh.total(labels)
        for vertex in vertices:
            if cost < self.price[vertex]:
                self.best[vertex] = labels
                self.price[vertex] = cost


@dataclass(frozen=True)
class _Costlier:
    """The vertices that no set within the search's budget parts from the hub."""

    settled: dict[int, float]
    search: PathSearch

    def __contains__(self, vertex: object) -> bool:
        return self.settled.get(vertex, -1) > self.search.budget  # type: ignore[call-overload]


def _checked_sites(scenario: Scenario, partings: _Partings, wanted: set[int]) -> tuple[Exposed, ...]:
    """Returns the wanted sites that were settled, cheapest first. Each is checked with none of the search's code."""
    graph = scenario.graph
    mesh = scenario.mesh
    settled = partings.settled
    in_order = sorted(wanted & settled.keys(), key=lambda vertex: (settled[vertex], vertex))
    label_sets = [partings.best.get(site, mesh.all_labels) for site in in_order]
    distinct = list(set(label_sets))
    components_without = dict(zip(distinct, components_without_each(graph, distinct), strict=True))
    sites = []
    for site, labels in zip(in_order, label_sets, strict=True):
        name = graph.vertices[site]
        is_separable = site in partings.best
        component = components_without[labels]
        is_parted = component[site] != component[partings.hub]
        if is_parted != is_separable:
            raise InvalidCutError(f"the exposure of {name} fails the check")

        if is_separable:
            cost = partings.price[site] * mesh.unit
            names = tuple(graph.labels[i] for i in sorted(labels))
            sites.append(Exposed(name, cost=reported_cost(cost), labels=names, exact_cost=cost))
        else:
            sites.append(Exposed(name, cost=None, labels=None))
    return tuple(sites)
