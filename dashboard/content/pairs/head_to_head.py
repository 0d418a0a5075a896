"""Any two series on the instances that both ran."""

from functools import partial
from itertools import combinations

from mlgcp.analysis.pairs.chosen_pair import choose_pair, linked_series, other_series
from mlgcp.analysis.pairs.metric_comparison import MetricComparison
from mlgcp.analysis.pairs.pairing import Pairing
from mlgcp.analysis.summaries.stats import ended, thinned
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import named
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Chart,
    Choice,
    EveryPair,
    OtherPair,
    Pair,
    Text,
    sentences,
    side_by_side,
    with_conditions,
)
from mlgcp.dashboard.content.notes.conditions import conditions, export_conditions
from mlgcp.dashboard.content.pairs.code_changes import code_changes
from mlgcp.dashboard.content.pairs.metric_pair import metric_chart, metric_movers_tables, metric_verdict
from mlgcp.dashboard.content.pairs.pair_tables import movers_tables, series_table
from mlgcp.dashboard.content.pairs.pair_words import cautions, pairing_verdict
from mlgcp.dashboard.content.tables.metric_choice import chosen_metric, metric_choice
from mlgcp.dashboard.figures.pair import cut_scatter, sides, time_scatter
from mlgcp.solvers.results.metrics import TIME

_ON_CLICK = "Click a point to open its instance."
_POINTS = "Each point is an instance. A timeout or an error counts as the time limit."


def head_to_head(selection: Selection) -> list[Block]:
    pairing = choose_pair(selection)
    if pairing is None:
        return [Text("There is no second series to compare.", "info")]
    titles = {series.name: series.title for series in selection.series_that_ran}
    metric, metric_warnings = chosen_metric(pairing.selection, selection.view.metric)
    warnings = [*link_warnings(selection, pairing), *metric_warnings]
    choices = Beside([*_series_choices(selection, pairing, titles), metric_choice(pairing.selection, "Metric", metric)])
    if pairing.comparison and metric != TIME:
        return [*warnings, choices, *_by_metric(MetricComparison(pairing, metric))]
    verdict = Text(pairing_verdict(pairing))
    if pairing.comparison is None:
        return [*warnings, choices, verdict]
    times = time_chart(pairing)
    shown = [choices, verdict, *caution_blocks(pairing), series_table(pairing), *evidence(pairing, times)]
    shown = with_conditions(shown, times.conditions)

    if pairing.selection is selection and len(titles) > 2:
        first, second = pairing.series
        shown = [Pair(shown, verdict, times, titles, (first.name, second.name), partial(_every_pair, selection))]
    return [*warnings, *shown]


def _by_metric(comparison: MetricComparison) -> list[Block]:
    pairing = comparison.pairing
    blocks = [Text(metric_verdict(comparison)), *caution_blocks(pairing), series_table(pairing)]
    if comparison.count:
        blocks += [metric_chart(comparison, _ON_CLICK), *side_by_side(metric_movers_tables(comparison))]
    blocks.append(Text(conditions(pairing.selection, pairing.positions), "small"))
    return with_conditions(blocks, export_conditions(pairing.selection, pairing.positions))


def link_warnings(selection: Selection, pairing: Pairing) -> list[Block]:
    """Returns a warning for each series that the link names in vain."""
    found: list[Block] = []
    for name, shown in zip((selection.view.x, selection.view.y), pairing.series, strict=True):
        if name and not linked_series(selection, name):
            text = (
                f"The link asks for {name}, which is hidden by the filters, missing or ambiguous. Showing "
                f"{shown.title} instead."
            )
            found.append(Text(text, "warning"))
    return found


def caution_blocks(pairing: Pairing) -> list[Block]:
    found = cautions(pairing)
    return [Text(sentences(*found), "warning")] if found else []


def evidence(pairing: Pairing, times: Chart) -> list[Block]:
    """Returns what follows a verdict: the charts, the changes in the code, and the instances that differ most."""
    assert pairing.comparison
    panels: list[Block] = [times, *code_changes(pairing)]
    if pairing.comparison.is_about_cuts:
        panels.insert(0, _cut_chart(pairing))
    return [*side_by_side(panels[:2]), *panels[2:], *_movers_and_conditions(pairing)]


def _movers_and_conditions(pairing: Pairing) -> list[Block]:
    note = Text(conditions(pairing.selection, pairing.positions), "small")
    return [*side_by_side(movers_tables(pairing)), note]


def _series_choices(selection: Selection, pairing: Pairing, shown_titles: dict[str, str]) -> list[Choice]:
    """Returns the two lists. They offer the series that are shown, and then the suite's others."""
    titles = dict(shown_titles)
    others = [*other_series(selection), *pairing.series]
    for series in others:
        if series.name not in titles:
            titles[series.name] = named(series, among=[*selection.series, *others]).title
    first, second = pairing.series
    rivals = {name: title for name, title in titles.items() if name != first.name}
    horizontal = Choice("x", "Horizontal axis", titles, first.name)
    vertical = Choice("y", "Vertical axis", rivals, second.name)
    return [horizontal, vertical]


def time_chart(pairing: Pairing) -> Chart:
    first, second = pairing.rows
    x, y = pairing.series
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), ended(first) & ended(second))
    note = _POINTS
    if (first.seeds > 1).any() or (second.seeds > 1).any():
        note += " The bars span the fastest to the slowest seed."
    if not drawn.all():
        note += " Some overlapping points are not drawn, but the verdict uses all of them."
    return Chart(
        f"{x.title} against {y.title}",
        time_scatter(first[drawn], second[drawn], x, y),
        note,
        on_click=_ON_CLICK,
        leads_to="instance",
        conditions=export_conditions(pairing.selection, pairing.positions),
    )


def _cut_chart(pairing: Pairing) -> Chart:
    note = "Each point is an instance on which both found a cut. Equal points hide each other."
    return Chart("Cost of the cuts", cut_scatter(*pairing.rows, *pairing.series), note, _ON_CLICK, leads_to="instance")


def _every_pair(selection: Selection) -> EveryPair:
    """Returns each series' times, and each pair's verdict and tables. The browser draws, but judges nothing."""
    runs = selection.pairable
    compared = {position: selection.series[position] for position in sorted(runs.series.unique().tolist())}
    pairs = []
    for positions in combinations(compared, 2):
        pairing = Pairing(selection, positions)
        first, second = pairing.series
        verdict = sentences(pairing_verdict(pairing), *cautions(pairing))
        caption = f"{export_conditions(selection, positions)} {_POINTS}"
        pairs.append(OtherPair((first.name, second.name), verdict, caption, _tables(pairing)))
    return EveryPair(sides(runs, compared), pairs)


def _tables(pairing: Pairing) -> list[Block]:
    if pairing.comparison is None:
        return []
    return [series_table(pairing), *_movers_and_conditions(pairing)]
