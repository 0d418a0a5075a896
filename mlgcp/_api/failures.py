"""Failure analysis: all cuts, the worst case, and each site's exposure."""

from collections.abc import Hashable
from typing import Any

from mlgcp._api.networks import AnyGraph, as_scenario
from mlgcp.risks import questions
from mlgcp.risks.answers import Cuts, Exposure, Worst
from mlgcp.risks.exposure import exposure_of_sites


def cuts(graph: AnyGraph, max_cost: float | None = None, *, time_limit: float | None = None, **scenario: Any) -> Cuts:
    """Returns every minimal cut that costs at most `max_cost`, or without it every cheapest cut.

    Other keywords describe the network, as for `solve`: `source`, `target`, `sites`, `protect`, `failed`, `min_lost`,
    `costs`, `label_attr`, `unlabelled` and `split`.

    Examples:
        >>> import networkx as nx
        >>> ring = nx.Graph([(0, 1, {"srlg": ["a", "duct"]}), (1, 2, {"srlg": ["b", "duct"]}), (2, 0, {"srlg": "c"})])
        >>> [cut.labels for cut in cuts(ring, 2).cuts]
        [('duct',), ('a', 'b'), ('a', 'c'), ('b', 'c')]
        >>> [(step.cost, step.lost) for step in worst(ring, 2).steps]
        [(1.0, 1), (2.0, 2)]
        >>> [(site.site, site.cost) for site in exposure(ring, 0).sites]
        [(1, 1.0), (2, 2.0)]
    """
    return questions.all_cuts(as_scenario(graph, **scenario), max_cost, time_limit)


def worst(graph: AnyGraph, budget: float, *, time_limit: float | None = None, **scenario: Any) -> Worst:
    """Returns the failure that cuts off the most sites, for each cost up to `budget` at which that number rises.

    Other keywords are those of `cuts`.
    """
    return questions.worst_case(as_scenario(graph, **scenario), budget, time_limit)


def exposure(graph: AnyGraph, hub: Hashable, *, time_limit: float | None = None, **scenario: Any) -> Exposure:
    """Returns, for each site but the hub, the cheapest set of labels that separates it from the hub.

    Other keywords are those of `cuts`, without `min_lost`.
    """
    return exposure_of_sites(as_scenario(graph, **scenario), hub, time_limit)
