"""One table in the paper's layout: a row for each group, and a few columns for each series."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from mlgcp.analysis.paper.published import SUSPECT, Figures, is_suspect, published_for
from mlgcp.analysis.summaries.group_figures import GroupFigures
from mlgcp.analysis.summaries.stats import Summary, smallest_gaps
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.analysis.views.series import Series, method_title
from mlgcp.dashboard.content.blocks import (
    Column,
    Table,
    TableRow,
    is_missing,
    one_decimal,
    plain_number,
    significant,
    with_conditions_as_column,
)
from mlgcp.dashboard.content.glossary import NO_RELAXATION, PAPERS_SETTING, term_column
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.listing import size_text
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name
from mlgcp.text import joined, listing

PAPER_ROWS = {"alike": "Show under the models as published", "show": "Show under the tuned models too", "hide": "Hide"}
GRAPHS = Column("Graphs", plain_number, "The number of instances in this row.")

_PAPERS_FIGURES = ["solved", "mean_time", "gap", "root_gap"]
_HEURISTICS_FIGURES = ["cost", "mean_time"]

_COLUMNS_TEXT = (
    "Each row is a group of instances with L labels and a low, medium or high density d. UB is the mean cost of the "
    "best known solutions, O the number solved to optimality, t the mean time, gap the final gap (%) and gapr the "
    "root gap (%)."
)
_UB_FROM_ELSEWHERE = " ‡"
_GAPR_TOO_LOW = " §"


def paper_rows(selection: Selection) -> str:
    """Returns where the paper's rows stand, as a key of `PAPER_ROWS`."""
    return selection.view.published if selection.view.published in PAPER_ROWS else "alike"


def group_columns(groups: list[GroupFigures], with_size: bool) -> dict[str, Column]:
    """Returns the columns that describe a group, by the name of their field. A title may carry the family and size."""
    columns = {}
    if with_size:
        columns["family"] = Column("Family")
    if any(group.file for group in groups):
        columns["file"] = Column("Instance")
    if with_size:
        columns["vertices"] = Column("n", plain_number, "Vertices.")
    columns["labels"] = Column("L", plain_number, "Labels.")
    columns["density"] = term_column("density", None)
    columns["instances"] = GRAPHS
    return columns


def group_cells(group: GroupFigures, fields: Iterable[str]) -> list[Any]:
    return [density_name(group.density) if name == "density" else getattr(group, name) for name in fields]


