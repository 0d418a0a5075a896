"""Writes the tables of `mlgcp table`: the paper's, or those of chosen metrics."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.summaries.metric_values import typed_metrics
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.user_input import each_suite
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, sentences
from mlgcp.dashboard.content.notes.notices import warnings
from mlgcp.dashboard.content.pages.tables import all_groups, tables
from mlgcp.dashboard.content.tables.metric_tables import BY_METHOD_METRICS, table_by_group, table_by_method
from mlgcp.dashboard.content.tables.paper_table import PaperTable, with_column_of
from mlgcp.dashboard.output.table_formats import FORMATS, as_csv, column_titles
from mlgcp.graphs.errors import InputError, one_of

_SUITE = Column("Suite")
_CONDITIONS = Column("Conditions")


@dataclass(frozen=True)
class Layout:
    """The rows and the columns that a user has asked for."""

    by: str = "group"
    metrics: Sequence[str] = ()

    @classmethod
    def typed(cls, by: str, metrics: str | Iterable[str] | None, chosen: list[Selection], published: bool) -> "Layout":
        """Returns the layout, or raises `InputError`. `metrics` is a list of names, or one text with commas."""
        by = one_of("kind of row", str(by), ["group", "method"])
        names = [] if metrics is None else typed_metrics(metrics, chosen)
        layout = cls(by, names or (BY_METHOD_METRICS if by == "method" else ()))
        if published and not layout.is_papers:
            raise InputError(
                "the paper's results can be added only to the default table, by group and without other metrics"
            )
        return layout

    @property
    def is_papers(self) -> bool:
        return not self.metrics

    def metric_table(self, selection: Selection, for_programs: bool = False) -> Table:
        if self.by == "method":
            return table_by_method(selection, self.metrics, for_programs)
        return table_by_group(selection, all_groups(selection), self.metrics)


def table_selections(catalog: Catalog, view: View, published: bool) -> list[Selection]:
    """Returns the selections that have a table, and logs what a reader must know about them."""
    chosen = list(each_suite(catalog, replace(view, published="show" if published else view.published or "hide")))
    for note in _notes(chosen):
        logging.getLogger("mlgcp").warning("%s", note)
    with_runs = [selection for selection in chosen if len(selection.common_by_group) or len(selection.too_large)]
    if not with_runs:
        raise InputError("no finished run matches; try `mlgcp run quick` first")
    return with_runs


def _notes(chosen: list[Selection]) -> list[str]:
    """Returns the warnings about these tables, and then which machines' runs they leave out. No note is repeated."""
    notes = []
    for selection in chosen:
        notes += [notice.text for notice in warnings(selection)]
    for selection in chosen:
        shown_machines = set(selection.view.machine or ())
        others = selection.filters.options["machine"].keys() - shown_machines
        if others:
            notes.append(f"Suite {selection.view.suite} also has runs from --machine {', '.join(sorted(others))}.")
    return list(dict.fromkeys(notes))


def as_frame(chosen: list[Selection], layout: Layout) -> pd.DataFrame:
    """Returns the CSV's table as a data frame. A figure that is not defined is NaN, and `attrs` has the conditions."""
    table = _as_one_table(chosen, layout)
    frame = pd.DataFrame([row.cells for row in table.rows], columns=column_titles(table, keys=True))
    for name, column in zip(frame.columns, table.columns, strict=True):
        if column.group:
            frame[name] = pd.to_numeric(frame[name], errors="coerce")
    frame.attrs["conditions"] = dict(zip(frame[_SUITE.title], frame.pop(_CONDITIONS.title), strict=True))
    return frame


def formatted(chosen: list[Selection], layout: Layout, form: str) -> str:
    """Returns the tables of these selections as one text, in one of the `FORMATS`."""
    if form == "csv":
        return as_csv(_as_one_table(chosen, layout))
    texts = []
    for selection in chosen:
        blocks = tables(selection, side_by_side=True) if layout.is_papers else [layout.metric_table(selection)]
        for block in blocks:
            if isinstance(block, Table):
                titled = replace(block, title=f"{block.title} (suite {selection.view.suite})")
                texts.append(FORMATS[form](titled))
    return "\n".join(texts)


def _table_for_programs(selection: Selection, layout: Layout) -> tuple[Table, str]:
    """Returns the table with what a reader of its file must know."""
    if not layout.is_papers:
        table = layout.metric_table(selection, for_programs=True)
        return table, sentences(table.conditions, table.note)
    table = PaperTable(selection, selection.series, all_groups(selection), with_size=True, for_programs=True).table("")
    return table, f"{table.conditions} UB is the best cut of any stored run, including methods that are not shown."


def _as_one_table(chosen: list[Selection], layout: Layout) -> Table:
    """Returns the rows of all the selections in one table, since a CSV file can hold only one."""
    records = []
    for selection in chosen:
        table, said = _table_for_programs(selection, layout)
        for row in table.rows:
            cells = {
                replace(column, help="", colour="", show=None): cell
                for column, cell in zip(table.columns, row.cells, strict=True)
            }
            records.append({_SUITE: selection.view.suite, _CONDITIONS: said, **cells})
    seen: dict[Column, Any] = {}
    for record in records:
        seen.update(record)
    # The columns about the instances come first, then each method's, and the conditions last.
    columns = sorted(seen, key=lambda column: (column == _CONDITIONS, bool(column.group)))
    rows = []
    for record in records:
        rows.append(TableRow([record.get(column) for column in columns]))
    joint = Table("", columns, rows)
    return with_column_of(joint) if layout.is_papers else joint
