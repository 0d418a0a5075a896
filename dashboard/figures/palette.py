"""Each method's colour. It does not import Plotly, since tables have the colours too."""

from collections.abc import Sequence

from mlgcp.analysis.runs.forms import method_order

# Okabe and Ito's colours, then Paul Tol's; both sets are safe for colour-blind readers.
_COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"]
_COLOURS += ["#999933", "#AA4499", "#44AA99", "#882255", "#117733"]


def method_colour(method: str) -> str:
    place, _ = method_order(method)
    return _COLOURS[place % len(_COLOURS)]


def rival_colours(methods: Sequence[str]) -> list[str]:
    """Returns a colour for each rival: its method's, unless all would get one colour, as two versions or options do."""
    colours = [method_colour(method) for method in methods]
    if len(set(colours)) > 1:
        return colours
    return [_COLOURS[position % len(_COLOURS)] for position in range(len(methods))]