@dataclass(frozen=True)
class PaperTable:
    selection: Selection
    named: list[Series]
    """The selection's series, as this table calls them."""
    groups: list[GroupFigures]
    with_size: bool
    """Whether it has the columns for family and size, which a title would otherwise carry."""
    for_programs: bool = False
    """Programs expect the paper's four columns of every series, so a heuristic has them too, left empty.

    They also expect the column `failed`, which counts both the errors and the runs that were too large.
    """

    def table(self, title: str) -> Table:
        columns = list(self._leading.values())
        for position, figure in self._places:
            series = self.named[position]
            look = {"group": series.title, "group_key": series.heading, "colour": method_colour(series.method)}
            if figure == "failed":
                columns.append(Column(figure, plain_number, **look))
            else:
                columns.append(term_column(figure, self._format(position, figure), **look))
        rows = []
        suspects = []
        for group in self.groups:
            rows.append(self._row(group))
            theirs = published_for(group) if self._above_paper and group.family == originals.FAMILY else {}
            if theirs:
                rows.append(self._published_row(theirs, is_suspect(group)))
                if is_suspect(group):
                    suspects.append(group)
        stated = export_conditions(self.selection, sorted(self._ran | self._too_large))
        table = Table(title, columns, rows, self._note(suspects), conditions=stated, legend=self._legend(rows))
        if self.for_programs:
            return table
        return replace(table, for_programs=lambda _: with_column_of(replace(self, for_programs=True).table(title)))

    @cached_property
    def _ran(self) -> set[int]:
        return {series for group in self.groups for series in group.summaries}

    @cached_property
    def _with_errors(self) -> set[int]:
        return {series for group in self.groups for series in group.errors}

    @cached_property
    def _too_large(self) -> set[int]:
        return {series for group in self.groups for series in group.too_large}

    @cached_property
    def _heuristics(self) -> set[int]:
        return self._ran & _heuristics(self.selection)

    @cached_property
    def _without_gapr(self) -> set[int]:
        return {series for series in self._ran if not self.named[series].facts.root_shows_relaxation}

    @cached_property
    def _above_paper(self) -> set[int]:
        """The series that get the paper's figures under their own."""
        where = paper_rows(self.selection)
        if where == "hide":
            return set()
        return {series for series in self._ran if where == "show" or self.named[series].facts.form == "published"}

    @cached_property
    def _leading(self) -> dict[str, Column]:
        """The columns before those of the series, by the name of their field."""
        return group_columns(self.groups, self.with_size) | {"best": term_column("best", _cost)}

    @cached_property
    def _places(self) -> dict[tuple[int, str], int]:
        """By series and figure, the position of its column."""
        places: dict[tuple[int, str], int] = {}
        for series in sorted(self._ran | self._with_errors | self._too_large):
            for figure in self._figures_of(series):
                places[series, figure] = len(self._leading) + len(places)
        return places

    def _figures_of(self, series: int) -> list[str]:
        figures = []
        if series in self._heuristics:
            figures = [*_PAPERS_FIGURES, "cost"] if self.for_programs else _HEURISTICS_FIGURES
        elif series in self._ran:
            figures = _PAPERS_FIGURES
        counts = []
        if series in self._with_errors:
            counts.append("errors")
        if series in self._too_large:
            counts.append("too_large")
        if counts and self.for_programs:
            counts = ["failed"]
        return figures + counts

    def _format(self, series: int, figure: str) -> Callable[[Any], str]:
        if figure == "root_gap" and series in self._without_gapr:
            return _not_shown
        formats = {"mean_time": significant, "gap": one_decimal, "root_gap": one_decimal, "cost": _cost}
        return formats.get(figure, plain_number)

    def _cell(self, group: GroupFigures, series: int, figure: str) -> Any:
        counts = {"errors": group.errors.get(series, 0), "too_large": group.too_large.get(series, 0)}
        if figure in counts:
            return counts[figure]
        if figure == "failed":
            return sum(counts.values())
        if series in self._heuristics and figure not in _HEURISTICS_FIGURES:
            return None
        return _figure(group.summaries.get(series), figure)

    def _row(self, group: GroupFigures) -> TableRow:
        cells = group_cells(group, self._leading)
        cells += [self._cell(group, series, figure) for series, figure in self._places]
        exact = {series: summary for series, summary in group.summaries.items() if series not in self._heuristics}
        at = self._places

        marks = {}
        if group.beaten_by:
            marks[len(self._leading) - 1] = _UB_FROM_ELSEWHERE
        timed_out = set()
        for series, summary in exact.items():
            if summary["solved"] < summary["runs"]:
                timed_out |= {at[series, figure] for figure in _PAPERS_FIGURES}
                if not is_missing(summary["root_gap"]) and series not in self._without_gapr:
                    marks[at[series, "root_gap"]] = _GAPR_TOO_LOW

        best = set()
        for series in group.winners:
            best |= {at[series, "solved"], at[series, "mean_time"]}
        with_gapr = {series: summary for series, summary in exact.items() if series not in self._without_gapr}
        best |= {at[series, "gap"] for series in smallest_gaps(exact, "gap")}
        best |= {at[series, "root_gap"] for series in smallest_gaps(with_gapr, "root_gap")}
        link = {"page": "instance", "group": group.instance, "instance": None}
        return TableRow(cells, link, frozenset(best), frozenset(timed_out), marks=marks)

    def _published_row(self, theirs: Figures, is_marked: bool) -> TableRow:
        known = {
            "density": "paper †" if is_marked else "paper",
            "instances": originals.GROUP_SIZE,
            "best": theirs["eac"]["ub"],
        }
        cells = [known.get(name, "") for name in self._leading]
        for series, figure in self._places:
            has_figure = series in self._above_paper and figure in _PAPERS_FIGURES
            cells.append(_figure(theirs.get(self.named[series].facts.base), figure) if has_figure else None)
        return TableRow(cells, is_aside=True)

    def _legend(self, rows: list[TableRow]) -> list[str]:
        """Returns the sentences that other tables may need too."""
        notes = [_COLUMNS_TEXT]
        if any(row.best for row in rows):
            notes.append(
                "If a row has a clear winner, its O and t are highlighted. So are the smallest gaps, where they differ."
            )
        if any(row.timed_out for row in rows):
            notes.append("A timeout counts as the time limit, and is shaded orange on screen.")
        if self._heuristics:
            notes.append("A heuristic has no lower bound, so the table shows the mean cost of its cuts.")
        unlicensed = self._too_large & self.selection.needing_a_licence
        by_cause = {"need a full CPLEX licence": unlicensed, "are too large to solve": self._too_large - unlicensed}
        for cause, series in by_cause.items():
            if series:
                titles = joined([self.named[one].title for one in sorted(series)])
                notes.append(f"For {titles}, “not run” counts the instances whose models {cause}.")
        if any(row.is_aside for row in rows):
            notes.append(f"The rows marked “paper” are the paper's results for the published forms. {PAPERS_SETTING}")
        if self._without_gapr:
            notes.append(NO_RELAXATION)
        if any(_GAPR_TOO_LOW in row.marks.values() for row in rows):
            notes.append(
                "§ marks a gapr that is underestimated, because after a timeout it is measured against a lower bound "
                "instead of the optimum."
            )
        return notes

    def _note(self, suspects: list[GroupFigures]) -> str:
        """Returns the footnotes on this table's own rows."""
        notes = []
        for group in suspects:
            optimum = SUSPECT[group.vertices, group.labels, density_name(group.density)]
            notes.append(
                f"† The paper's row for {size_text(group)} looks like a copy error. It repeats the row for L = "
                f"{group.vertices}, including the times, but the true mean optimum is {optimum}."
            )
        if finders := dict.fromkeys(method for group in self.groups for method in group.beaten_by):
            titles = listing(map(method_title, finders))
            notes.append(f"‡ The runs shown did not reach this UB. It comes from other runs, of {titles}.")
        return " ".join(notes)


@once_per_selection
def _heuristics(selection: Selection) -> set[int]:
    return set(selection.runs.series[~selection.runs.is_exact])


def with_column_of(table: Table) -> Table:
    """Returns the table with the last column `of`. It repeats `Graphs`, and programs know it by that earlier name."""
    at = [column.title for column in table.columns].index(GRAPHS.title)
    table = with_conditions_as_column(table)
    rows = [TableRow([*row.cells, row.cells[at]]) for row in table.rows]
    return replace(table, columns=[*table.columns, replace(GRAPHS, title="of")], rows=rows)


def _cost(value: float) -> str:
    return plain_number(round(value, 2))


def _not_shown(value: float) -> str:
    """A reader gets a dash. CSV keeps the number, which programs may read."""
    return "–"


def _figure(summary: Summary | None, figure: str) -> Any:
    if summary is None:
        return None
    return "*" if figure == "gap" and is_missing(summary[figure]) else summary[figure]
