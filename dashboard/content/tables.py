"""The paper's tables from our runs, with the paper's own figures under the rows of original instances."""

from dataclasses import replace
from typing import Any

import pandas as pd

from mlgcp.analysis.forms import form_of
from mlgcp.analysis.published import SUSPECT, Figures, is_suspect, published_for
from mlgcp.analysis.reproduction import as_published
from mlgcp.analysis.results import engines_among, group_winners
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import method_title
from mlgcp.analysis.stats import Summary, smallest_gaps, summarise
from mlgcp.dashboard.content.blocks import (
    Block,
    Choice,
    Column,
    Table,
    TableRow,
    Text,
    is_missing,
    one_decimal,
    plain_number,
    significant,
)
from mlgcp.dashboard.content.glossary import NO_RELAXATION
from mlgcp.dashboard.content.notices import NO_COMMON, basis, conditions
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name
from mlgcp.graphs.errors import listing
from mlgcp.solvers.engines import NATIVE

_FIGURES = {"solved": plain_number, "mean_time": significant, "gap": one_decimal, "root_gap": one_decimal}
_MOST_TABLES = 6
"""A family with more sizes than this gets one table for them all."""

_PAPER_ROWS = {"alike": "Under the published forms", "show": "Under every form", "hide": "Hidden"}

_UB_FROM_ELSEWHERE = " ‡"
_GAPR_TOO_LOW = " §"


def tables(selection: Selection, side_by_side: bool = False) -> list[Block]:
    """Returns the tables. Each engine has its own, which fit a screen, unless `side_by_side` asks for wide ones."""
    runs = selection.common_by_group
    if runs.empty:
        return [NO_COMMON]
    blocks: list[Block] = [basis(selection, runs, by_group=True)]
    if (runs.family == originals.FAMILY).any():
        blocks += _paper_rows_controls(selection)
    engines = engines_among(runs.engine.unique())
    if side_by_side or len(engines) < 2:
        return blocks + _tables_of(selection, runs, "")
    without_engines = [one._replace(title=one.entrant.title, name=one.entrant.name) for one in selection.series]
    for engine in engines:
        on_engine = runs[runs.engine.isin([engine, NATIVE])]
        blocks += _tables_of(replace(selection, series=without_engines), on_engine, f", on {engine.upper()}")
    return blocks


def _paper_rows(selection: Selection) -> str:
    """Returns where the paper's rows stand, as a key of `_PAPER_ROWS`."""
    return selection.view.published if selection.view.published in _PAPER_ROWS else "alike"


def _series_above_paper(selection: Selection, series: list[int]) -> list[int]:
    """Returns those of the series that get the paper's figures under their own."""
    where = _paper_rows(selection)
    if where == "hide":
        return []
    if where == "show":
        return series
    return [one for one in series if selection.series[one].facts.form == "published"]


def _paper_rows_controls(selection: Selection) -> list[Block]:
    where = _paper_rows(selection)
    blocks: list[Block] = [Choice("published", "The paper's rows", _PAPER_ROWS, where)]
    if where == "alike" and form_of(selection.view.method or ()) == "tuned":
        published = as_published(selection).view
        changes = {"method": published.method, "machine": published.machine, "limit": None}
        action = ("Show the published forms", changes) if published.method else None
        blocks.append(Text("The paper never ran the tuned forms, so its rows do not stand under them.", "info", action))
    return blocks


def _tables_of(selection: Selection, all_runs: pd.DataFrame, where: str) -> list[Block]:
    """Returns a table for each family and size. `where` ends each title."""
    blocks: list[Block] = []
    for family, runs in all_runs.groupby("family"):
        title = "Original instances" if family == originals.FAMILY else f"Family {family}"
        if runs.vertices.nunique() > _MOST_TABLES:
            blocks.append(paper_table(selection, runs, title + where, with_size=True))
            continue
        for n, of_size in runs.groupby("vertices"):
            blocks.append(paper_table(selection, of_size, f"{title}, n = {n}{where}", with_size=False))
    return blocks


def paper_table(selection: Selection, runs: pd.DataFrame, title: str, with_size: bool) -> Table:
    """Returns a row for each group in `runs`. `with_size` adds the columns that a title would otherwise carry."""
    return _PaperTable(selection, runs, with_size).table(title)


