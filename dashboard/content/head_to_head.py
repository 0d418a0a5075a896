"""Two methods on the instances that both ran."""

from functools import partial
from itertools import combinations
from typing import Any

from mlgcp.analysis import rules
from mlgcp.analysis.results import by_engine
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series
from mlgcp.analysis.stats import thinned
from mlgcp.dashboard.content.blocks import Beside, Block, Chart, Choice, Pair, Text
from mlgcp.dashboard.content.conditions import export_conditions
from mlgcp.dashboard.content.verdicts import pair_verdict
from mlgcp.dashboard.figures.pair import pairwise_scatter, sides

_COLUMNS = ["unit", "series", "instance", "name", "is_prover", "solved", "time"]
_COLUMNS += ["seeds", "fastest_seed", "slowest_seed", "every_seed_proved"]


def head_to_head(selection: Selection) -> list[Block]:
    view = selection.view
    compared = {position: selection.series[position] for position in sorted(selection.provers.series.unique())}
    x_position, y_position = _chosen_pair(selection, compared)
    blocks: list[Block] = []
    for linked in (view.x, view.y):
        if linked and _position(linked, compared) is None:
            text = f"{linked} is not among the runs compared, so another method takes its place."
            blocks.append(Text(text, "warning"))

    x = compared[x_position]
    titles = {series.name: series.title for series in compared.values()}
    others = {name: title for name, title in titles.items() if name != x.name}
    horizontal = Choice("x", "Head to head: horizontal", titles, x.name)
    vertical = Choice("y", "Head to head: vertical", others, compared[y_position].name)
    choices = Beside([horizontal, vertical])

    runs = selection.provers[_COLUMNS]
    comparison = rules.head_to_head(runs, x_position, y_position)
    verdict = _verdict(selection, x_position, y_position, comparison)
    if comparison is None:
        return [*blocks, choices, Text(verdict, "info")]
    shown: list[Block] = [choices, Text(verdict), _chart(selection, x_position, y_position)]
    return [*blocks, Pair(shown, partial(_every_pair, selection, compared))]


def _verdict(selection: Selection, x: int, y: int, comparison: rules.Comparison | None) -> str:
    if comparison is None:
        return f"{selection.series[x].title} and {selection.series[y].title} ran no instance in common."
    return pair_verdict(comparison, lambda series: selection.series[series].title)


def _chart(selection: Selection, x: int, y: int) -> Chart:
    runs = selection.provers[_COLUMNS]
    pair = rules.same_instances(runs[runs.series.isin([x, y])]).sort_values("unit")
    first = pair[pair.series == x]
    second = pair[pair.series == y]
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), first.solved.to_numpy() & second.solved.to_numpy())
    note = "Each point is an instance. A time-out counts at the limit."
    if (pair.seeds > 1).any():
        note += " The bars reach from its fastest seed to its slowest."
    if not drawn.all():
        note += " Of points that lie close together, some may be left out; the verdict uses every one."
    return Chart(
        f"{selection.series[x].title} against {selection.series[y].title}",
        pairwise_scatter(first[drawn], second[drawn], selection.series[x], selection.series[y]),
        note,
        on_click="Click a point for its instance and its group.",
        leads_to="instance",
        conditions=export_conditions(selection, [x, y]),
    )


def _every_pair(selection: Selection, compared: dict[int, Series]) -> dict[str, Any]:
    """Returns each series' times, and each pair's verdict. The browser draws, but judges nothing."""
    runs = selection.provers[_COLUMNS]
    pairs = []
    for x, y in combinations(compared, 2):
        pair = {
            "names": [compared[x].name, compared[y].name],
            "verdict": _verdict(selection, x, y, rules.head_to_head(runs, x, y)),
            "conditions": export_conditions(selection, [x, y]),
        }
        pairs.append(pair)
    return sides(runs, compared) | {"pairs": pairs}


def _position(linked: str | None, compared: dict[int, Series]) -> int | None:
    return next((position for position, series in compared.items() if series.is_called(linked)), None)


def _chosen_pair(selection: Selection, compared: dict[int, Series]) -> tuple[int, int]:
    """Returns the series that the view names. By default they are the pair that the Overview's verdict is about."""
    preferred = []
    for results in by_engine(selection):
        if results.overall and results.overall.comparisons:
            preferred += [results.overall.closest.first.series, results.overall.closest.second.series]
    order = [position for position in [*preferred, *compared] if position in compared]

    x = _position(selection.view.x, compared)
    y = _position(selection.view.y, compared)
    if x is None:
        x = next(position for position in order if position != y)
    if y is None or y == x:
        y = next(position for position in order if position != x)
    return x, y
