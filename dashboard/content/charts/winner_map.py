"""What the winner map says of each group, and how the groups are laid out."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cached_property
from textwrap import wrap

from mlgcp.analysis import rules
from mlgcp.analysis.runs.forms import form_of
from mlgcp.analysis.summaries.engines import between_engines
from mlgcp.analysis.summaries.results import EngineResults, Group, by_engine, first_instances
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Chart, Text, Tile, Tiles, significant
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.notes.verdicts import engine_verdict, ratio_text, speed_text
from mlgcp.dashboard.figures.palette import rival_colours
from mlgcp.dashboard.figures.winners import NOBODY, TIE, Cell, Panel, paled, winner_map
from mlgcp.graphs.density import DENSITIES, density_name
from mlgcp.text import counted

MOST_PANELS = 16
MOST_IN_A_ROW = 10

_HOVER_WIDTH = 55
_CELL_WIDTH = 16


def winner_charts(selection: Selection) -> list[Block]:
    """Returns a map for each engine on which methods met, and then how to read the maps.

    If no methods met at all, the map is of a lone model's engines, or else shows what a method solved alone.
    """
    engines = by_engine(selection)
    mapped = [results for results in engines if results.has_contest]
    if not mapped and (of_engines := between_engines(selection)):
        engines = mapped = [of_engines]
    if not mapped:
        mapped = [results for results in engines if results.groups]
    charts = [_winner_chart(results, with_verdict=len(engines) > 1) for results in mapped]
    return [*charts, Text(_explanation(mapped), "small", advice="Click a cell for its instances.")]


def _explanation(engines: list[EngineResults]) -> str:
    groups = [group for results in engines for group in results.groups]
    contests = [contest for results in engines for contest in results.groups.values() if len(contest.scores) > 1]
    parts = [
        "Each cell is a group of instances, with the winner's speed-up in geometric mean time. It is a tie below "
        f"{rules.NOISE:g}×, or if 1 is in the 95% confidence interval."
    ]
    certainties = {contest.closest.certainty for contest in contests if contest.scores[0].proved}
    if "at least" in certainties:
        parts.append("With ≥, it is a lower bound, due to timeouts.")
    if "unknown" in certainties:
        parts.append("With ≈, both methods had timeouts.")
    comparisons = [comparison for contest in contests for comparison in contest.comparisons]
    if any(comparison.leads_in_wall_time_only for comparison in comparisons):
        parts.append("A lead that the CPU times do not confirm is a tie too.")
    if any(contest.is_too_small for contest in contests):
        parts.append(f"A win needs {rules.FEWEST_INSTANCES} instances.")
    if any(group.density in DENSITIES.values() for group in groups):
        parts.append("L counts the labels; ld, md and hd are low, medium and high density.")
    return " ".join(parts)


def _winner_chart(results: EngineResults, with_verdict: bool) -> Chart:
    cells = _Cells(results)
    groups = list(results.groups)
    if _is_grid(groups):
        groups = _in_contested_panels(results) or groups
        grids = size_panels(groups, cells.of)
    else:
        grids = [_family_by_size(groups, cells)]

    notes = [engine_verdict(results)] if with_verdict else []
    drawn = sum(len(grid.cells) for grid in grids)
    if drawn < len(groups):
        notes.append(f"Only {drawn} of {len(groups):,} groups are drawn.")
    ran = sorted({score.series for group in groups for score in results.groups[group].scores})
    return Chart(
        f"Who wins where{results.where}",
        winner_map(grids),
        " ".join(notes),
        leads_to="group",
        narrow=[panel_tiles(grid) for grid in grids],
        conditions=f"{export_conditions(results.selection, ran)} {_explanation([results])}",
    )


def _in_contested_panels(results: EngineResults) -> list[Group]:
    """Returns the groups of each family and size at which two methods met."""
    sizes = {(group.family, group.vertices) for group, contest in results.groups.items() if len(contest.scores) > 1}
    return [group for group in results.groups if (group.family, group.vertices) in sizes]


class _Cells:
    """Words and colours each group's cell."""

    def __init__(self, results: EngineResults) -> None:
        self._results = results

    def of(self, group: Group) -> Cell:
        contest = self._results.groups[group]
        lines, colour = self._look(contest)
        return Cell(lines, colour, self._details(group, contest), self._instances[group])

    def _look(self, contest: rules.Contest) -> tuple[list[str], str]:
        first = contest.scores[0]
        name = self._short(first.series)
        proved = f"{first.proved}/{contest.count}"
        colour = self._colours[first.series]
        if len(contest.scores) == 1:
            return [f"only {name}", f"{proved} solved"], NOBODY
        if not first.proved:
            return ["none solved", proved], NOBODY
        if contest.is_too_small:
            if not all(comparison.is_ahead for comparison in contest.comparisons):
                return ["no lead", counted(contest.count, "graph")], NOBODY
            return [f"{name} led", *self._lead(contest.closest)], paled(colour, 0.25)
        if contest.winner is None:
            names = [self._short(series) for series in contest.leaders]
            who = _fitted(f"{names[0]} =", names[1]) if len(names) == 2 else [f"of {len(names)}"]
            return ["tie", *who], TIE
        winner = name if first.proved == contest.count else f"{name} {proved}"
        return [winner, *self._lead(contest.closest)], paled(colour, 0.75)

    def _lead(self, comparison: rules.Comparison) -> list[str]:
        """Returns the lead in speed if that is what counts, and otherwise the lead in instances solved."""
        rival = self._short(comparison.second.series)
        is_clear = comparison.is_faster or (comparison.interval is None and comparison.ratio >= rules.NOISE)
        has_lead_in_speed = is_clear and comparison.certainty != "unknown"
        if comparison.first.proved > comparison.second.proved and not has_lead_in_speed:
            return _fitted(rival, f"solved {comparison.second.proved}")
        if not self._has_several_rivals:
            return [ratio_text(comparison)]
        return _fitted(ratio_text(comparison), f"vs {rival}")

    @cached_property
    def _has_several_rivals(self) -> bool:
        """Whether more than two exact methods are chosen. Another cell or map may then be about another pair."""
        selection = self._results.selection
        runs = selection.runs
        return len({selection.series[one].on_any_engine for one in runs.series[runs.is_exact].unique()}) > 2

    def _details(self, group: Group, contest: rules.Contest) -> list[str]:
        title = self._results.title
        lines = [
            f"{title(score.series)}: {score.proved} of {len(score.times)} solved, "
            f"{significant(score.geometric_mean_time)} s"
            for score in contest.scores
        ]
        if contest.scores[0].proved and contest.comparisons:
            closest = contest.closest
            lines.append(f"{title(closest.first.series)} against {title(closest.second.series)}:")
            lines += wrap(speed_text(closest, title), _HOVER_WIDTH)
        lines += [f"{title(series)} needs a full CPLEX licence" for series in self._refused.get(group, [])]
        return lines

    def _short(self, series: int) -> str:
        """Returns the title. A cell is small, so it leaves out a form that all the models share."""
        one = self._results.selection.series[series]
        is_standard = one.facts.form == "published" or (one.facts.form == "tuned" and one.facts.is_plain)
        if is_standard and one.facts.form == self._form:
            return self._results.title_without_form(series)
        return self._results.title(series)

    @cached_property
    def _colours(self) -> dict[int, str]:
        methods = [self._results.selection.series[series].method for series in self._results.series]
        return dict(zip(self._results.series, rival_colours(methods), strict=True))

    @cached_property
    def _form(self) -> str | None:
        return form_of(series.method for series in self._results.selection.series)

    @cached_property
    def _instances(self) -> dict[Group, str]:
        return first_instances(self._results.runs)

    @cached_property
    def _refused(self) -> dict[Group, list[int]]:
        runs = self._results.all_runs
        refused = defaultdict(list)
        for *group, series in runs.loc[runs.needs_licence, [*Group._fields, "series"]].drop_duplicates().to_numpy():
            refused[Group(*group)].append(series)
        return refused


