"""How good the cuts are, and how soon they come: the views in which a heuristic can win."""

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.summaries.stats import quality
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Chart,
    Column,
    Table,
    Text,
    one_decimal,
    plain_number,
    significant,
    with_conditions,
)
from mlgcp.dashboard.content.notes.caveats import optimal_warm_starts_note
from mlgcp.dashboard.content.notes.conditions import conditions, export_conditions
from mlgcp.dashboard.content.notes.notices import NO_COMMON
from mlgcp.dashboard.content.tables.listing import series_row
from mlgcp.dashboard.figures.comparisons import distance_from_best, reached_over_time
from mlgcp.text import counted, joined

_BEST = "The best known cut is the cheapest one of any stored run, including methods that are not shown."


def _quality_table(selection: Selection, runs: pd.DataFrame) -> Table:
    rows = []
    for position, own in runs.groupby("series"):
        series = selection.series[position]
        cells = [
            series.title,
            int(own.objective.notna().sum()),
            int(own.reached.sum()),
            own.excess.mean(),
            own.excess.max(),
            own.found_at[own.reached].median(),
        ]
        rows.append(series_row(series, cells))
    columns = [
        Column("Method"),
        Column("Found a cut", plain_number),
        Column("Reached the best", plain_number, _BEST),
        Column("Mean excess (%)", one_decimal, "100·(cut − best known)/best known, where a cut was found."),
        Column("Largest excess (%)", one_decimal),
        Column("Median time to the best (s)", significant, "Over the instances on which it was reached."),
    ]
    return Table("Quality of the cuts", columns, rows, _BEST)


def quality_blocks(selection: Selection) -> list[Block]:
    """Returns both charts of the cuts' quality, side by side, and the table."""
    runs = _compared(selection)
    if runs.empty:
        return [NO_COMMON]
    note = (
        "Each curve shows the share of instances on which a method's cut is within a given percentage of the best "
        "known cut. The left end shows how often it finds the best one."
    )
    distance = Chart("Distance from the best known cut", distance_from_best(runs, selection.series), note)
    blocks: list[Block] = [Beside([distance, *reached_chart(selection)]), _quality_table(selection, runs)]
    if remark := optimal_warm_starts_note(selection):
        blocks.insert(0, Text(remark))
    return [*with_conditions(blocks, _conditions(selection)), Text(_extent_text(selection), "small")]


def reached_chart(selection: Selection) -> list[Block]:
    runs = _compared(selection)
    if runs.empty:
        return [NO_COMMON]
    note = (
        "Each curve shows the share of instances on which a method had found the best known cut by a given time. A "
        "custom function's cut counts from the moment that it returns."
    )
    plot = reached_over_time(runs, selection.series)
    return [Chart("Best known cut reached over time", plot, note, conditions=_conditions(selection))]


@once_per_selection
def _compared(selection: Selection) -> pd.DataFrame:
    """Returns the rows on the same instances. A method that ran only the easy ones would look the best."""
    return quality(rules.widely_run(selection.in_scope))


def _conditions(selection: Selection) -> str:
    runs = _compared(selection)
    stated = export_conditions(selection, sorted(runs.series.unique()))
    return f"{stated} All are compared on the same {counted(runs.unit.nunique(), 'instance')}."


def _extent_text(selection: Selection) -> str:
    runs = _compared(selection)
    counts = selection.counted.series.value_counts().sort_index()
    left_out = counts.drop(runs.series.unique())
    text = f"Based on the {counted(runs.unit.nunique(), 'instance')} that all these methods ran."
    if len(left_out):
        titles = [f"{selection.series[series].title} ({count:,})" for series, count in left_out.items()]
        text += f" These ran too few instances, and are left out: {joined(titles)}."
    return f"{text} {conditions(selection, runs.series.unique())}"
