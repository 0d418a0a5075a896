"""Profiles, a pair head to head, root gaps, growth with size, and tuning. One at a time, so that a redraw is quick."""

from collections.abc import Callable

import pandas as pd

from mlgcp.dashboard.content.blocks import Beside, Block, Chart, Choice, Text
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.notices import NO_COMMON, basis
from mlgcp.dashboard.content.quality import quality_blocks
from mlgcp.dashboard.content.tuning import tuning_gains
from mlgcp.dashboard.data.forms import form_of
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.series import Series
from mlgcp.dashboard.data.stats import ranked, signed_ranks, summarise, thinned
from mlgcp.dashboard.data.view import ALL_CHARTS
from mlgcp.dashboard.figures import comparisons

_METRICS = {"time": "Time", "nodes": "Nodes", "cuts": "Rows added"}
_SCOPES = {"all": "The whole range", "shared": "Only those that all ran"}


def compare(selection: Selection) -> list[Block]:
    view = selection.view
    scope = view.default_scope
    runs = selection.common if scope == "shared" else selection.common_by_group
    scopes = [Choice("scope", "Instances", _SCOPES, scope)] * (len(selection.common) < len(selection.common_by_group))
    if runs.empty:
        return [*scopes, NO_COMMON, basis(selection, runs)]
    applies = {
        "pair": runs.series.nunique() > 1,
        "root": runs.root_bound.notna().any(),
        "tuning": form_of(selection.filters.options["method"]) == "both",
    }
    titles = {name: title for name, (title, _) in _CHARTS.items() if applies.get(name, True)}
    chosen = view.chart if view.chart in titles else "size" if view.metric in ("nodes", "cuts") else "profile"
    blocks: list[Block] = [*scopes]
    if view.chart != ALL_CHARTS:
        blocks = [Beside([Choice("chart", "Show", titles, chosen, as_tabs=True), *scopes])]
    for name in titles if view.chart == ALL_CHARTS else [chosen]:
        blocks += _CHARTS[name][1](selection, runs)
    if chosen == "tuning":  # It rests on other runs than the chosen ones, and says which.
        return blocks
    return [*blocks, basis(selection, runs, by_group=scope == "all")]


def _labelled(selection: Selection, runs: pd.DataFrame) -> list[Series]:
    """A series that ran only some of the instances says so wherever it is drawn."""
    total, counts = runs.unit.nunique(), runs.series.value_counts()
    return [
        one._replace(title=one.title + f" (ran {counts[i]:,} of {total:,})" * int(counts[i] < total))
        if i in counts
        else one
        for i, one in enumerate(selection.series)
    ]


def _profile(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    figure = comparisons.performance_profile(runs, _labelled(selection, runs))
    return [Chart(TERMS["profile"].title, figure, TERMS["profile"].definition)]


def _over_time(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    note = "How many instances each method proves if given this long for each. Time-outs never count."
    return [
        Chart("Proved over time", comparisons.solved_over_time(runs, _labelled(selection, runs), selection.limit), note)
    ]


def _root_gaps(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    note = (
        "100·(best known cut − root bound)/best known cut: minimum, quartiles and maximum. Lower is better. "
        "For a proved run this is its gapr."
    )
    return [Chart("Root gaps", comparisons.root_gaps(runs, _labelled(selection, runs)), note)]


def _growth(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    metric = selection.view.metric if selection.view.metric in _METRICS else "time"
    title = TERMS["sgm"].title if metric == "time" else f"{_METRICS[metric]} (mean)"
    note = f"{TERMS['sgm' if metric == 'time' else metric].definition} A hollow marker has time-outs behind it."
    figure = comparisons.scaling(runs, _labelled(selection, runs), metric, title)
    return [
        Choice("metric", "Against size, show", _METRICS, metric),
        Chart(f"{_METRICS[metric]} against size", figure, note),
    ]


def _head_to_head(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    view, summary = selection.view, ranked(summarise(runs, ["series"]))
    position = {selection.series[i].title: i for i in sorted(summary.index)}
    order = [selection.series[i].title for i in summary.index]
    x = view.x if view.x and view.x in position else next(title for title in order if title != view.y)
    y = view.y if view.y and view.y in position and view.y != x else next(title for title in order if title != x)
    blocks: list[Block] = [
        Beside(
            [
                Choice("x", "Head to head: horizontal", {title: title for title in position}, x),
                Choice("y", "Head to head: vertical", {title: title for title in position if title != x}, y),
            ]
        )
    ]
    for title in {view.x, view.y} - {None, *position}:
        blocks.append(Text(f"{title} is not among the runs compared, so another method takes its place.", "warning"))
    pair = runs[runs.series.isin([position[x], position[y]])]
    pair = pair[pair.unit.duplicated(keep=False)]
    if pair.empty:
        return [*blocks, Text(f"{x} and {y} ran no instance in common.", "info")]
    first, second = (pair[pair.series == position[title]].sort_values("unit") for title in (x, y))

    test = signed_ranks(first.time.to_numpy(), second.time.to_numpy())
    note = f"Of the {len(first):,} {selection.noun} that both ran, {x} is faster on {test.first_faster:,} and {y} on "
    note += (
        f"{test.second_faster:,}"
        + f"; on {test.ties:,} neither has a proof, or both take the same time" * bool(test.ties)
        + ". "
    )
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
    return [*blocks, Chart(f"{x} against {y}", figure, note.strip(), "Click a point for its instance and its group.")]


_CHARTS: dict[str, tuple[str, Callable[[Selection, pd.DataFrame], list[Block]]]] = {
    "profile": ("Profile", _profile),
    "time": ("Over time", _over_time),
    "pair": ("Head to head", _head_to_head),
    "root": ("Root gaps", _root_gaps),
    "size": ("Against size", _growth),
    "quality": ("Cut quality", quality_blocks),
    "tuning": ("Tuning", lambda selection, _: tuning_gains(selection)),
}
