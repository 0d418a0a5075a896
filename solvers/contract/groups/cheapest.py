"""The cheapest set of labels that loses a number of sites."""

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.contract.groups.search import PathSearch
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import Clock, Ending, Outcome, TimeUpError


def cheapest_cut(mesh: Mesh, least: int, clock: Clock) -> Outcome:
    """Returns the cheapest set of labels that loses at least `least` sites, or the best one found in time.

    It tries ever larger budgets, so that each one that fails is a proved lower bound.
    """
    most = mesh.lost(mesh.all_labels)
    if most < least:
        raise InputError(
            f"no cut exists: with every label that can fail removed, {most:,} sites are lost, not {least:,}"
        )
    best = _first_cut(mesh, least)
    lower = 0
    nodes = 0
    ending: Ending = "finished"
    try:
        while lower < mesh.total(best):
            upper = mesh.total(best)
            clock.record(float(lower * mesh.unit), float(upper * mesh.unit))
            search = PathSearch(mesh, _next_budget(mesh, lower, upper), clock)
            for labels, lost in search.failures(least):
                if lost >= least and mesh.total(labels) < mesh.total(best):
                    best = search.mesh.trimmed(labels, least)
                    search.budget = mesh.total(best) - 1
            lower = search.budget + 1
            nodes += search.nodes
    except TimeUpError:
        ending = "stopped"
    except KeyboardInterrupt:
        ending = "interrupted"
    cut = np.isin(np.arange(len(mesh.cost)), list(best))
    return Outcome(ending, cut, lower * mesh.unit, Metrics(nodes=nodes))


def _next_budget(mesh: Mesh, lower: int, upper: int) -> int:
    """Returns a budget a quarter above the lower bound, enough for one label, and below the best cut's cost."""
    cheapest_label = min(cost for cost in mesh.cost if cost)
    raised = max(cheapest_label, lower + lower // 4)
    return min(upper - 1, raised)


def _first_cut(mesh: Mesh, least: int) -> Labels:
    """Returns a cut to start from. It isolates the cheapest sites, twice as many each time, until enough are lost."""
    around_sites = []
    for vertex, sites in enumerate(mesh.sites):
        if sites:
            labels = mesh.isolating(vertex)
            if labels:
                around_sites.append(labels)
    around_sites.sort(key=mesh.total)

    nothing: Labels = frozenset()
    chosen = nothing
    count = 0
    while mesh.lost(chosen) < least:
        if count >= len(around_sites):
            return mesh.all_labels
        count = max(least, 2 * count)
        chosen = nothing.union(*around_sites[:count])
    # Trimming walks the whole network once for each label.
    return mesh.trimmed(chosen, least) if len(chosen) < 200 else chosen
