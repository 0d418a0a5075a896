"""A bar for each series, divided into the parts of its time."""

from itertools import cycle

from mlgcp.analysis.summaries.time_parts import TimeParts
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.figures.style import Plot, literal, new_figure, rounded

_BUILDING = "#332288"
_FAMILIES = ["#CC6677", "#DDCC77", "#117733", "#AA4499", "#999933", "#882255"]
_OTHER_CALLBACKS = "#88CCEE"
_SEARCH = "#AAAAAA"
_BAR_HEIGHT = 38


def time_bars(parts: TimeParts, series: list[Series]) -> Plot:
    """Returns the parts as shares, since one method may take a thousand times as long as another."""
    kinds = [("Building", parts.building, _BUILDING)]
    for (name, seconds), colour in zip(parts.families.items(), cycle(_FAMILIES), strict=False):
        kinds.append((f"Separating {name}", seconds, colour))
    kinds.append(("Other callback work", parts.other_callbacks, _OTHER_CALLBACKS))
    kinds.append(("Engine or search", parts.search, _SEARCH))

    titles = [literal(f"{series[position].title}: {total:.3g} s") for position, total in parts.total.items()]
    bars = []
    for name, seconds, colour in kinds:
        if not seconds.any():
            continue
        shares = (100 * seconds / parts.total).fillna(0)
        bar = {
            "type": "bar",
            "orientation": "h",
            "name": literal(name),
            "y": titles,
            "x": rounded(shares),
            "customdata": rounded(seconds),
            "text": [f"{share:.0f}%" if share >= 5 else "" for share in shares],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "marker": {"color": colour},
            "hovertemplate": "%{x:.1f}%, or %{customdata:.3g} s",
            "showlegend": True,
        }
        bars.append(bar)
    return new_figure(
        bars,
        height=130 + _BAR_HEIGHT * len(titles),
        barmode="stack",
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        xaxis={"title": {"text": "Share of the mean time (%)"}, "range": [0, 100]},
        yaxis={"type": "category", "autorange": "reversed", "automargin": True},
    )
