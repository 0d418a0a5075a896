"""Profiles, a pair head to head, root gaps, and growth with size."""

from dashboard.content.blocks import Beside, Block, Chart, Choice, Text
from dashboard.content.glossary import TERMS
from dashboard.content.notices import NO_COMMON, basis
from dashboard.data.selection import Selection
from dashboard.data.stats import ranked, signed_ranks, summarise, thinned
from dashboard.figures import comparisons

_METRICS = {"time": "Time", "nodes": "Nodes", "cuts": "Rows added"}


def compare(selection: Selection) -> list[Block]:
    runs, series = selection.common, selection.series
    if runs.empty:
        return [NO_COMMON, basis(selection, runs)]
    profile = Chart(TERMS["profile"].title, comparisons.performance_profile(runs, series), TERMS["profile"].definition)
    over_time = Chart(
        "Proved over time",
        comparisons.solved_over_time(runs, series, selection.limit),
        "How many instances each method proves if given this long for each. Time-outs never count.",
    )
    blocks: list[Block] = [basis(selection, runs), Beside([profile, over_time])]

    middle: list[Block] = []
    if len(series) > 1:
        choices, chart = _head_to_head(selection)
        blocks += choices
        middle.append(chart)
    if runs.root_bound.notna().any():
        note = (
            "100·(best known cut − root bound)/best known cut: minimum, quartiles and maximum. Lower is better. "
            "For a proved run this is its gapr."
        )
        middle.append(Chart("Root gaps", comparisons.root_gaps(runs, series), note))

    metric = selection.view.metric if selection.view.metric in _METRICS else "time"
    title = TERMS["sgm"].title if metric == "time" else f"{_METRICS[metric]} (mean)"
    note = f"{TERMS['sgm' if metric == 'time' else metric].definition} A hollow marker has time-outs behind it."
    growth = Chart(f"{_METRICS[metric]} against size", comparisons.scaling(runs, series, metric, title), note)
    return [*blocks, *[Beside(middle)] * bool(middle), Choice("metric", "Against size, show", _METRICS, metric), growth]


def _head_to_head(selection: Selection) -> tuple[list[Block], Chart]:
    runs, view = selection.common, selection.view
    position = {one.title: i for i, one in enumerate(selection.series)}
    order = [selection.series[i].title for i in ranked(summarise(runs, ["series"])).index]
    x = view.x if view.x in position else next(title for title in order if title != view.y)
    y = view.y if view.y in position and view.y != x else next(title for title in order if title != x)
    first, second = (runs[runs.series == position[title]].sort_values("unit") for title in (x, y))

    test = signed_ranks(first.time.to_numpy(), second.time.to_numpy())
    note = f"{x} is faster on {test.first_faster:,}, {y} on {test.second_faster:,}, and {test.ties:,} tie. "
    if test.p_value is not None:
        faster, factor = (x, test.ratio) if test.ratio >= 1 else (y, 1 / test.ratio)
        p = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.3f}"
        note += (
            f"In geometric mean {faster} is {factor:,.2f}× as fast. {TERMS['wilcoxon'].title}: {p}, "
            f"{'' if test.p_value < 0.05 else 'not '}significant at 5%. {TERMS['wilcoxon'].definition} "
        )
    drawn = thinned(first.time.to_numpy(), second.time.to_numpy(), first.solved.to_numpy() & second.solved.to_numpy())
    if not drawn.all():
        note += f"Of points that lie close together one is drawn, {drawn.sum():,} in all; the test uses every pair. "
    figure = comparisons.pairwise_scatter(
        first[drawn], second[drawn], selection.series[position[x]], selection.series[position[y]]
    )
    choices: list[Block] = [
        Beside(
            [
                Choice("x", "Head to head: horizontal", {title: title for title in position}, x),
                Choice("y", "Head to head: vertical", {title: title for title in position if title != x}, y),
            ]
        )
    ]
    for title in {view.x, view.y} - {None, *position}:
        choices.append(Text(f"{title} is not among the runs compared, so another method takes its place.", "warning"))
    return choices, Chart(f"{x} against {y}", figure, note.strip(), "Click a point for its instance.")
