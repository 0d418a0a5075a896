"""Each of the paper's models, tuned against untuned."""

from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.runs.forms import in_form
from mlgcp.analysis.summaries.results import Group, group_contests
from mlgcp.analysis.views.selection import Selection, with_methods


class Gains(NamedTuple):
    """The two forms of one model, on one engine, with one set of parameters and on one pool of machines."""

    untuned: int
    """The published form's series. Only where that did not run is it the pruned EAC's."""
    tuned: int
    by_group: dict[Group, rules.Comparison]
    """In each comparison the tuned form is the first, whichever is the better."""


def in_both_forms(selection: Selection) -> Selection:
    chosen = selection.view.method or ()
    available = selection.filters.options["method"]
    methods = {*in_form(chosen, "untuned", available), *in_form(chosen, "tuned", available)}
    return with_methods(selection, tuple(method for method in available if method in methods))


def tuning_gains(both: Selection) -> list[Gains]:
    untuned = {}
    tuned = {}
    for position, series in enumerate(both.series):
        facts = series.facts
        key = facts.base, series.engine, series.parameters, series.pool
        if facts.form == "published":
            untuned[key] = position
        elif facts.form == "untuned" and facts.is_plain:
            untuned.setdefault(key, position)
        elif facts.form == "tuned" and facts.is_plain:
            tuned[key] = position
    found = []
    for key, before in untuned.items():
        after = tuned.get(key)
        if after is None:
            continue
        pair = both.counted[both.counted.series.isin([before, after])]
        by_group = {}
        for group, contest in group_contests(pair).items():
            score = {one.series: one for one in contest.scores}
            if len(score) == 2:
                by_group[group] = rules.Comparison(score[after], score[before])
        if by_group:
            found.append(Gains(before, after, by_group))
    return found
