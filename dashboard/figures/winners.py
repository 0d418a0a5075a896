"""The map of which series wins each group."""

import pandas as pd
import plotly.graph_objects as go

from dashboard.content.blocks import significant
from dashboard.data.series import Series
from dashboard.data.stats import ranked, summarise
from dashboard.figures.style import literal, new_figure, panels
from graphs.graph import density_name

MOST_PANELS = 12
_ROW_HEIGHT, _ROW_GAP = 150, 85
_NOBODY = "#8a8a8a"


def winners(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each family, n, label count and density: the best series, and the standings in `table`."""
    cell = ["family", "vertices", "labels", "density"]
    standings = ranked(summarise(runs, [*cell, "series"])).reset_index()
    standings["table"] = list(standings[["series", "solved", "runs", "sgm"]].itertuples(index=False))
    best = standings.groupby(cell).agg(series=("series", "first"), solved=("solved", "first"), table=("table", list))
    return best.assign(instance=runs.groupby(cell).instance.first()).reset_index()


def winner_map(best: pd.DataFrame, series: list[Series]) -> go.Figure:
    """A panel for each family and n. Each cell is a bar, which unlike a heat map's cell can be clicked."""
    groups = list(best.groupby(["family", "vertices"]))[:MOST_PANELS]
    columns = 2 if len(groups) == 4 else min(3, len(groups))
    rows = -(-len(groups) // columns)
    height = rows * (_ROW_HEIGHT + _ROW_GAP) - _ROW_GAP
    traces, layout, titles = [], {}, []
    for i, (((family, n), cells), domain) in enumerate(zip(groups, panels(len(groups), columns), strict=True)):
        labels, densities = sorted(cells.labels.unique()), sorted(cells.density.unique())
        won = [series[cell.series] if cell.solved else None for cell in cells.itertuples()]
        traces.append(
            go.Bar(
                x=[labels.index(count) for count in cells.labels],
                base=[densities.index(density) - 0.47 for density in cells.density],
                y=[0.94] * len(cells),
                width=0.96,
                marker_color=[one.colour if one else _NOBODY for one in won],
                text=[literal(one.title).replace(" ", "<br>", 1) if one else "none" for one in won],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                customdata=[[cell.instance, _standings(cell.table, series)] for cell in cells.itertuples()],
                hovertemplate="%{customdata[1]}<extra></extra>",
                xaxis=f"x{i + 1}",
                yaxis=f"y{i + 1}",
            )
        )
        top = 1 - (i // columns) * (_ROW_HEIGHT + _ROW_GAP) / height
        layout[f"xaxis{i + 1}"] = _axis("Labels", list(map(str, labels)), domain, f"y{i + 1}")
        extent = [max(0, top - _ROW_HEIGHT / height), top]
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


def _standings(table: list, series: list[Series]) -> str:
    return "<br>".join(
        f"{literal(series[row.series].title)}: {row.solved} of {row.runs} proved, {significant(row.sgm)} s"
        for row in table
    )