class _PaperTable:
    def __init__(self, selection: Selection, runs: pd.DataFrame, with_size: bool) -> None:
        self._selection = selection
        self._series = sorted(runs.series.unique())
        self._heuristics = set(runs.series[~runs.is_prover])
        self._without_gapr = {one for one in self._series if not selection.series[one].facts.root_shows_relaxation}
        self._above_paper = _series_above_paper(selection, self._series)
        self._summaries = summarise(runs, ["group", "series"]).to_dict("index")
        self._winners = group_winners(runs)
        instances = runs.drop_duplicates("unit").groupby("group")
        groups = instances[["family", "file", "vertices", "labels", "density", "instance"]].first()
        self._groups = groups.assign(count=instances.size(), best=instances.best.mean(skipna=False))
        self._leading = _leading_columns(has_files=self._groups.file.astype(str).ne("").any(), with_size=with_size)
        # Any seed of any series shown may have found the best cut.
        shown = selection.runs[selection.runs.instance.isin(runs.instance) & selection.runs.series.isin(self._series)]
        is_found = shown.groupby("instance").objective.transform("min") <= shown.best
        self._beaten = shown[~is_found & shown.best.notna()]

    def table(self, title: str) -> Table:
        columns = list(self._leading.values())
        for position in self._series:
            series = self._selection.series[position]
            look = {"group": series.title, "group_key": series.name, "colour": method_colour(series.method)}
            shows = _FIGURES | {"root_gap": _not_shown} if position in self._without_gapr else _FIGURES
            columns += [Column.of(name, show, **look) for name, show in shows.items()]
        rows = []
        suspects = []
        for group in self._groups.itertuples():
            rows.append(self._row(group))
            theirs = published_for(group) if self._above_paper and group.family == originals.FAMILY else {}
            if theirs:
                rows.append(self._published_row(theirs, is_suspect(group)))
                if is_suspect(group):
                    suspects.append((group.vertices, group.labels, density_name(group.density)))
        return Table(title, columns, rows, " ".join(self._notes(rows, suspects)))

    def _at(self, series: int, figure: str) -> int:
        """Returns the position of a series' figure in a row."""
        return len(self._leading) + self._series.index(series) * len(_FIGURES) + list(_FIGURES).index(figure)

    def _row(self, group: Any) -> TableRow:
        cells = [density_name(group.density) if name == "density" else getattr(group, name) for name in self._leading]
        provers = {}
        for series in self._series:
            summary = self._summaries.get((group.Index, series))
            cells += _figures(summary)
            if summary and series not in self._heuristics:
                provers[series] = summary

        marks = {}
        if (self._beaten.group == group.Index).any():
            marks[len(self._leading) - 1] = _UB_FROM_ELSEWHERE
        timed_out = set()
        for series, summary in provers.items():
            if summary["solved"] < summary["runs"]:
                timed_out |= {self._at(series, figure) for figure in _FIGURES}
                if not is_missing(summary["root_gap"]) and series not in self._without_gapr:
                    marks[self._at(series, "root_gap")] = _GAPR_TOO_LOW

        best = set()
        for series in self._winners.get(group.Index, ()):
            best |= {self._at(series, "solved"), self._at(series, "mean_time")}
        with_gapr = {series: summary for series, summary in provers.items() if series not in self._without_gapr}
        best |= {self._at(series, "gap") for series in smallest_gaps(provers, "gap")}
        best |= {self._at(series, "root_gap") for series in smallest_gaps(with_gapr, "root_gap")}
        link = {"page": "instance", "group": group.instance, "instance": None}
        return TableRow(cells, link, frozenset(best), frozenset(timed_out), marks=marks)

    def _published_row(self, theirs: Figures, is_marked: bool) -> TableRow:
        known = {
            "density": "paper †" if is_marked else "paper",
            "count": originals.GROUP_SIZE,
            "best": theirs["eac"]["ub"],
        }
        cells = [known.get(name, "") for name in self._leading]
        for position in self._series:
            model = self._selection.series[position].facts.base
            cells += _figures(theirs.get(model) if position in self._above_paper else None)
        return TableRow(cells, is_aside=True)

    def _notes(self, rows: list[TableRow], suspects: list[tuple[int, int, str]]) -> list[str]:
        notes = [
            "Bold, or in brackets: the O and t of the row's winner on each engine, unless there is a tie, and the "
            "smallest gaps. Shaded: some runs have no proof, and time-outs count at the limit. "
            f"UB is the best cut of any stored run. {conditions(self._selection)}"
        ]
        if any(row.is_aside for row in rows):
            notes.append(
                "Rows named paper are its figures for the published forms, from other hardware: a 2.93 GHz Core i7, "
                "CPLEX 12.4, 3600 s."
            )
        if self._without_gapr:
            notes.append(NO_RELAXATION)
        for n, labels, density in suspects:
            notes.append(
                f"† The published row n = {n}, L = {labels}, {density} looks like a copy error: it repeats the row at "
                f"L = {n}, times included, while its proved optima average {SUSPECT[n, labels, density]}."
            )
        if len(self._beaten):
            finders = listing(map(method_title, self._beaten.best_by.unique()))
            notes.append(f"‡ This UB is below what the runs shown found; it comes from other runs, of {finders}.")
        if any(_GAPR_TOO_LOW in row.marks.values() for row in rows):
            notes.append(
                "§ After a time-out gapr is measured against a weak bound, and is too low; see Compare's root gaps."
            )
        return notes


def _leading_columns(has_files: bool, with_size: bool) -> dict[str, Column]:
    """Returns the columns that describe a group, by the name of their field."""
    columns = {}
    if with_size:
        columns["family"] = Column("Family")
    if has_files:
        columns["file"] = Column("Instance")
    if with_size:
        columns["vertices"] = Column("n", plain_number, "Vertices.")
    columns["labels"] = Column("L", plain_number, "Labels.")
    columns["density"] = Column.of("density", None)
    columns["count"] = Column("Graphs", plain_number, "How many instances the row stands for.", key="of")
    columns["best"] = Column.of("best", lambda value: plain_number(round(value, 2)))
    return columns


def _not_shown(value: float) -> str:
    """A reader gets a dash. CSV keeps the number, which programs may read."""
    return "–"


def _figures(summary: Summary | None) -> list[Any]:
    if summary is None:
        return [None] * len(_FIGURES)
    return ["*" if name == "gap" and is_missing(summary[name]) else summary[name] for name in _FIGURES]
