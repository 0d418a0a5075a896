"""Our runs of the paper's three models as published, on the paper's groups, beside the paper's own results."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.paper.optima import proved_optima
from mlgcp.analysis.paper.published import (
    Figures,
    Size,
    is_suspect,
    published_for,
    published_leaders,
    published_sizes,
    size_of,
)
from mlgcp.analysis.runs.forms import PUBLISHED, facts_of
from mlgcp.analysis.runs.machines import OWN
from mlgcp.analysis.summaries.results import EngineResults, Group, by_engine, group_contests
from mlgcp.analysis.summaries.stats import finished_root_gaps, root_gaps
from mlgcp.analysis.views.selection import Selection, select, with_methods
from mlgcp.analysis.views.series import Series
from mlgcp.graphs import originals


@lru_cache(maxsize=2)  # A page and its charts ask for the same one.
def as_published(selection: Selection) -> Selection:
    """Returns the selection with those published forms that its suite has, in place of its own methods."""
    methods = tuple(method for method in PUBLISHED.values() if method in selection.filters.options["method"])
    return with_only(selection, methods)


def with_only(selection: Selection, methods: tuple[str, ...]) -> Selection:
    """Returns `with_methods`, but keeps the selection's time limit if that is the shorter."""
    if set(methods) == set(selection.view.method or ()):
        return selection
    chosen = with_methods(selection, methods)
    chosen_limit = selection.view.limit
    if chosen_limit and chosen.view.limit and chosen_limit < chosen.view.limit:
        return select(selection.catalog, replace(chosen.view, limit=chosen_limit))
    return chosen


def on_papers_groups(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the rows on the paper's own graphs, or if there are none, on graphs made to its recipe."""
    in_paper = [row.group for row in runs.drop_duplicates("group").itertuples() if published_for(row)]
    runs = runs[runs.group.isin(in_paper)]
    is_original = runs.family == originals.FAMILY
    return runs[is_original] if is_original.any() else runs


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
        """Their rows on the paper's groups."""
        runs = self.results.runs
        return on_papers_groups(runs[runs.series.isin(self.series.values())])

    @cached_property
    def _sizes(self) -> dict[int, Size]:
        """By the number in the column `group`, the size of that group."""
        return {row.group: size_of(row) for row in self.runs.drop_duplicates("group").itertuples()}

    def sizes_of(self, runs: pd.DataFrame) -> list[Size]:
        """Returns the groups that these rows are in."""
        return [self._sizes[group] for group in sorted(runs.group.unique())]

    def runs_of(self, model: str) -> pd.DataFrame:
        return self.runs[self.runs.series == self.series.get(model)]

    def runs_by_size(self, model: str) -> dict[Size, pd.DataFrame]:
        return {self._sizes[group]: runs for group, runs in self.runs_of(model).groupby("group")}

    def shared_runs(self, one: str, other: str, sizes: Collection[Size]) -> pd.DataFrame:
        """Returns the rows of two models on the instances of these groups that both ran."""
        if one not in self.series or other not in self.series:
            return self.runs[:0]
        groups = [group for group, size in self._sizes.items() if size in sizes]
        return rules.run_by_all(self.runs[self.runs.group.isin(groups)], [self.series[one], self.series[other]])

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

    def paired_root_gaps(self, rival: str) -> dict[Size, pd.DataFrame]:
        """Returns, for the groups in which the paper ran the rival, the root gaps in the columns `eac` and `rival`.

        There is a row for each instance on which both models finished the root node.
        """
        eac = self.runs_of("eac")
        gaps = pd.DataFrame({"eac": finished_root_gaps(eac), "rival": finished_root_gaps(self.runs_of(rival))}).dropna()
        groups = eac.group.set_axis(eac.unit).reindex(gaps.index)
        by_size = {self._sizes[group]: own for group, own in gaps.groupby(groups)}
        return {size: by_size[size] for size in published_sizes(rival) if size in by_size}

    def root_gaps_beside_paper(self, model: str) -> list[RootGapBesidePaper]:
        """Returns the groups in which both sides measure the gap alike: on the same ten graphs, against their optima.

        The paper measures it against a run's own lower bound, which is the optimum only if the run proved it.
        """
        runs = self.runs_of(model)
        runs = runs[runs.has_finished_root & runs.root_bound.notna()]
        runs = runs[runs.instance.isin(proved_optima(self.results.selection).instance)]
        found = []
        for key, own in runs.groupby(list(Group._fields)):
            group = Group(*key)
            theirs = published_for(group).get(model)
            if theirs and theirs["solved"] == len(own) == originals.GROUP_SIZE and not is_suspect(group):
                found.append(RootGapBesidePaper(group, root_gaps(own).mean(), theirs["root_gap"]))
        return found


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
        series = {facts_of(method).base: position for method, position in plain_series(results).items()}
        reproduction = Reproduction(results, series)
        if len(reproduction.runs):
            found.append(reproduction)
    return sorted(found, key=lambda reproduction: -len(reproduction.groups))


def plain_series(results: EngineResults) -> dict[str, int]:
    """Returns, by method, its series with the engine's default parameters. All are from one pool of machines."""
    own = {position: results.selection.series[position] for position in results.series}
    plain = {position: one for position, one in own.items() if one.parameters == "{}"}
    pool = _main_pool(plain.values())
    return {one.method: position for position, one in plain.items() if one.pool == pool}


def _main_pool(series: Iterable[Series]) -> str:
    """Returns the pool of machines that ran most of the series, and among equals the user's own."""
    counts = Counter(one.pool for one in series)
    return max(counts, key=lambda pool: (counts[pool], pool == OWN), default="")
