"""The answer first: who proves most, how fast, and where."""

import pandas as pd

from dashboard.content.blocks import Block, Chart, Column, Row, Table, Text, plain_number, significant
from dashboard.content.glossary import TERMS
from dashboard.content.notices import NO_COMMON, basis
from dashboard.data.selection import Selection
from dashboard.data.stats import ranked, summarise
from dashboard.figures.winners import MOST_PANELS, winner_map, winners


def overview(selection: Selection) -> list[Block]:
    verdicts = [_verdict(selection, selection.common)] if len(selection.common) else []
    # The paper ran P3E on a third of its instances, so the others' comparison on all of them is given too.
    coverage = selection.finished.groupby("series").size()
    widest = coverage.index[coverage == coverage.max()].tolist()
    if 1 < len(widest) < len(selection.series) and len(wider := selection.shared_by(widest)):
        verdicts.append(_verdict(selection, wider, " and ".join(selection.series[i].title for i in widest)))
    blocks: list[Block] = [Text(" ".join(verdicts), "lead") if verdicts else NO_COMMON]

    if len(selection.common_by_group):
        best = winners(selection.common_by_group)
        note = (
            "The winner proves most, and then has the smallest shifted geometric mean time, among the methods that ran "
            "that group. Grey: none proved any."
        )
        if best.groupby(["family", "vertices"]).ngroups > MOST_PANELS:
            note += f" Only the first {MOST_PANELS} sizes are drawn; filter by vertices for the others."
        blocks.append(Chart("Who wins where", winner_map(best, selection.series), note, "Click a cell for its runs."))
    return [*blocks, _standings(selection), basis(selection, selection.common)]


def _verdict(selection: Selection, runs: pd.DataFrame, who: str = "") -> str:
    first, *others = ranked(summarise(runs, ["series"])).itertuples()
    name, count = selection.series[first.Index].title, f"{first.runs:,} {selection.noun}"
    start = f"On the {count} that {who or 'all methods'} ran," if others else f"Of {count},"
    if not first.solved:
        return f"{start} none was proved within {selection.limit:g} s."
    proves = f"{name} proves {'all' if first.solved == first.runs else f'{first.solved:,}'}"
    if not others:
        return f"{start} {proves}, in a shifted geometric mean of {significant(first.sgm)} s."
    second, rival = others[0], selection.series[others[0].Index].title
    if second.solved < first.solved:
        return f"{start} {proves}, ahead of {rival} with {second.solved:,}."
    if second.sgm < 1.05 * first.sgm:
        return f"{start} {proves}, and is level with {rival} in time."
    times = f"{significant(first.sgm)} s against {rival}'s {significant(second.sgm)} s"
    return f"{start} {proves} and is fastest, with {times} in shifted geometric mean."


def _standings(selection: Selection) -> Table:
    summary = ranked(summarise(selection.common, ["series"]))
    failures = selection.runs.groupby(["series", "status"]).size()
    rows = []
    for i in [*summary.index, *(i for i in range(len(selection.series)) if i not in summary.index)]:
        series = selection.series[i]
        figures: list[float | None] = [None] * 4
        if i in summary.index:
            own = summary.loc[i]
            figures = [int(own.solved), int(own.runs - own.solved), own.sgm, own.mean_time]
        cells = [series.title, *figures, *(int(failures.get((i, status), 0)) for status in ("too_large", "error"))]
        rows.append(
            Row(
                cells,
                {"page": "instance", "instance": None},
                timed_out=frozenset([2] if figures[1] else []),
                colour=series.colour,
            )
        )
    columns = [
        Column("Method"),
        Column("Proved", plain_number, TERMS["solved"].definition),
        Column("Timed out", plain_number, TERMS["status"].definition),
        Column.of("sgm", significant),
        Column("Mean (s)", significant, TERMS["mean_time"].definition),
        *(Column(title, plain_number, TERMS["status"].definition) for title in ("Too large", "Errors")),
    ]
    return Table("Standings", columns, rows)
