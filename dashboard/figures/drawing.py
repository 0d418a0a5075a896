"""A graph with a cut: the side that is cut off on the left, the rest on the right, and the cut labels between.

Where its file has coordinates, it is drawn by them.
"""

from collections import Counter
from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray
from plotly.colors import qualitative

from mlgcp.dashboard.figures.style import GUIDE, literal, new_figure
from mlgcp.graphs.graph import Floats, LabeledGraph, Mask

MOST_VERTICES = 200
"""On each side."""
MOST_EDGES = 800
"""Of each kind, cut and uncut."""
_MOST_ON_A_MAP = 5000
_NAMED_VERTICES = 45
_PALETTE = [*qualitative.Safe[:4], *qualitative.Safe[5:9]]
"""Without the two that vanish on a dark background."""
_CUT_OFF = "#CC3311"


def draw_cut(
    graph: LabeledGraph, labels: Collection[Hashable], cut_off: Collection[Hashable] | None = None
) -> tuple[go.Figure, str]:
    """The figure, and a note on how to read it and what it leaves out. `cut_off` are the sites, if only some count."""
    graph = _with_one_label_each(graph, graph.marked(labels))
    removed = graph.marked(labels)
    inside = graph.cut_off_without(removed)
    if cut_off is not None:
        inside = np.isin(piece := graph.components(removed), piece[[graph.position(site) for site in cut_off]])
    is_map = len(graph.places) == graph.n and len(set(graph.places.values())) > 1
    shown = np.ones(graph.n, bool) if is_map and graph.n <= _MOST_ON_A_MAP else _nearest_the_cut(graph, inside)
    edges = graph.edges[shown[graph.edges[:, :2]].all(axis=1)]
    piece = graph.components(removed)
    crosses = piece[edges[:, 0]] != piece[edges[:, 1]]
    if is_map:  # On a map every failed link is shown, also one that parts nothing.
        place, crosses = np.array([graph.places[vertex] for vertex in graph.vertices]), removed[edges[:, 2]]
        place = (place - place.min(axis=0)) / np.ptp(place, axis=0).max() * 2
    else:
        place = _layout(shown, inside, edges[~crosses], np.bincount(edges[crosses, :2].ravel(), minlength=graph.n))
    cut, uncut = _sample(edges[crosses]), _sample(edges[~crosses], 10 * MOST_EDGES if is_map else MOST_EDGES)

    faint = {"color": GUIDE, "width": 0.7}
    opacity = float(np.clip(6 / np.sqrt(len(uncut) + 1), 0.15, 0.6))
    traces = [go.Scatter(**_lines(place, uncut), line=faint, opacity=opacity, hoverinfo="skip", showlegend=False)]
    traces += _cut_traces(graph, place, cut)
    for members, name, colour in ((shown & inside, "cut off", _CUT_OFF), (shown & ~inside, "the rest", "#6b7a8f")):
        vertices = np.flatnonzero(members)
        is_named = len(vertices) <= _NAMED_VERTICES
        traces.append(
            go.Scatter(
                x=place[vertices, 0],
                y=place[vertices, 1],
                text=[literal(graph.vertices[v]) for v in vertices],
                name=name,
                mode="markers+text" if is_named else "markers",
                textposition="top center",
                cliponaxis=False,
                marker={
                    "color": colour,
                    "size": 12 if is_named else 7,
                    "symbol": "diamond" if name == "cut off" else "circle",
                },
                hovertemplate="%{text}",
            )
        )
    hidden = {"visible": False}
    margin = {"l": 40, "r": 40, "t": 35, "b": 10}
    figure = new_figure(
        traces, 480, xaxis=hidden, yaxis=hidden | ({"scaleanchor": "x"} if is_map else {}), margin=margin
    )
    figure.update_layout(legend_itemsizing="constant")

    note = f"Cut off: {inside.sum():,} of {graph.n:,} vertices. Hover over the middle of a cut edge for its label."
    if (drawn := len(cut) + len(uncut)) < len(graph.edges):
        nearest = "" if shown.all() else f", among the {shown.sum():,} vertices nearest the cut"
        note += f" Drawn: {drawn:,} of {len(graph.edges):,} edges{nearest}."
    return figure, note


def _with_one_label_each(graph: LabeledGraph, removed: Mask) -> LabeledGraph:
    """A link with several labels is drawn with one that is removed; one that survives, with a nameless label."""
    if not graph.links:
        return graph
    rows = [(u, v, next((i for i in own if removed[i]), len(graph.labels))) for u, v, own in graph.links]
    return replace(
        graph, labels=(*graph.labels, ""), edges=np.vstack([graph.edges, np.array(rows, np.int32)]), links=()
    )


