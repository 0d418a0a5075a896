"""Two methods on the instances that both ran."""

from mlgcp.analysis import rules
from mlgcp.analysis.results import by_engine
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series
from mlgcp.analysis.stats import thinned
from mlgcp.dashboard.content.blocks import Beside, Block, Chart, Choice, Text
from mlgcp.dashboard.content.verdicts import pair_verdict
from mlgcp.dashboard.figures.comparisons import pairwise_scatter


def head_to_head(selection: Selection) -> list[Block]:
    runs = selection.provers
    view = selection.view
    compared = {position: selection.series[position] for position in sorted(runs.series.unique())}
    x_position, y_position = _chosen_pair(selection, compared)
    x = compared[x_position]
    y = compared[y_position]
    titles = {series.name: series.title for series in compared.values()}
    others = {name: title for name, title in titles.items() if name != x.name}
    horizontal = Choice("x", "Head to head: horizontal", titles, x.name)
    vertical = Choice("y", "Head to head: vertical", others, y.name)
    blocks: list[Block] = [Beside([horizontal, vertical])]
    for linked in (view.x, view.y):
        if linked and _position(linked, compared) is None:
            text = f"{linked} is not among the runs compared, so another method takes its place."
            blocks.append(Text(text, "warning"))

    pair = rules.same_instances(runs[runs.series.isin([x_position, y_position])]).sort_values("unit")
    comparison = rules.head_to_head(pair, x_position, y_position)
    if comparison is None:
        return [*blocks, Text(f"{x.title} and {y.title} ran no instance in common.", "info")]
    blocks.append(Text(pair_verdict(comparison, lambda series: selection.series[series].title)))

    first = pair[pair.series == x_position]
    second = pair[pair.series == y_position]
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), first.solved.to_numpy() & second.solved.to_numpy())
    note = "Each point is an instance. A time-out counts at the limit."
    if (pair.seeds > 1).any():
        note += " The bars reach from its fastest seed to its slowest."
    if not drawn.all():
        note += f" Of points that lie close together one is drawn, {drawn.sum():,} in all; the verdict uses every one."
    figure = pairwise_scatter(first[drawn], second[drawn], x, y)
    on_click = "Click a point for its instance and its group."
    return [*blocks, Chart(f"{x.title} against {y.title}", figure, note, on_click)]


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
