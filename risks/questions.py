"""The planner's questions. At a time limit or on Ctrl-C each returns what it has found, marked incomplete."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.graph import Mask
from mlgcp.risks.answers import Cuts, Worst
from mlgcp.risks.progress import OnStatus, Stopping, silent, start_clock
from mlgcp.risks.scenario import Failure, Scenario
from mlgcp.solvers.contract.groups.cheapest import cheapest_cut
from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.contract.groups.search import PathSearch
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.interactive import InteractiveSolver
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.checker import Goal
from mlgcp.solvers.results.result import Clock, Result, TimeUpError

MOST_CUTS = 20_000

Budget = float | Decimal | Fraction

_solver = InteractiveSolver()


def cheapest(
    scenario: Scenario,
    variant: Variant,
    engine: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    parameters: Mapping[str, Parameter] | None = None,
    log: bool = False,
) -> Result:
    """Returns the scenario's cheapest cut. Any method can find it if the scenario amounts to a plain graph."""
    graph = scenario.as_plain_graph
    goal = None
    if graph is None:
        graph = replace(scenario.graph, terminals=None)  # They are among the sites.
        goal = Goal(scenario.sites, scenario.min_lost)
    result = _solver.solve(graph, variant, engine, time_limit, seed, parameters, log, goal)
    result = replace(result, notes=scenario.caveats)
    if result.objective is None or goal or graph is scenario.graph:
        return result
    # The result counts vertices as cut off, and the scenario counts only its sites.
    labels = _as_set(scenario.graph.marked(result.labels))
    return replace(result, cut_off=scenario.checked(labels, least=1).cut_off)


def all_cuts(
    scenario: Scenario, max_cost: Budget | None, time_limit: float | None = None, progress: OnStatus = silent
) -> Cuts:
    """Returns every minimal cut that costs at most `max_cost`. If that is None, it returns every cheapest cut."""
    clock = start_clock(time_limit)
    mesh = scenario.mesh
    least = scenario.min_lost
    budget = None if max_cost is None else scenario.budget(max_cost, "--max-cost")
    if mesh.lost(mesh.all_labels) < least:
        return Cuts((), notes=scenario.remarks)

    found: set[Labels] = set()
    with Stopping() as stopping:
        if budget is None:
            first = cheapest_cut(mesh, least, clock)
            assert first.cut is not None
            first_labels = mesh.trimmed(_as_set(first.cut), least)
            found.add(first_labels)
            if first.ending != "finished":
                stopping.why_incomplete.append("The listed cut may not be optimal.")
                raise KeyboardInterrupt if first.ending == "interrupted" else TimeUpError
            budget = mesh.total(first_labels)
        if not _collect_cuts(found, scenario, budget, clock, progress):
            stopping.why_incomplete.append(f"Incomplete: the list stops at {MOST_CUTS:,} cuts.")

    unordered = list(found)
    checked = dict(zip(unordered, scenario.all_checked(unordered, least), strict=True))
    order = sorted(found, key=lambda labels: (mesh.total(labels), -checked[labels].lost, sorted(labels)))
    cuts = tuple(checked[labels] for labels in order)
    return Cuts(cuts, **stopping.answer_fields(scenario.remarks))


def _collect_cuts(found: set[Labels], scenario: Scenario, budget: int, clock: Clock, progress: OnStatus) -> bool:
    """Adds the minimal cuts within the budget to `found`. Returns False if there are more than `MOST_CUTS`."""
    least = scenario.min_lost
    for search in _searches(scenario.mesh, budget, clock):
        for labels, lost in search.failures(least):
            if lost >= least and labels not in found and _is_minimal(search.mesh, labels, least):
                if len(found) == MOST_CUTS:
                    return False
                found.add(labels)
            progress(f"cost {_real_budget(search):g}: {len(found):,} cuts so far")
    return True


def _is_minimal(mesh: Mesh, labels: Labels, least: int) -> bool:
    """Whether the set needs each of its labels to lose `least` sites."""
    return all(mesh.lost(labels - {label}) < least for label in labels)


class _Loss(NamedTuple):
    lost: int
    labels: Labels


_NO_LOSS = _Loss(0, frozenset())


def worst_case(
    scenario: Scenario, budget: Budget, time_limit: float | None = None, progress: OnStatus = silent
) -> Worst:
    """Returns a set that loses most sites, for each cost within the budget at which more can be lost than for less."""
    clock = start_clock(time_limit)
    mesh = scenario.mesh
    whole_budget = scenario.budget(budget, "--budget")
    most_lost = mesh.lost(mesh.all_labels)

    worst_at_cost: dict[int, _Loss] = {}
    with Stopping() as stopping:
        for search in _searches(mesh, whole_budget, clock):
            for labels, lost in search.failures(most_lost):
                if lost <= worst_at_cost.get(mesh.total(labels), _NO_LOSS).lost:
                    continue
                needed = search.mesh.trimmed(labels, lost)
                cost = mesh.total(needed)
                if lost > worst_at_cost.get(cost, _NO_LOSS).lost:
                    worst_at_cost[cost] = _Loss(lost, needed)
                progress(f"cost {_real_budget(search):g}: {lost:,} lost")
            if any(loss.lost == most_lost for loss in worst_at_cost.values()):
                break

    steps: list[Failure] = []
    to_beat = scenario.min_lost - 1
    for cost in sorted(worst_at_cost):
        loss = worst_at_cost[cost]
        if loss.lost > to_beat:
            step = scenario.checked(loss.labels, loss.lost)
            steps.append(step)
            to_beat = step.lost
    return Worst(tuple(steps), **stopping.answer_fields(scenario.remarks))


def _searches(mesh: Mesh, budget: int, clock: Clock) -> Iterator[PathSearch]:
    """Yields searches on growing budgets, up to `budget`.

    The smaller ones cost little, and a question that is stopped then has the cheap sets.
    """
    budget = min(budget, mesh.total(mesh.all_labels))
    least_step = min((cost for cost in mesh.cost if cost), default=1)
    smaller = least_step
    while smaller < budget:
        yield PathSearch(mesh, smaller, clock)
        smaller += max(least_step, smaller // 3)
    yield PathSearch(mesh, budget, clock)


def _real_budget(search: PathSearch) -> float:
    """Returns the search's budget as a real cost, rather than in the mesh's units."""
    return float(search.budget * search.mesh.unit)


def _as_set(labels: Mask) -> Labels:
    return frozenset(np.flatnonzero(labels).tolist())
