"""The table of each group's figures, from which a reader can check the verdicts on the paper."""

from typing import Any

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.paper import claims
from mlgcp.analysis.paper.claims import Verdict
from mlgcp.analysis.paper.published import size_of
from mlgcp.analysis.paper.reproduction import Reproduction
from mlgcp.analysis.summaries.results import first_instances
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, one_decimal, plain_number, significant
from mlgcp.dashboard.content.glossary import term_column
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.paper_table import GRAPHS

_NOTE = (
    "A timeout counts as the time limit, and is shaded. The root gap is 100·(best known cut − root bound)/best known "
    "cut, averaged over the graphs on which both models finished the root node. Where both solved all graphs, it is "
    f"the gapr of the Tables page. The smaller gap is in bold if it covers at least {rules.FEWEST_INSTANCES} graphs."
)
_SMALLER_GAP = {Verdict.HOLDS: 1, Verdict.FAILS: 2}
"""By the verdict on EAC's root gap, the position of the smaller gap among a rival's three columns."""


def groups_table(reproduction: Reproduction) -> Table:
    """Returns a row for each group that both PART2 and EAC ran."""
    ran = {model for beside in reproduction.groups.values() for model in beside.scores}
    models = [model for model in reproduction.series if model in ran]
    gaps_by_rival = {model: reproduction.paired_root_gaps(model) for model in models if model != "eac"}
    instances = first_instances(reproduction.runs)
    rows = []
    for group, beside in reproduction.groups.items():
        size = size_of(group)
        scores = [beside.scores.get(model) for model in models]
        cells: list[Any] = [*size, len(beside.scores["eac"].times)]
        cells += [score.proved if score else None for score in scores]
        timed_out = set()
        for score in scores:
            if score and score.has_time_outs:
                timed_out.add(len(cells))
            cells.append(score.geometric_mean_time if score else None)
        best = set()
        for by_size in gaps_by_rival.values():
            gaps = by_size.get(size)
            if gaps is not None and (position := _SMALLER_GAP.get(claims.root_gap_verdict(gaps))):
                best.add(len(cells) + position)
            cells += _gap_cells(gaps)
        link = {"page": "instance", "group": instances[group], "instance": None}
        rows.append(TableRow(cells, link, frozenset(best), frozenset(timed_out)))
    stated = export_conditions(reproduction.results.selection, [reproduction.series[model] for model in models])
    return Table(f"Each group{reproduction.results.where}", _columns(models), rows, _NOTE, conditions=stated)


def _gap_cells(gaps: pd.DataFrame | None) -> list[Any]:
    if gaps is None:
        return [None, None, None]
    return [len(gaps), float(gaps.eac.mean()), float(gaps.rival.mean())]


def _columns(models: list[str]) -> list[Column]:
    columns = [
        Column("n", plain_number, "Vertices."),
        Column("L", plain_number, "Labels."),
        term_column("density", None),
        GRAPHS,
    ]
    columns += [Column(model.upper(), plain_number, group="Solved") for model in models]
    columns += [Column(model.upper(), significant, group="Geometric mean time (s)") for model in models]
    for rival in models:
        if rival != "eac":
            group = f"Root gap (%), EAC and {rival.upper()}"
            about = "On how many instances both models finished the root node."
            columns.append(Column("Graphs", plain_number, about, group=group))
            columns.append(Column("EAC", one_decimal, group=group))
            columns.append(Column(rival.upper(), one_decimal, group=group))
    return columns
