"""Any two series on the instances that both ran."""

from functools import partial
from itertools import combinations
from typing import Any

from mlgcp.analysis.chosen_pair import ChosenPair, choose_pair, has_one_limit, other_options, shown_options
from mlgcp.analysis.pairing import Pairing
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.stats import ended, thinned
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Chart,
    Choice,
    Pair,
    Text,
    sentences,
    side_by_side,
    with_conditions,
)
from mlgcp.dashboard.content.code_changes import code_changes
from mlgcp.dashboard.content.conditions import conditions, export_conditions
from mlgcp.dashboard.content.pair_tables import movers_tables, sides_table
from mlgcp.dashboard.content.pair_words import cautions, pairing_verdict
from mlgcp.dashboard.figures.pair import cut_scatter, sides, time_scatter

_ON_CLICK = "Click a point for its instance and its group."


def head_to_head(selection: Selection) -> list[Block]:
    pair = choose_pair(selection)
    if pair is None:
        return [Text("There is no second series to compare.", "info")]
    pairing = pair.pairing
    choices = _choices(selection, pair)
    verdict = Text(pairing_verdict(pairing))
    if pairing.comparison is None:
        return [*link_warnings(pair), choices, verdict]
    times = time_chart(pairing)
    shown = [choices, verdict, *caution_blocks(pairing), sides_table(pairing), *evidence(pairing, times)]
    shown = with_conditions(shown, times.conditions)

    titles = {option.side.name: option.title for option in shown_options(selection)}
    is_shown = pair.first.position is not None and pair.second.position is not None
    if is_shown and has_one_limit(selection) and len(titles) > 2:
        names = pair.first.side.name, pair.second.side.name
        shown = [Pair(shown, verdict, times, titles, names, partial(_every_pair, selection))]
    return [*link_warnings(pair), *shown]


def link_warnings(pair: ChosenPair) -> list[Block]:
    return [Text(f"{name} is no one series here, so another takes its place.", "warning") for name in pair.replaced]


def caution_blocks(pairing: Pairing) -> list[Block]:
    found = cautions(pairing)
    return [Text(sentences(*found), "warning")] if found else []


def evidence(pairing: Pairing, times: Chart) -> list[Block]:
    """Returns what follows a verdict: the charts, the changes in the code, and the instances that differ most."""
    assert pairing.comparison
    panels: list[Block] = [times, *code_changes(pairing)]
    if pairing.comparison.is_about_cuts:
        panels.insert(0, _cut_chart(pairing))
    note = Text(conditions(pairing.selection, pairing.positions), "small")
    return [*side_by_side(panels[:2]), *panels[2:], *side_by_side(movers_tables(pairing)), note]


def _choices(selection: Selection, pair: ChosenPair) -> Beside:
    options = [*shown_options(selection), *other_options(selection)]
    titles = {option.side.name: option.title for option in [*options, pair.first, pair.second]}
    first = pair.first.side.name
    others = {name: title for name, title in titles.items() if name != first}
    horizontal = Choice("x", "Head to head: horizontal", titles, first)
    vertical = Choice("y", "Head to head: vertical", others, pair.second.side.name)
    return Beside([horizontal, vertical])


def time_chart(pairing: Pairing) -> Chart:
    first, second = pairing.rows
    x, y = pairing.series
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), ended(first) & ended(second))
    note = "Each point is an instance. A time-out counts at the limit."
    if (first.seeds > 1).any() or (second.seeds > 1).any():
        note += " The bars reach from its fastest seed to its slowest."
    if not drawn.all():
        note += " Of points that lie close together, some may be left out; the verdict uses every one."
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
    return Chart("Their cuts", cut_scatter(*pairing.rows, *pairing.series), note, _ON_CLICK, leads_to="instance")


def _every_pair(selection: Selection) -> dict[str, Any]:
    """Returns each series' times, and each pair's verdict. The browser draws, but judges nothing."""
    runs = selection.pairable
    compared = {position: selection.series[position] for position in sorted(runs.series.unique().tolist())}
    pairs = []
    for positions in combinations(compared, 2):
        pairing = Pairing(selection, positions)
        pair = {
            "names": [series.name for series in pairing.series],
            "verdict": sentences(pairing_verdict(pairing), *cautions(pairing)),
            "conditions": export_conditions(selection, positions),
        }
        pairs.append(pair)
    return sides(runs, compared) | {"pairs": pairs}
