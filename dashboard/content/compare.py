"""The Compare page shows one comparison at a time, so that a redraw is quick."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.forms import form_of
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series
from mlgcp.analysis.view import ALL_CHARTS
from mlgcp.dashboard.content.blocks import Beside, Block, Chart, Choice, Text
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.head_to_head import head_to_head
from mlgcp.dashboard.content.notices import NO_COMMON, basis
from mlgcp.dashboard.content.quality import quality_blocks
from mlgcp.dashboard.content.tuning import tuning_table
from mlgcp.dashboard.content.verdicts import joined
from mlgcp.dashboard.figures import comparisons

_METRICS = {"time": "Time", "nodes": "Nodes", "cuts": "Rows added"}
_SCOPES = {"all": "The whole range", "shared": "Only those that all ran"}


class _Tab(NamedTuple):
    title: str
    blocks: Callable[[Selection, pd.DataFrame], list[Block]]
    is_about_proofs: bool = True
    """Whether it leaves out the methods that claim no bound."""


def compare(selection: Selection) -> list[Block]:
    view = selection.view
    scope = view.default_scope
    runs = selection.common if scope == "shared" else selection.common_by_group
    choices: list[Block] = []
    if len(selection.common) < len(selection.common_by_group):
        choices.append(Choice("scope", "Instances", _SCOPES, scope))
    if runs.empty:
        return [*choices, NO_COMMON, basis(selection, runs)]

    titles = {name: _TABS[name].title for name in _tabs_that_apply(selection, runs)}
    if view.chart == ALL_CHARTS:
        shown = list(titles)
        blocks = choices
    else:
        shown = [_chosen_tab(selection, titles)]
        blocks = [Beside([Choice("chart", "Show", titles, shown[0], as_tabs=True), *choices])]
    for name in shown:
        tab = _TABS[name]
        blocks += tab.blocks(selection, runs[runs.is_prover] if tab.is_about_proofs else runs)
    if shown == ["tuning"]:  # It rests on other runs than the chosen ones, and says which.
        return blocks

    heuristics = [selection.series[series].title for series in runs.series[~runs.is_prover].unique()]
    if heuristics and any(_TABS[name].is_about_proofs for name in shown):
        text = f"The charts of proofs leave out {joined(heuristics)}, since a heuristic claims no bound."
        blocks.append(Text(text, "small", ("See the quality of its cuts", {"chart": "quality"})))
    return [*blocks, basis(selection, runs, by_group=scope == "all")]


def _tabs_that_apply(selection: Selection, runs: pd.DataFrame) -> list[str]:
    provers = runs[runs.is_prover]
    applies = {
        "pair": provers.series.nunique() > 1,
        "root": provers.root_bound.notna().any(),
        "tuning": form_of(selection.filters.options["method"]) == "both",
        "quality": True,
    }
    return [name for name in _TABS if applies.get(name, not provers.empty)]


def _chosen_tab(selection: Selection, titles: dict[str, str]) -> str:
    view = selection.view
    if view.chart in titles:
        return view.chart
    # A link from before there were tabs names only its metric.
    if view.metric in ("nodes", "cuts") and "size" in titles:
        return "size"
    return next(iter(titles))


def _labelled(selection: Selection, runs: pd.DataFrame) -> list[Series]:
    """Returns the series. One that ran only some of the instances says so in its title."""
    total = runs.unit.nunique()
    labelled = list(selection.series)
    for position, count in runs.series.value_counts().items():
        if count < total:
            series = labelled[position]
            labelled[position] = series._replace(title=f"{series.title} (ran {count:,} of {total:,})")
    return labelled


def _profile(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    figure = comparisons.performance_profile(runs, _labelled(selection, runs))
    return [Chart(TERMS["profile"].title, figure, TERMS["profile"].definition)]


def _over_time(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    note = "How many instances each method proves if given this long for each. Time-outs never count."
    if runs.series.nunique() > 1:
        note += " The virtual best takes the fastest of these methods on each instance."
    figure = comparisons.solved_over_time(runs, _labelled(selection, runs), selection.limit)
    return [Chart("Proved over time", figure, note)]


def _root_gaps(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    note = (
        "100·(best known cut − root bound)/best known cut: minimum, quartiles and maximum. Lower is better. "
        "For a proved run this is its gapr."
    )
    return [Chart("Root gaps", comparisons.root_gap_boxes(runs, _labelled(selection, runs)), note)]


def _integrals(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    pairs = pd.MultiIndex.from_frame(runs[["instance", "series"]])
    runs = runs.assign(integral=selection.integrals.stack().reindex(pairs).to_numpy()).dropna(subset="integral")
    if runs.empty:
        return [Text("These runs have no bounds over time, so they have no primal-dual integral.", "info")]
    note = (
        "The share of a method's instances whose integral is at most this; higher is better. The integral is the area "
        "under the gap (cut − bound)/cut over time, so it tells apart runs that all time out."
    )
    return [Chart("Primal-dual integral", comparisons.integral_shares(runs, _labelled(selection, runs)), note)]


def _growth(selection: Selection, runs: pd.DataFrame) -> list[Block]:
    metric = selection.view.metric if selection.view.metric in _METRICS else "time"
    term = TERMS["typical_time" if metric == "time" else metric]
    axis_title = term.title if metric == "time" else f"{_METRICS[metric]} (mean)"
    note = (
        f"{term.definition} At each point, all methods shown are measured on the same instances. "
        "A hollow marker has time-outs behind it."
    )
    figure = comparisons.scaling(runs, _labelled(selection, runs), metric, axis_title)
    return [
        Choice("metric", "Against size, show", _METRICS, metric),
        Chart(f"{_METRICS[metric]} against size", figure, note),
    ]


_TABS = {
    "profile": _Tab("Profile", _profile),
    "time": _Tab("Over time", _over_time),
    "pair": _Tab("Head to head", head_to_head),
    "root": _Tab("Root gaps", _root_gaps),
    "integral": _Tab("Integral", _integrals),
    "size": _Tab("Against size", _growth),
    "quality": _Tab("Cut quality", quality_blocks, is_about_proofs=False),
    "tuning": _Tab("Tuning", lambda selection, _: tuning_table(selection), is_about_proofs=False),
}
