"""The planner's questions. At a time limit or on Ctrl-C each returns what it has found, marked incomplete."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mlgcp.graphs.costs import reported_cost
from mlgcp.graphs.errors import InputError
from mlgcp.risks.scenario import Failure, Scenario
from mlgcp.solvers.contract.groups.cheapest import cheapest_cut
from mlgcp.solvers.contract.groups.mesh import Labels
from mlgcp.solvers.contract.groups.search import Search
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.interactive import InteractiveSolver
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import Bounds, Clock, Result, TimeUpError
from mlgcp.solvers.solve import check_time_limit

MOST_CUTS = 20_000

_solver = InteractiveSolver()

Budget = float | Decimal | Fraction

Progress = Callable[[str], None]
"""Is told, often, how far the search has come."""


def _silent(_: str) -> None:
    pass


@dataclass(frozen=True, kw_only=True)
class Answer:
    complete: bool = True
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Cuts(Answer):
    cuts: tuple[Failure, ...]


@dataclass(frozen=True)
class Worst(Answer):
    steps: tuple[Failure, ...]


@dataclass(frozen=True)
class Exposed:
    site: Hashable
    cost: float | None
    """None if no set can part it from the hub."""
    labels: tuple[Hashable, ...] | None
    exact_cost: Fraction | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Exposure(Answer):
    sites: tuple[Exposed, ...]


INTERRUPTED = "Incomplete: the search was interrupted."


@contextmanager
def _until_stopped(why: list[str]) -> Iterator[None]:
    try:
        yield
    except (TimeUpError, KeyboardInterrupt) as error:
        why.append("Incomplete: the search reached its time limit." if isinstance(error, TimeUpError) else INTERRUPTED)


def _clock(time_limit: float | None) -> Clock:
    check_time_limit(time_limit)
    return Clock(time_limit)


def cheapest(
    scenario: Scenario, variant: Variant, engine: str = "auto", time_limit: float | None = None, seed: int = 0
) -> Result:
    graph = scenario.graph
    if plain := scenario.as_plain_graph:
        result = _solver.solve(plain, variant, engine, time_limit, seed)
        if result.objective is None or plain is graph:
            return result
        labels = frozenset(np.flatnonzero(graph.marked(result.labels)).tolist())
        return replace(result, cut_off=scenario.checked(labels, 1).cut_off)
    if variant.base != "contract":
        raise InputError(f"{variant.name} cannot handle --min-lost, or more sites than two; use contract")
    outcome = cheapest_cut(scenario.mesh, scenario.min_lost, clock := _clock(time_limit))
    assert outcome.cut is not None
    found = scenario.checked(frozenset(np.flatnonzero(outcome.cut).tolist()), scenario.min_lost)
    component = graph.components(outcome.cut)
    side = graph.named(component == component[graph.position(found.cut_off[0])])
    lower = found.cost if outcome.status == "optimal" else min(outcome.lower_bound, found.cost)
    trace = (*clock.trace(), Bounds.of(clock.seconds, lower, found.cost))
    return Result(
        graph.name,
        variant.name,
        NATIVE,
        outcome.status,
        found.cost,
        lower,
        found.labels,
        side,
        clock.seconds,
        "",
        outcome.metrics,
        trace,
        found.cut_off,
    )


def all_cuts(
    scenario: Scenario, max_cost: Budget | None, time_limit: float | None = None, progress: Progress = _silent
) -> Cuts:
    """Every minimal cut of at most this cost; without one, every cheapest cut."""
    clock, mesh, least, why = _clock(time_limit), scenario.mesh, scenario.min_lost, list[str]()
    budget = None if max_cost is None else scenario.budget(max_cost, "--max-cost")
    if mesh.lost(mesh.all_labels) < least:
        return Cuts((), notes=scenario.remarks)
    found: set[Labels] = set()
    with _until_stopped(why):
        if budget is None:
            first = cheapest_cut(mesh, least, clock)
            assert first.cut is not None
            found.add(labels := mesh.trimmed(frozenset(np.flatnonzero(first.cut).tolist()), least))
            if first.status != "optimal":
                why.append("The cut that is listed is not proved to be a cheapest one.")
                raise KeyboardInterrupt if first.status == "interrupted" else TimeUpError
            budget = mesh.total(labels)
        for search in _searches(scenario, budget, clock):
            for labels, lost in search.failures(least):
                if (
                    lost >= least
                    and labels not in found
                    and all(search.mesh.lost(labels - {i}) < least for i in labels)
                ):
                    if len(found) == MOST_CUTS:
                        why.append(f"Incomplete: the list stops at {MOST_CUTS:,} cuts.")
                        break
                    found.add(labels)
                progress(f"cost {_real(scenario, search.budget):g}: {len(found):,} cuts so far")
            if why:
                break
    checked = {labels: scenario.checked(labels, least) for labels in found}
    order = sorted(found, key=lambda labels: (mesh.total(labels), -checked[labels].lost, sorted(labels)))
    return Cuts(tuple(map(checked.__getitem__, order)), complete=not why, notes=(*scenario.remarks, *why))


def worst_case(
    scenario: Scenario, budget: Budget, time_limit: float | None = None, progress: Progress = _silent
) -> Worst:
    """For each cost at which more can be lost than for less, a set that loses most."""
    clock, mesh, why = _clock(time_limit), scenario.mesh, list[str]()
    most, ceiling = scenario.budget(budget, "--budget"), mesh.lost(mesh.all_labels)
    best: dict[int, tuple[int, Labels]] = {}
    with _until_stopped(why):
        for search in _searches(scenario, most, clock):
            for labels, lost in search.failures(ceiling):
                if lost > best.get(mesh.total(labels), (0,))[0]:
                    labels = search.mesh.trimmed(labels, lost)
                    best[mesh.total(labels)] = max(
                        best.get(mesh.total(labels), (0, labels)), (lost, labels), key=lambda one: one[0]
                    )
                    progress(f"cost {_real(scenario, search.budget):g}: {lost:,} lost")
            if any(lost == ceiling for lost, _ in best.values()):
                break
    steps: list[Failure] = []
    for _, (lost, labels) in sorted(best.items(), key=lambda item: item[0]):
        if lost > (steps[-1].lost if steps else scenario.min_lost - 1):
            steps.append(scenario.checked(labels, lost))
    return Worst(tuple(steps), complete=not why, notes=(*scenario.remarks, *why))


def _searches(scenario: Scenario, budget: int, clock: Clock) -> Iterator[Search]:
    """On growing budgets. The smaller ones cost little, and a search that is stopped then has the cheap sets."""
    mesh = scenario.mesh
    step = min((cost for cost in mesh.cost if cost), default=1)
    budget, reached = min(budget, mesh.total(mesh.all_labels)), 0
    while (reached := reached + max(step, reached // 3)) < budget:
        yield Search(mesh, reached, clock)
    yield Search(mesh, budget, clock)


def _real(scenario: Scenario, units: int) -> float:
    return float(Fraction(units) * scenario.mesh.unit)


def exposure_of_sites(
    scenario: Scenario, hub: Hashable, time_limit: float | None = None, progress: Progress = _silent
) -> Exposure:
    """For each site but the hub, the cheapest set that parts the two; the most exposed first.

    Sites are taken from the hub outwards. One that costs more than the budget to part from the hub is as good a goal
    as the hub, so the paths stay short.
    """
    clock, mesh, graph, why = _clock(time_limit), scenario.mesh, scenario.graph, list[str]()
    centre = graph.position(hub)
    if scenario.min_lost > 1:
        raise InputError("--min-lost has no meaning for exposure, which takes each site alone")
    settled: dict[int, float] = dict.fromkeys(mesh.piece(centre, mesh.all_labels), math.inf)
    best = dict.fromkeys(set(range(graph.n)) - settled.keys(), mesh.all_labels)
    price = dict.fromkeys(best, mesh.total(mesh.all_labels) + 1)

    def offer(labels: Labels, vertices: set[int] | None = None) -> None:
        cost = mesh.total(labels)
        for vertex in vertices or best.keys() - mesh.piece(centre, labels):
            if cost < price[vertex]:
                best[vertex], price[vertex] = labels, cost

    search, wanted = Search(mesh, 0, clock), set(scenario.sites) - {centre}
    with _until_stopped(why):
        for labels in (mesh.all_labels, frozenset[int](), mesh.isolating(centre)):
            if labels is not None:
                offer(labels)
        for site in dict.fromkeys([*mesh.piece(centre, frozenset()), *best]):
            if site in wanted and site not in settled:
                offer(mesh.isolating(site) or best[site], {site})
                search.budget = price[site] - 1
                for labels in search.parting(site, _Dearer(settled, search), frozenset()):
                    offer(labels)
                    search.budget = price[site] - 1
                settled[site] = price[site]
                progress(f"{len(settled):,} of {len(wanted) + 1:,} sites")

    sites, component = [], {}
    for site in sorted(wanted & settled.keys(), key=lambda vertex: (settled[vertex], vertex)):
        labels = best.get(site, mesh.all_labels)
        if labels not in component:
            component[labels] = graph.components(scenario.mask(labels))
        if (component[labels][site] != component[labels][centre]) != (site in best):
            raise InvalidCutError(f"the exposure of {graph.vertices[site]} fails the check")
        if site in best:
            cost = price[site] * mesh.unit
            names = tuple(graph.labels[i] for i in sorted(labels))
            sites.append(Exposed(graph.vertices[site], reported_cost(cost), names, cost))
        else:
            sites.append(Exposed(graph.vertices[site], None, None))
    remarks = replace(scenario, sites=tuple(sorted(wanted | {centre}))).remarks
    return Exposure(tuple(sites), complete=not why, notes=(*remarks, *why))


@dataclass(frozen=True)
class _Dearer:
    """The vertices that no set within the search's budget parts from the hub."""

    settled: dict[int, float]
    search: Search

    def __contains__(self, vertex: object) -> bool:
        return self.settled.get(vertex, -1) > self.search.budget  # type: ignore[call-overload]
