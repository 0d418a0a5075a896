"""Whether the ranking of the methods depends on the engine."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.results import EngineResults, Group
from mlgcp.analysis.series import Entrant


class EngineDependence(NamedTuple):
    """What two engines say of the methods and instances that both compared."""

    entrants: list[Entrant]
    reversed_pairs: list[Sequence[Entrant]]
    """The pairs that have another winner on each engine."""
    unclear_pairs: list[Sequence[Entrant]]
    """The pairs that tie on only one engine."""
    shared_instances: int
    shares_all: bool
    judged_groups: int
    changed_groups: int
    """How many of the judged groups have another winner on each engine."""


def engine_dependence(one: EngineResults, other: EngineResults) -> EngineDependence | None:
    """Returns None if the engines share no instance or no two methods."""
    engines = (one, other)
    entrants = sorted(one.entrants(one.compared.series).keys() & other.entrants(other.compared.series).keys())
    instances = [set(results.compared.unit) for results in engines]
    shared = instances[0] & instances[1]
    if len(entrants) < 2 or not shared:
        return None

    reversed_pairs: list[Sequence[Entrant]] = []
    unclear_pairs: list[Sequence[Entrant]] = []
    for pair in combinations(entrants, 2):
        winners = {_winner_of_pair(results, pair, shared) for results in engines}
        if len(winners) == 2 and None in winners:
            unclear_pairs.append(pair)
        elif len(winners) == 2:
            reversed_pairs.append(pair)

    changes = [_winner_changes(engines, group) for group in one.groups.keys() & other.groups.keys()]
    return EngineDependence(
        entrants=entrants,
        reversed_pairs=reversed_pairs,
        unclear_pairs=unclear_pairs,
        shared_instances=len(shared),
        shares_all=instances[0] == instances[1],
        judged_groups=len(changes) - changes.count(None),
        changed_groups=changes.count(True),
    )


def _winner_of_pair(results: EngineResults, pair: Sequence[Entrant], instances: set[int]) -> Entrant | None:
    runs = results.compared[results.compared.unit.isin(instances)]
    series = results.entrants(runs.series)
    comparison = rules.head_to_head(runs, series[pair[0]], series[pair[1]])
    assert comparison is not None
    return results.entrant(comparison.first.series) if comparison.is_decided else None


def _winner_changes(engines: Sequence[EngineResults], group: Group) -> bool | None:
    """Whether a group's winner differs between the engines, or None unless two methods ran it on both."""
    ran = [results.entrants(score.series for score in results.groups[group].scores) for results in engines]
    shared = ran[0].keys() & ran[1].keys()
    if len(shared) < 2:
        return None
    winners = set()
    for results, series in zip(engines, ran, strict=True):
        winner = results.groups[group].among([series[entrant] for entrant in shared]).winner
        if winner is not None:
            winners.add(results.entrant(winner))
    return len(winners) == 2
