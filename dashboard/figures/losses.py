"""Plots the most sites that can be lost against the budget."""

from collections.abc import Sequence

from mlgcp.dashboard.figures.style import Plot, literal, new_figure
from mlgcp.risks.scenario import Failure
from mlgcp.text import listing


def most_lost(steps: Sequence[Failure], budget: float) -> Plot:
    points = [(0.0, 0, "")]
    for step in steps:
        points.append((float(step.cost), step.lost, literal(listing(step.labels, 6))))
    # The last step goes on level to the budget.
    _, last_lost, last_labels = points[-1]
    points.append((budget, last_lost, last_labels))
    costs, lost, labels = zip(*points, strict=True)
    marker_sizes = [0] + [10] * len(steps) + [0]
    curve = {
        "x": costs,
        "y": lost,
        "text": labels,
        "mode": "lines+markers",
        "line": {"shape": "hv", "color": "#CC3311", "width": 2.5},
        "marker": {"size": marker_sizes, "opacity": 1},
        "hovertemplate": "%{y} lost for %{x}: %{text}<extra></extra>",
    }
    axes = {"xaxis": {"title": {"text": "Budget"}}, "yaxis": {"title": {"text": "Sites lost"}, "rangemode": "tozero"}}
    return new_figure([curve], 280, showlegend=False, **axes)
