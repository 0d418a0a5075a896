"""The map of which series wins each group."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from mlgcp.dashboard.content.blocks import Tile, Tiles, significant
from mlgcp.dashboard.data.published import published_for, published_winner
from mlgcp.dashboard.data.series import Series, method_title
from mlgcp.dashboard.data.stats import SHORTEST, ranked, summarise
from mlgcp.dashboard.figures.style import literal, new_figure, panels
from mlgcp.graphs.graph import density_name

MOST_PANELS = 16
CLEAR_LEAD = 1.5
_CELL_HEIGHT, _ROW_GAP = 50, 85
_NOBODY = "#8a8a8a"


def winners(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each family, n, label count and density: the best series, and the standings in `table`."""
    cell = ["family", "vertices", "labels", "density"]
    standings = ranked(summarise(runs, [*cell, "series"])).reset_index()
    standings["table"] = list(standings[["series", "solved", "runs", "sgm"]].itertuples(index=False))
    best = standings.groupby(cell).agg(series=("series", "first"), solved=("solved", "first"), table=("table", list))
    return best.assign(instance=runs.groupby(cell).instance.first()).reset_index()


def appearance(cell: Any, series: list[Series]) -> tuple[list[str], str]:
    """A cell's lines of text and its colour, which is full only for a clear win with every instance proved."""
    first, *others = cell.table
    if not first.solved:
        return ["none", f"0/{first.runs}"], _paled(_NOBODY, 0.25)
    lead, is_clear = "alone", False
    if others and others[0].solved < first.solved:
        lead, is_clear = f"+{first.solved - others[0].solved}", True
    elif others:
        ratio = max(others[0].sgm, SHORTEST) / max(first.sgm, SHORTEST)
        lead, is_clear = f"{ratio:.{ratio < 10:d}f}×", ratio >= CLEAR_LEAD
    strength = (0.75 if is_clear else 0.4) * (
        1 if first.solved == first.runs else 0.3 + 0.4 * first.solved / first.runs
    )
    winner = series[first.series]
    return [winner.title, f"{first.solved}/{first.runs} · {lead}"], _paled(winner.colour, strength)


def winner_tiles(best: pd.DataFrame, series: list[Series]) -> list[Tiles]:
    """The same map for a phone."""
    maps = []
    for (family, n), cells in list(best.groupby(["family", "vertices"]))[:MOST_PANELS]:
        densities, rows = sorted(cells.density.unique()), dict[str, list[Tile | None]]()
        for cell in cells.itertuples():
            link = {"page": "instance", "group": cell.instance, "instance": None}
            row = rows.setdefault(f"L = {cell.labels}", [None] * len(densities))
            row[densities.index(cell.density)] = Tile(*appearance(cell, series), link)
        maps.append(Tiles(f"n = {n}, {family}", list(map(density_name, densities)), rows))
    return maps


def winner_map(best: pd.DataFrame, series: list[Series]) -> go.Figure:
    """A panel for each family and n. Each cell is a bar, which unlike a heat map's cell can be clicked."""
    groups = list(best.groupby(["family", "vertices"]))[:MOST_PANELS]
    columns = 2 if len(groups) == 4 else min(4 if len(groups) == len(best) else 3, len(groups))
    row_height = _CELL_HEIGHT * min(3, max(cells.density.nunique() for _, cells in groups))
    rows = -(-len(groups) // columns)
    height = rows * (row_height + _ROW_GAP) - _ROW_GAP
    traces, layout, titles = [], {}, []
    for i, (((family, n), cells), domain) in enumerate(zip(groups, panels(len(groups), columns), strict=True)):
        labels, densities = sorted(cells.labels.unique()), sorted(cells.density.unique())
        looks = [appearance(cell, series) for cell in cells.itertuples()]
        traces.append(
            go.Bar(
                x=[labels.index(count) for count in cells.labels],
                base=[densities.index(density) - 0.47 for density in cells.density],
                y=[0.94] * len(cells),
                width=0.96,
                marker_color=[colour for _, colour in looks],
                text=["<br>".join(map(literal, lines)) for lines, _ in looks],
                textfont={"size": 12, "color": "#111"},
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                customdata=[[cell.instance, _standings(cell, series)] for cell in cells.itertuples()],
                hovertemplate="%{customdata[1]}<extra></extra>",
                xaxis=f"x{i + 1}",
                yaxis=f"y{i + 1}",
            )
        )
        top = 1 - (i // columns) * (row_height + _ROW_GAP) / height
        layout[f"xaxis{i + 1}"] = _axis("Labels", list(map(str, labels)), domain, f"y{i + 1}")
        extent = [max(0, top - row_height / height), top]
        layout[f"yaxis{i + 1}"] = _axis(
            "Density" * (i % columns == 0), list(map(density_name, densities)), extent, f"x{i + 1}"
        )
        title = f"<b>n = {n}</b>" + f", {literal(family)}" * (best.family.nunique() > 1)
        place = {
            "x": sum(domain) / 2,
            "y": top,
            "xref": "paper",
            "yref": "paper",
            "xanchor": "center",
            "yanchor": "bottom",
        }
        titles.append({"text": title, "showarrow": False, **place})
    return new_figure(traces, height + 85, annotations=titles, showlegend=False, barmode="overlay", **layout)


def _axis(title: str, names: list[str], domain: list[float], anchor: str) -> dict:
    return {
        "title": {"text": title, "standoff": 14},
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "range": [-0.5, len(names) - 0.5],
        "domain": domain,
        "anchor": anchor,
        **dict.fromkeys(["showgrid", "zeroline"], False),
        "fixedrange": True,
    }


def _paled(colour: str, strength: float) -> str:
    """Mixed with white, not made translucent, so that dark text reads on it in either theme."""
    return "#" + bytes(round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:])).hex()


def _standings(cell: Any, series: list[Series]) -> str:
    lines = [
        f"{literal(series[row.series].title)}: {row.solved} of {row.runs} proved, {significant(row.sgm)} s"
        for row in cell.table
    ]
    if theirs := published_for(cell):
        lines.append(f"In the paper, {method_title(published_winner(theirs))} wins")
    return "<br>".join(lines)
