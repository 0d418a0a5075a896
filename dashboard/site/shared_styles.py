"""A group's page has a chart for each instance. Their lines look alike, so the page describes each look only once."""

from dataclasses import replace
from typing import Any

from mlgcp.dashboard.content.blocks import Block, Chart
from mlgcp.dashboard.output.document import data_html

_STYLE_FIELDS = ("type", "mode", "line", "legendgroup", "showlegend", "hovertemplate")


class SharedStyles:
    """The styles of one page. assets/charts.js puts them back into the traces."""

    def __init__(self) -> None:
        self._styles: list[dict[str, Any]] = []

    def taken_from(self, block: Block) -> Block:
        """Returns the block. If it is a chart, each trace has the number of its `style` in place of those fields."""
        if not isinstance(block, Chart):
            return block
        traces = []
        for trace in block.plot.data:
            style = {name: value for name, value in trace.items() if name in _STYLE_FIELDS}
            if style not in self._styles:
                self._styles.append(style)
            own = {name: value for name, value in trace.items() if name not in _STYLE_FIELDS}
            traces.append(own | {"style": self._styles.index(style)})
        return replace(block, plot=block.plot._replace(data=traces))

    def html(self) -> str:
        return f'<div class="mlgcp-styles" hidden>{data_html({"styles": self._styles})}</div>' if self._styles else ""
