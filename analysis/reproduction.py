"""Our runs of the paper's three models in one form, on the paper's groups, beside the paper's own results."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.forms import Form
from mlgcp.analysis.published import Figures, published_for, published_leaders
from mlgcp.analysis.results import EngineResults, Group, group_contests
from mlgcp.analysis.stats import root_gaps


class GroupBesidePaper(NamedTuple):
    """One group, judged on both sides among the models that ran it on both sides."""

    contest: rules.Contest
    figures: Figures
    ours: list[str]
    """The models that lead here."""
    theirs: list[str]
    """The models that lead in the paper."""

    @property
    def agrees(self) -> bool:
        return len(self.ours) == 1 and self.ours == self.theirs

    @property
    def differs(self) -> bool:
        """Whether both sides have leaders, and share none."""
        return bool(self.ours and self.theirs) and set(self.ours).isdisjoint(self.theirs)


@dataclass(frozen=True, eq=False)
class Reproduction:
    results: EngineResults
    form: Form
    series: dict[str, int]
    """By model, its series in this form."""

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The rows of these series on the groups that the paper has too."""
        runs = self.results.runs
        runs = runs[runs.series.isin(self.series.values())]
        groups = runs.drop_duplicates("group")
        in_paper = [row.group for row in groups.itertuples() if published_for(row)]
        return runs[runs.group.isin(in_paper)]

    @cached_property
    def groups(self) -> dict[Group, GroupBesidePaper]:
        """The groups that at least two models ran on both sides."""
        model_of = {series: model for model, series in self.series.items()}
        found = {}
        for group, contest in group_contests(self.runs).items():
            figures = published_for(group)
            shared = contest.among([series for series, model in model_of.items() if model in figures])
            if len(shared.scores) > 1:
                models = [model_of[score.series] for score in shared.scores]
                ours = [model_of[series] for series in shared.leaders]
                found[group] = GroupBesidePaper(shared, figures, ours, published_leaders(figures, models))
        return found

    @cached_property
    def root_gaps_beside_eac(self) -> dict[str, pd.DataFrame]:
        """By model, the root gaps of `eac` and of that `rival`, on the instances where both have one."""
        gaps = self.runs.assign(gap=root_gaps(self.runs)).pivot(index="unit", columns="series", values="gap")
        eac = self.series.get("eac")
        found = {}
        for model, series in self.series.items():
            if series != eac and {eac, series} <= set(gaps):
                both = pd.DataFrame({"eac": gaps[eac], "rival": gaps[series]}).dropna()
                if len(both):
                    found[model] = both
        return found

    def shared_groups(self, one: str, other: str) -> int:
        """Returns how many of the paper's groups have an instance that both models ran."""
        pair = self.runs[self.runs.series.isin([self.series[one], self.series[other]])]
        return len(rules.same_instances(pair).drop_duplicates(["vertices", "labels", "density"]))

    def head_to_head(self, one: str, other: str, runs: pd.DataFrame | None = None) -> rules.Comparison | None:
        """Returns the comparison of two models, on `runs` or else on all groups, if both ran any of them."""
        if one not in self.series or other not in self.series:
            return None
        return rules.head_to_head(self.runs if runs is None else runs, self.series[one], self.series[other])


@lru_cache(maxsize=4)  # A page and its charts ask for the same ones.
def reproductions(results: EngineResults) -> list[Reproduction]:
    """Returns one for each form that ran any of the paper's groups. Other options or parameters do not count."""
    by_form: dict[Form, dict[str, int]] = {"published": {}, "tuned": {}}
    for position in results.series:
        series = results.selection.series[position]
        facts = series.facts
        if facts.form and facts.is_plain and series.parameters == "{}":
            by_form[facts.form][facts.base] = position
    found = [Reproduction(results, form, series) for form, series in by_form.items()]
    return [reproduction for reproduction in found if len(reproduction.runs)]
