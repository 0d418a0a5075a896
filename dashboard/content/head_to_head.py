"""Two methods on the instances that both ran."""

from mlgcp.analysis import rules
from mlgcp.analysis.results import by_engine
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.stats import thinned
from mlgcp.dashboard.content.blocks import Beside, Block, Chart, Choice, Text
from mlgcp.dashboard.content.verdicts import pair_verdict
from mlgcp.dashboard.figures.comparisons import pairwise_scatter


def head_to_head(selection: Selection) -> list[Block]:
    runs = selection.provers
    view = selection.view
    position = {selection.series[series].title: series for series in sorted(runs.series.unique())}
    x, y = _chosen_pair(selection, position)
    horizontal = Choice("x", "Head to head: horizontal", {title: title for title in position}, x)
    vertical = Choice("y", "Head to head: vertical", {title: title for title in position if title != x}, y)
    blocks: list[Block] = [Beside([horizontal, vertical])]
    for title in (view.x, view.y):
        if title and title not in position:
            text = f"{title} is not among the runs compared, so another method takes its place."
            blocks.append(Text(text, "warning"))

    pair = rules.same_instances(runs[runs.series.isin([position[x], position[y]])]).sort_values("unit")
    comparison = rules.head_to_head(pair, position[x], position[y])
    if comparison is None:
        return [*blocks, Text(f"{x} and {y} ran no instance in common.", "info")]
    blocks.append(Text(pair_verdict(comparison, lambda series: selection.series[series].title)))

    first = pair[pair.series == position[x]]
    second = pair[pair.series == position[y]]
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), first.solved.to_numpy() & second.solved.to_numpy())
    note = "Each point is an instance. A time-out counts at the limit."
    if (pair.seeds > 1).any():
        note += " The bars reach from its fastest seed to its slowest."
    if not drawn.all():
        note += f" Of points that lie close together one is drawn, {drawn.sum():,} in all; the verdict uses every one."
    figure = pairwise_scatter(first[drawn], second[drawn], selection.series[position[x]], selection.series[position[y]])
    return [*blocks, Chart(f"{x} against {y}", figure, note, "Click a point for its instance and its group.")]


def _chosen_pair(selection: Selection, position: dict[str, int]) -> tuple[str, str]:
    """Returns the titles that the view names. By default they are the pair that the Overview's verdict is about."""
    preferred = []
    for results in by_engine(selection):
        if results.overall and results.overall.comparisons:
            preferred += [results.overall.closest.first.series, results.overall.closest.second.series]
    titles = [selection.series[series].title for series in preferred]
    order = [title for title in [*titles, *position] if title in position]

    x = selection.view.x
    y = selection.view.y
    if x is None or x not in position:
        x = next(title for title in order if title != y)
    if y is None or y not in position or y == x:
        y = next(title for title in order if title != x)
    return x, y
