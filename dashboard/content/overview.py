"""The answer first: who proves most, how fast, and where."""

import pandas as pd

from mlgcp.dashboard.content.blocks import Block, Chart, Column, Links, Row, Table, Text, plain_number, significant
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.notices import NO_COMMON, basis
from mlgcp.dashboard.content.quality import quality_table
from mlgcp.dashboard.data.forms import MODELS, form_of, model_of
from mlgcp.dashboard.data.published import published_for, published_winner
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.stats import ranked, summarise
from mlgcp.dashboard.figures.winners import CLEAR_LEAD, MOST_PANELS, winner_map, winner_tiles, winners
from mlgcp.graphs.errors import listing
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import NO_LIMIT, limit_text


def overview(selection: Selection) -> list[Block]:
    if selection.common_by_group.empty:
        return [NO_COMMON, _standings(selection), basis(selection, selection.common)]
    # The paper ran P3E on a third of its instances, so the methods that ran most are compared first.
    coverage = selection.finished.groupby("series").size()
    widest = coverage.index[coverage == coverage.max()].tolist()
    verdicts = [_verdict(selection, selection.common)] if len(selection.common) else []
    if 1 < len(widest) < len(selection.series) and len(wider := selection.shared_by(widest)):
        *firsts, last = (selection.series[i].title for i in widest)
        verdicts.insert(0, _verdict(selection, wider, " and ".join(filter(None, [", ".join(firsts), last]))))
    best = winners(selection.common_by_group)
    wins = best.series[best.solved > 0].value_counts()
    if len(best) > 1 and len(selection.series) > 1 and len(wins):
        shares = listing(f"{selection.series[i].title} {count}" for i, count in wins.items())
        verdicts.append(f"Groups won, of {len(best)}: {shares}.")
    engines = " and ".join(sorted(engine.upper() for engine in selection.runs.engine.unique() if engine != NATIVE))
    limit = "no time limit" if selection.limit >= NO_LIMIT else f"{limit_text(selection.limit)} a run"
    lead = f"{f'On {engines}, with' if engines else 'With'} {limit}. {' '.join(verdicts)}"

    note = (
        "The winner proves most, and then has the smallest shifted geometric mean time, among the methods that ran "
        "that group. A cell says how many it proved, and its lead over the second: in proofs (+) or in speed (×). "
        f"It is paler if some are unproved, or the lead is under {CLEAR_LEAD:g}×."
    )
    if best.groupby(["family", "vertices"]).ngroups > MOST_PANELS:
        note += f" Only the first {MOST_PANELS} sizes are drawn; filter by vertices for the others."
    figure, tiles = winner_map(best, selection.series), winner_tiles(best, selection.series)
    paper = _beside_the_paper(selection, best)
    blocks: list[Block] = [Text(lead, "lead"), *paper[:1]]
    blocks.append(Chart("Who wins where", figure, note, "Click a cell for its instances.", "group", tiles))
    blocks += paper[1:]
    if form_of(selection.filters.options["method"]) == "both":
        blocks.append(Links({"What tuning gains in each group →": {"page": "compare", "chart": "tuning"}}))
    if (selection.runs.status == "feasible").any():
        blocks.append(quality_table(selection, selection.common_by_group))
    return [*blocks, _standings(selection), basis(selection, selection.common)]


def _beside_the_paper(selection: Selection, best: pd.DataFrame) -> list[Block]:
    """A sentence and a table, on the groups that the paper has too."""
    cells = [(cell, theirs) for cell in best.itertuples() if (theirs := published_for(cell))]
    models = {i: model_of(one.method) for i, one in enumerate(selection.series) if model_of(one.method) in MODELS}
    if not cells or not models:
        return []
    rows = []
    for i, model in models.items():
        ran = [(cell, own, theirs) for cell, theirs in cells for own in cell.table if own.series == i]
        printed = [theirs[model]["solved"] for _, _, theirs in ran if model in theirs]
        figures = [
            f"{sum(own.solved for _, own, _ in ran)} of {sum(own.runs for _, own, _ in ran)}",
            f"{sum(printed)} of {10 * len(printed)}" if printed else None,
            sum(cell.series == i and cell.solved > 0 for cell, _, _ in ran),
            sum(published_winner(theirs) == model for _, theirs in cells),
        ]
        rows.append(Row([selection.series[i].title, *figures], colour=selection.series[i].colour))
    same = sum(cell.solved > 0 and models.get(cell.series) == published_winner(theirs) for cell, theirs in cells)
    columns = [Column("Method")]
    columns += [Column(who, plain_number, group=what) for what in ("Proved", "Groups won") for who in ("here", "paper")]
    note = "The paper gave each run 3600 s of CPLEX 12.4 on a 2.93 GHz Core i7; its winner is taken by mean time."
    text = (
        f"The paper, with an hour a run on another machine, has the same winner in {same} of these {len(cells)} groups."
    )
    return [Text(text), Table("Beside the paper", columns, rows, note)]


def _verdict(selection: Selection, runs: pd.DataFrame, who: str = "") -> str:
    first, *others = ranked(summarise(runs, ["series"])).itertuples()
    name, count = selection.series[first.Index].title, f"{first.runs:,} {selection.noun}"
    low, high = runs.vertices.min(), runs.vertices.max()
    count += f" with n = {low}" + f" to {high}" * int(high > low)
    start = f"Of the {count} that {who or 'all methods'} ran," if others else f"Of {count},"
    if not first.solved:
        return f"{start} none was proved."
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
                {"page": "instance", "instance": None, "group": None},
                timed_out=frozenset([2] if figures[1] else []),
                colour=series.colour,
            )
        )
    columns = [
        Column("Method"),
        Column("Proved", plain_number, TERMS["solved"].definition),
        Column("Not proved", plain_number, "Timed out, or ended with a cut and no proof.", key="Timed out"),
        Column.of("sgm", significant),
        Column("Mean (s)", significant, TERMS["mean_time"].definition),
        *(Column(title, plain_number, TERMS["status"].definition) for title in ("Too large", "Errors")),
    ]
    return Table("Standings", columns, rows)
