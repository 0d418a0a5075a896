"""The paper's tables from our runs, with the published figures under each row of original instances."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mlgcp.dashboard.content.blocks import (
    Block,
    Choice,
    Column,
    Row,
    Table,
    is_missing,
    one_decimal,
    plain_number,
    significant,
)
from mlgcp.dashboard.content.notices import NO_COMMON, basis, conditions
from mlgcp.dashboard.data.forms import model_of
from mlgcp.dashboard.data.published import SUSPECT, published_for
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.series import method_title
from mlgcp.dashboard.data.stats import summarise
from mlgcp.graphs import originals
from mlgcp.graphs.errors import listing
from mlgcp.graphs.graph import density_name

_FIGURES = {"solved": plain_number, "mean_time": significant, "gap": one_decimal, "root_gap": one_decimal}
_MOST_TABLES = 6
"""For one family. With more sizes than this, they share a table."""


def tables(selection: Selection) -> list[Block]:
    if selection.common_by_group.empty:
        return [NO_COMMON]
    blocks: list[Block] = [basis(selection, selection.common_by_group, by_group=True)]
    shown = "hide" if selection.view.published == "hide" else "show"
    if (selection.runs.family == originals.FAMILY).any():
        blocks.append(Choice("published", "The paper's published figures", {"show": "Show", "hide": "Hide"}, shown))
    for family, runs in selection.common_by_group.groupby("family"):
        sizes = list(runs.groupby("vertices"))
        for n, part in sizes if len(sizes) <= _MOST_TABLES else [(None, runs)]:
            title = "Original instances" if family == originals.FAMILY else f"Family {family}"
            blocks.append(paper_table(selection, part, title + f", n = {n}" * bool(n), shown == "show", bool(not n)))
    return blocks


def paper_table(selection: Selection, runs: pd.DataFrame, title: str, published: bool, with_size: bool) -> Table:
    """One row for each group in `runs`. `with_size` adds the columns that a title would otherwise carry."""
    groups = runs.drop_duplicates("unit").groupby("group")
    about = groups[["family", "file", "vertices", "labels", "density", "instance"]].first()
    about = about.assign(count=groups.size(), best=groups.best.mean(skipna=False))
    beaten = runs[~(runs.groupby("unit").objective.transform("min") <= runs.best) & runs.best.notna()]
    summary = summarise(runs, ["group", "series"]).to_dict("index")
    series = sorted(runs.series.unique())
    published = published and bool(((about.family == originals.FAMILY) & about.vertices.isin([50, 100, 200])).any())

    leading = {"file": Column("Instance")} if about.file.astype(str).ne("").any() else {}
    if with_size:
        leading = {"family": Column("Family"), **leading, "vertices": Column("n", plain_number, "Vertices.")}
    leading |= {"labels": Column("L", plain_number, "Labels."), "density": Column.of("density", None)}
    leading |= {"count": Column("Graphs", plain_number, "How many instances the row stands for.", key="of")}
    leading |= {"best": Column.of("best", lambda value: plain_number(round(value, 2)))}
    columns = [*leading.values()]
    for i in series:
        own = selection.series[i]
        columns += [Column.of(name, show, group=own.title, colour=own.colour) for name, show in _FIGURES.items()]

    notes = [
        "Bold, or in brackets: the best in the row. Shaded, where O falls short: some runs have no proof, and "
        f"time-outs count at the limit. UB is the best cut of any stored run. {conditions(selection)}"
    ]
    rows, beaten_groups = [], set(beaten.group)
    for group in about.itertuples():
        results = [summary.get((group.Index, i)) for i in series]
        cells = [density_name(group.density) if name == "density" else getattr(group, name) for name in leading]
        cells += [cell for result in results for cell in _figures(result)]
        best = frozenset(len(leading) + position for position in _best(results))
        unproved = [i for i, result in enumerate(results) if result and result["solved"] < result["runs"]]
        timed_out = frozenset(len(leading) + i * len(_FIGURES) + k for i in unproved for k in range(len(_FIGURES)))
        gaprs = [len(leading) + (i + 1) * len(_FIGURES) - 1 for i in unproved]
        marks = {at: " §" for at in gaprs if not is_missing(cells[at])}
        marks |= {len(leading) - 1: " ‡"} if group.Index in beaten_groups else {}
        rows.append(
            Row(cells, {"page": "instance", "group": group.instance, "instance": None}, best, timed_out, marks=marks)
        )
        if published and (theirs := published_for(group)):
            key = group.vertices, group.labels, density_name(group.density)
            first = {"density": "paper" + " †" * (key in SUSPECT), "count": 10, "best": theirs["eac"]["ub"]}
            cells = [first.get(name, "") for name in leading]
            cells += [cell for i in series for cell in _figures(theirs.get(model_of(selection.series[i].method)))]
            rows.append(Row(cells, is_aside=True))
            if key in SUSPECT:
                notes.append(
                    f"† The published row n = {key[0]}, L = {key[1]}, hd looks like a copy error: it repeats "
                    f"the row at L = {key[0]}, times included, while its proved optima average {SUSPECT[key]}."
                )
    if len(beaten):
        finders = listing(map(method_title, beaten.best_by.unique()))
        notes.append(f"‡ This UB is below what the runs shown found; it comes from other runs, of {finders}.")
    if any(" §" in row.marks.values() for row in rows):
        notes.append(
            "§ After a time-out gapr is measured against a weak bound, and is too low; see Compare's root gaps."
        )
    if published:
        notes.insert(
            1, "Rows named paper are published figures from other hardware: a 2.93 GHz Core i7, CPLEX 12.4, 3600 s."
        )
    return Table(title, columns, rows, " ".join(notes))


def _figures(result: dict[str, Any] | None) -> list[Any]:
    if result is None:
        return [None] * len(_FIGURES)
    return ["*" if name == "gap" and is_missing(result[name]) else result[name] for name in _FIGURES]


def _best(results: list[dict[str, Any] | None]) -> Iterator[int]:
    """Positions among the figures. Where all methods tie, nothing is marked."""
    for offset, name in enumerate(_FIGURES):
        # Rounded, so that an engine's last digits do not break a tie.
        values = {i: round(own[name], 6) for i, own in enumerate(results) if own and not is_missing(own[name])}
        if name == "root_gap":  # A run that stopped at its root has a gapr of 0, which is no merit.
            values = {i: value for i, value in values.items() if (own := results[i]) and own["solved"] == own["runs"]}
        if len(set(values.values())) > 1:
            best = (max if name == "solved" else min)(values.values())
            yield from (i * len(_FIGURES) + offset for i, value in values.items() if value == best)
