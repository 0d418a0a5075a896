"""How good the cuts are, and how soon they come: the views in which a heuristic can win."""

import pandas as pd

from mlgcp.analysis.selection import Selection
from mlgcp.analysis.stats import quality
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Chart,
    Column,
    Table,
    TableRow,
    one_decimal,
    plain_number,
    significant,
)
from mlgcp.dashboard.figures.comparisons import distance_from_best, reached_over_time
from mlgcp.dashboard.figures.palette import method_colour

_BEST = "The best known cut is that of any stored run on the instance, also of methods that are not shown."


def quality_table(selection: Selection, runs: pd.DataFrame) -> Table:
    rows = []
    for position, own in quality(runs).groupby("series"):
        series = selection.series[position]
        cells = [
            series.title,
            len(own),
            int(own.objective.notna().sum()),
            int(own.reached.sum()),
            own.excess.mean(),
            own.excess.max(),
            own.found_at[own.reached].median(),
        ]
        rows.append(TableRow(cells, colour=method_colour(series.method)))
    columns = [
        Column("Method"),
        Column("Instances", plain_number, key="Runs"),
        Column("Found a cut", plain_number),
        Column("Reached the best", plain_number, _BEST),
        Column("Mean excess (%)", one_decimal, "100·(cut − best known)/best known, where a cut was found."),
        Column("Largest excess (%)", one_decimal),
        Column("Median time to the best (s)", significant, "Over the instances on which it was reached."),
    ]
    return Table("Quality of the cuts", columns, rows, _BEST)


def quality_blocks(selection: Selection) -> list[Block]:
    """Returns both charts of the cuts' quality, side by side, and the table."""
    figure = distance_from_best(quality(selection.in_scope), selection.series)
    note = (
        "The share of a method's instances on which its cut is within this much. "
        "The left end is how often it reaches the best."
    )
    distance = Chart("Distance from the best known cut", figure, note)
    return [Beside([distance, *reached_chart(selection)]), quality_table(selection, selection.in_scope)]


def reached_chart(selection: Selection) -> list[Block]:
    figure = reached_over_time(quality(selection.in_scope), selection.series)
    note = (
        "The share of a method's instances on which it had that cut by then, proved or not. "
        "A function's cut counts when it returns."
    )
    return [Chart("Best known cut reached over time", figure, note)]
