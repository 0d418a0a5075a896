"""The Compare page shows one comparison at a time, so that a redraw is quick."""

from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import ALL_CHARTS, HEAD_TO_HEAD, VERSIONS, View
from mlgcp.dashboard.content.blocks import Beside, Block, Choice, Text
from mlgcp.dashboard.content.charts.registry import CHARTS, routine_tabs, tabs
from mlgcp.dashboard.content.notes.notices import NO_COMMON, basis
from mlgcp.solvers.results.metrics import TIME
from mlgcp.text import joined

_SCOPES = {"all": "All instances", "shared": "Only those that every method ran"}


def compare(selection: Selection) -> list[Block]:
    view = selection.view
    runs = selection.in_scope
    choices: list[Block] = []
    leaves_some = len(selection.common) > 0 or view.default_scope == "shared"
    if leaves_some and len(selection.common) < len(selection.common_by_group):
        choices.append(Choice("scope", "Instances", _SCOPES, view.default_scope))
    titles = tabs(selection)
    is_about_a_pair = view.chart in (HEAD_TO_HEAD, VERSIONS) and view.chart in titles
    if runs.empty and not is_about_a_pair:
        return [*choices, NO_COMMON, basis(selection, runs)]

    if view.chart == ALL_CHARTS:
        shown = list(routine_tabs(selection))
        blocks = choices
    else:
        shown = [_chosen_tab(view, titles)]
        blocks = [Beside([Choice("chart", "Show", titles, shown[0], as_tabs=True), *choices])]
    for key in shown:
        blocks += CHARTS[key].blocks(selection)

    if all(CHARTS[key].states_its_basis for key in shown):
        return blocks
    heuristics = [selection.series[series].title for series in runs.series[~runs.is_exact].unique()]
    if heuristics and not all(CHARTS[key].has_heuristics(selection) for key in shown):
        text = f"These charts leave out {joined(heuristics)}, because a heuristic gives no lower bound."
        blocks.append(Text(text, "small", ("See the quality of its cuts", {"chart": "quality"})))
    return [*blocks, basis(selection, runs, by_group=view.default_scope == "all")]


def _chosen_tab(view: View, titles: dict[str, str]) -> str:
    if view.chart in titles:
        return view.chart
    # A link from before there were tabs names only its metric.
    if view.metric not in (None, TIME) and "size" in titles:
        return "size"
    return next(iter(titles))
