"""The cheapest set of labels that loses a number of sites."""

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.solvers.contract.groups.mesh import Labels, Mesh
from mlgcp.solvers.contract.groups.search import Search
from mlgcp.solvers.results.result import Clock, Metrics, Outcome, Status, TimeUpError


def cheapest_cut(mesh: Mesh, least: int, clock: Clock) -> Outcome:
    """Tries ever larger budgets, so that each one that fails is a proved lower bound."""
    if (most := mesh.lost(mesh.all_labels)) < least:
        raise InputError(
            f"no cut exists: with every label that can fail removed, {most:,} sites are lost, not {least:,}"
        )
    best, lower, nodes = _first_cut(mesh, least), 0, 0
    status: Status = "optimal"
    try:
        while lower < mesh.total(best):
            clock.record(float(lower * mesh.unit), float(mesh.total(best) * mesh.unit))
            floor = min(cost for cost in mesh.cost if cost)
            search = Search(mesh, min(mesh.total(best) - 1, max(floor, lower + lower // 4)), clock)
            for labels, lost in search.failures(least):
                if lost >= least and mesh.total(labels) < mesh.total(best):
                    best = search.mesh.trimmed(labels, least)
                    search.budget = mesh.total(best) - 1
            lower, nodes = search.budget + 1, nodes + search.nodes
    except (TimeUpError, KeyboardInterrupt) as error:
        status = "time_limit" if isinstance(error, TimeUpError) else "interrupted"
    cut = np.isin(np.arange(len(mesh.cost)), list(best))
    return Outcome(status, cut, float(lower * mesh.unit), Metrics(nodes=nodes))


def _first_cut(mesh: Mesh, least: int) -> Labels:
    """Isolates the cheapest sites, twice as many each time, until enough are lost."""
    around = [labels for vertex, count in enumerate(mesh.sites) if count and (labels := mesh.isolating(vertex))]
    around.sort(key=mesh.total)
    count = 0
    while mesh.lost(chosen := frozenset[int]().union(*around[:count])) < least:
        if count >= len(around):
            return mesh.all_labels
        count = max(least, 2 * count)
    return mesh.trimmed(chosen, least) if len(chosen) < 200 else chosen
