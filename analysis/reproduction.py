"""Our runs of the paper's three models as published, on the paper's groups, beside the paper's own results."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.forms import PUBLISHED
from mlgcp.analysis.machines import OWN
from mlgcp.analysis.optima import proved_optima
from mlgcp.analysis.published import Figures, is_suspect, published_for, published_leaders
from mlgcp.analysis.results import EngineResults, Group, by_engine, group_contests
from mlgcp.analysis.selection import Selection, select, with_methods
from mlgcp.analysis.series import Series
from mlgcp.analysis.stats import root_gaps
from mlgcp.graphs import originals


@lru_cache(maxsize=2)  # A page and its charts ask for the same one.
def as_published(selection: Selection) -> Selection:
    """Returns the selection with those published forms that its suite has, in place of its own methods."""
    methods = tuple(method for method in PUBLISHED.values() if method in selection.filters.options["method"])
    if set(methods) == set(selection.view.method or ()):
        return selection
    published = with_methods(selection, methods)
    chosen_limit = selection.view.limit
    if chosen_limit and published.view.limit and chosen_limit < published.view.limit:
        return select(selection.catalog, replace(published.view, limit=chosen_limit))
    return published


class GroupBesidePaper(NamedTuple):
    """One group's leaders here and in the paper."""

    scores: dict[str, rules.Score]
    """By model, what it did here."""
    figures: Figures
    ours: list[str]
    """The models that lead here. There are none without a proof, or with too few instances."""
    theirs: list[str]
    """The models that lead in the paper."""

    @property
    def agrees(self) -> bool:
        return len(self.ours) == 1 and self.ours == self.theirs

    @property
    def differs(self) -> bool:
        """Whether both sides have leaders, and share none."""
        return bool(self.ours and self.theirs) and set(self.ours).isdisjoint(self.theirs)


class RootGapBesidePaper(NamedTuple):
    """One model's mean root gap in one group, in percent of the optimum."""

    group: Group
    ours: float
    theirs: float


@dataclass(frozen=True, eq=False)
class Reproduction:
    """The published forms on one engine."""

    results: EngineResults
    series: dict[str, int]
    """By model, its series."""

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Their rows on the paper's groups: on its own graphs, or if there are none, on graphs made to its recipe."""
        runs = self.results.runs
        runs = runs[runs.series.isin(self.series.values())]
        in_paper = [row.group for row in runs.drop_duplicates("group").itertuples() if published_for(row)]
        runs = runs[runs.group.isin(in_paper)]
        is_original = runs.family == originals.FAMILY
        return runs[is_original] if is_original.any() else runs

    @cached_property
    def groups(self) -> dict[Group, GroupBesidePaper]:
        """The groups that both PART2 and EAC ran. One of those two leads each group in the paper."""
        model_of = {series: model for model, series in self.series.items()}
        found = {}
        for group, contest in group_contests(self.runs).items():
            scores = {model_of[score.series]: score for score in contest.scores}
            if "part2" in scores and "eac" in scores:
                figures = published_for(group)
                ours = [model_of[series] for series in contest.leaders]
                found[group] = GroupBesidePaper(scores, figures, ours, published_leaders(figures))
        return found

    def root_gaps(self, model: str) -> pd.Series:
        """Returns the model's root gap on each instance, by `unit`, but not where time ran out within the root node."""
        runs = self._past_the_root(model)
        return root_gaps(runs).set_axis(runs.unit)

    def root_gaps_beside_paper(self, model: str) -> list[RootGapBesidePaper]:
        """Returns the groups in which both sides measure the gap alike: on the same ten graphs, against their optima.

        The paper measures it against a run's own lower bound, which is the optimum only if the run proved it.
        """
        runs = self._past_the_root(model)
        runs = runs[runs.instance.isin(proved_optima(self.results.selection).instance)]
        found = []
        for key, own in runs.groupby(list(Group._fields)):
            group = Group(*key)
            theirs = published_for(group).get(model)
            if theirs and theirs["solved"] == len(own) == originals.GROUP_SIZE and not is_suspect(group):
                found.append(RootGapBesidePaper(group, root_gaps(own).mean(), theirs["root_gap"]))
        return found

    def _past_the_root(self, model: str) -> pd.DataFrame:
        runs = self.runs[self.runs.series == self.series.get(model)]
        return runs[(runs.solved | (runs.nodes > 1)) & runs.root_bound.notna()]

    def head_to_head(self, one: str, other: str, runs: pd.DataFrame) -> rules.Comparison | None:
        """Returns the comparison of two models on these rows, if both ran any of their instances."""
        if one not in self.series or other not in self.series:
            return None
        return rules.head_to_head(runs, self.series[one], self.series[other])


@lru_cache(maxsize=2)  # A page and its charts ask for the same ones.
def reproductions(selection: Selection) -> list[Reproduction]:
    """Returns one for each engine on which a published form ran any of the paper's groups with default parameters.

    The engine that compares most groups comes first, and among equals CPLEX.
    """
    published = as_published(selection)
    if published.runs.empty:
        return []
    found = []
    for results in by_engine(published):
        own = {position: published.series[position] for position in results.series}
        plain = {position: one for position, one in own.items() if one.parameters == "{}"}
        pool = _main_pool(plain.values())
        series = {one.facts.base: position for position, one in plain.items() if one.pool == pool}
        reproduction = Reproduction(results, series)
        if len(reproduction.runs):
            found.append(reproduction)
    return sorted(found, key=lambda reproduction: -len(reproduction.groups))


def _main_pool(series: Iterable[Series]) -> str:
    """Returns the pool of machines that ran most of the series, and among equals the user's own."""
    counts = Counter(one.pool for one in series)
    return max(counts, key=lambda pool: (counts[pool], pool == OWN), default="")
