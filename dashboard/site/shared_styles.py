"""A group's page has a chart for each instance. Those charts look alike, so the page describes each look only once."""

from dataclasses import replace
from typing import Any

from mlgcp.dashboard.content.blocks import Block, Chart
from mlgcp.dashboard.figures.style import Plot
from mlgcp.dashboard.output.document import data_html

_TRACE_STYLE = ("type", "name", "mode", "line", "legendgroup", "showlegend", "hovertemplate")
_LAYOUT_STYLE = ("margin", "legend", "hovermode", "uirevision", "yaxis")


class SharedStyles:
    """The styles of one page. assets/charts.js puts them back into the charts."""

    def __init__(self) -> None:
        self._styles: list[dict[str, Any]] = []

    def taken_from(self, block: Block) -> Block:
        """Returns the block. If it is a chart, its layout and its traces have lost their styles."""
        if not isinstance(block, Chart):
            return block
        traces = [self._without(trace, _TRACE_STYLE) for trace in block.plot.data]
        return replace(block, plot=Plot(traces, self._without(block.plot.layout, _LAYOUT_STYLE)))

    def _without(self, fields: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        """Returns the fields with the number of a `style` in place of the named ones."""
        style = {name: value for name, value in fields.items() if name in names}
        if style not in self._styles:
            self._styles.append(style)
        own = {name: value for name, value in fields.items() if name not in names}
        return own | {"style": self._styles.index(style)}

    def html(self) -> str:
        return f'<div class="mlgcp-styles" hidden>{data_html({"styles": self._styles})}</div>' if self._styles else ""
