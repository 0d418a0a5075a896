"""Each of the paper's models, tuned against as published."""

from dataclasses import replace
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.forms import in_form
from mlgcp.analysis.results import Group, group_contests
from mlgcp.analysis.selection import Selection, select
from mlgcp.analysis.series import Series


class Gains(NamedTuple):
    """The two forms of one model, on one engine and with one set of parameters."""

    published: Series
    by_group: dict[Group, rules.Comparison]
    """In each comparison the tuned form is the first, whichever is the better."""


def in_both_forms(selection: Selection) -> Selection:
    """Returns the selection with both forms, as they stood at the longest limit that leaves out no time-out."""
    methods = in_form(selection.view.method or (), "both", selection.filters.options["method"])
    return select(selection.catalog, replace(selection.view, method=methods, limit=None))


def tuning_gains(both: Selection) -> list[Gains]:
    position = {}
    for at, series in enumerate(both.series):
        if series.facts.is_plain:
            position[series.facts.base, series.engine, series.parameters, series.facts.form] = at
    found = []
    for (model, engine, parameters, form), published in position.items():
        tuned = position.get((model, engine, parameters, "tuned"))
        if form != "published" or tuned is None:
            continue
        pair = both.finished[both.finished.series.isin([published, tuned])]
        by_group = {}
        for group, contest in group_contests(pair).items():
            score = {one.series: one for one in contest.scores}
            if len(score) == 2:
                by_group[group] = rules.Comparison(score[tuned], score[published])
        if by_group:
            found.append(Gains(both.series[published], by_group))
    return found
