"""The map of which series wins each group."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mlgcp.dashboard.figures.style import Plot, axis_number, literal, new_figure, panel_title, panels

TIE = "#d0d0d0"
NOBODY = "#f1f1f1"
"""The colours of a cell with a tie, and of one without a contest or a proof."""
OUTLINE = "#CC3311"

_CELL_PADDING = 5
_TEXT_HEIGHT = 16
_LETTER_WIDTH = 7
_ROW_GAP = 50


class Cell(NamedTuple):
    lines: Sequence[str]
    colour: str
    details: Sequence[str]
    """The lines that hovering shows."""
    instance: str
    """The hash of any instance of the group, which a click leads to."""
    is_outlined: bool = False


class Panel(NamedTuple):
    """A grid of cells."""

    title: str
    columns: Sequence[str]
    rows: Sequence[str]
    """From the bottom up."""
    cells: Mapping[tuple[int, int], Cell]
    """By the positions of their column and row."""


def winner_map(grids: Sequence[Panel]) -> Plot:
    across = 2 if len(grids) == 4 else min(3, len(grids))
    lines = -(-len(grids) // across)
    line_height = max(len(grid.rows) * _cell_height(grid) for grid in grids)
    height = lines * (line_height + _ROW_GAP) - _ROW_GAP
    traces = []
    axes = {}
    titles = []
    for position, (grid, domain) in enumerate(zip(grids, panels(len(grids), across, gap=0.035), strict=True)):
        number = axis_number(position)
        top = 1 - (position // across) * (line_height + _ROW_GAP) / height
        extent = [max(0, top - line_height / height), top]
        traces.append(_bars(grid, number))
        axes[f"xaxis{number}"] = _axis(grid.columns, domain, f"y{number}")
        axes[f"yaxis{number}"] = _axis(grid.rows, extent, f"x{number}")
        titles.append(panel_title(grid.title, sum(domain) / 2, top))
    longest_name = max(len(name) for grid in grids for name in grid.rows)
    top_margin = 22 if any(grid.title for grid in grids) else 0
    margin = {"l": 20 + _LETTER_WIDTH * longest_name, "r": 0, "t": top_margin, "b": 26}
    height += margin["t"] + margin["b"]
    return new_figure(traces, height, annotations=titles, showlegend=False, barmode="overlay", margin=margin, **axes)


def paled(colour: str, strength: float) -> str:
    """Returns the colour mixed with white. It is not translucent, so that dark text reads on it in either theme."""
    parts = [round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:])]
    return "#" + bytes(parts).hex()


def _cell_height(grid: Panel) -> int:
    return _CELL_PADDING + _TEXT_HEIGHT * max(len(cell.lines) for cell in grid.cells.values())


def _bars(grid: Panel, number: str) -> dict[str, Any]:
    """Returns a bar for each cell, since a heat map's cell cannot be clicked."""
    cells = list(grid.cells.values())
    return {
        "type": "bar",
        "x": [column for column, _ in grid.cells],
        "base": [row - 0.46 for _, row in grid.cells],
        "y": [0.92] * len(cells),
        "width": 0.95,
        "marker": {
            "color": [cell.colour for cell in cells],
            "line": {"color": OUTLINE, "width": [2.5 if cell.is_outlined else 0 for cell in cells]},
        },
        "text": [_as_lines(cell.lines) for cell in cells],
        "textfont": {"size": 12, "color": "#111"},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "customdata": [[cell.instance, _as_lines(cell.details)] for cell in cells],
        "hovertemplate": "%{customdata[1]}<extra></extra>",
        "xaxis": f"x{number}",
        "yaxis": f"y{number}",
    }


def _as_lines(lines: Sequence[str]) -> str:
    return "<br>".join(map(literal, lines))


def _axis(names: Sequence[str], domain: list[float], anchor: str) -> dict[str, Any]:
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [literal(name) for name in names],
        "range": [-0.5, len(names) - 0.5],
        "domain": domain,
        "anchor": anchor,
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": False,  # Finding the margins would draw the map again.
    }
