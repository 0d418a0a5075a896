"""Which engine suits a lone model, and whether the ranking of several methods depends on the engine."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.results import EngineResults
from mlgcp.analysis.selection import Selection, once_per_selection
from mlgcp.analysis.series import Entrant
from mlgcp.solvers.engines import NATIVE


@dataclass(frozen=True, eq=False)
class BetweenEngines(EngineResults):
    """The runs of one model on several engines, which here are the rivals."""

    @cached_property
    def series(self) -> list[int]:
        return [position for position, one in enumerate(self.selection.series) if one.engine != NATIVE]

    def title(self, series: int) -> str:
        return self.selection.series[series].engine.upper()

    def title_without_form(self, series: int) -> str:
        return self.title(series)

    @property
    def where(self) -> str:
        return f" for {self.entrant(self.series[0]).title}"


@once_per_selection
def between_engines(selection: Selection) -> BetweenEngines | None:
    """Returns the engines' contest, if the selection has only one model and they both ran it on some instance."""
    entrants = {series.entrant for series in selection.series if series.engine != NATIVE}
    if len(entrants) != 1:
        return None
    results = BetweenEngines(selection, engine="")
    return results if results.has_contest else None


class EngineDependence(NamedTuple):
    """What two engines say of the methods and instances that both compared."""

    reversed_pairs: list[Sequence[Entrant]]
    """The pairs that have another winner on each engine."""
    unclear_pairs: list[Sequence[Entrant]]
    """The pairs that tie on only one engine."""
    shared_instances: int
    shares_all: bool


def engine_dependence(one: EngineResults, other: EngineResults) -> EngineDependence | None:
    """Returns None if the engines share too few instances or no two methods."""
    engines = (one, other)
    compared = one.entrants(one.compared.series) & other.entrants(other.compared.series)
    entrants = sorted(compared, key=lambda entrant: entrant.title)
    instances = [set(results.compared.unit) for results in engines]
    shared = instances[0] & instances[1]
    if len(entrants) < 2 or len(shared) < rules.FEWEST_INSTANCES:
        return None

    overall = {results: rules.contest(results.compared[results.compared.unit.isin(shared)]) for results in engines}
    winners = {pair: _winners(overall, pair) for pair in combinations(entrants, 2)}
    differing = [pair for pair in winners if len(winners[pair]) == 2]
    return EngineDependence(
        reversed_pairs=[pair for pair in differing if None not in winners[pair]],
        unclear_pairs=[pair for pair in differing if None in winners[pair]],
        shared_instances=len(shared),
        shares_all=instances[0] == instances[1],
    )


def _winners(contests: Mapping[EngineResults, rules.Contest | None], among: Collection[Entrant]) -> set[Entrant | None]:
    """Returns the winner among these entrants on each engine, with None for a tie."""
    winners: set[Entrant | None] = set()
    for results, contest in contests.items():
        assert contest is not None
        winner = contest.among([one for one in results.series if results.entrant(one) in among]).winner
        winners.add(None if winner is None else results.entrant(winner))
    return winners
