"""The registry of charts. Pages, reports, the site and `mlgcp.plot` all ask for a chart by its key."""

from collections.abc import Callable
from typing import NamedTuple

from mlgcp.analysis.pairs.chosen_pair import choose_pair, lines_of_versions
from mlgcp.analysis.paper.future_work import EAC_FORMS, forms_side_by_side
from mlgcp.analysis.paper.optima import optima_beside_paper
from mlgcp.analysis.paper.reproduction import reproductions
from mlgcp.analysis.runs.forms import form_of
from mlgcp.analysis.summaries.metric_values import custom_metrics
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import HEAD_TO_HEAD, VERSIONS
from mlgcp.dashboard.content.blocks import Block
from mlgcp.dashboard.content.charts import curves, instance_charts, paper_charts
from mlgcp.dashboard.content.charts.future_work import eac_forms_chart
from mlgcp.dashboard.content.charts.quality import quality_blocks, reached_chart
from mlgcp.dashboard.content.charts.tuning import tuning_charts
from mlgcp.dashboard.content.charts.winner_map import winner_charts
from mlgcp.dashboard.content.pairs.head_to_head import head_to_head
from mlgcp.dashboard.content.pairs.versions import versions
from mlgcp.dashboard.content.tables.metric_choice import chosen_metric
from mlgcp.solvers.results.metrics import TIME


class Need(NamedTuple):
    """What a selection must have for a chart to apply."""

    text: str
    is_met: Callable[[Selection], bool]


def _shows_two_series(selection: Selection) -> bool:
    return len(selection.series_that_ran) > 1


def _shows_another_metric(selection: Selection) -> bool:
    metric, _ = chosen_metric(selection, selection.view.metric)
    return metric != TIME


A_RESULT = Need("a finished run", lambda selection: len(selection.in_scope) > 0)
AN_EXACT_METHOD = Need("an exact method", lambda selection: len(selection.exact_runs) > 0)
A_METRIC = Need(
    "an exact method, or a custom metric",
    lambda selection: AN_EXACT_METHOD.is_met(selection) or bool(custom_metrics(selection.catalog, selection.in_scope)),
)
TWO_SERIES = Need(
    "two methods, or two versions, engines, settings or machines of one",
    lambda selection: _shows_two_series(selection) or choose_pair(selection) is not None,
)
TWO_VERSIONS = Need("a method that has an earlier version", lambda selection: bool(lines_of_versions(selection)))
A_ROOT_BOUND = Need("a run with a root bound", lambda selection: selection.exact_runs.root_bound.notna().any())
BOTH_FORMS = Need(
    "runs of the paper's models both as published and tuned",
    lambda selection: form_of(selection.filters.options["method"]) == "both",
)
A_FINISHED_EXACT_RUN = Need("an exact method", lambda selection: selection.counted.is_exact.any())
A_PUBLISHED_FORM = Need("a published form on the paper's groups", lambda selection: bool(reproductions(selection)))
PART2_AND_EAC = Need(
    "runs of part2 and eac(prune=false) on the paper's groups",
    lambda selection: any(reproduction.groups for reproduction in reproductions(selection)),
)
THREE_FORMS_OF_EAC = Need(
    "runs of eac(prune=false), eac(tuned=true) and eacg on the same instances of the paper's groups",
    lambda selection: forms_side_by_side(selection, EAC_FORMS) is not None,
)
A_SOLVED_GROUP = Need(
    "a group of the paper's instances that are all solved to optimality",
    lambda selection: bool(optima_beside_paper(selection)),
)
AN_INSTANCE = Need(
    "a graph that has stored runs; pass its hash, `graph.digest`, as `instance=`",
    lambda selection: bool(instance_charts.runs_on_instance(selection).stored),
)


class ChartEntry(NamedTuple):
    title: str
    blocks: Callable[[Selection], list[Block]]
    """Makes the chart with its controls and notes. The first chart among them is what `plot` returns."""
    needs: Need
    is_tab: bool = True
    """Whether the chart has a tab on the Compare page, and so a page in a site."""
    states_its_basis: bool = False
    """Whether a tab says itself which runs it shows. If not, the page says so below it."""
    is_routine: Callable[[Selection], bool] = lambda selection: True
    """Whether sites and reports have the tab unasked. They do not if it shows runs that the filters leave out."""
    has_heuristics: Callable[[Selection], bool] = lambda selection: False
    """Whether the chart also shows the heuristics."""
    takes_metric: bool = False
    """Whether the view's `metric` decides what it shows."""


CHARTS = {
    "winners": ChartEntry("Who wins where", winner_charts, A_FINISHED_EXACT_RUN, is_tab=False),
    "profile": ChartEntry("Profile", curves.profile, AN_EXACT_METHOD),
    "time": ChartEntry("Over time", curves.over_time, AN_EXACT_METHOD),
    HEAD_TO_HEAD: ChartEntry(
        "Head to head", head_to_head, TWO_SERIES, states_its_basis=True, takes_metric=True, is_routine=_shows_two_series
    ),
    VERSIONS: ChartEntry("Versions", versions, TWO_VERSIONS, states_its_basis=True, is_routine=lambda selection: False),
    "root": ChartEntry("Root gaps", curves.root_gaps, A_ROOT_BOUND),
    "integral": ChartEntry("Primal-dual integral", curves.integrals, AN_EXACT_METHOD),
    "size": ChartEntry(
        "Against size", curves.growth, A_METRIC, takes_metric=True, has_heuristics=_shows_another_metric
    ),
    "breakdown": ChartEntry("Time breakdown", curves.breakdown, AN_EXACT_METHOD, has_heuristics=lambda selection: True),
    "quality": ChartEntry("Cut quality", quality_blocks, A_RESULT, states_its_basis=True),
    "reached": ChartEntry("Best cut reached", reached_chart, A_RESULT, is_tab=False),
    "tuning": ChartEntry("Tuning", tuning_charts, BOTH_FORMS, states_its_basis=True),
    "paper-gaps": ChartEntry("Root gaps beside the paper's", paper_charts.root_gaps, A_PUBLISHED_FORM, is_tab=False),
    "paper-winners": ChartEntry("Winners beside the paper's", paper_charts.winners, PART2_AND_EAC, is_tab=False),
    "paper-optima": ChartEntry("Optima beside the paper's", paper_charts.optima, A_SOLVED_GROUP, is_tab=False),
    "paper-future": ChartEntry("From EAC to EAC-G", eac_forms_chart, THREE_FORMS_OF_EAC, is_tab=False),
    "cut": ChartEntry("The cut", instance_charts.cut, AN_INSTANCE, is_tab=False),
    "bounds": ChartEntry("Bounds", instance_charts.bounds, AN_INSTANCE, is_tab=False),
}


def tabs(selection: Selection) -> dict[str, str]:
    """Returns, by key, the title of each chart that the Compare page offers for this selection."""
    return {key: entry.title for key, entry in CHARTS.items() if entry.is_tab and entry.needs.is_met(selection)}


def routine_tabs(selection: Selection) -> dict[str, str]:
    """Returns those of the tabs that a site and a report of all charts have."""
    if selection.in_scope.empty:
        return {}
    return {key: title for key, title in tabs(selection).items() if CHARTS[key].is_routine(selection)}
