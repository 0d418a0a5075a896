"""The charts that set our results beside the paper's: root gaps, winners and optima."""

from collections.abc import Iterable
from statistics import fmean

from mlgcp.analysis import rules
from mlgcp.analysis.paper.optima import OptimumBesidePaper, optima_beside_paper
from mlgcp.analysis.paper.published import is_suspect
from mlgcp.analysis.paper.reproduction import GroupBesidePaper, as_published, reproductions
from mlgcp.analysis.summaries.results import Group, first_instances
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Chart, Text, significant
from mlgcp.dashboard.content.charts.winner_map import panel_tiles, size_panels
from mlgcp.dashboard.content.glossary import PAPERS_SETTING
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.listing import size_text
from mlgcp.dashboard.figures.diagonal import Point, Points, on_a_diagonal
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.dashboard.figures.style import GUIDE
from mlgcp.dashboard.figures.winners import NOBODY, OUTLINE, TIE, Cell, Panel, paled, winner_map
from mlgcp.graphs.originals import GROUP_SIZE
from mlgcp.text import counted, joined

_ALIKE = (
    "Each point is a group of ten instances. It is drawn only if the paper solved all ten to optimality, and all our "
    "runs finished the root node."
)


def root_gaps(selection: Selection) -> list[Block]:
    kinds = []
    differences = []
    for reproduction in sorted(reproductions(selection), key=lambda one: one.results.engine):
        symbol = "circle" if reproduction.results.engine == "cplex" else "diamond-open"
        for model in reproduction.series:
            gaps = reproduction.root_gaps_beside_paper(model)
            if not gaps:
                continue
            title = f"{model.upper()}{reproduction.results.where}"
            points = [Point(gap.theirs, gap.ours, size_text(gap.group)) for gap in gaps]
            kinds.append(Points(title, method_colour(model), symbol, points))
            differences.append(f"{fmean(gap.ours - gap.theirs for gap in gaps):+.1f} for {title}")
    if not kinds:
        return [Text(f"No root gap can be compared with the paper's. {_ALIKE}", "info")]
    note = f"The mean difference from the paper, in percentage points, is {joined(differences)}. {_ALIKE}"
    figure = on_a_diagonal(kinds, "The paper's root gap (%)", "Our root gap (%)")
    stated = _both_settings(as_published(selection))
    return [Chart("Root gaps, here and in the paper", figure, note, conditions=stated)]


def _both_settings(selection: Selection, series: Iterable[int] | None = None) -> str:
    """Returns the conditions of a chart that has the paper's figures beside ours."""
    return f"{PAPERS_SETTING} Our runs: {export_conditions(selection, series)}"


def optima(selection: Selection) -> list[Block]:
    groups = optima_beside_paper(selection)
    same = [one for one in groups if one.agrees]
    copied = [one for one in groups if not one.agrees and is_suspect(one.group)]
    others = [one for one in groups if not one.agrees and not is_suspect(one.group)]
    kinds = [
        Points("Same as the paper", GUIDE, "circle", _optimum_points(same)),
        Points("Probable error in the paper", OUTLINE, "x", _optimum_points(copied)),
        Points("Different", OUTLINE, "circle", _optimum_points(others)),
    ]
    note = f"The mean optimum equals the paper's UB in {len(same)} of {counted(len(groups), 'group')}."
    if copied:
        rows = [f"{size_text(one.group)} ({one.theirs:g}, where the mean optimum is {one.ours:g})" for one in copied]
        note += (
            f" The paper's figure looks like a copy error at {' and at '.join(rows)}. Each such row repeats the "
            "paper's row for L = n, including the times."
        )
    figure = on_a_diagonal([kind for kind in kinds if kind.points], "The paper's UB", "Our mean optimum")
    stated = "Each point is a group of ten of the paper's instances. The optima come from stored runs of any suite."
    stated += f" {PAPERS_SETTING}"
    return [Chart("Optima, here and in the paper", figure, note, conditions=stated)]


def _optimum_points(groups: list[OptimumBesidePaper]) -> list[Point]:
    return [Point(one.theirs, one.ours, size_text(one.group)) for one in groups]


def winners(selection: Selection) -> list[Block]:
    """Returns the paper's map above ours, for the engine that compares most groups."""
    reproduction = reproductions(selection)[0]
    instances = first_instances(reproduction.runs)
    theirs = {group: _their_cell(group, beside, instances[group]) for group, beside in reproduction.groups.items()}
    ours = {group: _our_cell(group, beside, instances[group]) for group, beside in reproduction.groups.items()}
    grids = _panels("The paper", theirs) + _panels("Here", ours)
    note = (
        "Each cell shows the winner, and how many instances it solved. For the paper, we take the model that solves "
        f"most, or if several do, the one that is {rules.NOISE:g}× as fast in mean time. In our runs, the lead must "
        "also be statistically significant."
    )
    if any(beside.differs for beside in reproduction.groups.values()):
        note += " ≠ marks a group whose winner differs from the paper's."
    if any(map(is_suspect, reproduction.groups)):
        note += " † marks a row that looks like a copy error."
    chart = Chart(
        f"Who wins where, in the paper and in our runs{reproduction.results.where}",
        winner_map(grids),
        note,
        on_click="Click a cell for its instances.",
        leads_to="group",
        narrow=[panel_tiles(grid) for grid in grids],
        conditions=_both_settings(reproduction.results.selection, reproduction.series.values()),
    )
    return [chart]


def _panels(whose: str, cells: dict[Group, Cell]) -> list[Panel]:
    panels = size_panels(list(cells), lambda group: cells[group])
    return [panel._replace(title=f"{whose}: {panel.title}") for panel in panels]


def _their_cell(group: Group, beside: GroupBesidePaper, instance: str) -> Cell:
    figures = beside.figures
    details = []
    for model, row in figures.items():
        details.append(f"{model.upper()}: {row['solved']} of {GROUP_SIZE} solved, mean {row['mean_time']:g} s")
    most_solved = max(row["solved"] for row in figures.values())
    lines, colour = _look(beside.theirs, f"{most_solved}/{GROUP_SIZE}", mark=" †" if is_suspect(group) else "")
    return Cell(lines, colour, details, instance)


def _our_cell(group: Group, beside: GroupBesidePaper, instance: str) -> Cell:
    details = []
    for model, score in beside.scores.items():
        solved = f"{score.proved} of {len(score.times)} solved"
        details.append(f"{model.upper()}: {solved}, geometric mean {significant(score.geometric_mean_time)} s")
    best = max(beside.scores.values(), key=lambda score: score.proved)
    if len(best.times) < rules.FEWEST_INSTANCES:
        return Cell(["too few", counted(len(best.times), "graph")], NOBODY, details, instance)
    lines, colour = _look(beside.ours, f"{best.proved}/{len(best.times)}", mark=" ≠" if beside.differs else "")
    return Cell(lines, colour, details, instance, is_outlined=beside.differs)


def _look(leaders: list[str], proved: str, mark: str) -> tuple[list[str], str]:
    """Returns a cell's lines and its colour."""
    if not leaders:
        return ["none solved", proved], NOBODY
    if len(leaders) > 1:
        return [f"tie{mark}", proved], TIE
    [winner] = leaders
    return [f"{winner.upper()}{mark}", proved], paled(method_colour(winner), 0.75)