def _fitted(first: str, second: str) -> list[str]:
    """Returns the two parts as one line of a cell, or as two if Plotly would have to shrink the letters."""
    line = f"{first} {second}"
    return [line] if len(line) <= _CELL_WIDTH else [first, second]


def _is_grid(groups: list[Group]) -> bool:
    """Whether the groups of a family and size mostly vary in labels and density, as the paper's do."""
    sizes = {(group.family, group.vertices) for group in groups}
    return len(groups) >= 2 * len(sizes) or len(groups) == 1


def size_panels(groups: list[Group], cell_of: Callable[[Group], Cell]) -> list[Panel]:
    """Returns a panel of labels by density for each family and size. The family with most groups comes first."""
    by_size = defaultdict(list)
    for group in groups:
        by_size[group.family, group.vertices].append(group)
    counts = Counter(group.family for group in groups)
    grids = []
    for family, n in sorted(by_size, key=lambda size: (-counts[size[0]], size))[:MOST_PANELS]:
        own = by_size[family, n]
        labels = sorted({group.labels for group in own})
        densities = sorted({group.density for group in own})
        grids.append(
            Panel(
                title=f"{n} vertices" if len(counts) == 1 else f"{n} vertices, {family}",
                columns=[f"L = {count}" for count in labels],
                rows=[density_name(density) for density in densities],
                cells={(labels.index(group.labels), densities.index(group.density)): cell_of(group) for group in own},
            )
        )
    return grids


def _family_by_size(groups: list[Group], cells: _Cells) -> Panel:
    """Returns one panel, with a row for each family and its groups from small to large."""
    families = sorted({group.family for group in groups})[:MOST_PANELS][::-1]
    placed = {}
    for row, family in enumerate(families):
        own = [group for group in groups if group.family == family][:MOST_IN_A_ROW]
        for column, group in enumerate(own):
            cell = cells.of(group)
            size = f"{counted(group.labels, 'label')}, density {density_name(group.density)}"
            placed[column, row] = cell._replace(
                lines=[f"{group.vertices:,} vertices", *cell.lines], details=[size, *cell.details]
            )
    width = 1 + max(column for column, _ in placed)
    return Panel("", [""] * width, families, placed)


def panel_tiles(grid: Panel) -> Tiles:
    """Returns the panel for a phone. It is turned, so that its longer side runs down the screen."""

    def tile(column: int, row: int) -> Tile | None:
        cell = grid.cells.get((column, row))
        if cell is None:
            return None
        return Tile(cell.lines, cell.colour, {"page": "instance", "group": cell.instance, "instance": None})

    rows = {}
    for column, name in enumerate(grid.columns):
        title = name or f"{column + 1}."
        rows[title] = [tile(column, row) for row in range(len(grid.rows))]
    return Tiles(grid.title, grid.rows, rows)