def _nearest_the_cut(graph: LabeledGraph, inside: Mask) -> Mask:
    """Grows from the ends of the cut edges until each side has enough vertices."""
    u, v, _ = graph.edges.T
    shown, frontier = np.zeros(graph.n, bool), np.zeros(graph.n, bool)
    frontier[graph.edges[inside[u] != inside[v], :2]] = True
    frontier[list(graph.terminals or ())] = True
    if not frontier.any() or graph.n <= MOST_VERTICES:
        frontier[:] = True
    for _ in range(40):
        before = shown.sum()
        for members in (inside, ~inside):
            shown[np.flatnonzero(frontier & members & ~shown)[: MOST_VERTICES - (shown & members).sum()]] = True
        if shown.sum() == before:
            break
        frontier[graph.edges[shown[u] | shown[v], :2]] = True
    return shown


def _layout(shown: Mask, inside: Mask, edges: NDArray, cut_degree: NDArray) -> Floats:
    """Each side in a disc of its own, turned so that its ends of the cut edges face the other."""
    place = np.zeros(len(shown), complex)
    sides = [np.flatnonzero(shown & inside), np.flatnonzero(shown & ~inside)]
    for vertices, direction in zip(sides, (-1, 1), strict=True):
        points = _disc(vertices, edges[np.isin(edges[:, 0], vertices), :2], cut_degree[vertices])
        points *= np.exp(-1j * np.angle(points @ cut_degree[vertices]))
        radius = max(0.3, np.sqrt(len(vertices) / max(map(len, sides))))
        place[vertices] = direction * (radius + 0.35 - radius * points)
    return np.column_stack([place.real, place.imag])


def _disc(vertices: NDArray, edges: NDArray, cut_degree: NDArray) -> NDArray[np.complex128]:
    """Placed by forces; or if the side is dense, where forces show nothing, on a ring with the cut's ends together."""
    network = nx.Graph()
    network.add_nodes_from(vertices.tolist())
    network.add_edges_from(edges.tolist())
    if len(network.edges) > 2.5 * len(network) or len(network) < 4:
        order = vertices[np.argsort(-cut_degree, kind="stable")].tolist()
        found = nx.circular_layout(order[::2] + order[1::2][::-1])
    elif nx.is_connected(network):
        found = nx.kamada_kawai_layout(network)
    else:
        found = nx.spring_layout(network, seed=0)
    return np.array([complex(*found[vertex]) for vertex in network], complex)


def _sample(edges: NDArray, most: int = MOST_EDGES) -> NDArray:
    return edges if len(edges) <= most else np.random.default_rng(0).permutation(edges)[:most]


def _lines(place: Floats, edges: NDArray, middles: Floats | None = None) -> dict[str, Any]:
    points = [place[edges[:, 0]], *([] if middles is None else [middles]), place[edges[:, 1]]]
    x, y = np.stack([*points, np.full((len(edges), 2), np.nan)], axis=1).reshape(-1, 2).T
    return {"x": x, "y": y, "mode": "lines"}


def _legend_name(label: Hashable) -> str:
    """A bare number could be taken for a vertex."""
    return f"label {label}" if str(label).isdecimal() else str(label)


def _cut_traces(graph: LabeledGraph, place: Floats, edges: NDArray) -> list[go.Scatter]:
    """A colour and a legend entry for each label if there are few. Parallel edges bend apart."""
    middles, seen = place[edges[:, :2]].mean(axis=1), Counter[tuple[int, int]]()
    for middle, (u, v, _) in zip(middles, edges.tolist(), strict=True):
        middle[1] += 0.05 * ((seen[u, v] + 1) // 2) * (-1) ** seen[u, v]
        seen[u, v] += 1
    labels = np.unique(edges[:, 2])
    kinds = [
        (literal(_legend_name(graph.labels[label])), edges[:, 2] == label, colour)
        for label, colour in zip(labels, _PALETTE, strict=False)
    ]
    if len(labels) > len(_PALETTE):
        kinds = [("cut edges", np.ones(len(edges), bool), _CUT_OFF)]
    width = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.5, 3))
    traces = []
    for name, chosen, colour in kinds:
        line = {"color": colour, "width": width, "shape": "spline"}
        lines = _lines(place, edges[chosen], middles[chosen])
        traces.append(
            go.Scatter(
                **lines, name=name, legendgroup=name, line=line, opacity=min(1, 0.3 + width / 3), hoverinfo="skip"
            )
        )
    names = [
        literal(f"{graph.labels[label]}: {graph.vertices[u]} – {graph.vertices[v]}") for u, v, label in edges.tolist()
    ]
    handles = {"x": middles[:, 0], "y": middles[:, 1], "mode": "markers", "marker": {"size": 10, "opacity": 0}}
    return [*traces, go.Scatter(**handles, text=names, hovertemplate="%{text}<extra></extra>", showlegend=False)]
