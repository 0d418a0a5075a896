"""The paper's tables for the command line."""

from collections.abc import Iterator
from dataclasses import replace

from mlgcp.dashboard.content.blocks import Column, Row, Table
from mlgcp.dashboard.content.notices import conditions
from mlgcp.dashboard.content.tables import paper_table, tables
from mlgcp.dashboard.data.catalog import Catalog
from mlgcp.dashboard.data.selection import Selection, select
from mlgcp.dashboard.data.view import ALL_SUITES, View
from mlgcp.dashboard.output.table_formats import FORMATS, as_csv


def selections(catalog: Catalog, view: View) -> Iterator[Selection]:
    """Unless the view names one, each suite that is not a part of another, with every method and engine."""
    members = {name: set(held.items()) for name in catalog.suites if len(held := catalog.held(name))}
    suites = (
        [view.suite]
        if view.suite
        else [
            name
            for name, own in members.items()
            if not any(own < other or (own == other and rival < name) for rival, other in members.items())
        ]
    )
    for suite in suites or [ALL_SUITES]:
        everything = replace(
            view, suite=suite, method=view.method or tuple(catalog.runs.method.unique()), engine=view.engine or ()
        )
        ran = select(catalog, everything).runs.method.unique()
        yield select(catalog, replace(everything, method=view.method or tuple(ran)))


def formatted(chosen: list[Selection], form: str) -> str:
    if form == "csv":
        return as_csv(_as_one_table(chosen))
    return "\n".join(
        FORMATS[form](replace(table, title=f"{table.title} (suite {selection.view.suite})"))
        for selection in chosen
        for table in tables(selection)
        if isinstance(table, Table)
    )


def _as_one_table(chosen: list[Selection]) -> Table:
    records = []
    for selection in chosen:
        table = paper_table(
            selection, selection.common_by_group, "", selection.view.published != "hide", with_size=True
        )
        said = f"{conditions(selection)} UB is the best cut of any stored run, also of methods not shown."
        for row in table.rows:
            cells = {
                replace(column, help="", colour="", show=None): cell
                for column, cell in zip(table.columns, row.cells, strict=True)
            }
            records.append({Column("Suite"): selection.view.suite, Column("Conditions"): said, **cells})
    columns = sorted(
        {column: None for record in records for column in record},
        key=lambda c: (c.title == "Conditions", bool(c.group)),
    )
    return Table("", columns, [Row([record.get(column) for column in columns]) for record in records])
