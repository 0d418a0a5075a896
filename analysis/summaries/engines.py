"""Which engine suits a lone model, and whether the ranking of several methods depends on the engine."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.results import EngineResults
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.series import Series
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
        return f" for {self.selection.series[self.series[0]].title_without_engine}"


@once_per_selection
def between_engines(selection: Selection) -> BetweenEngines | None:
    """Returns the engines' contest, if the selection has only one model and they both ran it on some instance."""
    models = {series.on_any_engine for series in selection.series if series.engine != NATIVE}
    if len(models) != 1:
        return None
    results = BetweenEngines(selection, engine="")
    return results if results.has_contest else None


class EngineDependence(NamedTuple):
    """What two engines say of the methods and instances that both compared."""

    reversed_pairs: list[Sequence[Series]]
    """The pairs that have another winner on each engine."""
    unclear_pairs: list[Sequence[Series]]
    """The pairs that tie on only one engine."""
    shared_instances: int
    shares_all: bool


def engine_dependence(one: EngineResults, other: EngineResults) -> EngineDependence | None:
    """Returns None if the engines share too few instances or no two methods."""
    engines = (one, other)
    first, second = ({series.on_any_engine: series for series in _compared(results)} for results in engines)
    on_both = sorted((first[key] for key in first.keys() & second.keys()), key=lambda series: series.title)
    instances = [set(results.compared.unit) for results in engines]
    shared = instances[0] & instances[1]
    if len(on_both) < 2 or len(shared) < rules.FEWEST_INSTANCES:
        return None

    overall = {results: rules.contest(results.compared[results.compared.unit.isin(shared)]) for results in engines}
    winners = {pair: _winners(overall, pair) for pair in combinations(on_both, 2)}
    differing = [pair for pair in winners if len(winners[pair]) == 2]
    return EngineDependence(
        reversed_pairs=[pair for pair in differing if None not in winners[pair]],
        unclear_pairs=[pair for pair in differing if None in winners[pair]],
        shared_instances=len(shared),
        shares_all=instances[0] == instances[1],
    )


def _compared(results: EngineResults) -> list[Series]:
    return [results.selection.series[position] for position in results.compared.series.unique()]


def _winners(contests: Mapping[EngineResults, rules.Contest | None], among: Collection[Series]) -> set[Hashable]:
    """Returns the winner among these series on each engine, as its `on_any_engine`, with None for a tie."""
    rivals = {series.on_any_engine for series in among}
    winners: set[Hashable] = set()
    for results, contest in contests.items():
        assert contest is not None
        keys = {position: results.selection.series[position].on_any_engine for position in results.series}
        winner = contest.among([position for position, key in keys.items() if key in rivals]).winner
        winners.add(None if winner is None else keys[winner])
    return winners
